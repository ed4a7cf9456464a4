"""Text as triangles. Blender outlines each distinct character once, and numpy sets the words."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

from ..blocks.meshes import fetch


class Shape(NamedTuple):
    """Starts at the origin on its baseline, at font size 1."""

    points: NDArray[Any]
    triangles: NDArray[Any]
    width: float


def typeset(texts: Iterable[str]) -> list[Shape]:
    texts = list(texts)
    curve = bpy.data.curves.new("PoleMorph Glyph", "FONT")
    curve.resolution_u = 3
    pen = bpy.data.objects.new(curve.name, curve)
    try:
        bar = _outline(pen, "|").width
        # How far a character pushes a following bar along is its advance.
        glyphs = {
            character: _outline(pen, character)._replace(
                width=_outline(pen, character + "|").width - bar
            )
            for character in set("".join(texts))
        }
    finally:
        bpy.data.batch_remove([pen, curve])
    return [joined([glyphs[character] for character in text], advance=True) for text in texts]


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
