"""The order of siblings, and a hop's one obstruction: a clade that sweeps over its parent.

If the parent has a later child, the clade is above the parent and below that child's edge, so it
would have to pass through. So the child whose clade comes nearest goes last. Any other that comes
too near is held off, by lengthening its parent edge for a while. That distorts one edge, and the
clade keeps its shape.
"""

from itertools import combinations

import numpy as np

from ...base.arrays import Floats, Ints, group_max
from ...base.progress import heartbeat
from ..flat.preorder import Preorder
from .sweeps import least_distance

_ROUNDS, _PUSHES = 6, 2
_DETOURS = np.exp(2j * np.pi * np.arange(16) / 16)
_MOST_MEMBERS = 60  # times the tree's size; a deep tree's largest clades simply go last


def order_siblings(
    order: Preorder, vectors: Floats, clearance: float
) -> tuple[Floats, Floats, Ints, Ints]:
    """Choose which siblings pass over which, and hold clades off their parents.

    In `order`, the largest child is the last. Returns the new edge vectors, the siblings' sort
    keys, the clades that are stuck, and in each the smallest clade that holds all that is too near.
    """
    has_siblings = np.flatnonzero((order.size + 1 < order.size[order.tail]) & (order.parent >= 0))
    by_size = has_siblings[np.lexsort((order.size[has_siblings], order.is_last[has_siblings]))]
    is_afforded = np.cumsum(order.size[by_size]) <= _MOST_MEMBERS * len(order)
    tops = by_size[is_afforded | ~order.is_last[by_size]]

    points = order.sum_above(vectors)
    nearest = _distances_to_parent(order, points, tops)
    at_ends = _distances_to_parent(order, points[[0, 0, -1, -1]], tops)[[0, 2]].min(axis=0)
    wanted = np.maximum(0.6 * clearance, 0.25 * at_ends)
    # Far clades go first: an edge must be steep to clear what is near its tail, and a long one
    # would then reach high. Large clades go late, so that little has to rise above them.
    keys = np.full(len(order), np.inf)
    remoteness = np.log(np.maximum(nearest, 1e-3 * wanted)).mean(axis=0)
    keys[tops] = -remoteness + 0.2 * np.log(order.size[tops])
    # Of several that come too near, the largest goes last, as it is the worst to hold off.
    is_close = (nearest < wanted).any(axis=0)
    keys[tops[is_close]] = 1000 + order.size[tops[is_close]]
    keys += np.arange(len(order)) * 1e-9

    last_keys = group_max(order.tail[1:], keys[1:], len(order), -np.inf)
    early = keys[tops] < last_keys[order.tail[tops]]
    tops, wanted, nearest = tops[early], wanted[early], nearest[:, early]
    vectors, stuck = _hold_off(order, vectors, tops, wanted, nearest, clearance)
    near_parts = _near_parts(order, order.sum_above(vectors), stuck, 0.6 * clearance)
    return vectors, keys, stuck, near_parts


def _hold_off(
    order: Preorder, given: Floats, tops: Ints, wanted: Floats, nearest: Floats, clearance: float
) -> tuple[Floats, Ints]:
    """Return edge vectors that keep these clades off their parents, and the clades that fail."""
    vectors, points = given.copy(), order.sum_above(given)
    # Holding one clade off moves a part of the clades around it, so it takes several rounds.
    for number in range(_ROUNDS * (len(vectors) > 2)):
        limit = wanted if number < _PUSHES else 0.4 * clearance
        close = np.flatnonzero((nearest < limit).any(axis=0))
        if not len(close):
            break
        if number < _PUSHES:
            current, is_close = vectors[:, tops[close]], nearest[:, close] < wanted[close]
            pushes = _pushes(order, points, tops[close], 1.3 * wanted[close], is_close)
            vectors[:, tops[close]] += pushes * np.exp(1j * np.angle(current))
        else:
            for top, gap in zip(tops[close].tolist(), wanted[close].tolist()):
                vectors[:, top] = _detour(order, points, top, given[:, top], gap)
        points = order.sum_above(vectors)
        moved = np.sort(tops[close])
        stale = np.searchsorted(moved, tops) < np.searchsorted(moved, order.end[tops])
        nearest[:, stale] = _distances_to_parent(order, points, tops[stale])
    return vectors, tops[(nearest < 0.1 * clearance).any(axis=0)]


def _detour(order: Preorder, points: Floats, top: int, vector: Floats, wanted: float) -> Floats:
    """Swing out the edge of a clade that curls around its parent, and so cannot back away. It takes
    the smallest arch that keeps the clade clear, or else the one that comes least near.
    """
    heads, tails, _ = _edges_within(order, np.array([top]))
    shape = np.array([points[:, v] - points[:, [top]] for v in (tails, heads)])
    arch = np.sin(np.linspace(0, np.pi, len(vector)))[:, None]
    best, most = vector, -1.0
    for size in max(np.abs(shape).max(), wanted) * np.array([0.08, 0.2, 0.5, 1, 2]):
        heartbeat()
        options = vector[:, None] + arch * size * _DETOURS
        nearest = np.full(len(_DETOURS), wanted)
        for step in range(len(vector) - 1):
            left = np.flatnonzero(nearest > max(most, 1e-3 * wanted))
            moved = shape[:, step : step + 2, None] + options[step : step + 2, left, None]
            found = least_distance(moved[0].reshape(2, -1), moved[1].reshape(2, -1), wanted)
            nearest[left] = np.minimum(nearest[left], found.reshape(-1, len(heads)).min(axis=1))
        if nearest.max() > max(most, 1e-3 * wanted):
            best, most = options[:, nearest.argmax()], nearest.max()
        if most >= wanted:
            break
    return best


def _near_parts(order: Preorder, points: Floats, tops: Ints, wanted: float) -> Ints:
    """The smallest clade within each of these that holds all that comes too near its parent."""
    heads, tails, owner = _edges_within(order, tops)
    offsets = np.array([points[:, v] - points[:, order.tail[tops][owner]] for v in (tails, heads)])
    steps = range(len(points) - 1)
    is_close = np.any([least_distance(*offsets[:, k : k + 2]) < wanted for k in steps], axis=0)
    firsts = -group_max(owner[is_close], -tails[is_close], len(tops), -np.inf).astype(int)
    lasts = group_max(owner[is_close], heads[is_close], len(tops)).astype(int)
    is_one = firsts == lasts
    firsts[~is_one] = order.parent[order.fork(firsts[~is_one], lasts[~is_one])[1]]
    return firsts


def _edges_within(order: Preorder, tops: Ints) -> tuple[Ints, Ints, Ints]:
    """The heads, tails and clade indices of these clades' edges. A top counts as a point."""
    heads, owner = order.members(tops)
    return heads, np.maximum(order.tail[heads], tops[owner]), owner


def _distances_to_parent(order: Preorder, points: Floats, tops: Ints) -> Floats:
    """For each step, how near each clade comes to its parent."""
    heads, tails, owner = _edges_within(order, tops)
    parents = order.tail[tops][owner]
    nearest = np.empty((len(points) - 1, len(tops)))
    for step, row in enumerate(nearest):
        heartbeat()
        ends = points[step : step + 2]
        to_tails, to_heads = (ends[:, v] - ends[:, parents] for v in (tails, heads))
        row[:] = np.abs(ends[:, tops] - ends[:, order.tail[tops]]).min(axis=0)
        np.minimum.at(row, owner, least_distance(to_tails, to_heads, limit=row[owner]))
    return nearest


def _pushes(
    order: Preorder, points: Floats, tops: Ints, wanted: Floats, is_close: Floats
) -> Floats:
    """How much longer each clade's edge must be in each keyframe.

    As the edge grows, the parent backs away from the clade along a lane of half-width `wanted`.
    It must get behind all of the clade that is in the lane.
    """
    heads, tails, owner = _edges_within(order, tops)
    parents = order.tail[tops]
    turn = np.exp(-1j * np.angle(points[:, tops] - points[:, parents]))[:, owner]
    local = [(points[:, v] - points[:, parents[owner]]) * turn for v in (tails, heads)]
    needs = np.zeros((len(points) - 1, len(tops)))
    for step, row in enumerate(needs):
        corners = [*local[0][step : step + 2], *local[1][step : step + 2]]
        rear = np.minimum.reduce([_rear(a, b, wanted[owner]) for a, b in combinations(corners, 2)])
        row[:] = group_max(owner, wanted[owner] - rear, len(tops))
    # A clade that curls around its parent in a drawing is in the lane without being in the way.
    rears = _rear(local[0][[0, -1]], local[1][[0, -1]], wanted[owner] / 2).min(axis=0)
    is_curled = group_max(owner, -rears, len(tops)) > 0
    for column in np.flatnonzero(is_curled).tolist():
        runs = np.cumsum(needs[:, column] == 0)
        needs[~np.isin(runs, runs[is_close[:, column]]), column] = 0
    padded = np.pad(needs, ((1, 1), (0, 0)))
    at_keyframes = np.maximum(padded[:-1], padded[1:])
    at_keyframes[[1, -2]] += needs[[0, -1]]  # it starts from nothing, so it must start faster
    at_keyframes[[0, -1]] = 0
    return np.where(is_curled, at_keyframes, _arched(at_keyframes))


def _rear(a: Floats, b: Floats, width: Floats) -> Floats:
    """The least x of each segment's part with |y| at most `width`."""
    along = b - a
    rise = np.where(np.abs(along.imag) < 1e-12 * width, 1e-12 * width, along.imag)
    enters, leaves = np.sort([(-width - a.imag) / rise, (width - a.imag) / rise], axis=0)
    xs = a.real + along.real * np.clip([enters, leaves], 0, 1)
    return np.where((enters <= 1) & (leaves >= 0), xs.min(axis=0), np.inf)


def _arched(needs: Floats) -> Floats:
    """For each column, a calm curve over the keyframes that is 0 at both ends, and in between
    at least what is needed: an arch, cut off at the greatest need.
    """
    arch = np.sin(np.linspace(0, np.pi, len(needs)))[1:-1, None]
    inner = needs[1:-1].clip(0)
    curves = np.minimum(arch * (inner / arch).max(axis=0, initial=0), inner.max(axis=0, initial=0))
    return np.pad(curves, ((1, 1), (0, 0)))
