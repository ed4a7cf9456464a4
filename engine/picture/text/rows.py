"""Names that stand in rows: all level, of one size, and each right beside its vertex."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Ints
from ..data.tip_rows import tip_row
from ..mesh import MorphMesh, stops_in
from .seen import SeenDrawing

_EVEN = 0.5  # the narrowest of evenly spaced rows, as a share of the usual one


class Rows(NamedTuple):
    """The `vertices` that have a row each, at least a `pitch` apart, and their names' `bearing`."""

    vertices: Ints
    bearing: float
    pitch: float


def rows_in(mesh: MorphMesh, number: int, seen: SeenDrawing) -> Rows | None:
    """Find a drawing's level rows: one for each tip or, in an indented list, for each vertex."""
    drawing, triangles = mesh.drawings[number], mesh.triangles_at(number)
    tips = np.setdiff1d(np.flatnonzero(drawing.paths.size == 1), triangles[:, [1, 3]])
    spans = seen.points[tips] - seen.points[drawing.paths.parent[tips]]
    if (
        len(drawing.tree) < 2
        or not seen.is_flat
        or abs(spans.real.sum()) < 0.9999 * abs(spans).sum()
    ):
        return None
    if stops_in(mesh)[number].layout == "indented":
        vertices = np.setdiff1d(
            np.flatnonzero(list(map(bool, drawing.tree.names))), triangles[:, [0, 1, 3]]
        )
    elif tip_row(seen.points, drawing.paths, triangles, is_flat=True).shape == "line":
        vertices = tips
    else:
        return None
    gaps = np.diff(np.sort(seen.points[vertices].imag))
    if not len(gaps) or (gaps.min() < _EVEN * np.median(gaps) and not len(triangles)):
        return None
    return Rows(vertices, 0.0 if spans.real.sum() > 0 else np.pi, float(gaps.min()))
