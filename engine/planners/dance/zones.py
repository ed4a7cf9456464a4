"""What each path sweeps in a round, seen from above, and whom it could meet there.

A *mover* is a path whose light subtrees are all flags. Its *head edge* is the edge from its parent
on the ground up to its head.
"""

import numpy as np

from ...base.arrays import Bools, Floats, Ints, dots, group_max, norms, units
from ...geometry.proximity import Capsules, CapsuleTree
from ..flags import FlagShapes

_PAIRS_AT_ONCE = 8192
_SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
_ROOM_SHARE = 0.45  # of the way to the nearest other head edge, so two poles' flags never meet
# Shares of the drawings' extent.
_WIDEST_FLAG = 0.15
_LEAST_GAP = 5e-6  # between the flags around a pole


class Zones:
    """The areas that the movers with these `heads` sweep in the planar drawing `ground`.

    `flags` are the tops of their light subtrees, `flag_mover` the index of the mover that each
    belongs to, and `reach` how far from its pole a mover's flags extend.
    """

    def __init__(
        self, shapes: FlagShapes, ground: Floats, heads: Ints, extent: float, margin: float
    ) -> None:
        """Work out how far each moving path's flags may reach, and which paths are cramped."""
        self._shapes, self._ground, self._margin = shapes, ground, margin
        paths = shapes.paths
        self.heads = heads
        self._head_edges = Capsules.thin(ground[paths.parent[heads]], ground[heads])
        self._edge_tree = CapsuleTree(self._head_edges)

        # The edges that still stand as in the input: those that hang from a mover's vertex.
        mover_of = np.full(len(ground), -1)
        mover_of[heads] = np.arange(len(heads))
        parent_mover = np.where(paths.parent >= 0, mover_of[paths.head[paths.parent]], -1)
        self._tips = np.flatnonzero(parent_mover >= 0)
        self._tip_mover = parent_mover[self._tips]
        self._is_flag = paths.head[self._tips] == self._tips
        self.flags, self.flag_mover = self._tips[self._is_flag], self._tip_mover[self._is_flag]

        self._spread = norms(ground[self._tips] - ground[heads][self._tip_mover])
        free, needed = self._room(_WIDEST_FLAG * extent), _LEAST_GAP * extent * shapes.gaps[heads]
        self._cramped = np.flatnonzero(needed > free)
        self.reach = np.maximum(free, needed)

    def must_fly_over(self) -> tuple[Ints, Ints]:
        """Pairs of movers in which the first sweeps across the head edge of the second."""
        corners, owner = self._sweeps()
        sweep, edge = self._edge_tree.touching(_enclosing_capsules(corners, self._margin))
        keys = owner[sweep] * len(self.heads) + edge
        foreign = np.flatnonzero(owner[sweep] != edge)
        meeting = [
            part[~_separated(corners[sweep[part]], self._head_edges.take(edge[part]), self._margin)]
            for part in np.array_split(foreign, 1 + len(foreign) // _PAIRS_AT_ONCE)
        ]
        return np.divmod(np.unique(keys[np.concatenate(meeting)]), len(self.heads))

    def outlines(self) -> tuple[Capsules, Ints]:
        """Capsules that hold all that the movers sweep, and the mover of each."""
        starts, count = self._head_edges.heads, len(self.heads)
        ends = starts.copy()
        by_spread = np.argsort(self._spread, kind="stable")
        last = np.full(count, -1)
        np.maximum.at(last, self._tip_mover[by_spread], np.arange(len(by_spread)))
        ends[last >= 0] = self._ground[self._tips[by_spread[last[last >= 0]]]]
        tips = self._ground[self._tips]
        off_axis = Capsules.thin(tips, tips).gaps(Capsules.thin(starts, ends).take(self._tip_mover))
        radii = np.maximum(group_max(self._tip_mover, off_axis, count), self.reach)
        tucking = np.flatnonzero(self.reach > 0)
        tails = np.concatenate([starts, self._final_poles()[tucking]])
        heads = np.concatenate([ends, starts[tucking]])
        radii = np.concatenate([radii, self.reach[tucking]]) + self._margin / 2
        return Capsules(tails, heads, radii), np.concatenate([np.arange(count), tucking])

    def _room(self, widest: float) -> Floats:
        """How far from its pole each mover's flags may extend, up to `widest`."""
        count = len(self.heads)
        flagged = np.unique(self.flag_mover)
        lengths = norms(self._head_edges.heads - self._head_edges.tails)
        natural = np.maximum(lengths, 0.6 * group_max(self._tip_mover, self._spread, count))
        poles = self._head_edges.heads[flagged]
        reach = np.zeros(count)
        reach[flagged] = _ROOM_SHARE * self._edge_tree.nearest(
            Capsules.thin(poles, poles),
            np.minimum(natural[flagged], widest) / _ROOM_SHARE,
            lambda pole, edge: flagged[pole] != edge,
        )
        return reach

    def _final_poles(self) -> Floats:
        """Where on its head edge each mover's pole stands after the tuck."""
        tails, heads, _ = self._head_edges
        return tails + self._shapes.pole_fraction(self.heads)[:, None] * (heads - tails)

    def _sweeps(self) -> tuple[Floats, Ints]:
        """The convex quadrilaterals that the movers sweep, and the mover of each.

        Each has two starting corners and two ending ones. What moves linearly stays in the convex
        hull of where it starts and ends. Setting the pole takes a path edge to the head, and a flag
        to a parallel spoke at the head. The spin stays in the disc of `reach`, which is free unless
        the mover is cramped, and the tuck narrows its front half to a point on the head edge.
        """
        tips, bases = self._ground[self._tips], self._ground[self._shapes.paths.parent[self._tips]]
        poles = self._head_edges.heads[self._tip_mover]
        spokes = units(tips - bases) * (self.reach[self._tip_mover] * self._is_flag)[:, None]
        gathering = np.stack([bases, tips, poles + spokes, poles], axis=1)

        tucking = np.flatnonzero(self.reach > 0)
        tails, heads, _ = self._head_edges.take(tucking)
        sideways = _left_of(units(heads - tails)) * self.reach[tucking, None]
        apex = self._final_poles()[tucking]
        tucks = np.stack([apex, apex, heads + sideways, heads - sideways], axis=1)
        cramped = self._cramped
        spins = self._head_edges.heads[cramped, None] + self.reach[cramped, None, None] * _SQUARE
        movers = np.concatenate([self._tip_mover, tucking, cramped])
        return np.concatenate([gathering, tucks, spins]), movers


def _enclosing_capsules(corners: Floats, margin: float) -> Capsules:
    """A capsule along the longest chord of each polygon. Most are slivers, so this is tight."""
    rows = np.arange(len(corners))
    spans = norms(corners[:, :, None] - corners[:, None]).reshape(len(corners), -1)
    first, second = (corners[rows, end] for end in np.divmod(spans.argmax(axis=1), 4))
    sideways = _left_of(units(second - first))
    across = dots(corners - first[:, None], sideways[:, None])
    shift = sideways * ((across.max(axis=1) + across.min(axis=1)) / 2)[:, None]
    return Capsules(first + shift, second + shift, np.ptp(across, axis=1) / 2 + margin)


def _left_of(vectors: Floats) -> Floats:
    return vectors[..., ::-1] * (-1, 1)


def _separated(corners: Floats, segments: Capsules, margin: float) -> Bools:
    """Whether a direction along or across a side parts each polygon from its segment."""
    ends = np.stack([segments.tails, segments.heads])
    corners = corners.transpose(1, 0, 2)
    sides = np.concatenate([ends[1:] - ends[:1], corners - np.roll(corners, 1, axis=0)])
    left = np.arange(len(segments.radii))
    for directions in (*_left_of(sides), *sides):
        axis = units(directions[left])
        polygon, segment = dots(corners[:, left], axis), dots(ends[:, left], axis)
        ahead = polygon.min(axis=0) - segment.max(axis=0)
        behind = segment.min(axis=0) - polygon.max(axis=0)
        left = left[np.maximum(ahead, behind) <= margin]
    return ~np.isin(np.arange(len(segments.radii)), left)
