"""Crossings that only one of the verifier's special cases can find."""

import numpy as np
import pytest

import engine
from tests.support import star


@pytest.mark.parametrize("degree", range(2, 14))
def test_each_leaf_of_a_hub_is_stopped_by_its_neighbour(degree):
    """A short leaf edge sweeps through a long one, so only its tip ever touches."""
    points = np.array([(0, 0, 0), *((8 * k, 64, 0) for k in range(degree))], dtype=float)
    for leaf in range(1, degree + 1):
        other = leaf % degree + 1
        frames = np.array([points, points])
        frames[:, leaf] = points[other] / 2 + [(0, 0, 1), (0, 0, -1)]
        crossing = engine.verify(engine.Morph(star(degree + 1), frames)).crossing
        assert crossing and set(crossing.edges) == {leaf - 1, other - 1} and crossing.time == 0.5


@pytest.mark.parametrize("step", range(7))
def test_each_step_of_each_scene_counts(step):
    """The edge to e is there from keyframe 3 on. In one step, d passes through the first edge."""
    frames = np.tile([(0, 0, 0), (4, 0, 0), (4, 4, 0), (1, -2, 1), (0, -9, 0)], (8, 1, 1))
    frames[step + 1 :, 3, 2] = -1
    edges, spans = [(0, 1), (1, 2), (2, 3), (0, 4)], [(0, 7)] * 3 + [(3, 7)]
    crossing = engine.verify(engine.ChangingMorph("abcde", edges, spans, frames)).crossing
    assert crossing and (crossing.step, crossing.edges) == (step, (0, 2))


@pytest.mark.parametrize(("height", "is_clean"), [(0, False), (1, True)])
def test_an_edge_that_ends_at_a_stop_must_miss_one_that_begins_there(height, is_clean):
    frames = np.tile([(0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, height)], (3, 1, 1))
    edges, spans = [(0, 1), (0, 2), (1, 3)], [(0, 2), (0, 1), (1, 2)]
    report = engine.verify(engine.ChangingMorph("abcd", edges, spans, frames, stops=[1]))
    assert report.crossing_free == is_clean
    assert is_clean or (report.crossing.step, report.crossing.edges) == (1, (1, 2))
