"""The broad phase: a hierarchy per step that dismisses whole groups of pairs.

Two groups that are apart along an axis, in the same order, at both ends of a step are apart
throughout, as every coordinate is linear in time. This needs only comparisons, and is far
tighter than swept boxes when many edges travel together.

Boxes fit long slanted edges badly, all the edges of a hub overlap, and a path that stands up from
the plane is apart along different axes at the two ends. Where that shows, a group is
also treated as a *bundle*: one thick moving segment that holds all of its members.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.progress import heartbeat
from .gaps import closest_offset, motion_of, rounding_bound, unproved
from .narrow import BATCH, Goal
from .parts import Parts

_CROWDED = 24  # pairs per group on one level, past which bundles repay their cost
_EMPTY = np.float32(np.inf)


class Hierarchy:
    """Complete binary trees over the parts, one for each step between `frames`.

    Level 0 has one slot per part and step, padded with empty slots to a power of two. Group i
    of the next level joins groups 2i and 2i + 1. `settled` says that the first frame has been
    checked already. With `metric` False, coordinates only tell order, and bundles are off.
    """

    def __init__(self, parts: Parts, frames: Floats, settled: bool, metric: bool = True) -> None:
        self._parts, self._metric = parts, metric
        self._height = (len(parts) - 1).bit_length()
        ends = np.full((len(frames) - 1, 1 << self._height, 2, 2, 3), np.nan, dtype=np.float32)
        for end, vertices in enumerate((parts.tails, parts.heads)):
            points = frames.take(vertices, 1)
            ends[:, : len(parts), end, 0], ends[:, : len(parts), end, 1] = points[:-1], points[1:]
        order = _kd_order(ends.reshape(-1, 12), self._height)
        self._ends = ends.reshape(-1, 2, 2, 3).take(order, 0)  # slot, tail or head, time, xyz
        self._part = order & ((1 << self._height) - 1)
        empty = self._part >= len(parts)

        # What stands still was checked at the end of the step before.
        moves = (self._ends[:, :, 0] != self._ends[:, :, 1]).reshape(-1, 6).any(axis=1) & ~empty
        moves[: 1 << self._height] |= not settled
        self._moves = [moves | (not metric)]
        self._hub = [np.where(empty, -1, parts.tails[np.minimum(self._part, len(parts) - 1)])]
        self._floors = [_floors(self._ends, empty)]
        for _ in range(self._height - 1):
            floors, moves, hub = self._floors[-1], self._moves[-1], self._hub[-1]
            self._floors.append(np.minimum(floors[0::2], floors[1::2]))
            self._moves.append(moves[0::2] | moves[1::2])
            self._hub.append(np.where(hub[0::2] == hub[1::2], hub[0::2], -1))
        self._ceilings = [_ceilings(floors) for floors in self._floors]
        self._visits = [0] * self._height
        self._bundles: dict[int, tuple[Floats, Floats]] = {}

    def candidates(self, goal: Goal) -> Iterator[Ints]:
        """Yield (step, part, part) rows for the pairs that may come within the goal's margin."""
        waiting: list[Ints] = []
        count = 0
        for level in range(self._height):  # near neighbours first: they fail soonest
            left = np.arange(0, len(self._hub[level]), 2)
            for a, b in self._descend(level, left, left + 1, goal):
                first, second = self._part[a], self._part[b]
                wanted = np.flatnonzero(self._parts.must_stay_apart(first, second))
                waiting.append(np.array([a[wanted] >> self._height, first[wanted], second[wanted]]))
                count += len(wanted)
                if count >= BATCH // 2:
                    yield np.concatenate(waiting, axis=1)
                    waiting, count = [], 0
        if count:
            yield np.concatenate(waiting, axis=1)

    def _descend(self, level: int, a: Ints, b: Ints, goal: Goal) -> Iterator[tuple[Ints, Ints]]:
        """Depth first and a batch at a time, so memory is bounded however many pairs there are."""
        for start in range(0, len(a), BATCH):
            heartbeat()
            x, y = self._near(level, a[start : start + BATCH], b[start : start + BATCH], goal)
            if level == 0:
                yield x, y
            elif len(x):
                x, y = 2 * x, 2 * y
                children = (
                    np.concatenate([x, x, x + 1, x + 1]),
                    np.concatenate([y, y + 1, y, y + 1]),
                )
                yield from self._descend(level - 1, *children, goal)

    def _near(self, level: int, a: Ints, b: Ints, goal: Goal) -> tuple[Ints, Ints]:
        floors = self._floors[level]
        # Rounding keeps order, even into overflow and underflow. So if a gap exceeds the margin
        # once both are float32, it did before.
        with np.errstate(over="ignore", under="ignore"):
            margin = np.float32(goal.margin)
            if margin == _EMPTY:  # not even the gap to an empty group exceeds this
                filled = np.maximum(floors[a, 0], floors[b, 0]) < _EMPTY
                a, b = a[filled], b[filled]
            gaps = floors.take(a, 0) - self._ceilings[level].take(b, 0)
        apart = (gaps > margin).view(np.uint64)  # one word for each end of the step
        near = np.flatnonzero((apart[:, 0] & apart[:, 1]) == 0)
        a, b = a[near], b[near]
        moves, hub = self._moves[level], self._hub[level]
        hub_a = hub[a]
        near = np.flatnonzero((moves[a] | moves[b]) & ((hub_a != hub[b]) | (hub_a < 0)))
        a, b = a[near], b[near]
        self._visits[level] += len(a)
        if level and self._metric and self._visits[level] > _CROWDED * len(hub):
            return self._near_as_bundles(level, a, b, goal)
        return a, b

    def _near_as_bundles(self, level: int, a: Ints, b: Ints, goal: Goal) -> tuple[Ints, Ints]:
        if level not in self._bundles:
            self._bundles[level] = _bundles(self._ends, level)
        axes, radii = self._bundles[level]
        motion = motion_of(np.concatenate([axes.take(a, -1), axes.take(b, -1)], axis=1))
        needed = goal.margin + radii[a] + radii[b] + rounding_bound(motion)
        near = unproved(motion, closest_offset((motion[0] + motion[1]) * 0.5), needed)
        return a[near], b[near]


def _floors(ends: Floats, empty: Bools) -> Floats:
    """Per time, the least x, y, z, -x, -y and -z, padded to 8 so that 8 answers fill a word."""
    floors = np.full((len(ends), 2, 8), -_EMPTY, dtype=np.float32)
    floors[:, :, :3] = np.minimum(ends[:, 0], ends[:, 1])
    floors[:, :, 3:6] = -np.maximum(ends[:, 0], ends[:, 1])
    floors[empty, :, :6] = _EMPTY
    return floors.reshape(-1, 16)


def _ceilings(floors: Floats) -> Floats:
    """The greatest values along the same directions."""
    return -floors.take([3, 4, 5, 0, 1, 2, 6, 7, 11, 12, 13, 8, 9, 10, 14, 15], 1)


def _kd_order(points: Floats, height: int) -> Ints:
    """Halve each block of 2**height rows again and again along its widest column. NaN goes last.

    The order only affects speed, so widths are estimated from a few rows.
    """
    order = np.arange(len(points))
    for level in range(height, 1, -1):
        groups = order.reshape(-1, 1 << level)
        sample = points.take(groups[:, :: max(1, (1 << level) // 16)].T, 0)
        with np.errstate(over="ignore"):
            column = (np.fmax.reduce(sample) - np.fmin.reduce(sample)).argmax(axis=1)
        keys = points.ravel().take(groups * points.shape[1] + column[:, None])
        rows = np.arange(0, len(order), 1 << level)[:, None]
        order = order.take((keys.argsort(axis=1) + rows).ravel())
    return order


def _bundles(ends: Floats, level: int) -> tuple[Floats, Floats]:
    """Each group's axis and radius.

    Every member's tail and head are within the radius of the axis's at both times. By
    convexity, the whole member is within it of the axis at all times.
    """
    groups = ends.reshape(-1, 1 << level, 2, 2, 3)
    low, high = np.fmin.reduce(groups, 1).astype(float), np.fmax.reduce(groups, 1).astype(float)
    axes = (low + high) / 2
    reach = np.maximum(high - axes, axes - low)
    radii = np.linalg.norm(reach, axis=-1).max(axis=(1, 2)) * (1 + 1e-12)
    return np.ascontiguousarray(axes.transpose(2, 1, 3, 0)), radii
