"""The hierarchy may keep too many pairs, but must never lose one."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import engine
from engine.verifier import broad
from engine.verifier.narrow import Goal
from engine.verifier.parts import Parts
from tests.engine.verifier import oracle
from tests.support import path, random_tree, star


@cache
def crowd(seed):
    """A tree in motion, with how near all pairs of its parts come that must stay apart."""
    generator = np.random.default_rng(seed)
    tree = random_tree(45, seed) if seed % 2 else star(34)
    points = engine.layout(tree, "radial").positions
    frames = (points + generator.normal(0, 0.1, (2, *points.shape))).astype(np.float32)
    frames[1, ::2] = frames[0, ::2] if seed > 1 else frames[1, ::2] + 1
    parts = Parts(tree.edges)
    pairs = np.array(np.triu_indices(len(parts), 1))
    pairs = pairs[:, parts.must_stay_apart(*pairs)]
    return tree.edges, frames, pairs, oracle.distances(frames[:, parts.vertices(*pairs).T], 5)


@pytest.mark.parametrize("crowded", [0, math.inf])
@pytest.mark.parametrize("seed", range(4))
def test_the_hierarchy_keeps_every_pair_within_the_margin(seed, crowded, monkeypatch):
    monkeypatch.setattr(broad, "_CROWDED", crowded)
    monkeypatch.setattr(broad, "BATCH", 200)
    edges, frames, pairs, distances = crowd(seed)
    for margin in (*np.quantile(distances, [0.02, 0.2, 0.6]), 1e39):
        rows = broad.Hierarchy(Parts(edges), frames, False).candidates(Goal(margin * 1.000001))
        found = list(zip(*np.sort(np.hstack(list(rows))[1:], axis=0).tolist()))
        assert set(zip(*pairs[:, distances <= margin].tolist())) <= set(found)
        assert len(set(found)) == len(found) <= len(distances)


@pytest.mark.parametrize("margin", [0, 1])
def test_boxes_dismiss_just_what_is_apart_along_one_direction_at_both_ends(margin, monkeypatch):
    monkeypatch.setattr(broad, "_CROWDED", math.inf)
    frames = np.random.default_rng(0).integers(-9, 10, (3, 60, 3)).astype(np.float32)
    frames[2, :30] = frames[1, :30]
    parts = Parts(random_tree(60, 0).edges)
    pairs = np.array(np.triu_indices(len(parts), 1))
    pairs = pairs[:, parts.must_stay_apart(*pairs)]
    ends = np.concatenate([frames, -frames], axis=-1)[:, parts.vertices(*pairs)]
    apart = ends[:, :2].min(axis=1) - ends[:, 2:].max(axis=1) > margin
    near = ~(apart[:-1] & apart[1:]).any(axis=-1)
    near[1] &= (ends[1] != ends[2]).any(axis=(0, 2))  # the rest was seen in the step before
    steps, *found = np.hstack(list(broad.Hierarchy(parts, frames, False).candidates(Goal(margin))))
    found = sorted(zip(steps, *np.sort(found, axis=0)))
    assert found == [(step, *pairs[:, pair]) for step, pair in np.argwhere(near)]


@pytest.mark.parametrize("level", [1, 2])
def test_a_bundle_holds_its_members_exactly(level):
    ends = np.random.default_rng(level).normal(size=(32, 2, 2, 3)).astype(np.float32)
    exact = np.frompyfunc(Fraction, 1, 1)
    axes, radii = map(exact, broad._bundles(ends, level))
    members = exact(ends.astype(float)).reshape(-1, 2**level, 2, 2, 3).transpose(1, 3, 2, 4, 0)
    squares = ((members - axes) ** 2).sum(axis=3)
    assert (squares <= radii**2).all()
    assert level > 1 or (1.001 * squares.max(axis=(0, 1, 2)) > radii**2).all()


def test_rounding_never_parts_thin_bundles_that_end_up_touching():
    a0, along, across, stem = np.random.default_rng(0).integers(-(2**20), 2**20, (4, 3, 60))
    first = np.array([[a0, a0 + 3 * along]] * 2)
    second = np.array([[a0 + along + way, a0 + along + stem + way] for way in (across + stem, 0)])
    hierarchy = broad.Hierarchy(Parts(path(3).edges), np.zeros((2, 3, 3)), False)
    hierarchy._bundles[1] = np.concatenate([first, second], axis=-1).astype(float), np.zeros(120)
    kept, _ = hierarchy._near_as_bundles(1, np.arange(60), np.arange(60, 120), Goal())
    assert len(kept) == 60
