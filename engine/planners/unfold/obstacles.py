"""All that one new limb of a weave must keep clear of, and by how much."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Bools, Floats, Ints, norms
from ...geometry.proximity import closest_points
from ...model.rooting import Rooting
from ...verifier.judge import too_close

_PAIRS_AT_ONCE = 8192
_SHARE_OF_GAP = 0.25


class Obstacles:
    """The pairs that the limb to `vertex` makes with the `placed` ones, as rows a0, a1, b0, b1.

    A joint whose own limbs are still to come keeps `joint_margin` free, so that they have room.
    """

    def __init__(
        self, rooting: Rooting, placed: list[int], vertex: int, margin: float, joint_margin: float
    ) -> None:
        parent = rooting.parents[vertex]
        self._vertex, self._parent = vertex, parent
        heads = np.array(placed[1:], dtype=int)
        tails = rooting.parent[heads]
        beside = (heads == parent) | (tails == parent)
        far = (heads + tails - parent)[beside]
        others = np.setdiff1d(placed, [parent])
        limbs_placed = np.bincount(tails, minlength=len(rooting))[others]
        budding = others[limbs_placed < [len(rooting.children[joint]) for joint in others]]

        groups: list[tuple[Ints | int | float, ...]] = [
            (parent, vertex, tails[~beside], heads[~beside], margin),
            (vertex, vertex, parent, far, margin),  # limbs on one joint meet only tip on limb
            (parent, vertex, far, far, margin),
            (parent, vertex, budding, budding, joint_margin),
        ]
        if rooting.children[vertex]:
            groups.append((vertex, vertex, tails[~beside], heads[~beside], joint_margin))
        table = np.hstack([np.broadcast_arrays(*group) for group in groups])
        self._rows, self._margins = table[:4].astype(int), table[4]

    def allow_for(self, track: Floats, end: Floats, times: Floats) -> None:
        """Give each step its own margins, which fit what is given: how near the parent comes
        then, and, close to either end of the swing, the gaps in that drawing.
        """
        wanted = self._margins
        b0, b1 = (track[:, ends].reshape(-1, 3) for ends in self._rows[2:])
        joint = np.repeat(track[:, self._parent], len(wanted), axis=0)
        passes = norms(closest_points(joint, joint, b0, b1)[2]).reshape(len(track), -1)
        passes[:, self._rows[2] == self._parent] = np.inf
        self._margins = np.minimum(wanted, _SHARE_OF_GAP * np.minimum(passes[:-1], passes[1:]))
        for drawing, away in ((track[0], times[:-1]), (end, 1 - times[1:])):
            gaps = norms(closest_points(*drawing[self._rows])[2])
            self._margins = np.minimum(
                self._margins, _SHARE_OF_GAP * gaps + np.outer(4 * away, wanted)
            )

    def near(self, track: Floats, options: Floats) -> Bools:
        """For each step, the pairs whose other part comes near the box around all options."""
        reach = np.concatenate([options, track[:, self._parent, None]], axis=1)
        low, high = reach.min(axis=1, keepdims=True), reach.max(axis=1, keepdims=True)
        b0, b1 = track[:, self._rows[2]], track[:, self._rows[3]]
        sides = np.concatenate([low - np.maximum(b0, b1), np.minimum(b0, b1) - high], axis=-1)
        return np.minimum(sides[:-1], sides[1:]).max(axis=-1) <= self._margins

    def block(self, track: Floats, near: Bools, steps: Ints, tips: Floats) -> Bools:
        """Which of these moves, of the new tip from `tips[0]` to `tips[1]`, come too close."""
        blocked = np.zeros(len(steps), dtype=bool)
        moves, pairs = np.nonzero(near[steps])
        coordinates = np.concatenate([track.reshape(-1, 3), tips.reshape(-1, 3)]).T.copy()
        for first in range(0, len(moves), _PAIRS_AT_ONCE):
            move, pair = (
                moves[first : first + _PAIRS_AT_ONCE],
                pairs[first : first + _PAIRS_AT_ONCE],
            )
            rows, time = self._rows[:, pair], np.arange(2)[:, None, None]
            in_track = (steps[move] + time) * track.shape[1] + rows
            in_tips = track.size // 3 + time * len(steps) + move
            slots = np.where(rows == self._vertex, in_tips, in_track)
            ends = coordinates.take(slots, 1).transpose(1, 2, 0, 3)
            blocked |= too_close(ends, self._margins[steps[move], pair], move, len(steps))
        return blocked
