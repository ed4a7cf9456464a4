"""Text as triangles. Blender outlines each distinct character once, and numpy sets the words."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

from ... import engine
from ..blocks.datablocks import all_or_nothing
from ..blocks.meshes import fetch

_CAPITALS, _DESCENT, _LEADING, _SLANT = 0.7, 0.2, 1.12, 0.2


class Shape(NamedTuple):
    """Starts at the origin on its baseline, at font size 1."""

    points: NDArray[Any]
    triangles: NDArray[Any]
    width: float


def typeset(texts: Iterable[str], font: str = "") -> list[Shape]:
    """Each on one line. `font` is the path of a font file, or empty for Blender's own."""
    texts = list(texts)
    with all_or_nothing():
        curve = bpy.data.curves.new("PoleMorph Glyph", "FONT")
        curve.resolution_u = 3
        pen = bpy.data.objects.new(curve.name, curve)
        borrowed = [pen, curve]
        if font:
            curve.font = _loaded(font)
            borrowed.append(curve.font)
        bar = _outline(pen, "|").width
        # How far a character pushes a following bar along is its advance.
        glyphs = {
            character: _outline(pen, character)._replace(
                width=_outline(pen, character + "|").width - bar
            )
            for character in {" ", *"".join(texts)}
        }
        # Fonts differ in how much of their size they use.
        scale = _CAPITALS / (_outline(pen, "H").points[:, 1].max(initial=0) or _CAPITALS)
        bpy.data.batch_remove(borrowed)
    lines = (joined([glyphs[character] for character in text or " "], True) for text in texts)
    return [Shape(scale * line.points, line.triangles, scale * line.width) for line in lines]


def blocks(texts: list[str], slanted: list[bool], font: str) -> tuple[list[Shape], NDArray[Any]]:
    """Texts of several lines, centred on the origin, and half their sizes as complex numbers."""
    lines = iter(typeset((line for text in texts for line in text.split("\n")), font))
    shapes, halves = [], []
    for text, is_slanted in zip(texts, slanted):
        rows = [next(lines) for _ in text.split("\n")]
        for number, row in enumerate(rows):
            row.points[:, 0] += _SLANT * is_slanted * row.points[:, 1] - row.width / 2
            row.points[:, 1] -= _LEADING * number
        block, half = joined(rows, False), max(row.width for row in rows) / 2
        frame = [(-half, -_DESCENT - _LEADING * (len(rows) - 1)), (half, _CAPITALS)]
        low, high = np.quantile(np.vstack([block.points, frame]), (0, 1), axis=0)
        shapes.append(block._replace(points=block.points - (low + high) / 2))
        halves.append(complex(*(high - low) / 2))
    return shapes, np.array(halves)


def _loaded(font: str) -> Any:
    try:
        return bpy.data.fonts.load(bpy.path.abspath(font), check_existing=False)
    except RuntimeError:
        raise engine.InputError(
            f"Cannot read the font {font}. Give the path of a .ttf, .otf or .woff2 file."
        ) from None


def joined(shapes: list[Shape], advance: bool) -> Shape:
    """As one shape; with `advance`, each after the one before."""
    starts = np.cumsum([0, *(shape.width * advance for shape in shapes)])
    firsts = np.cumsum([0, *(len(shape.points) for shape in shapes)])
    return Shape(
        np.concatenate([shape.points + np.array([x, 0]) for shape, x in zip(shapes, starts)]),
        np.concatenate([shape.triangles + first for shape, first in zip(shapes, firsts)]),
        float(starts[-1]),
    )


def _outline(pen: Any, text: str) -> Shape:
    pen.data.body = text
    mesh = pen.to_mesh()
    points, triangles = np.zeros((0, 2)), np.zeros((0, 3), dtype=np.int32)
    if mesh and len(mesh.polygons):
        mesh.calc_loop_triangles()
        points = fetch(mesh.vertices, "co", 3)[:, :2]
        triangles = fetch(mesh.loop_triangles, "vertices", 3, np.int32)
    pen.to_mesh_clear()
    return Shape(points, triangles, float(points[:, 0].max(initial=0)))
