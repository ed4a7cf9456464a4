"""The two phases joined: from float32 keyframes to the few pairs that may be too close."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.progress import advance
from .broad import Hierarchy
from .gaps import motion_of
from .hulls import best_projection
from .narrow import Goal, unproved_pairs
from .parts import Parts

_PARTS_AT_ONCE = 65_536  # steps of small trees share a hierarchy, to spread numpy's overhead


class UnprovedPairs(NamedTuple):
    """Pairs of parts with no proof yet, and roughly when they are close."""

    steps: Ints
    times: Floats
    firsts: Ints
    seconds: Ints


class Search:
    """An iterable over the pairs of parts for which floats cannot prove the goal's margin.

    Lowering `last_step` meanwhile skips the steps after it. The steps before `first_step` are taken
    to be checked elsewhere.
    """

    def __init__(
        self, parts: Parts, keyframes: Floats, goal: Goal, task: str = "", first_step: int = 0
    ) -> None:
        self.parts, self.goal, self._task, self._first_step = parts, goal, task, first_step
        # A lone drawing is a step in which nothing moves.
        self.keyframes = keyframes if len(keyframes) > 1 else np.repeat(keyframes, 2, axis=0)
        self._plane = best_projection(keyframes[0])
        self.last_step = len(self.keyframes) - 2

    def __iter__(self) -> Iterator[UnprovedPairs]:
        if not len(self.parts):
            return
        at_once = max(1, _PARTS_AT_ONCE // self.parts.searched)
        for first_step in range(self._first_step, len(self.keyframes) - 1, at_once):
            if first_step > self.last_step:
                return
            if self._task:
                advance(self._task, first_step / (len(self.keyframes) - 1))
            yield from self._search_steps(first_step, at_once)

    def ends(self, step: int, first: int, second: int) -> Floats:
        """The stored coordinates of one pair, as exact arithmetic takes them."""
        vertices = self.parts.vertices(np.array(first), np.array(second))
        return self.keyframes[step : step + 2, vertices]

    def _search_steps(self, first_step: int, count: int) -> Iterator[UnprovedPairs]:
        frames = self.keyframes[first_step : first_step + count + 1]
        hierarchy = Hierarchy(self.parts, frames, first_step > 0, self._plane)
        coordinates = np.ascontiguousarray(frames.reshape(-1, 3).T, dtype=float)  # rows x, y, z
        for rows in hierarchy.candidates(self.goal):
            if first_step > self.last_step:
                return
            steps, firsts, seconds = rows[:, rows[0] + first_step <= self.last_step]
            slots = self.parts.vertices(firsts, seconds) + steps * frames.shape[1]
            ends = coordinates.take(np.array([slots, slots + frames.shape[1]]), 1)
            for pairs, times in unproved_pairs(motion_of(ends.transpose(1, 2, 0, 3)), self.goal):
                yield UnprovedPairs(steps[pairs] + first_step, times, firsts[pairs], seconds[pairs])
