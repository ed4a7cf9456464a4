"""Lemma 2: the way round an annulus, along a polygon inscribed in it."""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise

from .rational import Point, scaled, squared_gap, squared_norm


@lru_cache(maxsize=8)
def half_polygon(c: Fraction) -> tuple[Point, ...]:
    """(1, 0), then the upper corners of a polygon between the circles of radius 1 and c.

    Its sides touch the unit circle at rational points, so it is as regular as rationals allow.
    For c above the square root of 2 it is a square, and no way round takes over three steps.
    """
    for corners in count(2):
        touching = [_on_circle(math.pi * k / corners) for k in range(corners)]
        touching.append((Fraction(-1), Fraction(0)))
        polygon = [
            scaled((p[0] + q[0], p[1] + q[1]), 1 / (1 + p[0] * q[0] + p[1] * q[1]))
            for p, q in pairwise(touching)
        ]
        if max(map(squared_norm, polygon)) <= c**2:
            break
    return (touching[0], *polygon)


def trajectory(start: Point, inner: Fraction, c: Fraction) -> list[Point]:
    """The stops from `start` to (inner, 0): one segment to the polygon, then along it."""
    side = -1 if start[1] < 0 else 1
    stops = [scaled((x, side * y), inner) for x, y in half_polygon(c)]
    # The outer disc is convex, so a segment can leave the annulus only through the hole.
    first = next(i for i, stop in enumerate(stops) if squared_gap(start, stop) >= inner**2)
    return stops[first::-1]


def _on_circle(angle: float) -> Point:
    t = Fraction(round(64 * math.tan(angle / 2)), 64)
    return (1 - t**2) / (1 + t**2), 2 * t / (1 + t**2)
