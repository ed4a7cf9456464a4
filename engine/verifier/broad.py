"""The broad phase: a hierarchy per step that dismisses whole groups of pairs.

Two groups that are apart along an axis, in the same order, at both ends of a step are apart
throughout, as every coordinate is linear in time. This needs only comparisons, and is far
tighter than swept boxes when many edges travel together. Where boxes let too much through,
groups are also tested as strips, and then as bundles.
"""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.progress import heartbeat
from .hulls import Bundles, Strips
from .narrow import BATCH, Goal
from .parts import Parts

_STRIPS_THRESHOLD = 0.1  # candidates per slot, past which strips repay their cost
_SLOTS_OF_OVERHEAD = 5000  # what numpy's calls add to that cost
_BUNDLES_THRESHOLD = 24  # pairs per group on one level, past which bundles repay theirs
_EMPTY = np.float32(np.inf)
_HUGE = float(np.finfo(np.float32).max)


class Hierarchy:
    """Binary trees of bounding boxes over the searched parts, one for each step of `frames`.

    Level 0 has one slot per part and step, padded with empty slots to a power of two. Group i
    of the next level joins groups 2i and 2i + 1. `settled` says that the first frame has been
    checked already. Without a `plane` to project the strips on, coordinates only tell order, and
    only boxes are used.
    """

    def __init__(self, parts: Parts, frames: Floats, settled: bool, plane: Floats | None) -> None:
        self._parts, self._frames, self._plane = parts, frames.astype(np.float32), plane
        count = parts.searched
        self._height = (count - 1).bit_length()
        ends = np.full((len(frames) - 1, 1 << self._height, 2, 2, 3), np.nan, dtype=np.float32)
        moves = np.zeros(ends.shape[:2], dtype=bool)
        # What stands still was checked at the end of the step before.
        moved = _any_axis(frames[:-1] != frames[1:])
        moved[0] |= not settled
        for end, vertices in enumerate((parts.tails[:count], parts.heads[:count])):
            points = frames.take(vertices, 1)
            ends[:, :count, end, 0], ends[:, :count, end, 1] = points[:-1], points[1:]
            moves[:, :count] |= moved.take(vertices, 1) | (plane is None)
        ends = ends.reshape(-1, 2, 2, 3)  # slot, tail or head, time, xyz
        order = _kd_order(ends, self._height)
        self._ends = ends.take(order, 0)
        self._part = order & ((1 << self._height) - 1)
        empty = self._part >= count

        self._moves = [moves.ravel().take(order)]
        self._hub = [np.where(empty, -1, parts.tails.take(self._part, mode="clip"))]
        self._lows = [_lower_bounds(self._ends, empty)]
        for _ in range(self._height - 1):
            lows, moves, hub = self._lows[-1], self._moves[-1], self._hub[-1]
            self._lows.append(np.minimum(lows[0::2], lows[1::2]))
            self._moves.append(moves[0::2] | moves[1::2])
            self._hub.append(np.where(hub[0::2] == hub[1::2], hub[0::2], -1))
        self._highs = [_upper_bounds(lows) for lows in self._lows]
        self._visits = [0] * self._height
        self._strips: Strips | None = None
        self._bundles: dict[int, Bundles] = {}

    def candidates(self, goal: Goal) -> Iterator[Ints]:
        """Yield (step, part, part) rows for the pairs that may come within the goal's margin."""
        waiting: list[Ints] = []
        count = 0
        for rows in self._near_parts(goal):
            waiting.append(rows)
            count += rows.shape[1]
            if count >= BATCH // 2:
                yield np.concatenate(waiting, axis=1)
                waiting, count = [], 0
        if count:
            yield np.concatenate(waiting, axis=1)

    def _near_parts(self, goal: Goal) -> Iterator[Ints]:
        """Yield the rows of `candidates` in batches of any size, and build strips if they pay."""
        yield from self._near_tips(goal)
        until_strips = _STRIPS_THRESHOLD * (len(self._part) + _SLOTS_OF_OVERHEAD)
        for level in range(self._height):  # near neighbours first: they fail soonest
            left = np.arange(0, len(self._hub[level]), 2)
            for a, b in self._descend(level, left, left + 1, goal):
                first, second = self._part[a], self._part[b]
                wanted = np.flatnonzero(self._parts.must_stay_apart(first, second))
                yield np.array([a[wanted] >> self._height, first[wanted], second[wanted]])
                until_strips -= len(wanted)
                if until_strips <= 0 and not self._strips and self._plane is not None:
                    self._strips = Strips(self._ends, self._plane, self._height)

    def _near_tips(self, goal: Goal) -> Iterator[Ints]:
        """Yield (step, part, tip) rows for the listed pairs that their boxes do not keep apart."""
        parts = self._parts
        others, tips = parts.listed
        vertices = (parts.tails[others], parts.heads[others], parts.tails[tips])
        a0, a1, tip = (self._frames.take(indices, 1) for indices in vertices)
        below = _gap_exceeds(np.minimum(a0, a1), tip, goal.margin)
        above = _gap_exceeds(tip, np.maximum(a0, a1), goal.margin)
        steps, pairs = np.nonzero(~_any_axis((below[:-1] & below[1:]) | (above[:-1] & above[1:])))
        rows = np.array([steps, others[pairs], tips[pairs]])
        return (rows[:, start : start + BATCH] for start in range(0, len(steps), BATCH))

    def _descend(self, level: int, a: Ints, b: Ints, goal: Goal) -> Iterator[tuple[Ints, Ints]]:
        """Yield the near pairs of slots below these pairs of groups, in batches to bound memory."""
        for start in range(0, len(a), BATCH):
            heartbeat()
            batch = slice(start, start + BATCH)
            x, y = self._filter_near(level, a[batch], b[batch], goal)
            if level == 0:
                yield x, y
            elif len(x):
                x, y = 2 * x, 2 * y
                firsts = np.concatenate([x, x, x + 1, x + 1])
                seconds = np.concatenate([y, y + 1, y, y + 1])
                yield from self._descend(level - 1, firsts, seconds, goal)

    def _filter_near(self, level: int, a: Ints, b: Ints, goal: Goal) -> tuple[Ints, Ints]:
        """Keep the pairs of groups that move, share no hub, and may come within the margin."""
        lows, moves, hub = self._lows[level], self._moves[level], self._hub[level]
        if goal.margin >= _HUGE:  # not even the gap to an empty group exceeds this
            filled = np.maximum(lows[a, 0], lows[b, 0]) < _EMPTY
            a, b = a[filled], b[filled]
        apart = _gap_exceeds(lows.take(a, 0), self._highs[level].take(b, 0), goal.margin)
        words = apart.view(np.uint64)  # one for each end of the step
        near = np.flatnonzero((words[:, 0] & words[:, 1]) == 0)
        a, b = a[near], b[near]
        hub_a = hub[a]
        near = np.flatnonzero((moves[a] | moves[b]) & ((hub_a != hub[b]) | (hub_a < 0)))
        a, b = a[near], b[near]
        if self._strips:
            near = self._strips.near(level, a, b, goal.margin)
            a, b = a[near], b[near]
        self._visits[level] += len(a)
        is_crowded = self._visits[level] > _BUNDLES_THRESHOLD * len(hub)
        if level and self._plane is not None and is_crowded:
            if level not in self._bundles:
                self._bundles[level] = Bundles(self._ends, 1 << level)
            near = self._bundles[level].near(a, b, goal.margin)
            a, b = a[near], b[near]
        return a, b


def _gap_exceeds(higher: Floats, lower: Floats, margin: float) -> Bools:
    """Whether `higher` - `lower` exceeds the margin, computed in float32.

    Rounding keeps order, even into overflow and underflow, so a yes also holds before rounding.
    """
    with np.errstate(over="ignore", under="ignore"):
        return higher - lower > np.float32(margin)


def _any_axis(answers: Bools) -> Bools:
    return answers[..., 0] | answers[..., 1] | answers[..., 2]  # far quicker than `any`


def _lower_bounds(ends: Floats, empty: Bools) -> Floats:
    """Each slot's least x, y, z, -x, -y and -z per time, padded so that 8 answers fill a word."""
    lows = np.full((len(ends), 2, 8), -_EMPTY, dtype=np.float32)
    lows[:, :, :3] = np.minimum(ends[:, 0], ends[:, 1])
    lows[:, :, 3:6] = -np.maximum(ends[:, 0], ends[:, 1])
    lows[empty, :, :6] = _EMPTY
    return lows.reshape(-1, 16)


def _upper_bounds(lows: Floats) -> Floats:
    """The greatest x, y, z, -x, -y and -z of boxes, given their `_lower_bounds`."""
    return -lows.take([3, 4, 5, 0, 1, 2, 6, 7, 11, 12, 13, 8, 9, 10, 14, 15], 1)


def _kd_order(ends: Floats, height: int) -> Ints:
    """Order each block of 2**height slots as a k-d tree, by halving it. Empty slots go last.

    Two halves overlap by the size of their parts, and by how differently they move. So a block is
    cut along the axis where its centres spread most, compared to that. The order only affects
    speed, so a few slots stand for the block.
    """
    corners = np.ascontiguousarray(ends.reshape(-1, 4, 3).transpose(1, 2, 0))
    tail, tail_after, head, head_after = corners / 64  # so that no sum overflows
    centres = (tail + tail_after + head + head_after) / 2
    motions = (tail_after - tail + head_after - head) / 2
    table = np.vstack([centres, motions, np.abs(head - tail) + np.abs(head_after - tail_after)])
    keys = np.fmin(centres, _EMPTY).ravel()  # numpy sorts infinities faster than NaN
    order = np.arange(len(ends))
    for level in range(height, 1, -1):
        groups = order.reshape(-1, 1 << level)
        sample = table.take(groups[:, :: max(2, (1 << level) // 8)].T, 1)
        spreads, drifts = np.split(np.fmax.reduce(sample[:6], 1) - np.fmin.reduce(sample[:6], 1), 2)
        blur = np.fmax(sample[6:], 0).mean(axis=1) + drifts + 0.05 * spreads.max(axis=0)
        axis = (spreads / (blur + 1e-30)).argmax(axis=0)
        within = keys.take(groups + axis[:, None] * len(ends)).argsort(axis=1)
        order = order.take((within + np.arange(0, len(order), 1 << level)[:, None]).ravel())
    return order
