"""From two flat drawings to motions in the plane, and from such a motion to one in space."""

from __future__ import annotations

import math
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, extent
from ...verifier.judge import StepJudge
from .berths import berths
from .demands import demands_of
from .figures import distortion, travel
from .order import Order
from .relief import relief_of
from .stage import on_stage
from .swing import keeps_embedding, placed, swung, turned_over, turns_of, tweened

_STEPS = (12, 32)  # the least and the most
_TURN = 0.35  # radians in one step, which a chord follows to within 2%
_LEADS = (0.4, -0.4, 0.9, -0.9)  # opening up before growing often keeps clades apart
# Shares of the drawings' clearance.
_FLAT_ROOM = 0.3  # a motion that keeps this much stays in the plane
_MARGIN = 0.4  # nearer than this, seen from above, is a pass
_GAP = 0.4  # the least height of a pass
# Shares of the drawings' extent.
_VISIBLE = 0.25  # how high the clades that hop should get
_HIGHEST = 1.3
_LEAST_HOP = 0.15  # of a clade's distance from its parent, or it would seem to pass through


class Hop(NamedTuple):
    """Keyframes, and the height that counts as one gap in them. `strain` is 1 or less if they
    are as easy to follow as we want. With any `stuck` clades they cross: see `Berths`.
    """

    keyframes: Floats
    gap: float = 0.0
    strain: float = math.inf
    stuck: Ints = np.zeros(0, dtype=int)
    strays: Ints = np.zeros(0, dtype=int)


class Hops:
    """`ends` has the two drawings as rows of complex numbers. `bulk` is as in `relief_of`."""

    def __init__(
        self, parent: Ints, ends: Floats, clearance: float, bulk: Floats | None = None
    ) -> None:
        first = Order(parent, np.zeros(len(parent)))
        self._order = order = Order(parent, first.size[np.argsort(first.was)])
        self._place = np.argsort(order.was)
        self._ends, self._clearance = ends[:, order.was], clearance
        self._bulk = np.zeros(len(parent)) if bulk is None else bulk[order.was]
        self._edges = np.column_stack([order.parent[1:], np.arange(1, len(order))])
        self._size = extent(_in_space(ends))
        self._judge = StepJudge(self._edges)

    def motions(self, steps: int | None = None) -> list[Floats]:
        """The limbs of the flat motions worth trying, the calmest first."""
        found = [self._swing(self._ends, turns, steps) for turns in self._turns(self._ends)]
        found.append(tweened(self._order, self._ends, steps or _STEPS[0]))
        scored = [(self._unrest(limbs), index) for index, limbs in enumerate(found)]
        return [found[index] for _, index in sorted(scored)]

    def in_the_plane(self, motions: list[Floats]) -> Hop | None:
        """The straight step if it is nearly rigid, or else the first motion that needs no pass."""
        order, ends, straight = self._order, self._ends, _in_space(self._ends)
        if not keeps_embedding(order, ends):
            return None
        turns = self._turns(ends)[0]
        others = (self._swing(ends, turns, None, lead) for lead in _LEADS)
        flats = map(self._flat, chain(motions, others))
        for keyframes in chain([straight] * (distortion(straight, self._edges) < 1.03), flats):
            if (hop := self._rated(keyframes)).strain <= 1 and self._keeps_room(keyframes):
                return hop
        return None

    def page_turn(self) -> Hop | None:
        """A mirror image, or what glides to one without a pass, turns over as it goes."""
        mirrored, axis = turned_over(*self._ends)
        ends = np.array([self._ends[0], mirrored])
        points = placed(self._order, self._swing(ends, self._turns(ends)[0], None), ends)
        if not self._keeps_room(_in_space(points)):
            return None
        centres = points.mean(axis=1, keepdims=True)
        local, angles = (points - centres) / axis, np.linspace(0, np.pi, len(points))[:, None]
        seen = centres + axis * (local.real + 1j * local.imag * np.cos(angles))
        keyframes = _in_space(seen, local.imag * np.sin(angles))
        keyframes[[0, -1]] = _in_space(self._ends)
        return self._rated(on_stage(keyframes)[0])

    def least_strain(self, limbs: Floats) -> float:
        """Lifting adds to a motion's travel and can hardly undo its distortion."""
        return self._rated(self._flat(limbs)).strain

    def over(self, limbs: Floats, tall: bool = False) -> Hop:
        """That motion, with each clade lifted over what it passes. `tall` asks only for room."""
        order = self._order
        limbs, keys, stuck, strays = berths(order, limbs, self._clearance)
        flat, scales = on_stage(_in_space(placed(order, limbs, self._ends)))
        if len(stuck):
            return Hop(flat, stuck=order.was[stuck], strays=order.was[strays])
        layers = Order(order.parent, keys)
        points = (flat[..., 0] + 1j * flat[..., 1])[:, layers.was]
        demands = demands_of(layers, points, _MARGIN * self._clearance * max(scales.min(), 0.7))
        bulk, back = self._bulk[layers.was], np.argsort(layers.was)
        relief = relief_of(layers, demands, len(flat) - 1, bulk, np.zeros(len(order)))[:, back]
        hop = self._lifted(flat, relief, tall)
        if tall or not relief.any():
            return hop
        spans = np.abs(layers.sum_below(points) / layers.size - points[:, layers.tail]).mean(axis=0)
        relief = relief_of(layers, demands, len(flat) - 1, bulk, _LEAST_HOP * spans / hop.gap)
        clearer = self._lifted(flat, relief[:, back], tall)
        is_affordable = clearer.strain <= max(hop.strain, 0.9) and clearer.gap > hop.gap / 2
        return clearer if is_affordable else hop

    def _lifted(self, flat: Floats, relief: Floats, tall: bool) -> Hop:
        """Scaling all heights keeps what is above above, so the gap is ours to choose."""

        def by(gap: float) -> Hop:
            # Going straight up from a planar drawing is always safe, and so is coming down.
            keyframes = flat + np.multiply.outer(gap * relief, (0, 0, 1))
            return self._rated(np.concatenate([flat[:1], keyframes, flat[-1:]]))

        least = _GAP * self._clearance
        gap = _HIGHEST * self._size / max((relief + self._bulk).max(), 1)
        if not tall:
            peaks = relief.max(axis=0)
            usual = np.quantile(peaks[peaks > 0], 0.8) if peaks.any() else 1
            wanted, limit = (
                min(_VISIBLE * self._size / usual, gap / 2),
                max(0.75, 1.05 * by(0).strain),
            )
            while wanted > least and by(wanted).strain > limit:
                wanted *= 0.8
            gap = min(max(wanted, least), gap)
        hop = by(gap)
        return hop._replace(gap=gap, strain=max(hop.strain, 0.75 * least / gap))

    def _flat(self, limbs: Floats) -> Floats:
        return on_stage(_in_space(placed(self._order, limbs, self._ends)))[0]

    def _turns(self, ends: Floats) -> list[Floats]:
        found = [turns_of(self._order, ends, most) for most in (np.inf, 1.5 * np.pi, np.pi)]
        return [b for a, b in zip([None, *found], found) if a is None or (a != b).any()]

    def _swing(self, ends: Floats, turns: Floats, steps: int | None, lead: float = 0.0) -> Floats:
        needed = math.ceil(np.quantile(np.abs(turns), 0.98) / _TURN)
        return swung(self._order, ends, turns, steps or int(np.clip(needed, *_STEPS)), lead)

    def _unrest(self, limbs: Floats) -> float:
        """An edge that swings through its parent's takes its clade over the vertex before."""
        keyframes = self._flat(limbs)
        bends = np.angle(limbs * limbs[:, self._order.tail].conj())
        folds = (np.abs(np.diff(bends, axis=0)) > np.pi).any()
        return travel(keyframes) * distortion(keyframes, self._edges) * (1 + 0.2 * folds)

    def _keeps_room(self, keyframes: Floats) -> bool:
        middle_first = sorted(range(len(keyframes) - 1), key=lambda k: abs(k - len(keyframes) / 2))
        margin = _FLAT_ROOM * self._clearance
        return all(
            self._judge.accepts(keyframes[k], keyframes[k + 1], margin) for k in middle_first
        )

    def _rated(self, keyframes: Floats) -> Hop:
        strain = max(travel(keyframes) / 2.5, distortion(keyframes, self._edges) / 2)
        return Hop(keyframes[:, self._place], strain=strain)


def _in_space(points: Floats, heights: Floats | None = None) -> Floats:
    return np.stack([points.real, points.imag, 0 * points.real if heights is None else heights], -1)
