"""How much room each edge and vertex has, so that it can be drawn as thick as that allows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import numbers, require_number, require_switch, require_type
from ..base.arrays import Bools, Floats, Ints, dots, norms, units
from ..geometry.proximity import Capsules, CapsuleTree, closest_points
from ..model.decomposition import decompose
from ..model.morph import Morph

_SLACK = 0.85  # a bound that is this share of a measured gap is good enough
_MOST_HALVINGS = 16
_ROWS, _MOST_PAIRS = 200, 100_000  # to look at together


class Room(NamedTuple):
    edges: Floats
    vertices: Floats


def room_around(
    morph: Morph, limit: float, *, at_rest: bool = False, corners: ArrayLike | None = None
) -> Room:
    """The free distance around each edge and vertex of a `morph`, up to `limit`.

    Nothing that shares no vertex with it comes nearer. That holds at all times, which takes
    quadratic work, or with `at_rest` only at the stops. An edge that bends counts as one. `corners`
    marks further vertices of degree 2 to count as bends.

    >>> morph = engine.Morph(engine.Tree("ab", [(0, 1)]), [[(0, 0, 0), (2, 0, 0)]])
    >>> engine.room_around(morph, limit=5).vertices.tolist()
    [2.0, 2.0]
    """
    require_type(Morph, morph=morph)
    require_number("limit", limit, 0, np.inf)
    require_switch(at_rest=at_rest)
    tree, paths, is_corner = morph.tree, decompose(morph.tree), morph.tree.bends.copy()
    if corners is not None:
        is_corner |= numbers("corners", corners, len(tree)) != 0
    is_corner &= (tree.degrees == 2) & (paths.parent >= 0)
    indices, (a, b) = np.arange(len(tree)), tree.edges.T
    lower, child = np.where(paths.parent[a] == b, a, b), indices.copy()
    child[paths.parent[lower]] = lower
    above, below = (np.where(is_corner, onward, indices) for onward in (paths.parent, child))
    for _ in range(len(tree).bit_length()):
        above, below = above[above], below[below]

    # A vertex takes part as an edge without length.
    vertices = np.flatnonzero(~is_corner)
    ends = np.concatenate([tree.edges, np.column_stack([vertices, vertices])])
    lowest, highest = below[lower], above[paths.parent[lower]]  # the ends of each whole edge
    whole_ends = np.array([np.r_[lowest, vertices], np.r_[highest, vertices]])

    def share_no_vertex(first: Ints, second: Ints) -> Bools:
        return (whole_ends[:, None, first] != whole_ends[None, :, second]).all(axis=(0, 1))

    room = np.full(len(ends), float(limit))
    for stop in morph.stops:
        segments = Capsules.thin(*morph.keyframes[stop].astype(float)[ends.T])
        room = CapsuleTree(segments).nearest(segments, room, share_no_vertex)
    if not at_rest:
        bounds = room.copy()
        for step in range(morph.steps):
            motion = morph.keyframes[step : step + 2].astype(float)[:, ends]
            for pairs in _near_pairs(motion, room):
                _lower_room(motion, pairs[:, share_no_vertex(*pairs)], room, bounds)
        room = np.minimum(room, bounds)

    of_whole = np.full(len(tree), float(limit))
    np.minimum.at(of_whole, lowest, room[: len(lower)])
    of_vertices = of_whole[below]
    of_vertices[vertices] = room[len(lower) :]
    return Room(of_whole[lowest], of_vertices)


def _near_pairs(motion: Floats, room: Floats) -> Iterator[Ints]:
    """Yield blocks of the pairs of segments that may come within the room of one of them.

    A gap along an axis is concave in time, so one that is wide at both ends is so throughout. Two
    segments that stand still were measured in the step before, or at the stop.
    """
    order = np.argsort(room)  # each pair is looked at from the segment with more room
    ends = motion[:, order].transpose(2, 3, 0, 1)  # end, axis, time, segment
    low, high, margin = np.minimum(*ends), np.maximum(*ends), room[order]
    # Whole numbers compare several times faster. Rounding outward only lets more pairs through.
    sides = np.array([low - margin, low, high + margin, high], order="C")
    sides = (sides - sides.min()) * (30_000 / (np.ptp(sides) or 1))
    wide_low, low = np.floor(sides[:2]).astype(np.int16)
    wide_high, high = np.ceil(sides[2:]).astype(np.int16)
    is_still, found = (ends[:, :, 0] == ends[:, :, 1]).all(axis=(0, 1)), []
    for first in range(0, len(room), _ROWS):
        rows, columns = slice(first, first + _ROWS), slice(first + _ROWS)
        is_apart = is_still[rows, None] & is_still[columns]
        for axis in range(3):
            for side, limit, beyond in ((wide_low, high, np.greater), (wide_high, low, np.less)):
                at_ends = beyond(side[axis, :, rows, None], limit[axis, :, None, columns])
                is_apart |= at_ends[0] & at_ends[1]
        row, column = np.divmod(np.flatnonzero(~is_apart), is_apart.shape[1])
        found.append(order[np.array([first + row, column])[:, column < first + row]])
        if first + _ROWS >= len(room) or sum(pairs.size for pairs in found) > _MOST_PAIRS:
            yield np.hstack(found)
            found = []


def _lower_room(motion: Floats, pairs: Ints, room: Floats, bounds: Floats) -> None:
    """Lower `room` to gaps that occur in this step, and `bounds` to what holds throughout it.

    Along any fixed direction, the gap between two ends is linear in time. So the least of those at
    the start and end of an interval bounds the distance between the two segments within it.
    """
    times, half = np.full(pairs.shape[1], 0.5), 0.5
    for halvings_left in reversed(range(_MOST_HALVINGS)):
        speeds = (motion[1] - motion[0])[pairs]
        (a, b), (a_speed, b_speed) = motion[0][pairs] + times[:, None, None] * speeds, speeds
        offsets = closest_points(a[:, 0], a[:, 1], b[:, 0], b[:, 1])[2]
        direction = units(offsets)[:, None, None]
        gaps = dots(b[:, None] - a[:, :, None], direction)
        gaps -= half * np.abs(dots(b_speed[:, None] - a_speed[:, :, None], direction))
        least = np.minimum.reduce([gaps[:, i, j] for i in (0, 1) for j in (0, 1)]).clip(0)
        for side in pairs:
            np.minimum.at(room, side, norms(offsets))
        is_open = (least < _SLACK * room[pairs].max(axis=0)) & bool(halvings_left)
        for side in pairs:
            np.minimum.at(bounds, side[~is_open], least[~is_open])
        if not is_open.any():
            return
        half /= 2
        pairs = np.tile(pairs[:, is_open], 2)
        times = np.concatenate([times[is_open] - half, times[is_open] + half])
