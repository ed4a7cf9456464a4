"""From a drawing as people have it to float32 points that the verifier accepts."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, extent, norms
from ..base.errors import DrawingError, counted
from ..geometry.planes import plane_of
from ..geometry.separation import separated
from ..model.tree import Tree
from ..verifier.keyframes import check, near_pairs
from .faults import Faults

# Shares of the drawing's extent.
_MOST_NUDGE = 0.95e-4  # with room for rounding, under the promised 1e-4
_WANTED_GAP = 3e-5
_BRIDGE_HEIGHT = 0.02

_MOST_BRIDGES = 50_000


class Mended(NamedTuple):
    points: Floats  # float64, but each number is a float32
    clearance: float
    notes: list[str]


def mended(tree: Tree, exact: Floats, name: str, repair: bool) -> Mended:
    """Round a drawing to float32 and part the edges that touch, by bridges if `repair` allows."""
    try:
        return _nudged(tree, exact, name)
    except DrawingError as error:
        if not (repair and error.edges and extent(exact)):
            raise
    points = _rounded(exact, name)
    bridged = _bridged(tree, points)
    try:
        result = _nudged(tree, bridged, name)
    except DrawingError as error:
        message = f"The {name} is too tangled to repair. Use a layout."
        raise DrawingError(message, error.edges) from None
    height = norms(bridged - points).max() / extent(exact)
    note = (
        f"Lifted {Faults(tree, exact, points).count} of the {name} into bridges, "
        f"moving vertices by at most {height:.1%} of its extent."
    )
    return result._replace(notes=[note, *result.notes])


def _bridged(tree: Tree, points: Floats) -> Floats:
    """Move the ends of crossing edges apart, and off the plane if the drawing is flat."""
    size, plane = extent(points), plane_of(points)
    if plane:
        # Vertices move only off the plane, so nothing comes closer than it was.
        reach = _BRIDGE_HEIGHT * size
        moves, nearby = reach * plane.normal[None], _WANTED_GAP * size
    else:
        reach = _BRIDGE_HEIGHT * size / 10
        moves, nearby = reach * np.eye(3), 3 * reach
    pairs = near_pairs(tree.edges, points, nearby, _MOST_BRIDGES)
    return points if pairs is None else separated(points, pairs, reach / 3, moves)


def _nudged(tree: Tree, exact: Floats, name: str) -> Mended:
    """Round a drawing, and nudge apart what nearly touches. Messages call it by `name`."""
    points, size = _rounded(exact, name), extent(exact)
    report = check(tree.edges, points[None], measure=True)
    gap = size * min(_WANTED_GAP, 0.2 / len(tree))  # a huge tree has less room everywhere
    if report.clearance > gap / 4:
        return Mended(points, report.clearance, [])
    faults = Faults(tree, exact, points)
    if (faults.depth > 2 * _MOST_NUDGE).any():
        raise faults.refusal(name)

    reach = _MOST_NUDGE * size - 2 * np.abs(points - exact).max()
    pairs = near_pairs(tree.edges, points, gap + 2 * reach, most=20 * len(tree) + 10_000)
    if pairs is not None and reach > 0:
        plane = plane_of(exact)
        moves = reach * (plane.axes if plane else np.eye(3))
        nudged = _rounded(separated(points, pairs, gap, moves), name)
        after = check(tree.edges, nudged[None], measure=True)
        if after.clearance > 2 * report.clearance:
            distances = norms(nudged - points)
            note = (
                f"Nudged {counted(np.count_nonzero(distances), 'vertex', 'vertices')} "
                f"of the {name} by at most {distances.max() / size:.1e} of its extent, "
                "to part what touched or nearly did."
            )
            return Mended(nudged, after.clearance, [note])
        if not (report.crossing_free or after.crossing_free):
            faults = Faults(tree, exact, nudged)  # name only what could not be mended
    if report.crossing_free:
        return Mended(points, report.clearance, [])
    raise faults.error_for(name)


def _rounded(points: Floats, name: str) -> Floats:
    if np.abs(points).max() > 1e30:
        raise DrawingError(f"The {name}'s coordinates are too large for Blender. Let it be fitted.")
    return points.astype(np.float32).astype(float)
