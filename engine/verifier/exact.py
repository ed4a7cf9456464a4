"""Whether two linearly moving segments meet, decided in integer arithmetic.

The times of contact form a closed set, so there is a first. Unless it is 0, then at that time
either an end of one segment arrives on the other, or the segments pass through each other
at an isolated instant at which their four ends are coplanar. Each is a root of a polynomial
of degree three at most, and contact at a root is a matter of signs there. Coordinates may be
floats, integers or Fractions.
"""

from collections.abc import Iterator
from functools import reduce
from math import lcm

from ..base.arrays import Floats, Ints
from .polynomial import (
    ZERO,
    Polynomial,
    Root,
    add,
    multiply,
    polynomial,
    roots_after_zero,
    subtract,
)

Vector = tuple[Polynomial, ...]


def segments_meet(ends: Floats) -> bool:
    """Whether two moving segments ever meet. `ends` has the shape (2 times, a0 a1 b0 b1, xyz)."""
    return next(_contacts(ends), None) is not None


def first_contact(ends: Floats) -> float | None:
    """The first time, from 0 to 1, at which two moving segments meet, or None."""
    return min(map(float, _contacts(ends)), default=None)


def first_touch(frames: Floats, edge: Ints, other: Ints) -> float:
    """The first time at which two edges touch, given that they do between the two `frames`.

    An edge touches itself at length 0. Edges with a common vertex overlap when either far end is on
    the other edge, and the one that the search came upon need not be the earlier.
    """
    a, b = edge.tolist(), other.tolist()
    if a == b:
        tests = [[a[0], a[0], a[1], a[1]]]
    elif set(a) & set(b):
        tests = [[end, end, *q] for p, q in ((a, b), (b, a)) for end in p if end not in q]
    else:
        tests = [a + b]
    return min(float(time) for ends in tests for time in _contacts(frames[:, ends]))


def _contacts(ends: Floats) -> Iterator[Root]:
    """Yield times at which two moving segments are in contact, among them the first."""
    a0, a1, b0, b1 = _trajectories(ends)
    sides = []
    for point, start, stop in ((a0, b0, b1), (a1, b0, b1), (b0, a0, a1), (b1, a0, a1)):
        to_start, to_stop = _minus(start, point), _minus(stop, point)
        side, outside = _cross(to_start, to_stop), _dot(to_start, to_stop)
        sides.append(side)
        # A point that is always on the segment's line can only arrive through one of its ends.
        arrival = next((component for component in side if component), outside)
        for time in (ZERO, *roots_after_zero(arrival)):
            if not any(map(time.sign, side)) and time.sign(outside) <= 0:
                yield time
    volume = _dot(sides[0], _minus(a1, a0))
    for time in (ZERO, *roots_after_zero(volume)):
        if time.sign(volume) == 0 and any(_straddle(time, sides, axis) for axis in range(3)):
            yield time


def _straddle(time: Root, sides: list[Vector], axis: int) -> bool:
    """Whether, seen along `axis`, each segment has its ends strictly on both sides of the other."""
    return all(time.sign(sides[end][axis]) * time.sign(sides[end + 1][axis]) < 0 for end in (0, 2))


def _trajectories(ends: Floats) -> list[Vector]:
    """The four moving ends as integer polynomials in time, all scaled by one factor."""
    ratios = [number.as_integer_ratio() for number in ends.ravel().tolist()]
    scale = lcm(*(denominator for _, denominator in ratios))
    whole = [numerator * (scale // denominator) for numerator, denominator in ratios]
    lines = [polynomial((start, stop - start)) for start, stop in zip(whole[:12], whole[12:])]
    return [tuple(lines[first : first + 3]) for first in range(0, 12, 3)]


def _minus(p: Vector, q: Vector) -> Vector:
    return tuple(map(subtract, p, q))


def _dot(p: Vector, q: Vector) -> Polynomial:
    return reduce(add, map(multiply, p, q))


def _cross(p: Vector, q: Vector) -> Vector:
    return tuple(
        subtract(multiply(p[i], q[j]), multiply(p[j], q[i])) for i, j in ((1, 2), (2, 0), (0, 1))
    )
