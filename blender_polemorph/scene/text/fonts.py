"""The outline of each character, from the first font that has it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple, cast
from unicodedata import category

import bpy
import numpy as np
from bpy.types import ID, Object, TextCurve, VectorFont

from ... import compat, engine
from ..blocks.datablocks import all_or_nothing
from ..blocks.meshes import Array, edges_of, fetch
from .filling import filled
from .scripts import script_of

CAPITALS = 0.7  # their height, at size 1
_BUILT_IN = ""  # from 4.0 on, it falls back on all fonts that Blender ships
_MONO = "DejaVuSansMono.*"
_NEVER = "\U0010fffd"  # no font has it, so it shows what a missing character looks like
_EUROPEAN = re.compile("[ -\u017f\u0391-\u03c9\u0400-\u045f\u1ea0-\u1ef9\u2013-\u2026]")
_SYMBOLS = ("NotoSansSymbols*", "NotoSansMath*", "NotoEmoji*")
_BLANK = 0.255  # the width of a blank in a Noto font, at size 1
_KANA = ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA")
_EAST_ASIAN = ("CJK", "HANGUL", *_KANA, "IDEOGRAPHIC", "FULLWIDTH")


class Shape(NamedTuple):
    """The triangles of a glyph or a text at font size 1, starting at the origin on its baseline."""

    points: Array
    triangles: Array
    width: float


_shipped_outlines: dict[str, dict[str, Shape | None]] = defaultdict(dict)


def glyphs_of(characters: Iterable[str], font: str) -> dict[str, Shape]:
    """Find each character's shape, trying the file `font` first. Those in no font are left out."""
    wanted, found = set(characters), dict[str, Shape]()
    if font in _shipped("*"):
        found |= _shipped_glyphs(font, wanted)
    elif font:
        found |= {c: shape for c, shape in _outlines(font, wanted).items() if shape}
    if "I" in wanted - found.keys() and not _shipped("Inter.*"):  # before 4.0, it is like an l
        for path in _shipped(_MONO):
            found |= _shipped_glyphs(path, {"I"})
    if compat.has_font_fallback(is_from_a_file=True):
        for path in (default_font(), _BUILT_IN):
            found |= _shipped_glyphs(path, wanted - found.keys())
        return found
    for script in sorted(set(map(script_of, wanted - found.keys()))):
        name = "CJK" if script in _EAST_ASIAN else script.title()
        for path in _shipped(f"Noto*Sans*{name}*") if len(name) > 2 else ():
            letters = {c for c in wanted - found.keys() if script_of(c) == script}
            found |= _shipped_glyphs(path, letters)
    for path in (default_font(), *(file for pattern in _SYMBOLS for file in _shipped(pattern))):
        found |= _shipped_glyphs(path, wanted - found.keys())
    return found


def default_font() -> str:
    return next(iter(_shipped("Inter.*") + _shipped("DejaVuSans.*")), _BUILT_IN)


@cache
def _shipped(pattern: str) -> list[str]:
    """List the paths of the fonts that come with Blender and match a glob pattern."""
    folder = bpy.utils.system_resource("DATAFILES", path="fonts")  # type: ignore[attr-defined]
    return sorted(map(str, filter(Path.exists, Path(folder).glob(pattern)))) if folder else []


def _shipped_glyphs(path: str, characters: set[str]) -> dict[str, Shape]:
    """Give the shapes that one of Blender's fonts has for these characters, from a cache."""
    known = _shipped_outlines[path]
    if path and compat.has_font_fallback(is_from_a_file=True):  # which can crash it
        characters = set(filter(_EUROPEAN.fullmatch, characters))
    if new := characters - known.keys():
        known |= dict.fromkeys(new)
        with suppress(engine.InputError):  # a build may lack the library that reads it
            known |= _outlines(path, new)
    return {character: shape for character in characters if (shape := known[character])}


def _outlines(path: str, characters: set[str]) -> dict[str, Shape | None]:
    """Have Blender outline characters in a font, at size 1. Those that it lacks get None."""
    with all_or_nothing():
        curve = cast(TextCurve, bpy.data.curves.new("PoleMorph Glyph", "FONT"))
        curve.resolution_u, curve.fill_mode = 3, "NONE"  # type: ignore[assignment]
        text_obj = bpy.data.objects.new(curve.name, curve)
        temporary: list[ID] = [text_obj, curve]
        if path:
            curve.font = _loaded(path)
            temporary.append(curve.font)
        bar = _outline(text_obj, "|", False).width
        # Where Blender has fallbacks, what is missing is known by `_is_last_resort`.
        has_fallback = compat.has_font_fallback(bool(path))
        missing_box = None if has_fallback else _bounds(_outline(text_obj, _NEVER, False))

        def glyph(character: str) -> Shape | None:
            shape = _outline(text_obj, character)
            # How far a character pushes a following bar along is its advance.
            advance = 1.1 * shape.width
            if bar:
                advance = _outline(text_obj, character + "|", False).width - bar
            is_drawn = len(shape.points) and (advance > 1e-3 or category(character) == "Mn")
            is_real = is_drawn and _bounds(shape) != missing_box and not _is_last_resort(shape)
            return shape._replace(width=advance) if is_real or character.isspace() else None

        glyphs = {character: glyph(character) for character in characters}
        capital, blank = glyph("H"), glyph(" ")
        bpy.data.batch_remove(temporary)
    # Fonts differ in how much of their size they use.
    factor = _BLANK / blank.width if blank and blank.width > 0 else 1.0
    factor = CAPITALS / _bounds(capital)[3] if capital else factor
    return {
        character: shape and Shape(factor * shape.points, shape.triangles, factor * shape.width)
        for character, shape in glyphs.items()
    }


def _is_last_resort(shape: Shape) -> bool:
    """Tell whether a shape is the framed placeholder that Blender 4 draws for a missing glyph."""
    left, low, right, high = _bounds(shape)
    proportions = np.divide([right - left, -low], high - low or 1)
    return len(shape.points) > 200 and np.allclose(proportions, (1, 0.214), atol=0.003)


def _bounds(shape: Shape) -> list[float]:
    points = shape.points.astype(float) if len(shape.points) else np.zeros((1, 2))
    return list(np.round([*points.min(axis=0), *points.max(axis=0)], 4).tolist())


def _loaded(font: str) -> VectorFont:
    try:
        return bpy.data.fonts.load(bpy.path.abspath(font), check_existing=False)
    except RuntimeError:
        raise engine.InputError(
            f"Cannot read the font {font}. Give the path of a .ttf, .otf or .woff2 file."
        ) from None


def _outline(text_obj: Object, text: str, fill: bool = True) -> Shape:
    """Set a text on a text object, and read its shape. Without `fill`, it has no triangles."""
    text_obj.data.body = text
    mesh = text_obj.to_mesh()
    points, triangles = np.zeros((0, 2)), np.zeros((0, 3), dtype=np.int32)
    if mesh and len(mesh.edges):
        points = fetch(mesh.vertices, "co", 3)[:, :2]
        if fill:
            points, triangles = filled(points, edges_of(mesh))
    text_obj.to_mesh_clear()
    return Shape(points, triangles, float(points[:, 0].max(initial=0)))
