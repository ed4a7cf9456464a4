"""Weaving: each edge swings from its old direction to its new one, dodging those planned before.

This is the induction of Theorem 1, done lazily. The proof keeps each new leaf arbitrarily close
to its parent throughout. Here an edge bends aside or draws in only while something is in its way,
and only as far as it must. So the tree keeps its size and shape, but a tight knot can defeat it.
"""

import numpy as np

from ...base.arrays import Bools, Floats, Ints, dots, extent, group_max, norms
from ...base.progress import advance
from ...geometry.planes import Plane
from ...model.rooting import Rooting
from .obstacles import EdgeOptions, Obstacles
from .pose_search import cheapest_poses
from .poses import COSTS, swings

# How far the swing has come at each keyframe. It starts and ends slowly, to leave time to dodge.
_SCHEDULE = (0, 0.02, 0.08, 0.18, 0.3, 0.43, 0.57, 0.7, 0.82, 0.92, 0.98, 1)
_MOST_PAUSES = 8
_AT_ONCE = 64  # edges; fewer in a tangle, where they would make more than
_PAIRS = 100_000
_BATCH_SHARE = 0.3  # of the largest subtree's size, which others need to be planned with it
_SMALL_SUBTREE = 10  # joints
_MOST_EFFORT = 50  # pairs tested, for each two edges; the reel takes over beyond it
_MOST_FAILURES = 6  # failures, besides one for every ten edges, before the reel takes over
_MARGIN = 1e-4  # of the extent; less for over 200 edges
_LEAST_MARGIN = 2e-6  # of the extent, which keeps the morph from being tight
_MARGIN_SHARES = np.array([1, 0.3, 0.06])  # shares of the margins and rooms to settle for


class Weave:
    """Plans a weave into `keyframes`, which are final for the vertices that are `_placed`.

    Each edge stands for that many `segments` of the real tree.
    """

    def __init__(
        self, rooting: Rooting, start: Floats, end: Floats, end_plane: Plane | None, segments: Ints
    ) -> None:
        self._rooting, self._ends = rooting, np.array([start, end])
        self._margin = _MARGIN * extent(self._ends) * min(1, 200 / len(rooting)) ** 1.5
        self._least = _LEAST_MARGIN * extent(self._ends)
        # A flat end is reached from above: dropping onto a planar drawing is always safe.
        self._normal = end_plane.normal if end_plane else np.zeros(3)
        # Two edges of a joint are closest at their first vertices.
        self._fork_gaps = self._least * segments
        self._shortest = np.maximum(6 * self._margin, 4 * self._fork_gaps)
        # What passes an edge must go round its whole subtree. That is always possible with this
        # much free around the parent: drawn in, each edge takes less than it leaves to the next.
        shares = 2.5 * self._shortest
        depths = rooting.sum_above(shares)
        self._needs = rooting.max_below(depths) - depths + shares + 10 * self._margin
        self._times = np.array(_SCHEDULE)
        self.keyframes = start + self._times[:, None, None] * (end - start)
        self._placed = np.arange(len(rooting)) == rooting.root
        self._tries, self._failures = np.zeros((2, len(rooting)), dtype=int)
        self._effort = 0  # in pairs tested
        self._at_once = 1
        self._generator = np.random.default_rng(0)
        self._random_costs = np.zeros((len(rooting), len(COSTS)))  # extra costs of poses

    def run(self) -> bool:
        """Plan every edge, large subtrees first, and return whether all found a way."""
        rooting, placed = self._rooting, self._placed
        by_size = np.argsort(-rooting.size, kind="stable")
        while not placed.all():
            advance("Unfolding", placed.mean())
            if self._effort > _MOST_EFFORT * max(len(rooting), 800) * (placed.sum() + 100):
                return False
            ready = by_size[(placed[rooting.parent] & ~placed)[by_size]][: self._at_once]
            vertices = ready[rooting.size[ready] >= _BATCH_SHARE * rooting.size[ready[0]]]
            lost = self._place(vertices)
            self._tries[lost] += 1
            self._make_way(lost[self._tries[lost] == len(_MARGIN_SHARES)])
            if self._failures.sum() > _MOST_FAILURES + placed.sum() / 10:
                return False
        return True

    def _place(self, vertices: Ints) -> Ints:
        """Plan these edges, and return those with no way. Of two that clash, the later waits."""
        edges = self._edge_options(vertices)
        obstacles = self._obstacles(edges, np.flatnonzero(self._placed))
        poses, found = cheapest_poses(self._costs(vertices), obstacles)
        self._effort += obstacles.effort
        self._at_once = int(np.clip(_PAIRS * len(vertices) / (len(obstacles) + 1), 1, _AT_ONCE))
        tips = np.take_along_axis(edges.options, poses[..., None, None], axis=2)
        chosen = EdgeOptions(*(column[found] for column in edges._replace(options=tips)))
        self.keyframes[:, chosen.vertices] = chosen.options[:, :, 0].swapaxes(0, 1)
        self._placed[chosen.vertices] = True
        if (count := len(chosen.vertices)) > 1:
            rivals = self._obstacles(chosen, chosen.vertices, np.tri(count, k=-1, dtype=bool))
            moves = np.indices((count, len(self.keyframes) - 1, 1, 1)).reshape(4, -1)
            clashing = moves[0, rivals.block(moves, proving=moves[0] >= 0)]
            self._placed[chosen.vertices[clashing]] = False
        return vertices[~found]

    def _make_way(self, stuck: Ints) -> None:
        """Help stuck edges: in turn, add a pause, or plan ever earlier ancestors again."""
        self._tries[stuck] = 0
        self._failures[stuck] += 1
        may_pause = len(self._times) < len(_SCHEDULE) + 2 * _MOST_PAUSES
        pausing = (self._failures[stuck] % 2 == 1) & may_pause
        if pausing.any():  # a step at each end, in which an edge can draw in while older ones wait
            self._times = np.pad(self._times, 1, mode="edge")
            self.keyframes = np.pad(self.keyframes, ((1, 1), (0, 0), (0, 0)), mode="edge")
        for vertex in stuck[~pausing].tolist():
            self._undo_ancestor(vertex, generations=(self._failures[vertex] + 1) // 2)

    def _undo_ancestor(self, vertex: int, generations: int) -> None:
        """Undo the plan of an ancestor that left this edge no way, so that it chooses another."""
        rooting = self._rooting
        for _ in range(generations):
            if rooting.parents[vertex] != rooting.root:
                vertex = rooting.parents[vertex]
        behind = (rank := rooting.preorder_rank()) - rank[vertex]
        again = (behind >= 0) & (behind < rooting.size[vertex])
        self._placed[again], self._tries[again] = False, 0
        self._random_costs[vertex] = self._generator.random(len(COSTS))

    def _obstacles(
        self, edges: EdgeOptions, others: Ints, counts: Bools | bool = True
    ) -> Obstacles:
        waiting = ~self._placed
        reserved = group_max(self._rooting.parent[waiting], self._needs[waiting], len(waiting))
        rooting, fork_gaps = self._rooting, self._fork_gaps
        obstacles = Obstacles(rooting, self.keyframes, edges, others, counts, reserved, fork_gaps)
        obstacles.lower_margins(self._ends, self._times, self._least)
        return obstacles

    def _costs(self, vertices: Ints) -> Floats:
        """The costs by edge, step, and poses from and to. Only a flat end allows any last pose."""
        each = (COSTS + self._random_costs[vertices, None]).astype(np.float32)
        costs = each[:, None].repeat(len(self.keyframes) - 1, axis=1)
        costs[:, 0, 1:] = np.inf
        if not self._normal.any():
            costs[:, -1, :, 1:] = np.inf
        return costs

    def _edge_options(self, vertices: Ints) -> EdgeOptions:
        """Where the tips of the edges to these vertices may be, in each keyframe and pose."""
        rooting, normal, shares = self._rooting, self._normal, _MARGIN_SHARES[self._tries[vertices]]
        parents = rooting.parent[vertices]
        old, new = self._ends[:, vertices] - self._ends[:, parents]
        landing = new + np.outer(np.clip(old @ normal, -norms(new), norms(new)), normal)
        # In a large tree, small subtrees grow late, once the branches have made room for them.
        is_late = (rooting.size[vertices] <= _SMALL_SUBTREE) & (norms(landing) > norms(old))
        grown = self._times ** (1 + 3 * is_late * min(1, len(rooting) / 1000))[:, None]
        lengths = (1 - grown) * norms(old)[:, None] + grown * norms(landing)[:, None]
        shortest = np.maximum(shares, 0.5) * self._shortest[vertices]
        options = swings(old, landing, self._times, lengths, shortest)
        options += self.keyframes[:, parents].swapaxes(0, 1)[:, :, None]
        start, end = self._ends[:, vertices, None]
        options[:, 0] = start
        options[:, -1] = end + dots(options[:, -1] - end, normal)[..., None] * normal
        margins = np.maximum(shares * self._margin, self._least)
        return EdgeOptions(vertices, options, margins, shares)
