import numpy as np
import pytest

import engine
from tests.support import path, star


def gauss_integral(first, second, pieces=40):
    def samples(curve):
        sides = np.roll(curve, -1, axis=0) - curve
        shares = (np.arange(pieces) + 0.5)[:, None, None] / pieces
        return (curve + shares * sides).reshape(-1, 3), np.tile(sides / pieces, (pieces, 1))

    (p, dp), (q, dq) = samples(first), samples(second)
    offsets = p[:, None] - q[None]
    flux = (offsets * np.cross(dp[:, None], dq[None])).sum(-1)
    return (flux / np.linalg.norm(offsets, axis=-1) ** 3).sum() / (4 * np.pi)


@pytest.mark.parametrize("count", [10, 26, 33])
def test_the_linking_number_is_gauss_s_integral(count):
    spirals, _ = engine.example("linked", count)
    expected = gauss_integral(*np.array_split(spirals.positions, 2))
    assert engine.linking_number(spirals) == pytest.approx(expected, abs=0.05)


def test_theorem_2_the_linking_number_is_quadratic_and_the_bound_linear():
    for turns in (1, 2, 4, 8, 48, 96):
        spirals, parabola = engine.example("linked", 8 * turns + 2)
        assert abs(engine.linking_number(spirals)) == turns**2
        assert engine.linking_number(parabola) == 0
        assert engine.fewest_steps(spirals, parabola) == -(-turns // 24)


@pytest.mark.parametrize("count", range(1, 60))
def test_the_spirals_are_a_crossing_free_drawing_for_any_size(count):
    spirals, _ = engine.example("linked", count)
    assert engine.verify(engine.Morph(spirals.tree, [spirals.positions])).crossing_free


def test_degenerate_halves():
    line = engine.Drawing(path(8), [(x, 0) for x in range(8)])
    assert engine.linking_number(line) == 0
    touching = [(0, 0), (1, 2), (2, 0), (3, 0), (2, -1), (1, 0)]
    for bad in (engine.Drawing(path(6), touching), engine.layout(star(5))):
        with pytest.raises(engine.InputError):
            engine.linking_number(bad)
