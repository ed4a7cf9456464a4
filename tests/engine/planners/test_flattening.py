import numpy as np
import pytest

import engine
from engine.planners import flattening
from tests.support import colliding_pairs, path

TILT = np.array([[0.8, 0.36, 0.48], [0, 0.8, -0.6], [-0.6, 0.48, 0.64]])


def noisy(drawing, noise, seed=0):
    heights = np.random.default_rng(seed).normal(0, 10 * noise, len(drawing.tree))
    return engine.Drawing(drawing.tree, drawing.positions + np.outer(heights, (0, 0, 1)))


def rounded(drawing):
    return engine.Drawing(drawing.tree, (drawing.positions @ TILT).round(4))


def assert_joins(morph, start, end):
    ends = np.array([start.positions, end.positions], dtype=np.float32)
    assert (morph.keyframes[[0, -1]] == ends).all() and morph.report.crossing_free


@pytest.mark.parametrize("method", ["dance", "glide", "short"])
@pytest.mark.parametrize("kind", ["noisy start", "noisy end", "both noisy", "rounded"])
def test_a_nearly_flat_drawing_gets_the_morph_of_a_flat_one(kind, method):
    flat = start, end = engine.example("random", 150)
    start, end = {
        "noisy start": (noisy(start, 1e-5), end),
        "noisy end": (start, noisy(end, 1e-5)),
        "both noisy": (noisy(start, 1e-4), noisy(end, 1e-4, 1)),
        "rounded": (rounded(start), end),
    }[kind]
    morph, peer = engine.plan(start, end, method, fit=False), engine.plan(*flat, method)
    assert_joins(morph, start, end)
    assert morph.steps <= peer.steps + 2 and not morph.notes and not morph.report.tight
    assert not any("Unfold" in name for name in morph.step_names)


def test_flattening_is_a_step_of_its_own_where_it_cannot_ride_along(monkeypatch):
    monkeypatch.setattr(flattening.StepJudge, "accepts", lambda *_: False)
    start, end = (noisy(drawing, 1e-3) for drawing in engine.example("random", 12))
    morph = engine.plan(start, end, fit=False)
    assert_joins(morph, start, end)
    assert morph.step_names[:: morph.steps - 1] == ("Flatten", "Flatten, reversed")
    assert not colliding_pairs(morph) and not np.ptp(morph.keyframes[1, :, 2])


@pytest.mark.parametrize("method", ["dance", "glide", "short"])
def test_two_drawings_with_one_shadow(method):
    flat = engine.example("random", 30)[0]
    for start, end in ((noisy(flat, 1e-4), noisy(flat, 1e-4, 1)), (noisy(flat, 1e-4),) * 2):
        assert_joins(engine.plan(start, end, method, fit=False), start, end)


def test_a_low_bridge_is_not_flattened():
    points = [(0, 0, 0), (4, 4, 0), (4, 0, 0.01), (0, 4, 0.01), (-1, 2, 0)]
    morph = engine.plan(engine.Drawing(path(5), points))
    assert morph.step_names[0].startswith("Unfold") and not colliding_pairs(morph)
