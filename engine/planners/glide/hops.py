"""From two flat drawings to motions in which clades pass, and hop over one another as they do.

There is one rule for over and under: later in a depth-first order is higher.
"""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, extent
from ..flat.bounds import kept_in_bounds
from ..flat.figures import distortion, travel
from ..flat.preorder import Preorder, in_plane, in_space
from .constraints import height_constraints
from .heights import least_heights
from .sibling_order import order_siblings
from .swing import placed, swung, turns_of, tweened

_STEPS = (12, 32)  # the least and the most
_TURN = 0.35  # radians in one step, which a chord follows to within 2%
# Shares of the drawings' clearance.
_MARGIN = 0.4  # nearer than this, seen from above, is a pass
_GAP = 0.4  # the least height of a pass
# Shares of the drawings' extent.
_VISIBLE = 0.25  # how high the clades that hop should get
_HIGHEST = 1.3
_IN_FRONT = 0.03
_LEAST_HOP = 0.15  # of a clade's distance from its parent, or it would seem to pass through


class Hop(NamedTuple):
    """The keyframes of a glide with hops, and the height that counts as one `gap` in them.
    `difficulty` is 1 or less if they are as easy to follow as we want. With any `stuck` clades they
    cross: see `order_siblings`.
    """

    keyframes: Floats
    gap: float = 0.0
    difficulty: float = math.inf
    stuck: Ints = np.zeros(0, dtype=int)
    near_parts: Ints = np.zeros(0, dtype=int)


class Hops:
    """Plans hops between two rows of complex points. `flag_rows` is as in `least_heights`."""

    def __init__(
        self, parent: Ints, ends: Floats, clearance: float, flag_rows: Floats | None = None
    ) -> None:
        first = Preorder(parent, np.zeros(len(parent)))
        self._order = order = Preorder(parent, first.size[first.new_index])
        self._ends, self._clearance = ends[:, order.old_index], clearance
        self._flag_rows = np.zeros(len(parent)) if flag_rows is None else flag_rows[order.old_index]
        self._size = extent(in_space(ends))

    def motions(self, steps: int | None = None) -> list[Floats]:
        """List the flat motions worth trying, as edge vectors, the calmest first."""
        found = [self._swing(turns, steps) for turns in self._turn_choices()]
        found.append(tweened(self._order, self._ends, steps or _STEPS[0]))
        return sorted(found, key=self._motion_cost)

    def least_difficulty(self, vectors: Floats) -> float:
        """Bound a motion's difficulty from below: lifting adds travel, and hardly undistorts."""
        return self._rated(self._flat_keyframes(vectors)).difficulty

    def over(self, vectors: Floats, tall: bool = False) -> Hop:
        """Lift each clade of a flat motion over what it passes. `tall` asks only for room."""
        order = self._order
        vectors, keys, stuck, near_parts = order_siblings(order, vectors, self._clearance)
        flat, scales = kept_in_bounds(in_space(placed(order, vectors, self._ends)))
        if len(stuck):
            return Hop(flat, stuck=order.old_index[stuck], near_parts=order.old_index[near_parts])
        layers = Preorder(order.parent, keys)
        points = in_plane(flat)[:, layers.old_index]
        margin = _MARGIN * self._clearance * max(scales.min(), 0.7)
        constraints = height_constraints(layers, points, margin)
        steps, flag_rows = len(flat) - 1, self._flag_rows[layers.old_index]
        heights = least_heights(layers, constraints, steps, flag_rows, np.zeros(len(order)))
        hop = self._lifted(flat, heights[:, layers.new_index], tall)
        if tall or not heights.any():
            return hop
        spans = np.abs(layers.sum_below(points) / layers.size - points[:, layers.tail]).mean(axis=0)
        heights = least_heights(layers, constraints, steps, flag_rows, _LEAST_HOP * spans / hop.gap)
        clearer = self._lifted(flat, heights[:, layers.new_index], tall)
        is_affordable = clearer.difficulty <= max(hop.difficulty, 0.9) and clearer.gap > hop.gap / 2
        return clearer if is_affordable else hop

    def in_front(self) -> Hop:
        """Go straight, and lift what passes just so far that it is in front."""
        hop = self.over(tweened(self._order, self._ends, _STEPS[0]), tall=True)
        if not len(hop.stuck) and (highest := hop.keyframes[..., 2].max()):
            hop.keyframes[..., 2] *= _IN_FRONT * self._size / highest
        return hop

    def _lifted(self, flat: Floats, heights: Floats, tall: bool) -> Hop:
        """Add the heights to a flat motion, at a scale that shows. Any scale keeps their order."""

        def by(gap: float) -> Hop:
            # Going straight up from a planar drawing is always safe, and so is coming down.
            keyframes = flat + np.multiply.outer(gap * heights, (0, 0, 1))
            return self._rated(np.concatenate([flat[:1], keyframes, flat[-1:]]))

        least = _GAP * self._clearance
        gap = _HIGHEST * self._size / max((heights + self._flag_rows).max(), 1)
        if not tall:
            peaks = heights.max(axis=0)
            usual = np.quantile(peaks[peaks > 0], 0.8) if peaks.any() else 1
            wanted = min(_VISIBLE * self._size / usual, gap / 2)
            limit = max(0.75, 1.05 * by(0).difficulty)
            while wanted > least and by(wanted).difficulty > limit:
                wanted *= 0.8
            gap = min(max(wanted, least), gap)
        hop = by(gap)
        return hop._replace(gap=gap, difficulty=max(hop.difficulty, 0.75 * least / gap))

    def _flat_keyframes(self, vectors: Floats) -> Floats:
        return kept_in_bounds(in_space(placed(self._order, vectors, self._ends)))[0]

    def _turn_choices(self) -> list[Floats]:
        """The distinct choices of each edge's turn, from following its parent to the short way."""
        found = [turns_of(self._order, self._ends, most) for most in (np.inf, 1.5 * np.pi, np.pi)]
        return [b for a, b in zip([None, *found], found) if a is None or (a != b).any()]

    def _swing(self, turns: Floats, steps: int | None) -> Floats:
        """Turn the edges by these angles, in so many steps or as many as the angles need."""
        needed = math.ceil(np.quantile(np.abs(turns), 0.98) / _TURN)
        return swung(self._order, self._ends, turns, steps or int(np.clip(needed, *_STEPS)))

    def _motion_cost(self, vectors: Floats) -> float:
        """Rate a flat motion, lower if calmer. An edge swinging through its parent's costs more."""
        keyframes = self._flat_keyframes(vectors)
        bends = np.angle(vectors * vectors[:, self._order.tail].conj())
        folds = (np.abs(np.diff(bends, axis=0)) > np.pi).any()
        return travel(keyframes) * distortion(keyframes, self._order.edges) * (1 + 0.2 * folds)

    def _rated(self, keyframes: Floats) -> Hop:
        """Make a hop of these keyframes, with its difficulty and the vertices' old numbers."""
        difficulty = max(travel(keyframes) / 2.5, distortion(keyframes, self._order.edges) / 2)
        return Hop(keyframes[:, self._order.new_index], difficulty=difficulty)
