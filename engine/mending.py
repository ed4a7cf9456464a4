"""From a drawing as people have it to float32 points that the verifier accepts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Bools, Floats, Ints, dots, extent, norms
from .errors import CertificationError, DrawingError, counted, listed
from .planes import plane_of
from .proximity import closest_points
from .separation import separated
from .tree import Tree
from .verifier.exact import segments_meet
from .verifier.keyframes import check, contacts, near_pairs
from .verifier.report import describe_contact

# Shares of the drawing's extent.
_MOST_NUDGE = 0.95e-4  # with room for rounding, under the promised 1e-4
_WANTED_GAP = 3e-5
_BRIDGE_HEIGHT = 0.02

_MOST_COUNTED = 5000
_MOST_BRIDGES = 50_000


class Mended(NamedTuple):
    points: Floats  # float64, but each number is a float32
    clearance: float
    notes: list[str]


def mended(tree: Tree, exact: Floats, name: str, repair: bool) -> Mended:
    """`name` is what to call the drawing in messages. `repair` allows bridges."""
    try:
        return _nudged(tree, exact, name)
    except DrawingError as error:
        if not (repair and error.edges and extent(exact)):
            raise
    bridged, count = _bridged(tree, exact, name)
    try:
        result = _nudged(tree, bridged, name)
    except DrawingError as error:
        raise DrawingError(
            f"The {name} is too tangled to repair. Use a layout.", error.edges
        ) from None
    height = norms(bridged - exact).max() / extent(exact)
    note = f"Lifted {count} of the {name} into bridges, "
    note += f"moving vertices by at most {height:.1%} of its extent."
    return result._replace(notes=[note, *result.notes])


def _bridged(tree: Tree, exact: Floats, name: str) -> tuple[Floats, str]:
    """In a flat drawing, vertices move only off its plane. Seen from above it stays the same,
    and nothing comes closer than it was.
    """
    points, size, plane = _rounded(exact, name), extent(exact), plane_of(exact)
    touching = _touching_edges(tree, points)
    proper, _ = _classified(tree, exact, touching)
    count = "at least " * (len(touching) == _MOST_COUNTED) + counted(
        proper.sum() or len(touching), "crossing"
    )
    reach = size * (_BRIDGE_HEIGHT if plane else _BRIDGE_HEIGHT / 10)
    pairs = near_pairs(
        tree.edges, points, size * _WANTED_GAP + (0 if plane else 3 * reach), _MOST_BRIDGES
    )
    if pairs is None:
        return exact, count
    return separated(
        exact, pairs, reach / 3, reach * (plane.normal[None] if plane else np.eye(3))
    ), count


def _nudged(tree: Tree, exact: Floats, name: str) -> Mended:
    points, size = _rounded(exact, name), extent(exact)
    report = check(tree.edges, points[None], measure=True)
    # A huge tree has no room for the usual gap anywhere.
    gap = size * min(_WANTED_GAP, 0.2 / len(tree))
    if report.clearance > gap / 4:
        return Mended(points, report.clearance, [])
    plane = plane_of(exact)
    if not report.crossing_free:
        touching = _touching_edges(tree, points)
        proper, real = _classified(tree, exact, touching)
        if real.any():
            raise _crossings(tree, touching[proper | real], name, len(touching) == _MOST_COUNTED)

    reach = _MOST_NUDGE * size - 2 * np.abs(points - exact).max()
    pairs = near_pairs(tree.edges, points, gap + 2 * reach, most=20 * len(tree) + 10_000)
    if pairs is not None and reach > 0:
        moves = reach * (plane.axes if plane else np.eye(3))
        nudged = _rounded(separated(points, pairs, gap, moves), name)
        after = check(tree.edges, nudged[None], measure=True)
        if after.crossing_free and after.clearance > 2 * report.clearance:
            distances = norms(nudged - points)
            note = (
                f"Nudged {counted(np.count_nonzero(distances), 'vertex', 'vertices')} "
                f"of the {name} by at most {distances.max() / size:.1e} of its extent, "
                "to part what touched or nearly did."
            )
            return Mended(nudged, after.clearance, [note])
        if not report.crossing_free and not after.crossing_free:
            points = nudged  # so that the error names only what could not be mended
    if report.crossing_free:
        return Mended(points, report.clearance, [])
    raise _unmendable(tree, exact, points, name)


def _rounded(points: Floats, name: str) -> Floats:
    if np.abs(points).max() > 1e30:
        raise DrawingError(f"The {name}'s coordinates are too large for Blender. Let it be fitted.")
    return points.astype(np.float32).astype(float)


def _touching_edges(tree: Tree, points: Floats) -> Ints:
    found = contacts(tree.edges, points[None], _MOST_COUNTED)
    return np.array(found, dtype=int).reshape(-1, 3)[:, 1:]


def _classified(tree: Tree, points: Floats, pairs: Ints) -> tuple[Bools, Bools]:
    """Which of these touching pairs cross properly, and which do so too deeply for a nudge."""
    a0, a1, b0, b1 = points[tree.edges[pairs].reshape(-1, 4).T]
    ends = ((a0, b0, b1), (a1, b0, b1), (b0, a0, a1), (b1, a0, a1))
    gaps = [norms(closest_points(point, point, start, stop)[2]) for point, start, stop in ends]
    depth = np.min(gaps, axis=0) / (extent(points) or 1)
    sides = [np.cross(stop - start, point - start) for point, start, stop in ends]
    straddle = (dots(sides[0], sides[1]) < 0) & (dots(sides[2], sides[3]) < 0)
    return straddle & (depth > 1e-12), depth > 2 * _MOST_NUDGE


def _unmendable(tree: Tree, exact: Floats, points: Floats, name: str) -> Exception:
    pairs = _touching_edges(tree, points)
    if any(_touch_exactly(exact, *tree.edges[pair].tolist()) for pair in pairs):
        return _crossings(tree, pairs, name, len(pairs) == _MOST_COUNTED)
    remedy = (
        "Let it be fitted to the stage, as it is far from the origin"
        if np.abs(exact).max() > 10 * extent(exact)
        else "Use a layout with more room, such as radial, or a smaller tree"
    )
    return CertificationError(
        f"No morph can be certified: the {name} is finer than Blender's float32 can hold. "
        f"Once rounded, {describe_contact(tree, *pairs[0])}. {remedy}."
    )


def _touch_exactly(points: Floats, first: list[int], second: list[int]) -> bool:
    only_first, only_second = (
        [v for v in a if v not in b] for a, b in ((first, second), (second, first))
    )
    tests = {2: [first + second], 1: [only_first * 2 + second, only_second * 2 + first]}
    ends = tests.get(len(only_first), [[first[0]] * 2 + [first[1]] * 2])
    return any(segments_meet(points[np.array([four, four])]) for four in ends)


def _crossings(tree: Tree, pairs: Ints, name: str, capped: bool) -> DrawingError:
    named = listed([describe_contact(tree, *pair) for pair in pairs.tolist()], 3)
    return DrawingError(
        f"The {name} has {'at least ' * capped}{counted(len(pairs), 'crossing')}: {named}. "
        "Lift them into bridges with the repair option (--repair), or use a layout.",
        np.unique(pairs).tolist(),
    )
