"""All that some new limbs of a weave must keep clear of, and by how much."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints, norms, runs
from ...geometry.proximity import closest_points
from ...model.rooting import Rooting
from ...verifier.judge import seems_close, too_close

_BOXES_AT_ONCE, _PAIRS_AT_ONCE = 200_000, 4096
_CALL_EFFORT = 2000  # what a call costs, as a number of pairs
_SHARE_OF_PASS = 0.6
_SHARE_OF_GAP = 0.25


class Limbs(NamedTuple):
    """The limbs to `vertices`, and where their tips may be, by (limb, keyframe, option, xyz).

    Each keeps its margin, and leaves joints its share, in `cautions`, of the room that they need.
    """

    vertices: Ints
    options: Floats
    margins: Floats
    cautions: Floats


class Obstacles:
    """What is near each limb in each step, as pairs of segments a0, a1 and b0, b1.

    Limb i avoids the limbs to those `others` that row i of `counts` marks. `track` has their
    keyframes. `buds` is the room that each joint needs for the limbs that it has to come, and
    `forks` how far each limb's tip must stay from the other limbs of its joint.
    """

    def __init__(
        self,
        rooting: Rooting,
        track: Floats,
        limbs: Limbs,
        others: Ints,
        counts: Bools | bool,
        buds: Floats,
        forks: Floats,
    ) -> None:
        self._track, self._limbs, self._steps = track, limbs, len(track) - 1
        above = np.where(rooting.parent < 0, rooting.root, rooting.parent)
        self._parents = above[limbs.vertices]
        tails, heads = track[:, above[others]], track[:, others]
        near = self._near(tails, heads, buds[others], buds[limbs.vertices])
        limb, step, other = np.nonzero(near & np.atleast_2d(counts)[:, None])
        vertex, parent, head = limbs.vertices[limb], self._parents[limb], others[other]
        tail, margin, share = above[head], limbs.margins[limb], limbs.cautions[limb]
        is_apart, far = (head != parent) & (tail != parent), head + tail - parent
        is_beside = ~is_apart & (head != tail)
        our_fork = np.maximum(margin, forks[vertex] * share.clip(0.6))
        their_fork = np.maximum(margin, forks[head] * share.clip(0.6))
        kinds = (
            (is_apart, parent, vertex, tail, head, margin),
            (is_beside, vertex, vertex, parent, far, our_fork),  # these meet only tip on limb
            (is_beside, parent, vertex, far, far, their_fork),
            ((buds[head] > 0) & (head != parent), parent, vertex, head, head, buds[head] * share),
            ((buds[vertex] > 0) & is_apart, vertex, vertex, tail, head, buds[vertex] * share),
        )
        pair, kind = np.nonzero(np.column_stack([own[0] for own in kinds]))
        self._rows = np.array([own[1:5] for own in kinds])[kind, :, pair].T
        self._margins = np.array([own[5] for own in kinds])[kind, pair]
        self._limb, self._step = limb[pair], step[pair]
        groups = self._limb * self._steps + self._step
        self._sizes = np.bincount(groups, minlength=near[..., 0].size)
        self._is_tip = self._rows[0] == self._rows[1]
        self._has_blocked = np.zeros(len(pair), dtype=bool)
        self.effort = 0  # in pairs tested

    def __len__(self) -> int:
        return len(self._limb)

    def allow_for(self, ends: Floats, times: Floats, least: float) -> None:
        """Lower the margins to what is given: how near the parent comes in that step, and, close to
        either end of the swing, the gaps in that drawing. Only the latter go below `least`.
        """
        wanted, parents, step = self._margins, self._parents[self._limb], self._step
        passes = np.full(len(step), np.inf)
        for frame in (step, step + 1):
            joint, b0, b1 = (self._at(frame, own) for own in (parents, *self._rows[2:]))
            passes = np.minimum(passes, norms(closest_points(joint, joint, b0, b1)[2]))
        passes[self._rows[2] == parents] = np.inf
        self._margins = np.minimum(wanted, np.maximum(_SHARE_OF_PASS * passes, least))
        for drawing, away in zip(ends, (times[step], 1 - times[step + 1])):
            own = np.flatnonzero(4 * away < 1)
            gaps = norms(closest_points(*drawing.take(self._rows[:, own], 0))[2])
            given = _SHARE_OF_GAP * gaps + 4 * away[own] * wanted[own]
            self._margins[own] = np.minimum(self._margins[own], given)

    def block(self, moves: Ints, proving: Bools) -> Bools:
        """Which moves come too close. Their rows are limb, step, and the options from and to.

        Except for those that it is `proving`, this is a quick look that misses a few.
        """
        pairs = int(self._sizes[moves[0] * self._steps + moves[1]].sum())
        self.effort += _CALL_EFFORT + pairs
        parts = np.array_split(np.arange(len(proving)), 1 + pairs // _BOXES_AT_ONCE)
        return np.concatenate([self._blocked(moves[:, part], proving[part]) for part in parts])

    def _blocked(self, moves: Ints, proving: Bools) -> Bools:
        limb, step, *options = moves
        tips = np.array([self._limbs.options[limb, step + t, options[t]] for t in (0, 1)])
        joints = np.array([self._at(step + t, self._parents[limb]) for t in (0, 1)])
        # A pair has either the whole moving limb, or its tip alone.
        a0, a1 = np.concatenate([joints, tips], axis=1), np.concatenate([tips, tips], axis=1)
        groups = limb * self._steps + step
        pair, move = runs((np.cumsum(self._sizes) - self._sizes)[groups], self._sizes[groups])
        own = move + len(limb) * self._is_tip[pair]
        near = np.flatnonzero(_meet(_box(a0, a1).take(own, 0), self._boxes.take(pair, 0)))
        # A pair that has blocked one move tends to block the next, so those go first.
        near = near[np.argsort(~self._has_blocked[pair[near]], kind="stable")]

        segments = np.ascontiguousarray(np.array([a0, a1]).transpose(1, 0, 3, 2))
        blocked = np.zeros(len(limb), dtype=bool)
        while len(near):
            now, near = near[:_PAIRS_AT_ONCE], near[_PAIRS_AT_ONCE:]
            ends = np.hstack([segments.take(own[now], 3), self._others.take(pair[now], 3)])
            margins = self._margins[pair[now]]
            close = now[seems_close(ends, margins)]
            blocked[move[close]], self._has_blocked[pair[close]] = True, True
            if len(rest := np.flatnonzero((proving & ~blocked)[move[now]])):
                blocked |= too_close(ends.take(rest, 3), margins[rest], move[now[rest]], len(limb))
            near = near[~blocked[move[near]]]
        return blocked

    @cached_property
    def _others(self) -> Floats:
        """The obstacles' ends, in the shape (2 times, b0 b1, xyz, pairs)."""
        return np.array([[self._at(self._step + t, v).T for v in self._rows[2:]] for t in (0, 1)])

    @cached_property
    def _boxes(self) -> Floats:
        """The obstacles' boxes with their margins: the greatest values along `_box`'s directions."""
        b0, b1 = self._others.transpose(1, 0, 3, 2)
        return -_box(-b0, -b1) + self._margins[:, None].astype(np.float32)

    def _at(self, frames: Ints, vertices: Ints) -> Floats:
        return self._track.reshape(-1, 3).take(frames * self._track.shape[1] + vertices, 0)

    def _near(self, tails: Floats, heads: Floats, theirs: Floats, own: Floats) -> Bools:
        """By (limb, step, other), whether the other comes near the box around all options."""
        limbs = self._limbs
        joints = self._track[:, self._parents].swapaxes(0, 1)
        rooms = np.maximum(own, limbs.margins)[:, None, None]
        low = (np.minimum(limbs.options.min(axis=2), joints) - rooms).astype(np.float32)
        high = (np.maximum(limbs.options.max(axis=2), joints) + rooms).astype(np.float32)
        apart = np.zeros((len(low), self._steps, tails.shape[1]), dtype=bool)
        for axis in range(3):
            tail, head = tails[..., axis], heads[..., axis]
            least = np.minimum(tail, head - theirs).astype(np.float32)
            most = np.maximum(tail, head + theirs).astype(np.float32)
            for side in (low[..., axis, None] > most, high[..., axis, None] < least):
                apart |= side[:, :-1] & side[:, 1:]
        return ~apart


def _box(a: Floats, b: Floats) -> Floats:
    """Bound segments, whose ends are by (time, segment, xyz), by their least x, y, z, -x, -y and -z
    at each time. Each time is padded to 8, so that its 8 answers fill a word.
    """
    box = np.zeros((a.shape[1], 2, 8), dtype=np.float32)
    box[..., :3], box[..., 3:6] = np.minimum(a, b).swapaxes(0, 1), -np.maximum(a, b).swapaxes(0, 1)
    return box.reshape(-1, 16)


def _meet(least: Floats, most: Floats) -> Bools:
    words = (least > most).view(np.uint64)
    return (words[:, 0] & words[:, 1]) == 0
