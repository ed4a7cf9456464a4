"""Plane geometry without square roots: lengths are rounded to short rationals, to the safe side."""

from fractions import Fraction
from math import isqrt

Point = tuple[Fraction, Fraction]

_BITS = 12  # a rounding widens a radius by one part in 4,000, and keeps the numbers short


def bit_size(value: Fraction) -> int:
    """log2 of a positive number, to within 1."""
    return value.numerator.bit_length() - value.denominator.bit_length()


def round_up(value: Fraction) -> Fraction:
    unit = Fraction(2) ** (bit_size(value) - _BITS)
    return -(-value // unit) * unit


def root_down(square: Fraction) -> Fraction:
    unit = Fraction(2) ** (bit_size(square) // 2 - _BITS)
    return isqrt(square // unit**2) * unit


def root_up(square: Fraction) -> Fraction:
    root = root_down(square)
    return root if root**2 == square else root + Fraction(2) ** (bit_size(square) // 2 - _BITS)


def minus(p: Point, q: Point) -> Point:
    return p[0] - q[0], p[1] - q[1]


def scaled(p: Point, factor: Fraction) -> Point:
    return p[0] * factor, p[1] * factor


def squared_norm(p: Point) -> Fraction:
    return p[0] ** 2 + p[1] ** 2


def squared_gap(p: Point, q: Point) -> Fraction:
    """The squared distance from the origin to the segment pq."""
    x, y = minus(q, p)
    if p[0] * x + p[1] * y >= 0:
        return squared_norm(p)
    if q[0] * x + q[1] * y <= 0:
        return squared_norm(q)
    return (p[0] * y - p[1] * x) ** 2 / (x**2 + y**2)
