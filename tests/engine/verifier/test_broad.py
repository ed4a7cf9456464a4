"""The hierarchy may keep too many pairs, but must never lose one."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import engine
from engine.verifier import broad
from engine.verifier.hulls import Bundles, Strips, best_projection
from engine.verifier.narrow import Goal
from engine.verifier.parts import Parts
from tests.engine.verifier import oracle
from tests.support import path, random_tree, star

LEVEL = np.array([1, 1j, 0])


def wanted_pairs(parts):
    """By the rule itself: edges without a common vertex, and tips with their neighbour's edges."""
    ends = [{a, b} for a, b in zip(parts.tails.tolist(), parts.heads.tolist())]
    pairs = [
        (i, j)
        for i, j in combinations(range(len(parts)), 2)
        if not ends[i] & ends[j] and (len(ends[j]) == 2 or ends[i] & ends[parts.edge[j]])
    ]
    return np.array(pairs).T


@cache
def crowd(seed):
    """A tree in motion, with how near all pairs of its parts come that must stay apart."""
    generator = np.random.default_rng(seed)
    tree = random_tree(45, seed) if seed % 2 else star(34)
    points = engine.layout(tree, "radial").positions
    frames = (points + generator.normal(0, 0.1, (2, *points.shape))).astype(np.float32)
    frames[1, ::2] = frames[0, ::2] if seed > 1 else frames[1, ::2] + 1
    parts = Parts(tree.edges)
    pairs = wanted_pairs(parts)
    return tree.edges, frames, pairs, oracle.distances(frames[:, parts.vertices(*pairs).T], 5)


@pytest.mark.parametrize("busy", [0, math.inf])
@pytest.mark.parametrize("crowded", [0, math.inf])
@pytest.mark.parametrize("seed", range(4))
def test_the_hierarchy_keeps_every_pair_within_the_margin(seed, crowded, busy, monkeypatch):
    monkeypatch.setattr(broad, "_BUNDLES_THRESHOLD", crowded)
    monkeypatch.setattr(broad, "_STRIPS_THRESHOLD", busy)
    monkeypatch.setattr(broad, "BATCH", 200)
    edges, frames, pairs, distances = crowd(seed)
    for margin in (*np.quantile(distances, [0.02, 0.2, 0.6]), 1e39):
        hierarchy = broad.Hierarchy(Parts(edges), frames, False, best_projection(frames[0]))
        rows = hierarchy.candidates(Goal(margin * 1.000001))
        found = list(zip(*np.sort(np.hstack(list(rows))[1:], axis=0).tolist()))
        assert set(zip(*pairs[:, distances <= margin].tolist())) <= set(found)
        assert len(set(found)) == len(found) and set(found) <= set(zip(*pairs.tolist()))


@pytest.mark.parametrize("small", [0, 3, 8])
@pytest.mark.parametrize("margin", [0, 1])
def test_boxes_dismiss_just_what_is_apart_along_one_axis_at_both_ends(margin, small, monkeypatch):
    monkeypatch.setattr("engine.verifier.parts._SMALL_HUB", small)
    monkeypatch.setattr(broad, "_BUNDLES_THRESHOLD", math.inf)
    monkeypatch.setattr(broad, "_STRIPS_THRESHOLD", math.inf)
    frames = np.random.default_rng(0).integers(-9, 10, (3, 60, 3)).astype(np.float32)
    frames[2, :30] = frames[1, :30]
    parts = Parts(random_tree(60, 0).edges)
    pairs = wanted_pairs(parts)
    ends = np.concatenate([frames, -frames], axis=-1)[:, parts.vertices(*pairs)]
    apart = ends[:, :2].min(axis=1) - ends[:, 2:].max(axis=1) > margin
    near = ~(apart[:-1] & apart[1:]).any(axis=-1)
    # What stands still was seen in the step before. The few listed pairs are looked at anyway.
    near[1] &= (ends[1] != ends[2]).any(axis=(0, 2)) | (pairs[1] >= parts.searched)
    hierarchy = broad.Hierarchy(parts, frames, False, LEVEL)
    steps, *found = np.hstack(list(hierarchy.candidates(Goal(margin))))
    found = sorted(zip(steps, *np.sort(found, axis=0)))
    assert found == [(step, *pairs[:, pair]) for step, pair in np.argwhere(near)]


def test_strips_dismiss_the_long_slanted_edges_that_boxes_cannot(monkeypatch):
    teeth = np.arange(200)
    edges = np.vstack([path(200).edges, np.column_stack([teeth, 200 + teeth])])
    spine = np.outer(teeth, (1, -1, 0))
    frames = np.array([np.vstack([spine, spine + np.array([500, 500, 0])])] * 2, dtype=np.float32)

    def count(busy):
        monkeypatch.setattr(broad, "_STRIPS_THRESHOLD", busy)
        rows = broad.Hierarchy(Parts(edges), frames, False, LEVEL).candidates(Goal(0.1))
        return sum(batch.shape[1] for batch in rows)

    assert count(0) < count(math.inf) / 20


@pytest.mark.parametrize("in_line", [False, True])
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_no_strips_are_parted_whose_members_touch_in_the_shadow(scale, in_line):
    """Whole numbers, so that the second of each pair starts exactly on the first."""
    generator = np.random.default_rng(0)
    start, along, stem = generator.integers(-(2**18), 2**18, (3, 64, 3))
    stem = along if in_line else stem
    first = np.stack([start, start + 3 * along], axis=1)
    second = np.stack([start + along, start + along + stem], axis=1)
    ends = np.concatenate([first, second])[:, :, None].repeat(2, axis=2)
    ends = np.ldexp(ends, int(math.log2(scale))).astype(np.float32)
    strips = Strips(ends, best_projection(generator.normal(size=(9, 3))), 7)
    for level in range(7):
        groups = np.arange(64 >> level)
        assert len(strips.near(level, groups, groups + len(groups), 0.0)) == len(groups)


@pytest.mark.parametrize("level", [0, 1, 2])
@pytest.mark.parametrize("angle", [0, 0.3, math.pi / 2, 2.5])
def test_strips_find_the_gap_between_parallel_edges_on_a_tilted_floor(angle, level):
    along, across = np.array([1, 1j]) * np.exp(1j * angle)
    shadows = np.array([[k * across, k * across + 40 * along] for k in range(8)])
    points = np.stack([shadows.real, 0.6 * shadows.imag, 0.8 * shadows.imag], axis=-1)
    strips = Strips(points[:, :, None].repeat(2, axis=2), best_projection(points.reshape(-1, 3)), 3)
    pair = np.array([0]), np.array([1])
    assert [len(strips.near(level, *pair, margin)) for margin in (0.999, 1.001)] == [0, 1]


@pytest.mark.parametrize("level", [1, 2])
def test_a_bundle_holds_its_members_exactly(level):
    ends = np.random.default_rng(level).normal(size=(32, 2, 2, 3)).astype(np.float32)
    exact = np.frompyfunc(Fraction, 1, 1)
    bundles = Bundles(ends, 2**level)
    axes, radii = exact(bundles.axes), exact(bundles.radii)
    members = exact(ends.astype(float)).reshape(-1, 2**level, 2, 2, 3).transpose(1, 3, 2, 4, 0)
    squares = ((members - axes) ** 2).sum(axis=3)
    assert (squares <= radii**2).all()
    assert level > 1 or (1.001 * squares.max(axis=(0, 1, 2)) > radii**2).all()


def test_rounding_never_parts_thin_bundles_that_end_up_touching():
    a0, along, across, stem = np.random.default_rng(0).integers(-(2**20), 2**20, (4, 3, 60))
    first = np.array([[a0, a0 + 3 * along]] * 2)
    second = np.array([[a0 + along + way, a0 + along + stem + way] for way in (across + stem, 0)])
    bundles = Bundles(np.concatenate([first, second], axis=-1).transpose(3, 1, 0, 2), 1)
    assert len(bundles.near(np.arange(60), np.arange(60, 120), 0.0)) == 60
