"""Quick questions for planners that search: does this step, or this pair, keep a margin?

A yes is a proof. A no may be wrong near the margin, which only costs the planner an option.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .gaps import closest_shares, dot, motion_of, offset_at
from .narrow import Goal, close_calls
from .parts import Parts
from .search import Search

_REMEMBERED = 400
_NEWTON_STEPS = 5


def too_close(ends: Floats, margins: Floats, groups: Ints, count: int) -> Bools:
    """Which of `count` groups of pairs hold one that comes within its own margin.

    `ends` has the shape (2 times, a0 a1 b0 b1, xyz, pairs).
    """
    close = np.zeros(count, dtype=bool)
    for pairs, _ in close_calls(motion_of(ends) / margins, Goal(1.0, give_up=1.2, halvings=16)):
        close[groups[pairs]] = True
    return close


def seems_close(ends: Floats, margins: Floats) -> Ints:
    """Most of the pairs that come within their margins, for a fraction of `too_close`'s cost."""
    return _seen_within(motion_of(ends), 1.2 * margins)


class StepJudge:
    """Most candidate steps fail, and often on the same pairs. So those are tried first."""

    def __init__(self, edges: Ints) -> None:
        self._parts = Parts(edges)
        self._blockers = np.zeros((4, 0), dtype=int)

    def accepts(self, before: Floats, after: Floats, margin: float) -> bool:
        return self.accepts_all(np.array([before, after]), margin)

    def accepts_all(self, keyframes: Floats, margin: float) -> bool:
        frames = keyframes.astype(np.float32)
        known = frames[:, self._blockers].transpose(1, 3, 0, 2).astype(float)
        ends = np.array([known[:, :, :-1], known[:, :, 1:]]).reshape(2, 4, 3, -1)
        if len(_seen_within(motion_of(ends), margin)):
            return False
        for suspects in Search(self._parts, frames, _goal(margin)):
            found = self._parts.vertices(suspects.firsts, suspects.seconds)
            sample = found[:, :: 1 + found.shape[1] // 40]
            self._blockers = np.hstack([sample, self._blockers])[:, :_REMEMBERED]
            return False
        return True

    def offenders(self, before: Floats, after: Floats, margin: float) -> Ints:
        """All edges that come too close to something."""
        frames = np.array([before, after], dtype=np.float32)
        parts = [np.zeros(0, dtype=int)]
        for suspects in Search(self._parts, frames, _goal(margin)):
            parts += [suspects.firsts, suspects.seconds]
        return np.unique(self._parts.edge[np.concatenate(parts)])


def _seen_within(motion: Floats, margins: Floats | float) -> Ints:
    """Some of the pairs that come within the margin.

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
            speed = _across(_across(offset_at(change, *shares), u), _across(v, u))
            times = np.clip(times - dot(offset, speed) / (dot(speed, speed) + 1e-100), 0, 1)
    return np.flatnonzero(least <= np.square(margins))


def _across(vector: Floats, axis: Floats) -> Floats:
    return vector - axis * (dot(vector, axis) / (dot(axis, axis) + 1e-100))


def _goal(margin: float) -> Goal:
    return Goal(margin, give_up=1.05 * margin, halvings=14)
