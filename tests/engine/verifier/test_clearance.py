"""The clearance is at most the truth, and at least 85% of it."""

import math
from functools import cache

import numpy as np
import pytest

import engine
from engine.verifier import broad, search
from engine.verifier.keyframes import near_pairs
from tests.engine.verifier import oracle
from tests.support import path, random_tree, star


def assert_bounds(tree, frames, truth):
    for at_once in (False, True):
        report = engine.verify(engine.Morph(tree, frames), clearance=at_once)
        assert report.crossing_free and 0.84999 * truth <= report.clearance <= truth


@cache
def wandering(seed):
    generator, tree = np.random.default_rng(seed), random_tree(9, seed)
    ends = oracle.unrelated(tree.edges)
    while True:
        frames = generator.random((9, 3)) + generator.normal(0, 0.08, (3, 9, 3))
        frames = frames.astype(np.float32)
        truth = min(oracle.distances(frames[step : step + 2, ends]).min() for step in (0, 1))
        if truth > 0.002:
            return tree, frames, truth


@pytest.mark.parametrize("bundles", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_of_random_morphs(seed, bundles, monkeypatch):
    if bundles:
        monkeypatch.setattr(broad, "_BUNDLES_THRESHOLD", 0)
        monkeypatch.setattr(broad, "_STRIPS_THRESHOLD", 0)
        monkeypatch.setattr(broad, "BATCH", 8)
    assert_bounds(*wandering(seed))


@pytest.mark.parametrize("scale", [2.0**-149, 2.0**-135, 2.0**-60, 1.0, 2.0**60, 2.0**124])
@pytest.mark.parametrize("seed", range(3))
def test_from_the_least_float32_to_the_greatest(seed, scale):
    tree = [path(3), path(4), star(4)][seed]
    corners = np.array([(-15, -15, -15), (15, -15, 15), (15, 15, -15), (-15, 15, 15)])
    frames = np.array([corners, corners + np.sign(corners) * -np.eye(4, 3)])[:, : len(tree)]
    truth = oracle.distances(frames[:, oracle.unrelated(tree.edges)]).min()
    assert_bounds(tree, frames * scale, truth * scale)


@pytest.mark.parametrize("gap", [1.1e38, 3e38])
def test_a_huge_gap_between_longer_edges(gap):
    frame = [(-3e38, 0, 0), (3e38, 0, 0), (0, 3e38, gap), (0, -3e38, gap)]
    assert_bounds(path(4), [frame], float(np.float32(gap)))


@pytest.mark.parametrize("gap", [2.0**-10, 2.0**-40])
def test_of_a_narrow_miss_that_lasts_an_instant(gap):
    frames = [[(0, 0, 0), (-1, 0, 0), (1, 1, z), (gap, 0, z)] for z in (1, -2)]
    assert_bounds(path(4), frames, gap)


@pytest.mark.parametrize("step", range(5))
def test_of_one_narrow_place_in_any_chunk(step, monkeypatch):
    monkeypatch.setattr(search, "_PARTS_AT_ONCE", 10)
    heights = np.where(np.arange(5) == step, 0.125, 1)
    assert_bounds(path(4), [[(-4, 0, 0), (4, 0, 0), (0, 4, z), (0, -4, z)] for z in heights], 0.125)


def test_of_one_edge_and_of_none():
    assert_bounds(path(2), [[(1, 1, 1), (1 + x, 3, 1)] for x in (5, -7)], 2)
    assert engine.verify(engine.Morph(path(1), [[(0, 0, 0)]])).clearance == math.inf


def test_below_what_floats_can_prove_it_is_zero():
    frame = [(-1, 0, 0), (1, 0, 0), (0, 1, 1e-30), (0, -1, 1e-30)]
    report = engine.verify(engine.Morph(path(4), [frame]), clearance=True)
    assert report.crossing_free and report.clearance == 0


@pytest.mark.parametrize("last", [1, -1])
def test_of_an_exact_morph(last):
    frames = [[(-1, 0, 0), (1, 0, 0), (0, 1, z), (0, -1, z)] for z in (2, last)]
    report = engine.verify(engine.ExactMorph(path(4), frames))
    assert (
        math.isnan(report.clearance) if last > 0 else report.clearance == 0
    ) and not report.tight


def test_near_pairs_are_those_within_the_distance_unless_too_many():
    points = np.array([(-4, 0, 0), (4, 0, 0), (0, 4, 1), (0, -4, 1)], dtype=np.float32)
    edges = path(4).edges
    assert sorted(near_pairs(edges, points, 1, most=1).ravel()) == [0, 1, 2, 3]
    assert near_pairs(edges, points, 0.99, most=0).shape == (4, 0)
    assert near_pairs(edges, points, 1, most=0) is None
