"""Weaving: each limb swings from its old direction to its new one, dodging those planned before.

This is the induction of Theorem 1, done lazily. The proof keeps each new leaf arbitrarily close
to its parent throughout. Here a limb bends aside or draws in only while something is in its way,
and only as far as it must. So the tree keeps its size and shape, but a tight knot can defeat it.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats, Ints, extent, norms, units
from ...base.progress import advance
from ...geometry.planes import Plane
from ...model.rooting import Rooting
from .obstacles import Obstacles

# How far the swing has come at each keyframe. It starts and ends slowly, to leave time to dodge.
_SCHEDULE = (0, 0.02, 0.08, 0.18, 0.3, 0.43, 0.57, 0.7, 0.82, 0.92, 0.98, 1)
_MOST_PAUSES = 8
_CALL_EFFORT = 2000  # what a call costs, as a number of pairs
_EFFORT_PER_LIMB = 40_000
_PATIENCE = 6  # failures, besides one for every ten limbs, before the reel takes over
_MARGIN = 1e-4  # of the extent; less for over 400 limbs
_JOINT_ROOM = 100  # margins, kept free around a joint until its limbs are placed
_CAUTIONS = (1, 0.3, 0.06)  # shares of the margins to settle for

# A pose is a share of the limb's length, and a tilt from its ideal direction.
# The smallest share stands for the shortest that the limb may be.
_TILTS = [0.7 * np.exp(2j * np.pi * k / 5) for k in range(5)]
_POSES = [(share, 0j) for share in (1, 0.6, 0.3, 0.1, 0.02)] + [
    (s, t) for s in (1, 0.45, 0.02) for t in _TILTS
]
_SHARE, _TILT = map(np.array, zip(*_POSES))
_OFFSETS = _SHARE[:, None] * units(np.column_stack([np.ones(len(_POSES)), _TILT.real, _TILT.imag]))
_POSE_COST = norms(_OFFSETS - _OFFSETS[0]) ** 2
_CHANGE = norms(_OFFSETS[:, None] - _OFFSETS)
_CHANGE_COST = np.where(
    (_CHANGE < 0.72) | np.outer(_TILT == 0, _TILT == 0), 0.7 * _CHANGE**2, np.inf
)


class Weave:
    """`track` holds the keyframes, and is final for the vertices in `_placed`."""

    def __init__(
        self, rooting: Rooting, start: Floats, end: Floats, end_plane: Plane | None, spacing: Floats
    ) -> None:
        self._rooting, self._ends = rooting, np.array([start, end])
        self._margin = _MARGIN * extent(self._ends) * min(1, 400 / len(rooting))
        self._shortest = np.maximum(6 * self._margin, spacing)
        # A flat end is reached from above: dropping onto a planar drawing is always safe.
        self._normal = end_plane.normal if end_plane else np.zeros(3)
        self._times = np.array(_SCHEDULE)
        self.track = start + self._times[:, None, None] * (end - start)
        self._placed = [rooting.root]
        self.effort = 0  # in pairs tested
        self._generator = np.random.default_rng(0)
        self._whims = np.zeros((len(rooting), len(_POSES)))  # extra costs of poses

    def run(self) -> bool:
        """Whether every limb found a way. Large subtrees choose first."""
        rooting = self._rooting
        by_size = np.argsort(-rooting.size, kind="stable").tolist()
        failures = np.zeros(len(rooting), dtype=int)
        while len(self._placed) < len(rooting):
            advance("Unfolding", len(self._placed) / len(rooting))
            if self.effort > _EFFORT_PER_LIMB * (len(self._placed) + 100):
                return False
            placed = set(self._placed)
            vertex = next(v for v in by_size if v not in placed)
            routes = (self._route(vertex, caution) for caution in _CAUTIONS)
            route = next((route for route in routes if route is not None), None)
            if route is not None:
                self.track[:, vertex] = route
                self._placed.append(vertex)
                continue
            failures[vertex] += 1
            if failures.sum() > _PATIENCE + len(placed) / 10:
                return False
            if failures[vertex] % 2 and len(self._times) < len(_SCHEDULE) + 2 * _MOST_PAUSES:
                self._pause()
            else:
                self._take_back(vertex, generations=(failures[vertex] + 1) // 2)
        return True

    def _pause(self) -> None:
        """A step at each end in which a limb can draw in while all older ones wait."""
        self._times = np.pad(self._times, 1, mode="edge")
        self.track = np.pad(self.track, ((1, 1), (0, 0), (0, 0)), mode="edge")

    def _take_back(self, vertex: int, generations: int) -> None:
        """An ancestor has left this limb no way. It must choose again, and differently."""
        rooting = self._rooting
        for _ in range(generations):
            if rooting.parents[vertex] != rooting.root:
                vertex = rooting.parents[vertex]
        behind = (rank := rooting.preorder_rank()) - rank[vertex]
        self._placed = [v for v in self._placed if not 0 <= behind[v] < rooting.size[vertex]]
        self._whims[vertex] = self._generator.random(len(_POSES))

    def _route(self, vertex: int, caution: float) -> Floats | None:
        """The cheapest sequence of poses. A step counts as free until a best route uses it."""
        options = self._options(vertex, caution)
        steps = len(options) - 1
        costs = np.tile(_CHANGE_COST + _POSE_COST + self._whims[vertex], (steps, 1, 1))
        costs[0, 1:] = np.inf
        if not self._normal.any():
            costs[-1, :, 1:] = np.inf
        margin = caution * self._margin
        joint_margin = margin * max(1, _JOINT_ROOM * caution)
        obstacles = Obstacles(self._rooting, self._placed, vertex, margin, joint_margin)
        obstacles.allow_for(self.track, self._ends[1], self._times)
        near = obstacles.near(self.track, options)
        known = np.zeros(costs.shape, dtype=bool)
        setbacks = np.zeros(steps, dtype=int)
        while (poses := _cheapest(costs)) is not None:
            asked = np.zeros_like(known)
            asked[np.arange(steps), poses[:-1], poses[1:]] = True
            if known[asked].all():
                return options[np.arange(steps + 1), poses]
            asked[setbacks > 2] = True  # a hard step: try it all at once
            step, first, second = np.nonzero(asked & ~known & np.isfinite(costs))
            tips = np.array([options[step, first], options[step + 1, second]])
            blocked = obstacles.block(self.track, near, step, tips)
            self.effort += _CALL_EFFORT + int(near[step].sum())
            known |= asked
            costs[step[blocked], first[blocked], second[blocked]] = np.inf
            setbacks[np.unique(step[blocked])] += 1
        return None

    def _options(self, vertex: int, caution: float) -> Floats:
        """Where each pose puts the vertex in each keyframe."""
        parent, normal = self._rooting.parents[vertex], self._normal
        old, new = self._ends[:, vertex] - self._ends[:, parent]
        landing = new + normal * np.clip(old @ normal, -norms(new), norms(new))
        times = self._times[:, None]
        lengths = (1 - times) * norms(old) + times * norms(landing)
        # Turn at a steady rate. The old direction's own normal decides the way round a half turn.
        first, last = units(old), units(landing)
        spare = np.cross(first, np.eye(3)[np.abs(first).argmin()])
        toward = units(last - (last @ first) * first + 1e-9 * spare)
        angles = times * np.arctan2(last @ toward, last @ first)
        ahead = np.cos(angles) * first + np.sin(angles) * toward
        side = np.broadcast_to(np.cross(first, toward), ahead.shape)
        limbs = _OFFSETS @ np.stack([ahead, side, np.cross(ahead, side)], axis=1)
        shares = np.where(_SHARE < 0.1, 0, _SHARE)
        shares = np.maximum(shares, np.minimum(caution * self._shortest[vertex] / lengths, 1))
        options = self.track[:, parent, None] + limbs * (lengths * shares / _SHARE)[..., None]
        options[0] = self._ends[0, vertex]
        heights = (options[-1] - self._ends[1, vertex]) @ normal
        options[-1] = self._ends[1, vertex] + heights[:, None] * normal
        return options


def _cheapest(costs: Floats) -> Ints | None:
    """The Viterbi path through (step, from, to) costs, or None if all are infinite."""
    totals, choices = np.zeros(costs.shape[1]), []
    for step in costs:
        sums = totals[:, None] + step
        choices.append(sums.argmin(axis=0))
        totals = sums.min(axis=0)
    poses = [totals.argmin()]
    for choice in reversed(choices):
        poses.append(choice[poses[-1]])
    return np.array(poses[::-1]) if np.isfinite(totals.min()) else None
