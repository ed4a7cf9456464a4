"""Quick questions for planners that search: does this step, or this pair, keep a margin?

A yes is a proof. A no may be wrong near the margin, which only costs the planner an option.
"""

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .gaps import closest_shares, dot, motion_of, offset_at
from .narrow import Goal, unproved_pairs
from .parts import Parts
from .search import Search

_MOST_FAILED_PAIRS = 400
_NEWTON_STEPS = 5


def too_close(ends: Floats, margins: Floats, groups: Ints, count: int) -> Bools:
    """Which of `count` groups of pairs hold a pair that may come within its margin.

    `ends` has the shape (2 times, a0 a1 b0 b1, xyz, pairs).
    """
    close = np.zeros(count, dtype=bool)
    for pairs, _ in unproved_pairs(motion_of(ends) / margins, Goal(1.0, give_up=1.2, halvings=16)):
        close[groups[pairs]] = True
    return close


def seems_close(ends: Floats, margins: Floats) -> Ints:
    """The indices of most pairs that come within their margins; far cheaper than `too_close`."""
    return _seen_within(motion_of(ends), 1.2 * margins)


class StepJudge:
    """Tests whether candidate steps of one tree keep a margin between its edges.

    Most candidates fail, and often on the same pairs. So those are remembered and tried first.
    """

    def __init__(self, edges: Ints) -> None:
        self._parts = Parts(edges)
        self._failed_pairs = np.zeros((4, 0), dtype=int)

    def accepts(self, before: Floats, after: Floats, margin: float) -> bool:
        return self.accepts_all(np.array([before, after]), margin)

    def accepts_all(self, keyframes: Floats, margin: float) -> bool:
        """Whether every step between these keyframes is proved to keep the margin."""
        frames = keyframes.astype(np.float32)
        known = frames[:, self._failed_pairs].transpose(1, 3, 0, 2).astype(float)
        ends = np.array([known[:, :, :-1], known[:, :, 1:]]).reshape(2, 4, 3, -1)
        if len(_seen_within(motion_of(ends), margin)):
            return False
        for unproved in Search(self._parts, frames, _quick_goal(margin)):
            found = self._parts.vertices(unproved.firsts, unproved.seconds)
            sample = found[:, :: 1 + found.shape[1] // 40]
            self._failed_pairs = np.hstack([sample, self._failed_pairs])[:, :_MOST_FAILED_PAIRS]
            return False
        return True

    def offenders(self, before: Floats, after: Floats, margin: float) -> Ints:
        """The indices of all edges that may come within the margin of something in this step."""
        frames = np.array([before, after], dtype=np.float32)
        parts = [np.zeros(0, dtype=int)]
        for unproved in Search(self._parts, frames, _quick_goal(margin)):
            parts += [unproved.firsts, unproved.seconds]
        return np.unique(self._parts.edge[np.concatenate(parts)])


def _seen_within(motion: Floats, margins: Floats | float) -> Ints:
    """The indices of some of the pairs that come within their margins.

    This follows each pair to where it is closest, by Gauss-Newton steps in time. That is far
    quicker than halving.
    """
    before, change = motion[0], motion[1] - motion[0]
    times, least = np.full(motion.shape[-1], 0.5), np.full(motion.shape[-1], np.inf)
    for left in range(_NEWTON_STEPS, -1, -1):
        now = before + change * times
        shares = closest_shares(now)
        offset = offset_at(now, *shares)
        least = np.minimum(least, dot(offset, offset))
        if left:
            # Motion along a segment changes no distance while the closest point can slide on it.
            u, v = (side * ((share > 0) & (share < 1)) for side, share in zip(now, shares))
            speed = _perpendicular(offset_at(change, *shares), u)
            speed = _perpendicular(speed, _perpendicular(v, u))
            times = np.clip(times - dot(offset, speed) / (dot(speed, speed) + 1e-100), 0, 1)
    return np.flatnonzero(least <= np.square(margins))


def _perpendicular(vector: Floats, axis: Floats) -> Floats:
    return vector - axis * (dot(vector, axis) / (dot(axis, axis) + 1e-100))


def _quick_goal(margin: float) -> Goal:
    return Goal(margin, give_up=1.05 * margin, halvings=14)
