"""The least TrueType file that Blender reads: straight outlines and advances, with no hints."""

import struct
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..blocks.meshes import Array

_EM = 4096  # units at size 1
_FARTHEST = 2**14 - 1  # so that the step between any two points fits 16 bits
# Blender scales a font by the height of the box in its header, so we declare one of exactly 1 em.
_TOP, _BOTTOM = 3 * _EM // 4, -_EM // 4
_VERSION = 0x10000  # 1.0
_ON_CURVE = b"\x01"  # a point's flags, which also say that both its steps take 16 bits
_WINDOWS, _UTF_16, _FULL_UNICODE, _ENGLISH = 3, 1, 10, 0x409


class Glyph(NamedTuple):
    """Closed polygons at size 1, with the ink to their right, and the advance to the next glyph."""

    contours: list[Array]
    width: float


def font_file(name: str, glyphs: dict[str, Glyph], missing: Glyph) -> bytes:
    """Write a font with a glyph for each character, and one that is `missing` for all others."""
    characters = sorted(glyphs)
    ordered = [missing, *(glyphs[character] for character in characters)]
    outlines = [_on_grid(glyph.contours) for glyph in ordered]
    records = [_padded(_glyph_record(contours)) for contours in outlines]
    advances = [int(np.clip(round(glyph.width * _EM), 0, _FARTHEST)) for glyph in ordered]
    bearings = [min((c[:, 0].min() for c in contours), default=0) for contours in outlines]
    tables = {
        b"cmap": _character_map(characters),
        b"glyf": b"".join(records),
        b"head": _header(max(advances)),
        b"hhea": _horizontal_header(advances),
        b"hmtx": b"".join(struct.pack(">Hh", *pair) for pair in zip(advances, bearings)),
        b"loca": np.cumsum([0, *map(len, records)]).astype(">u4").tobytes(),
        b"maxp": _limits(outlines),
        b"name": _names(name),
        b"post": struct.pack(">I28x", 3 * _VERSION),  # the version without glyph names
    }
    return _assembled(tables)


def _on_grid(contours: list[Array]) -> list[Array]:
    """Round contours to font units, and leave out the points and contours that then collapse."""
    kept = []
    for contour in contours:
        points = np.rint(contour * _EM).clip(-_FARTHEST, _FARTHEST).astype(int)
        is_new = (points != np.roll(points, 1, axis=0)).any(axis=1)
        if is_new.sum() >= 3:
            kept.append(points[is_new])
    return kept


def _glyph_record(contours: list[Array]) -> bytes:
    if not contours:
        return b""
    points = np.concatenate(contours)
    ends = np.cumsum([len(contour) for contour in contours]) - 1
    steps = np.diff(points, axis=0, prepend=0)
    parts = [
        struct.pack(">5h", len(contours), *points.min(axis=0), *points.max(axis=0)),
        ends.astype(">u2").tobytes(),
        bytes(2),  # the length of the hints
        _ON_CURVE * len(points),
        steps.T.astype(">i2").tobytes(),  # all x, then all y
    ]
    return b"".join(parts)


def _character_map(characters: list[str]) -> bytes:
    """Map sorted characters to the glyphs from 1 on, in format 12, which covers all of Unicode."""
    groups = b"".join(
        struct.pack(">3I", code, code, number)
        for number, code in enumerate(map(ord, characters), start=1)
    )
    index = struct.pack(">4HI", 0, 1, _WINDOWS, _FULL_UNICODE, 12)  # one map, 12 bytes on
    return index + struct.pack(">2H3I", 12, 0, 16 + len(groups), 0, len(characters)) + groups


def _header(widest: int) -> bytes:
    magic, flags = 0x5F0F3CF5, 0b11  # the baseline is at y = 0, and the pen starts at x = 0
    start = struct.pack(">4I2H", _VERSION, _VERSION, 0, magic, flags, _EM)
    dates = bytes(16)  # none, so that the same glyphs give the same file
    box = struct.pack(">4h", 0, _BOTTOM, widest, _TOP)
    style, least_pixels, direction, long_offsets = 0, 8, 2, 1
    return start + dates + box + struct.pack(">4h2x", style, least_pixels, direction, long_offsets)


def _horizontal_header(advances: list[int]) -> bytes:
    widest = max(advances)
    extents = struct.pack(">I3hH3h", _VERSION, _TOP, _BOTTOM, 0, widest, 0, 0, widest)
    upright_caret = struct.pack(">3h", 1, 0, 0)
    return extents + upright_caret + struct.pack(">10xH", len(advances))


def _limits(outlines: list[list[Array]]) -> bytes:
    points = max(sum(map(len, contours)) for contours in outlines)
    contours, zones = max(map(len, outlines)), 1
    return struct.pack(">I3H4xH16x", _VERSION, len(outlines), points, contours, zones)


def _names(name: str) -> bytes:
    family, style, full, postscript = 1, 2, 4, 6
    names = {family: name, style: "Regular", full: name, postscript: name.replace(" ", "-")}
    records, texts = b"", b""
    for kind, text in names.items():
        encoded = text.encode("utf-16-be")
        records += struct.pack(">6H", _WINDOWS, _UTF_16, _ENGLISH, kind, len(encoded), len(texts))
        texts += encoded
    return struct.pack(">3H", 0, len(names), 6 + len(records)) + records + texts


def _assembled(tables: dict[bytes, bytes]) -> bytes:
    """Put tables, which are sorted by their tags, behind their directory."""
    depth = len(tables).bit_length() - 1  # of a binary search in the directory
    searched, whole = 16 * 2**depth, 16 * len(tables)
    data = bytearray(struct.pack(">I4H", _VERSION, len(tables), searched, depth, whole - searched))
    padded = [_padded(table) for table in tables.values()]
    offsets = dict(zip(tables, accumulate(map(len, padded), initial=len(data) + whole)))
    for tag, table in tables.items():
        data += struct.pack(">4s3I", tag, _checksum(table), offsets[tag], len(table))
    data += b"".join(padded)
    adjustment = (0xB1B0AFBA - _checksum(bytes(data))) % 2**32  # the sum that a whole file has
    struct.pack_into(">I", data, offsets[b"head"] + 8, adjustment)
    return bytes(data)


def _checksum(data: bytes) -> int:
    return int(np.frombuffer(_padded(data), ">u4").sum(dtype=np.uint64)) % 2**32


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)
