from fractions import Fraction
from functools import cache, reduce
from itertools import combinations_with_replacement

import numpy as np
import pytest

from engine.verifier.exact import first_contact
from engine.verifier.polynomial import multiply, roots_after_zero
from tests.engine.verifier import oracle


@cache
def queries(dimensions, points):
    """On a small grid, where parallel, coplanar and grazing motion are common."""
    generator = np.random.default_rng([dimensions, points])
    ends = generator.integers(-2, 3, (60, 2, 4, 3))
    ends[..., dimensions:] = 0
    ends[:, :, 1 : 2 * points : 2] = ends[:, :, 0 : 2 * points : 2]
    ends = [np.roll(query, turn, axis=-1) for turn, query in enumerate(ends)]
    return ends, [oracle.first_touch(query) for query in ends]


@pytest.mark.parametrize(("dimensions", "points"), [(3, 0), (2, 0), (2, 1), (1, 0), (1, 1), (1, 2)])
def test_the_first_contact_is_the_oracles(dimensions, points):
    ends, times = queries(dimensions, points)
    assert None in times and any(times)
    for query, time in zip(ends, times):
        assert first_contact(query) == (time and pytest.approx(time, rel=3e-16, abs=0))


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 0, 2, 3), (2, 3, 0, 1), (2, 3, 1, 0)])
@pytest.mark.parametrize("reach", [0, Fraction(1, 10**30)])
def test_each_end_can_be_the_one_that_grazes(order, reach):
    ends = np.array([[(0, reach, z), (0, 1, z), (-1, 0, 0), (1, 0, 0)] for z in (1, -3)])[:, order]
    assert first_contact(ends) == oracle.first_touch(ends) == (None if reach else 1 / 4)


def test_roots_are_found_once_each_and_signs_there_are_exact():
    numbers = [Fraction(n, 12) for n in (-1, 0, 3, 4, 5, 6, 9, 11, 12)]
    for index, roots in enumerate(combinations_with_replacement(numbers, 3)):
        cubic = reduce(multiply, [(-x.numerator, x.denominator) for x in roots], ((-1) ** index,))
        found = sorted(roots_after_zero(cubic), key=float)
        inside = sorted({x for x in roots if 0 < x <= 1})
        assert list(map(float, found)) == pytest.approx(inside, rel=2e-16, abs=0)
        for root, x in zip(found, inside):
            assert root.sign((-1, 3)) == np.sign(3 * x - 1)
            assert root.sign((-3, 10, -8)) == np.sign(-3 + 10 * x - 8 * x * x)
            assert (root.sign(()), root.sign((-5,))) == (0, -1)


def test_roots_that_are_irrational_or_not_real():
    (root,) = roots_after_zero((-1, 0, 2))
    assert float(root) == pytest.approx(0.5**0.5, rel=2e-16, abs=0)
    assert [root.sign((-(10**40) + shift, 0, 2 * 10**40)) for shift in (-1, 0, 1)] == [-1, 0, 1]
    assert [roots_after_zero(p) for p in ((), (3,), (1, -3, 3), (0, 0, 1))] == [[]] * 4
