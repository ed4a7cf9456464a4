"""Integer polynomials and their real roots in [0, 1], exactly, by Sturm sequences.

A polynomial is a tuple of coefficients, lowest first, with no trailing zero.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, zip_longest
from math import gcd

Polynomial = tuple[int, ...]


def polynomial(coefficients: Iterable[int]) -> Polynomial:
    terms = list(coefficients)
    while terms and not terms[-1]:
        terms.pop()
    return tuple(terms)


def add(p: Polynomial, q: Polynomial) -> Polynomial:
    return polynomial([a + b for a, b in zip_longest(p, q, fillvalue=0)])


def subtract(p: Polynomial, q: Polynomial) -> Polynomial:
    return polynomial([a - b for a, b in zip_longest(p, q, fillvalue=0)])


def multiply(p: Polynomial, q: Polynomial) -> Polynomial:
    if not p or not q:
        return ()
    terms = [0] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            terms[i + j] += a * b
    return tuple(terms)


def sign_at(p: Polynomial, t: Fraction) -> int:
    value, power = 0, 1
    for coefficient in reversed(p):
        value = value * t.numerator + coefficient * power
        power *= t.denominator
    return (value > 0) - (value < 0)


@dataclass(frozen=True)
class Root:
    """The only root of `of` between `low` and `high`; if those are equal, that number."""

    of: Polynomial
    low: Fraction
    high: Fraction

    def sign(self, q: Polynomial) -> int:
        """The sign of q at this root, by the Sturm-Tarski theorem."""
        if self.low == self.high or len(q) < 2:
            return sign_at(q, self.low)
        chain = _sturm_sequence(self.of, multiply(_derivative(self.of), q))
        return _sign_changes(chain, self.low) - _sign_changes(chain, self.high)

    def __float__(self) -> float:
        low, high = self.low, self.high
        chain = _sturm_sequence(self.of, _derivative(self.of))
        at_low = _sign_changes(chain, low)
        while (high - low) * 2**54 > high:
            middle = (low + high) / 2
            if sign_at(self.of, middle) == 0:
                return float(middle)
            low, high = (middle, high) if _sign_changes(chain, middle) == at_low else (low, middle)
        return float(high)


ZERO = Root((), Fraction(0), Fraction(0))
ONE = Root((), Fraction(1), Fraction(1))


def roots_after_zero(p: Polynomial) -> list[Root]:
    """The distinct roots in (0, 1] of a polynomial; none for the zero polynomial."""
    while p and p[0] == 0:
        p = p[1:]
    roots = [ONE] if p and sum(p) == 0 else []
    while p and sum(p) == 0:  # divide by 1 - t, as Sturm's theorem allows no root at an end
        p = tuple(sum(p[: i + 1]) for i in range(len(p) - 1))
    if len(p) < 2:
        return roots
    chain = _sturm_sequence(p, _derivative(p))
    intervals = [(Fraction(0), Fraction(1))]
    while intervals:
        low, high = intervals.pop()
        count = _sign_changes(chain, low) - _sign_changes(chain, high)
        if count == 1:
            roots.append(Root(p, low, high))
        elif count > 1:
            middle = (low + high) / 2
            while sign_at(p, middle) == 0:
                middle = (low + middle) / 2
            intervals += [(low, middle), (middle, high)]
    return roots


def _derivative(p: Polynomial) -> Polynomial:
    return tuple(power * coefficient for power, coefficient in enumerate(p))[1:]


def _negated_remainder(p: Polynomial, q: Polynomial) -> Polynomial:
    """A positive multiple of -(p mod q), which stays in the integers."""
    scale, sign = abs(q[-1]), (1 if q[-1] > 0 else -1)
    while len(p) >= len(q):
        shifted = (0,) * (len(p) - len(q)) + q
        p = polynomial([a * scale - b * p[-1] * sign for a, b in zip(p, shifted)])
    common = gcd(*p)
    return tuple(-coefficient // common for coefficient in p)


def _sturm_sequence(p: Polynomial, q: Polynomial) -> list[Polynomial]:
    chain = [p]
    while q:
        chain.append(q)
        p, q = q, _negated_remainder(p, q)
    return chain


def _sign_changes(chain: list[Polynomial], t: Fraction) -> int:
    signs = [sign for p in chain if (sign := sign_at(p, t))]
    return sum(a != b for a, b in pairwise(signs))
