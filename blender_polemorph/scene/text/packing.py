"""The labels' glyphs as a font for text objects, packed so that a .blend needs no side file.

A text object cannot take the labels' font file itself: Blender fills overlapping contours with
holes, and the labels take some of their characters from other fonts.
"""

import zlib
from functools import lru_cache
from pathlib import Path
from unicodedata import category

import bpy
from bpy.types import VectorFont

from ... import engine
from ..blocks.ownership import find_role, with_role
from ..morph.renewal import LABELS_FONT
from .filling import contours_of
from .fonts import glyphs_of
from .glyphs import MISSING
from .truetype import Glyph, font_file

# What a user may type into a caption later: Latin-1, dashes and quotes. More would slow the first
# bake, as Blender opens a font file anew for each character.
_AT_HAND = {*map(chr, range(0x100)), *"\u2013\u2014\u2018\u2019\u201c\u201d\u2026"}


def packed_font(text: str, font: str) -> VectorFont:
    """Give a font with the glyphs that labels have in `font`, for this text and common others."""
    characters = frozenset(c for c in _AT_HAND.union(text) if category(c) != "Cc")
    path = bpy.path.abspath(font) if font else ""
    name, data = _written(characters, path, _changed_at(path))
    role = f"{LABELS_FONT} {name}"
    if packed := find_role(bpy.data.fonts, role):
        return packed
    with engine.Scratch() as folder:
        file = Path(folder, f"{name}.ttf")
        file.write_bytes(data)
        packed = bpy.data.fonts.load(str(file))
        packed.pack()
    packed.user_clear()  # loading counts as a use, which would keep it after its last caption
    packed.name, packed.filepath = name, f"//{file.name}"  # where it goes if it is unpacked
    return with_role(packed, role)


def _changed_at(path: str) -> int:
    return Path(path).stat().st_mtime_ns if Path(path).is_file() else 0


@lru_cache(maxsize=8)
def _written(characters: frozenset[str], font: str, changed_at: int) -> tuple[str, bytes]:
    """Write a font, and name it by its content. `changed_at` keeps the cache up to date."""
    glyphs = {
        character: Glyph(contours_of(shape.points, shape.triangles), shape.width)
        for character, shape in glyphs_of(characters, font).items()
    }
    missing = glyphs[MISSING]
    glyphs = {character: glyphs.get(character, missing) for character in characters}
    name = f"PoleMorph {zlib.crc32(font_file('', glyphs, missing)):08x}"
    return name, font_file(name, glyphs, missing)
