"""The narrow phase: prove a gap for each pair, halving the time interval where that fails."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import InputError
from .exact import segments_meet
from .gaps import closest_offset, length, motion_of, rounding_bound, unproved

_MOST_INTERVALS = 1_000_000  # bounds memory; what is left over goes to exact arithmetic
BATCH = 8192  # pairs at a time, so that the arrays stay in the processor's cache


@dataclass
class Goal:
    """The `margin` that a search must prove between pairs, and how hard it tries.

    Pairs seen within `give_up` are not worth refining. With a `share`, the margin follows that
    share of the least distance seen so far. Every pair dismissed earlier was proved against a
    larger margin, so the final one bounds all.
    """

    margin: float = 0.0
    give_up: float = 0.0
    share: float | None = None
    halvings: int = 10

    def observe(self, distance: float) -> None:
        """Lower the margin to its `share` of a distance that was seen, if there is a share."""
        if self.share is not None:
            self.margin = min(self.margin, self.share * distance)


def unproved_pairs(motion: Floats, goal: Goal) -> Iterator[tuple[Ints, Floats]]:
    """Yield the pairs whose gap floating point cannot prove, each once, with a time."""
    rounding = rounding_bound(motion)
    pairs = np.arange(len(rounding))
    starts, width, interval = np.zeros(len(pairs)), 1.0, motion
    for halving in range(goal.halvings + 1):
        offset = closest_offset((interval[0] + interval[1]) * 0.5)
        distance = length(offset)
        goal.observe(float(distance.min(initial=np.inf)))
        left = unproved(interval, offset, goal.margin + rounding[pairs])
        pairs, starts = pairs[left], starts[left]
        hopeless = distance[left] <= goal.give_up + 8 * rounding[pairs]
        if halving == goal.halvings or len(pairs) > _MOST_INTERVALS:
            hopeless[:] = True
        if hopeless.any():
            given_up, first = np.unique(pairs[hopeless], return_index=True)
            yield given_up, starts[hopeless][first] + width / 2
            going_on = ~np.isin(pairs, given_up)
            pairs, starts = pairs[going_on], starts[going_on]
        if not len(pairs):
            return
        width /= 2
        pairs, starts = np.repeat(pairs, 2), np.add.outer(starts, (0, width)).ravel()
        # Cut from the original each time, so that rounding does not pile up.
        before, after = motion.take(pairs, -1)
        interval = np.array([before * (1 - t) + after * t for t in (starts, starts + width)])


def edges_collide(before: ArrayLike, after: ArrayLike) -> Bools:
    """For each of q pairs of segments moving linearly, whether they ever meet. Exact.

    `before` and `after` have the shape (q, 4, 3): the ends a0, a1, b0, b1, at t = 0 and at t = 1.

    >>> before = np.array([[(-1, 0, 0), (1, 0, 0), (0, -1, 1), (0, 1, 1)]])
    >>> engine.edges_collide(before, before * (1, 1, -1)).tolist()
    [True]
    """
    try:
        ends = np.stack([np.asarray(before, dtype=float), np.asarray(after, dtype=float)], axis=1)
    except (TypeError, ValueError, IndexError):
        ends = np.zeros(0)
    if ends.shape[1:] != (2, 4, 3) or not np.isfinite(ends).all():
        raise InputError("edges_collide needs two arrays of finite numbers, of shape (q, 4, 3).")
    # Scaling a query by a power of two changes no answer, and keeps products in range.
    exponents = np.frexp(np.abs(ends).max(axis=(1, 2, 3), keepdims=True))[1]
    scaled = np.ldexp(ends, -exponents).transpose(1, 2, 3, 0)
    collide = np.zeros(len(ends), dtype=bool)
    for first in range(0, len(ends), BATCH):
        for pairs, _ in unproved_pairs(motion_of(scaled[..., first : first + BATCH]), Goal()):
            collide[first + pairs] = [segments_meet(ends[first + pair]) for pair in pairs]
    return collide
