"""Drawings in rows, stretched so that they fill the frame together with their names.

The rows take the whole height, and the branches the width that the names leave. A stretch keeps a
drawing free of crossings, and one across the rows keeps its branch lengths to scale.
"""

from collections.abc import Sequence

import numpy as np

from ..model.canvas import FEW, FILL, MOST_LISTED, Canvas, name_size
from ..model.drawing import Drawing
from .names import name_reaches

IN_ROWS = ("phylogram", "cladogram", "indented")
# Shares of the frame's height.
_SCALE_BAR = 0.035
_WIDEST_ROW = 0.18
# Shares of the frame's width.
_WIDEST_INDENT = 0.27
_LEAST_DEPTH = 0.15


class RowShape:
    """How a drawing in rows fits a canvas. Its `height` and `name_size` are shares of the frame's.

    `reaches` tells how far each vertex's name goes on from it, at size 1.
    """

    def __init__(self, drawing: Drawing, canvas: Canvas) -> None:
        assert drawing._layout and drawing._scale_axis is not None
        tree, self._is_indented = drawing.tree, drawing._layout.name == "indented"
        self.growth = complex(*drawing._scale_axis[:2])
        points = np.asarray(drawing.positions) @ (1, 1j, 0) / self.growth
        self._depths = (points.real - points.real.min()) / (np.ptp(points.real) or 1)
        is_tip = (tree.degrees == 1) & (self._depths > 0)
        has_row = is_tip | self._is_indented
        self.reaches = name_reaches(tree, canvas) * has_row

        wide, high = (FILL - canvas.margins[0]) * canvas.aspect, FILL - canvas.margins[1]
        if drawing.scale:
            high -= _SCALE_BAR
        self._width, across = (wide, high) if self.growth.real else (high, wide)
        gaps = np.diff(np.unique(points.imag[has_row]))
        rows = 1 + round(gaps.sum() / gaps.min()) if len(gaps) else 1
        pitch = min(across / rows, _WIDEST_ROW)
        self.height = pitch * (rows - 1)
        named_tips = np.count_nonzero(self.reaches[is_tip])
        if self._is_indented and len(tree) <= MOST_LISTED:
            named_tips = min(named_tips, FEW)  # as all are named
        self.name_size = name_size(canvas, named_tips, pitch, self.reaches.max())

    def depth(self, size: float) -> float:
        """Tell how deep the tree can be if its names have this size."""
        depth = ((self._width - size * self.reaches) / self._depths.clip(1e-9)).min()
        if self._is_indented:
            levels = len(np.unique(self._depths.round(3))) - 1
            depth = min(depth, _WIDEST_INDENT * self._width * levels)
        return max(float(depth), _LEAST_DEPTH * self._width)


def is_in_rows(drawing: Drawing) -> bool:
    return bool(drawing._layout and drawing._layout.name in IN_ROWS and len(drawing.tree) > 1)


def filling(drawings: Sequence[Drawing], canvas: Canvas) -> list[Drawing]:
    """Stretch drawings in rows to one depth, which leaves room for the names of all."""
    shapes = [RowShape(drawing, canvas) for drawing in drawings]
    size = min(shape.name_size for shape in shapes)
    depth = min(shape.depth(size) for shape in shapes)
    return [
        _stretched(drawing, shape.growth, shape.height / depth, canvas)
        for drawing, shape in zip(drawings, shapes)
    ]


def _stretched(drawing: Drawing, growth: complex, ratio: float, canvas: Canvas) -> Drawing:
    """Copy a drawing with this ratio of its rows' height to its depth, and fit the copy."""
    assert drawing._layout
    points, across = drawing._all_points().copy(), 1 if growth.real else 0
    spans = np.ptp(points, axis=0)
    if spans[across]:
        points[:, across] *= ratio * spans[1 - across] / spans[across]
    positions, corners = np.split(points, [len(drawing.tree)])
    other = Drawing(drawing.tree, positions, bends=(drawing.bends.edges, corners))
    other = drawing._copy_details_to(other).fitted()
    other.tree, other._layout = drawing.tree, drawing._layout._replace(canvas=canvas)
    return other
