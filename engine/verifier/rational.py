"""The verifier for keyframes of Fractions, whose sizes may differ by thousands of bits.

The broad phase needs only the order of the coordinates, so it runs on their ranks. Whether two
segments meet does not depend on the scale of any axis, so each pair is scaled into the range
of floats separately.
"""

import math

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.progress import advance
from ..model.report import Crossing, Report
from .broad import Hierarchy
from .exact import first_touch, segments_meet
from .gaps import motion_of
from .narrow import Goal, unproved_pairs
from .parts import Parts

_CONVERSION_ERROR = 2.0**-48  # bounds what rounding coordinates of at most 1 does to a gap


def check_rational(edges: Ints, keyframes: Floats) -> Report:
    """Decide whether keyframes of Fractions are crossing-free. The report's clearance is NaN."""
    parts = Parts(edges)
    frames = keyframes if len(keyframes) > 1 else np.repeat(keyframes, 2, axis=0)
    for step in range(len(frames) - 1 if len(parts) else 0):
        advance("Verifying", step / (len(frames) - 1))
        points = _scaled_to_integers(frames[step : step + 2])
        ranks = np.apply_along_axis(lambda axis: np.unique(axis, return_inverse=True)[1], 1, points)
        moves = (points[0] != points[1]).any(axis=1) | (step == 0)
        mantissas, exponents = _frexp(points)
        for _, firsts, seconds in Hierarchy(parts, ranks, False, plane=None).candidates(Goal()):
            ends = parts.vertices(firsts, seconds).T
            left = np.flatnonzero(moves[ends].any(axis=1))
            left = left[_unproved(mantissas[:, ends[left]], exponents[:, ends[left]])]
            # Small things far from the origin show only once it is moved to them, exactly.
            left = left[_unproved(*_frexp(points[:, ends[left]] - points[:, ends[left, :1]]))]
            for pair in left:
                if segments_meet(points[:, ends[pair]]):
                    first, second = sorted(parts.edge[[firsts[pair], seconds[pair]]].tolist())
                    time = first_touch(points, edges[first], edges[second])
                    return Report(Crossing(step, time, (first, second)), 0.0, 0.0)
    return Report(None, math.nan, 0.0)


def _scaled_to_integers(numbers: Floats) -> Floats:
    scale = math.lcm(*{number.denominator for number in numbers.flat})
    # A Fraction made of numpy's integers keeps them, and they would overflow.
    return np.frompyfunc(lambda x: int(x.numerator) * (scale // int(x.denominator)), 1, 1)(numbers)


def _frexp(integers: Floats) -> tuple[Floats, Ints]:
    """Split integers of any size into mantissas below 1 in size, and exponents of two."""
    exponents = np.frompyfunc(int.bit_length, 1, 1)(integers)
    return (integers / (1 << exponents)).astype(float), exponents.astype(np.int32)


def _unproved(mantissas: Floats, exponents: Ints) -> Ints:
    """The pairs that floats cannot prove apart, from ends of shape (2 times, pairs, 4, xyz)."""
    with np.errstate(under="ignore"):
        ends = np.ldexp(mantissas, exponents - exponents.max(axis=(0, 2), keepdims=True))
    goal = Goal(_CONVERSION_ERROR, give_up=2 * _CONVERSION_ERROR, halvings=4)
    unproved = unproved_pairs(motion_of(ends.transpose(0, 2, 3, 1)), goal)
    return np.concatenate([np.zeros(0, dtype=int), *(pairs for pairs, _ in unproved)])
