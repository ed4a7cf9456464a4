from functools import cache

import numpy as np
import pytest

import engine
from engine.verifier import broad, search
from engine.verifier.keyframes import contacts
from tests.support import colliding_pairs, path, random_tree, sampled_clearance, star


def test_a_crossing_that_lasts_one_instant():
    def frame(z):
        return [(-1, 0, 0), (1, 0, 0), (0, 1, z), (0, -1, z)]

    morph = engine.Morph(path(4), [frame(2), frame(1), frame(-2)])
    report = engine.verify(morph)
    assert report.crossing == engine.Crossing(1, pytest.approx(1 / 3, abs=1e-15), (0, 2))
    assert (report.crossing_free, report.clearance) == (False, 0)
    assert sampled_clearance(morph) > 0.1  # which is why sampling decides nothing


def test_a_flat_tween_of_a_mirrored_tree():
    start = engine.layout(random_tree(30, 0)).positions
    report = engine.verify(engine.Morph(random_tree(30, 0), [start, start * (-1, 1, 1)]))
    assert report.crossing.time == 0.5


def test_a_fold_of_one_edge_onto_its_neighbour():
    morph = engine.Morph(path(3), [[(0, 0, 0), (2, 0, 0), (1, y, 0)] for y in (1, -3)])
    crossing = engine.verify(morph).crossing
    assert crossing == engine.Crossing(0, 0.25, (0, 1))
    assert "'0'-'1' overlaps edge '1'-'2'" in crossing.describe(morph.tree)


def test_a_lone_edge_that_shrinks_to_nothing():
    morph = engine.Morph(path(2), [[(0, 0, 0), (x, x, 0)] for x in (1, -1)])
    assert engine.verify(morph).crossing == engine.Crossing(0, 0.5, (0, 0))


def test_a_crossing_that_never_moves():
    frame = [(-1, 0, 0), (1, 0, 0), (0, 1, 0), (0, -1, 0)]
    for frames in ([frame], [frame] * 3):
        assert engine.verify(engine.Morph(path(4), frames)).crossing.time == 0


def test_a_near_miss_is_free_but_tight():
    frames = [[(-1, 0, 0), (1, 0, 0), (x, 1, 1e-10), (x, -1, 1e-10)] for x in (-0.5, 0.5)]
    report = engine.verify(engine.Morph(path(4), frames))
    assert report.crossing_free and report.tight and 8.49e-11 <= report.clearance <= 1e-10


@cache
def scrambled(seed):
    generator = np.random.default_rng(seed)
    tree = star(40) if seed % 3 == 0 else random_tree(40, seed)
    start = np.round(engine.layout(tree, "radial").positions * 4)
    moves = generator.integers(-2, 3, (2, 40, 3)) * (1, 1, seed % 2)
    morph = engine.Morph(tree, [start, start + moves[0], start + moves.sum(axis=0)])
    return tree, morph.keyframes, colliding_pairs(morph)


@pytest.mark.parametrize("bundles", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_broad_phase_loses_no_pair(seed, bundles, monkeypatch):
    if bundles:
        monkeypatch.setattr(broad, "_BUNDLES_THRESHOLD", 0)
        monkeypatch.setattr(broad, "_STRIPS_THRESHOLD", 0)
        monkeypatch.setattr(broad, "BATCH", 32)
        monkeypatch.setattr(search, "_PARTS_AT_ONCE", 1)
    tree, frames, expected = scrambled(seed)
    morph = engine.Morph(tree, frames)
    found = set(contacts(morph.edges, morph.keyframes, 10**6))
    # What stands still is reported only in the step in which it came to rest.
    assert found <= expected
    for first, second in {pair[1:] for pair in expected} - {pair[1:] for pair in found}:
        # A fold whose far end has another edge is reported as that edge's crossing.
        ends = morph.edges[[first, second]].ravel()
        assert len(set(ends)) == 3 and (tree.degrees[ends] > 1).sum() > 2
    crossing = engine.verify(morph).crossing
    assert (crossing and crossing.step) == min((step for step, _, _ in expected), default=None)


@pytest.mark.parametrize("shape", [path, star])
def test_the_work_on_deep_and_wide_trees_is_far_from_quadratic(shape, monkeypatch):
    morph = engine.plan(engine.Drawing(shape(4000)), verify=False)
    tested, unproved_pairs = [], search.unproved_pairs

    def counting(motion, goal):
        tested.append(motion.shape[-1])
        return unproved_pairs(motion, goal)

    monkeypatch.setattr(search, "unproved_pairs", counting)
    assert engine.verify(morph).crossing_free
    assert sum(tested) < 100 * 4000 * morph.steps  # of 2,000 times as many pairs as vertices
