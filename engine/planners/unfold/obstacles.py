"""All that some new edges of a weave must keep clear of, and by how much."""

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


class EdgeOptions(NamedTuple):
    """The edges to `vertices`, and where their tips may be, by (edge, keyframe, option, xyz).

    Each keeps its margin, and leaves joints its share, in `shares`, of the room that they need.
    """

    vertices: Ints
    options: Floats
    margins: Floats
    shares: Floats


class Obstacles:
    """What is near each edge in each step, as pairs of segments a0, a1 and b0, b1.

    Edge i avoids the edges to those `others` that row i of `counts` marks. `keyframes` has their
    keyframes. `reserved` is the room that each joint needs for the edges that it has to come, and
    `fork_gaps` how far each edge's tip must stay from the other edges of its joint.
    """

    def __init__(
        self,
        rooting: Rooting,
        keyframes: Floats,
        edges: EdgeOptions,
        others: Ints,
        counts: Bools | bool,
        reserved: Floats,
        fork_gaps: Floats,
    ) -> None:
        self._keyframes, self._edges, self._steps = keyframes, edges, len(keyframes) - 1
        above = np.where(rooting.parent < 0, rooting.root, rooting.parent)
        self._parents = above[edges.vertices]
        tails, heads = keyframes[:, above[others]], keyframes[:, others]
        near = self._near(tails, heads, reserved[others], reserved[edges.vertices])
        edge, step, other = np.nonzero(near & np.atleast_2d(counts)[:, None])
        vertex, parent, head = edges.vertices[edge], self._parents[edge], others[other]
        tail, margin, share = above[head], edges.margins[edge], edges.shares[edge]
        is_apart, far = (head != parent) & (tail != parent), head + tail - parent
        is_beside = ~is_apart & (head != tail)
        our_fork = np.maximum(margin, fork_gaps[vertex] * share.clip(0.6))
        their_fork = np.maximum(margin, fork_gaps[head] * share.clip(0.6))
        ours, theirs = reserved[vertex], reserved[head]
        kinds = (
            (is_apart, parent, vertex, tail, head, margin),
            (is_beside, vertex, vertex, parent, far, our_fork),  # these meet only tip on edge
            (is_beside, parent, vertex, far, far, their_fork),
            ((theirs > 0) & (head != parent), parent, vertex, head, head, theirs * share),
            ((ours > 0) & is_apart, vertex, vertex, tail, head, ours * share),
        )
        pair, kind = np.nonzero(np.column_stack([row[0] for row in kinds]))
        self._rows = np.array([row[1:5] for row in kinds])[kind, :, pair].T
        self._margins = np.array([row[5] for row in kinds])[kind, pair]
        self._edge, self._step = edge[pair], step[pair]
        groups = self._edge * self._steps + self._step
        self._sizes = np.bincount(groups, minlength=near[..., 0].size)
        self._is_tip = self._rows[0] == self._rows[1]
        self._has_blocked = np.zeros(len(pair), dtype=bool)
        self.effort = 0  # in pairs tested

    def __len__(self) -> int:
        return len(self._edge)

    def lower_margins(self, ends: Floats, times: Floats, least: float) -> None:
        """Lower the margins to what is given: how near the parent comes in that step, and, close to
        either end of the swing, the gaps in that drawing. Only the latter go below `least`.
        """
        wanted, parents, step = self._margins, self._parents[self._edge], self._step
        passes = np.full(len(step), np.inf)
        for frame in (step, step + 1):
            joint, b0, b1 = (self._at(frame, v) for v in (parents, *self._rows[2:]))
            passes = np.minimum(passes, norms(closest_points(joint, joint, b0, b1)[2]))
        passes[self._rows[2] == parents] = np.inf
        self._margins = np.minimum(wanted, np.maximum(_SHARE_OF_PASS * passes, least))
        for drawing, away in zip(ends, (times[step], 1 - times[step + 1])):
            close = np.flatnonzero(4 * away < 1)
            gaps = norms(closest_points(*drawing.take(self._rows[:, close], 0))[2])
            given = _SHARE_OF_GAP * gaps + 4 * away[close] * wanted[close]
            self._margins[close] = np.minimum(self._margins[close], given)

    def block(self, moves: Ints, proving: Bools) -> Bools:
        """Which moves come too close. Their rows are edge, step, and the options from and to.

        Except for those that it is `proving`, this is a quick look that misses a few.
        """
        pairs = int(self._sizes[moves[0] * self._steps + moves[1]].sum())
        self.effort += _CALL_EFFORT + pairs
        parts = np.array_split(np.arange(len(proving)), 1 + pairs // _BOXES_AT_ONCE)
        return np.concatenate([self._blocked(moves[:, part], proving[part]) for part in parts])

    def _blocked(self, moves: Ints, proving: Bools) -> Bools:
        edge, step, *options = moves
        tips = np.array([self._edges.options[edge, step + t, options[t]] for t in (0, 1)])
        joints = np.array([self._at(step + t, self._parents[edge]) for t in (0, 1)])
        # A pair has either the whole moving edge, or its tip alone.
        a0, a1 = np.concatenate([joints, tips], axis=1), np.concatenate([tips, tips], axis=1)
        groups = edge * self._steps + step
        pair, move = runs((np.cumsum(self._sizes) - self._sizes)[groups], self._sizes[groups])
        moving = move + len(edge) * self._is_tip[pair]
        boxes = _bounds(a0, a1).take(moving, 0)
        near = np.flatnonzero(_boxes_meet(boxes, self._boxes.take(pair, 0)))
        # A pair that has blocked one move tends to block the next, so those go first.
        near = near[np.argsort(~self._has_blocked[pair[near]], kind="stable")]

        segments = np.ascontiguousarray(np.array([a0, a1]).transpose(1, 0, 3, 2))
        blocked = np.zeros(len(edge), dtype=bool)
        while len(near):
            now, near = near[:_PAIRS_AT_ONCE], near[_PAIRS_AT_ONCE:]
            ends = np.hstack([segments.take(moving[now], 3), self._others.take(pair[now], 3)])
            margins = self._margins[pair[now]]
            close = now[seems_close(ends, margins)]
            blocked[move[close]], self._has_blocked[pair[close]] = True, True
            if len(rest := np.flatnonzero((proving & ~blocked)[move[now]])):
                blocked |= too_close(ends.take(rest, 3), margins[rest], move[now[rest]], len(edge))
            near = near[~blocked[move[near]]]
        return blocked

    @cached_property
    def _others(self) -> Floats:
        """The obstacles' ends, in the shape (2 times, b0 b1, xyz, pairs)."""
        return np.array([[self._at(self._step + t, v).T for v in self._rows[2:]] for t in (0, 1)])

    @cached_property
    def _boxes(self) -> Floats:
        """The obstacles' boxes with margins: the greatest values, where `_bounds` has the least."""
        b0, b1 = self._others.transpose(1, 0, 3, 2)
        return -_bounds(-b0, -b1) + self._margins[:, None].astype(np.float32)

    def _at(self, frames: Ints, vertices: Ints) -> Floats:
        return self._keyframes.reshape(-1, 3).take(frames * self._keyframes.shape[1] + vertices, 0)

    def _near(self, tails: Floats, heads: Floats, theirs: Floats, ours: Floats) -> Bools:
        """By (edge, step, other), whether the other comes near the box around all options."""
        edges = self._edges
        joints = self._keyframes[:, self._parents].swapaxes(0, 1)
        rooms = np.maximum(ours, edges.margins)[:, None, None]
        low = (np.minimum(edges.options.min(axis=2), joints) - rooms).astype(np.float32)
        high = (np.maximum(edges.options.max(axis=2), joints) + rooms).astype(np.float32)
        apart = np.zeros((len(low), self._steps, tails.shape[1]), dtype=bool)
        for axis in range(3):
            tail, head = tails[..., axis], heads[..., axis]
            least = np.minimum(tail, head - theirs).astype(np.float32)
            most = np.maximum(tail, head + theirs).astype(np.float32)
            for side in (low[..., axis, None] > most, high[..., axis, None] < least):
                apart |= side[:, :-1] & side[:, 1:]
        return ~apart


def _bounds(a: Floats, b: Floats) -> Floats:
    """Bound segments, whose ends are by (time, segment, xyz), by their least x, y, z, -x, -y and -z
    at each time. Each time is padded to 8, so that its 8 answers fill a word.
    """
    box = np.zeros((a.shape[1], 2, 8), dtype=np.float32)
    box[..., :3], box[..., 3:6] = np.minimum(a, b).swapaxes(0, 1), -np.maximum(a, b).swapaxes(0, 1)
    return box.reshape(-1, 16)


def _boxes_meet(least: Floats, most: Floats) -> Bools:
    """Whether each box from `_bounds` may meet its obstacle's box during the step."""
    words = (least > most).view(np.uint64)
    return (words[:, 0] & words[:, 1]) == 0
