"""Quick questions for planners that search: does this step, or this pair, keep a margin?

A yes is a proof. A no may be wrong near the margin, which only costs the planner an option.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .gaps import closest_offset, length, motion_of
from .narrow import Goal, close_calls
from .parts import Parts
from .search import Search

_REMEMBERED = 400


def too_close(ends: Floats, margins: Floats, groups: Ints, count: int) -> Bools:
    """Which of `count` groups of pairs hold one that comes within its own margin.

    `ends` has the shape (2 times, a0 a1 b0 b1, xyz, pairs).
    """
    a_low, a_high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
    b_low, b_high = np.minimum(ends[:, 2], ends[:, 3]), np.maximum(ends[:, 2], ends[:, 3])
    apart = np.maximum((a_low - b_high).min(axis=0), (b_low - a_high).min(axis=0)).max(axis=0)
    near = np.flatnonzero(apart <= margins)
    motion, groups = motion_of(ends.take(near, -1)) / margins[near], groups[near]
    close = np.zeros(count, dtype=bool)
    close[groups[_seen_within(motion, 1.1)]] = True
    left = np.flatnonzero(~close[groups])
    for pairs, _ in close_calls(motion.take(left, -1), Goal(1.0, give_up=1.1)):
        close[groups[left[pairs]]] = True
    return close


class StepJudge:
    """Most candidate steps fail, and often on the same pairs. So those are tried first."""

    def __init__(self, edges: Ints) -> None:
        self._parts = Parts(edges)
        self._blockers = np.zeros((4, 0), dtype=int)

    def accepts(self, before: Floats, after: Floats, margin: float) -> bool:
        frames = np.array([before, after], dtype=np.float32)
        ends = frames[:, self._blockers].transpose(0, 1, 3, 2).astype(float)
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


def _seen_within(motion: Floats, margin: float) -> Ints:
    """Some of the pairs that come within the margin.

    This looks at each pair where it is likely to be closest, which is far quicker than halving:
    at the end, in the middle, and where its four points become coplanar.
    """
    before, change = motion[0], motion[1] - motion[0]
    grid = np.linspace(0, 1, 7)
    volumes = _volumes(before[..., None] + change[..., None] * grid)
    pairs, cell = np.nonzero(volumes[:, :-1] * volumes[:, 1:] < 0)
    before, change = before[..., pairs], change[..., pairs]
    low, high = grid[cell], grid[cell + 1]
    at_low, at_high = volumes[pairs, cell], volumes[pairs, cell + 1]
    for _ in range(5):  # the secant method, kept within the step
        slope = np.where(at_high == at_low, 1, at_high - at_low)
        low, high = high, np.clip(high - at_high * (high - low) / slope, 0, 1)
        at_low, at_high = at_high, _volumes(before + change * high)
    moments = np.concatenate(
        [motion[1], (motion[0] + motion[1]) / 2, before + change * high], axis=-1
    )
    everyone = np.arange(motion.shape[-1])
    return np.concatenate([everyone, everyone, pairs])[length(closest_offset(moments)) <= margin]


def _volumes(vectors: Floats) -> Floats:
    u, v, w = vectors
    terms = [w[k] * (u[i] * v[j] - u[j] * v[i]) for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1))]
    return terms[0] + terms[1] + terms[2]


def _goal(margin: float) -> Goal:
    return Goal(margin, give_up=1.05 * margin, halvings=14)
