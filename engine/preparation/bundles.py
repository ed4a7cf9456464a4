"""Edges that leave a vertex along one line, as in an org chart, set side by side."""

from collections import defaultdict

import numpy as np

from ..base.arrays import Floats, extent
from ..base.errors import counted
from ..geometry.planes import plane_of
from ..model.drawing import Drawing

_GAP, _WIDEST = 3e-4, 4e-3  # shares of the extent: between two edges, and of a whole bundle


def unbundled(drawing: Drawing) -> Drawing:
    """Shift overlapping edges of a vertex apart, each sideways by its rank from right to left.

    The sooner an edge turns off to the left, the further left it runs, so no two have to cross.
    """
    (bent, corners), points = drawing.bends, drawing.positions
    if points is None or not len(bent) or drawing._layout:
        return drawing
    size, plane = extent(points), plane_of(np.concatenate([points, corners]))
    if not (plane and size):
        return drawing
    to_plane = (plane.axes[0] + 1j * plane.axes[1]) / size
    places, starts = points @ to_plane, np.searchsorted(bent, np.arange(len(points)))
    bundles = defaultdict(list)
    for edge, ends in enumerate(drawing.tree.edges.tolist()):
        rows = np.arange(starts[edge], starts[edge + 1])
        way = np.concatenate([places[ends[:1]], corners[rows] @ to_plane, places[ends[1:]]])
        for vertex, sense in zip(ends, (1, -1)):
            vectors = np.diff(way[::sense])
            if vectors.all():
                heading = np.round(vectors[0] / abs(vectors[0]), 4)
                bundles[vertex, heading].append((rows[::sense], vectors))
    shifts, count = np.zeros(len(bent), dtype=complex), 0
    for bundle in (group for group in bundles.values() if len(group) > 1):
        bundle.sort(key=lambda member: _right_to_left_key(member[1]))
        middle = next((i for i, (rows, _) in enumerate(bundle) if not len(rows)), len(bundle) // 2)
        count += len(bundle)
        for rank, (rows, vectors) in enumerate(bundle, -middle):
            headings = vectors / np.abs(vectors)
            mitres = headings[:-1] + headings[1:]
            mitres *= 2 / np.maximum(np.abs(mitres) ** 2, 0.1)
            shifts[rows] = 1j * mitres * rank * min(_GAP, _WIDEST / len(bundle))
    if not shifts.any():
        return drawing
    moved = corners + size * shifts.view(float).reshape(-1, 2) @ plane.axes
    result = drawing._copy_details_to(Drawing(drawing.tree, points, bends=(bent, moved)))
    result.source = drawing.source
    result.notes += (
        f"Set {counted(count, 'edge')} that share a stretch side by side, moving bends by at most "
        f"{np.abs(shifts).max():.1e} of the extent.",
    )
    return result


def _right_to_left_key(vectors: Floats) -> list[tuple[float, float]]:
    """A key that rises from the way that keeps furthest right to the one furthest left."""
    angles = np.angle(vectors[1:] / vectors[:-1]).round(4)
    distances = np.cumsum(np.abs(vectors))[:-1]
    turns = zip(angles.tolist(), distances.round(6).tolist())
    return [(np.sign(angle) / (at + 1e-6), angle) for angle, at in turns if angle] + [(0.0, 0.0)]
