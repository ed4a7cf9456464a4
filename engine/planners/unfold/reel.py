"""Reeling: any 3D drawing is drawn in along its edges, from the leaves to the root.

A finished subtree is a flag that lies along its edge, in the vertical plane of that edge, so its
many rows get the edge's length and only its few columns need free room. Every flag is sized by
the room that is really there, so nothing shrinks from one level to the next.
"""

import numpy as np

from ...base.arrays import Floats, Ints, dots, group_max, norms, units
from ...geometry.planes import UP, Plane
from ...geometry.proximity import Capsules, CapsuleTree
from ...model.decomposition import rooting_of
from ..dance.rounds import CanonicalBox, canonical_in
from ..flags import FlagShapes

# All vertices of one height go through these together.
_GATHER, _STAND, _SPIN, _ALIGN, _LIE, _FINISH = _PHASES = range(6)
_ROOM_SHARE = 0.3  # two neighbours may each take this much of the gap between them


class Reel:
    """Makes keyframes on demand, from a 3D drawing (0) to the canonical one (`count` - 1)."""

    def __init__(self, shapes: FlagShapes, points: Floats, box: CanonicalBox) -> None:
        self._shapes, self._points, self._box = shapes, points, box
        paths = self._paths = shapes.paths
        self._height = rooting_of(paths).max_below(paths.depth) - paths.depth
        # The root has no edge of its own, so it gets one along x.
        self._edges = points - points[paths.parent]
        self._up = _generic_up(paths.parent, self._edges)
        self._axes = Plane(self._up).axes
        self._edges[paths.root] = self._axes[0]
        self._azimuth = np.arctan2(*(self._edges @ self._axes.T).T[::-1])
        self._elevation = np.arcsin(dots(units(self._edges), self._up).clip(-1, 1))
        self._ball, self._ball_width, self._final_width = self._rooms()
        self.count = len(_PHASES) * int(self._height[paths.root]) + 1

    def keyframe(self, index: int) -> Floats:
        if index == 0:
            return self._points
        if index == self.count - 1:
            return canonical_in(self._box, self._shapes)
        level, phase = divmod(index - 1, len(_PHASES))
        paths, points = self._paths, self._points.copy()
        done = self._height <= level + (phase == _FINISH)
        tops = np.flatnonzero(done & ~done[paths.parent] & (paths.parent >= 0))
        vertices, owner = self._shapes.members(tops)
        top = tops[owner]
        points[vertices] = self._on_edge(vertices, top)
        if phase != _FINISH:
            turning = self._height[paths.parent[top]] == level + 1
            points[vertices[turning]] = self._in_ball(vertices[turning], top[turning], phase)
        return points

    def _on_edge(self, vertices: Ints, top: Ints) -> Floats:
        """Place finished flags on the outer half of their edges, with the columns hanging below."""
        shapes, paths = self._shapes, self._paths
        rows = (paths.rank[vertices] - paths.rank[top] + 1) / paths.size[top]
        along = (0.5 + 0.5 * rows) * norms(self._edges[top])
        columns = (shapes.column[vertices] - shapes.column[top]) / shapes.width[top].clip(1e-9)
        hub, across = paths.parent[top], columns * self._final_width[top]
        return self._placed(hub, along, across, self._azimuth[top], self._elevation[top])

    def _in_ball(self, vertices: Ints, top: Ints, phase: int) -> Floats:
        """Place flags in the ball around their parent in this phase, at canonical rows and columns.

        Standing up and lying down are turns within one vertical half-plane, and each edge at the
        parent has a different one. Upright, the flags spin as in the dance, toward the direction of
        the incoming edge, and so never through the half-plane that this edge is in.
        """
        shapes, paths = self._shapes, self._paths
        hub = paths.parent[top]
        rows = (paths.rank[vertices] - paths.rank[hub]) / paths.size[hub]
        columns = (shapes.column[vertices] - shapes.column[hub]) / shapes.width[hub].clip(1e-9)
        turn = (self._azimuth[top] - self._azimuth[hub] + np.pi) % (2 * np.pi) - np.pi
        azimuth = self._azimuth[hub] + turn * {_GATHER: 1, _STAND: 1, _SPIN: 0.5}.get(phase, 0)
        along_edges = {_GATHER: self._elevation[top], _LIE: self._elevation[hub]}
        elevation = along_edges.get(phase, np.pi / 2)
        along, across = (0.5 + 0.5 * rows) * self._ball[hub], columns * self._ball_width[hub]
        if phase == _LIE:  # the root has no edge to lie down on, and takes the box's proportions
            is_root = hub == paths.root
            along = np.where(is_root, rows * self._ball[hub], along)
            elevation = np.where(is_root, np.pi / 2, elevation)
        return self._placed(hub, along, across, azimuth, elevation)

    def _placed(
        self, hub: Ints, along: Floats, across: Floats, azimuth: Floats, elevation: Floats | float
    ) -> Floats:
        """The points at these distances along and across a direction from each `hub`."""
        outward = along * np.cos(elevation) + across * np.sin(elevation)
        upward = along * np.sin(elevation) - across * np.cos(elevation)
        heading = np.column_stack([np.cos(azimuth), np.sin(azimuth)]) @ self._axes
        return self._points[hub] + heading * outward[:, None] + self._up * upward[:, None]

    def _rooms(self) -> tuple[Floats, Floats, Floats]:
        """For each vertex: its ball's radius, the flags' width in it, and its flag's final width.

        Only what has not been reeled in by then is in the way.
        """
        parent, points, height = self._paths.parent, self._points, self._height
        lower = np.flatnonzero(parent >= 0)
        upper, lengths = parent[lower], norms(self._edges)
        edges, spots = Capsules.thin(points[upper], points[lower]), Capsules.thin(points, points)
        edge_tree, lasts = CapsuleTree(edges), np.maximum(height, height[parent] * (parent >= 0))

        def to_all_edges(values: Floats) -> Floats:
            """For each vertex, the least value among its edges."""
            ends = np.concatenate([upper, lower])
            return -group_max(ends, -np.tile(values, 2), len(points), -np.inf)

        ball = _ROOM_SHARE * edge_tree.nearest(
            spots,
            to_all_edges(lengths[lower]),
            lambda v, e: (lasts[lower[e]] >= height[v]) & (lower[e] != v) & (upper[e] != v),
        )
        room = edge_tree.nearest(
            edges,
            lengths[lower],
            lambda e, f: (
                (lasts[lower[f]] >= height[lower[e]])
                & (upper[e] != upper[f])
                & (upper[e] != lower[f])
                & (lower[e] != upper[f])
            ),
        )
        room = _ROOM_SHARE * CapsuleTree(spots).nearest(
            edges,
            room,
            lambda e, v: (lasts[v] >= height[lower[e]]) & (v != lower[e]) & (v != upper[e]),
        )
        # A flag under a steep edge must not reach across the vertical into another half-plane.
        slender = 0.4 / np.maximum(np.abs(np.tan(self._elevation[lower])), 1)
        final_width = np.zeros(len(points))
        final_width[lower] = np.minimum(room, slender * lengths[lower])
        return ball, np.minimum(to_all_edges(room), to_all_edges(slender) * ball), final_width


def _generic_up(parent: Ints, edges: Floats) -> Floats:
    """Of some directions near z, the one along which the edges of a vertex look most apart."""
    lower = np.flatnonzero(parent >= 0)
    hubs = np.concatenate([parent[lower], lower])
    spokes = units(np.concatenate([edges[lower], -edges[lower]]))

    def least_gap(up: Floats) -> float:
        x, y = (spokes @ Plane(up).axes.T).T
        angles = np.arctan2(y, x)
        order = np.lexsort((angles, hubs))
        firsts = np.flatnonzero(np.diff(hubs[order], prepend=-1))
        following = np.append(angles[order][1:], 0)
        following[np.append(firsts[1:], 0) - 1] = angles[order][firsts] + 2 * np.pi
        return float(min((following - angles[order]).min(), np.hypot(x, y).min()))

    candidates = units(UP + np.random.default_rng(0).uniform(-0.6, 0.6, (48, 3)) * (1, 1, 0))
    return max(candidates, key=least_gap)
