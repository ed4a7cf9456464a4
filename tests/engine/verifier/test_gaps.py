"""A certificate may fail, but must never prove more room than there is."""

from functools import cache

import numpy as np
import pytest

import engine
from engine.verifier import gaps, narrow
from engine.verifier.judge import StepJudge, _seen_within, too_close
from tests.engine.verifier import oracle
from tests.support import random_tree


@cache
def pairs(speed):
    """Ends as the verifier takes them, and how near each pair comes."""
    generator = np.random.default_rng(0)
    ends = generator.normal(size=(300, 4, 3)) + speed * generator.normal(size=(2, 300, 4, 3))
    ends[:, :30, 1] = ends[:, :30, 0]
    ends[:, 20:50, 3] = ends[:, 20:50, 2]
    return ends.transpose(0, 2, 3, 1), oracle.distances(ends)


def given_up(motion, goal):
    return sorted(pair for found, _ in narrow.unproved_pairs(motion, goal) for pair in found)


@pytest.mark.parametrize("scale", [2.0**-140, 1.0, 2.0**126])
def test_the_closest_offset_is_the_shortest(scale):
    ends, distances = pairs(0)
    offsets = gaps.closest_offset(gaps.motion_of(ends * scale)[0])
    assert gaps.length(offsets) / scale == pytest.approx(distances)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_direction_proves_no_more_than_it_shows_at_any_time(count):
    ends, _ = pairs(1)
    controls = np.random.default_rng(count).normal(size=(count, 3, 300))
    t = np.linspace(0, 1, 21)[:, None, None]
    weights = [[1 + 0 * t], [1 - t, t], [(1 - t) ** 2, 2 * t * (1 - t), t**2]][count - 1]
    direction = sum(w * c for w, c in zip(weights, controls))
    direction /= np.linalg.norm(controls, axis=1).max(axis=0)
    heights = [
        (((1 - t) * (ends[0, b] - ends[0, a]) + t * (ends[1, b] - ends[1, a])) * direction).sum(1)
        for a in (0, 1)
        for b in (2, 3)
    ]
    proved, seen = gaps._gap(gaps.motion_of(ends), list(controls)), np.min(heights, axis=(0, 1))
    assert (proved <= seen + 1e-12).all() and np.isclose(proved, seen).mean() > 0.3


def test_a_gap_equal_to_what_is_needed_is_not_proved():
    motion = gaps.motion_of(
        np.array([[(0.0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)]] * 2)[..., None]
    )
    offset = gaps.closest_offset(motion[0])
    assert [len(gaps.unproved(motion, offset, np.array([x]))) for x in (1, 1 - 1e-15)] == [1, 0]


@pytest.mark.parametrize("size", [-8.0, 8.0])
def test_the_rounding_bound_covers_twenty_roundings_of_the_largest_sum(size):
    bounds = gaps.rounding_bound(np.eye(18).reshape(2, 3, 3, 18) * size) / 8
    assert bounds.shape == (18,) and (bounds >= 20 * 3**1.5 * 2.0**-53).all()
    assert (bounds < 2e-14).all()


@pytest.mark.parametrize("size", [0, 1e-320, 1e-160])
def test_underflow_never_parts_segments_that_touch(size):
    ends = np.array([[(1, -1, 0), (1, 1, 0), (1, 0, y), (1, 0, y + 1)] for y in (1, 0)])
    assert engine.edges_collide(*(ends * (1, size, size))[:, None]).all()
    assert gaps.rounding_bound(gaps.motion_of(ends[..., None] * size)) > 1e-300


def test_turning_directions_stay_at_right_angles_to_their_segments():
    motion = gaps.motion_of(pairs(1)[0][..., 50:])
    offset, (u, v, _) = gaps.closest_offset(motion.mean(axis=0)), 2 * motion[0] + motion[1]
    for turning, weights, segments in (
        (gaps._across_first, (2, 1), [u]),
        (gaps._across_second, (2, 1), [v]),
        (gaps._across_both, (4, 4, 1), [u, v]),
    ):
        controls = np.array(turning(motion, offset))
        at_a_third = np.tensordot(weights, controls, 1)
        assert np.abs((at_a_third * segments).sum(axis=1)).max() < 1e-9
        halfway = controls.sum(axis=0) + controls[1:-1].sum(axis=0)
        assert ((halfway * offset).sum(axis=0) > 0).all()


def test_rounding_never_parts_segments_that_end_up_touching():
    a0, along, across, stem = np.random.default_rng(0).integers(-(2**40), 2**40, (4, 60, 3))
    after = np.stack([a0, a0 + 3 * along, a0 + along, a0 + along + stem], axis=1)
    before = after + (across + stem)[:, None] * np.array([0, 0, 1, 1])[:, None]
    assert engine.edges_collide(before, after).all() and engine.edges_collide(after, before).all()


@pytest.mark.parametrize("speed", [0, 0.1, 1])
@pytest.mark.parametrize("halvings", [0, 1, 10])
def test_every_pair_within_the_margin_is_given_up_once(speed, halvings):
    ends, distances = pairs(speed)
    wide = distances > 0.01
    motion = gaps.motion_of(ends[..., wide]) / distances[wide]
    goal = narrow.Goal(1.00001, give_up=1.00001, halvings=halvings)
    assert given_up(motion, goal) == list(range(wide.sum()))


def test_pairs_are_given_up_and_not_dropped_when_memory_is_short(monkeypatch):
    monkeypatch.setattr(narrow, "_MOST_INTERVALS", 100)
    ends, distances = pairs(1)
    found = given_up(gaps.motion_of(ends), narrow.Goal(0.5, halvings=48))
    assert set(found) >= set(np.flatnonzero(distances <= 0.5))


@pytest.mark.parametrize("speed", [0.1, 1])
@pytest.mark.parametrize("size", [0.01, 100])
def test_a_group_is_too_close_if_one_pair_is_within_its_own_margin(speed, size):
    ends, distances = pairs(speed)
    ends, distances = ends[..., distances > 0.01] * size, distances[distances > 0.01] * size
    index = np.arange(len(distances))
    within = index % 5 == 1
    margins = distances * np.where(within, 1.00001, 0.8)
    close = too_close(ends, margins, index // 2, 160)
    assert np.flatnonzero(close).tolist() == (index[within] // 2).tolist()


def test_a_gap_of_just_the_margin_is_too_close():
    ends = np.array([[(0.0, 0, 0), (1, 0, 0), (0, 2, 0), (1, 2, 0)]] * 2)[..., None]
    assert too_close(ends, np.array([2.0]), np.array([0]), 1).tolist() == [True]


def test_the_quick_look_finds_most_crossings_and_nothing_that_keeps_the_margin():
    ends, distances = pairs(1)
    motion = gaps.motion_of(ends)
    assert (distances[_seen_within(motion, 0.3)] <= 0.3).all()
    assert len(_seen_within(motion, 1e-8)) > 0.8 * (distances < 1e-5).sum() > 20


def test_the_margin_follows_its_share_of_the_least_distance():
    fixed, following = narrow.Goal(3.0), narrow.Goal(3.0, share=0.25)
    for distance in (20, 8, 10):
        fixed.observe(distance)
        following.observe(distance)
    assert (fixed.margin, following.margin) == (3, 2)


@cache
def step(seed):
    generator = np.random.default_rng(seed)
    edges = random_tree(12, seed).edges
    ends = oracle.unrelated(edges)
    while True:
        frames = generator.random((12, 3)) + generator.normal(0, 0.02, (2, 12, 3))
        distances = oracle.distances(frames.astype(np.float32)[:, ends])
        if distances.min() > 0.002:
            return edges, frames, ends, distances


@pytest.mark.parametrize("seed", range(3))
def test_the_judge_accepts_a_step_only_with_the_margin(seed):
    edges, frames, ends, distances = step(seed)
    judge, least = StepJudge(edges), distances.min()
    answers = [judge.accepts(*frames, share * least) for share in (0.9, 1.0001, 1.0001, 9, 0.9)]
    assert answers == [True, False, False, False, True]
    assert judge.offenders(*frames, 0.9 * least).tolist() == []
    named = edges[judge.offenders(*frames, 0.1)].tolist()
    close = [pair for pair in ends[distances <= 0.1].tolist() if pair[0] != pair[1]]
    assert close and all(pair[:2] in named and pair[2:] in named for pair in close)
