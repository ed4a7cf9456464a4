"""One crossing in a morph that has no other, wherever the search might lose it."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import engine
from engine.verifier import broad, keyframes, narrow, rational, search
from engine.verifier.parts import Parts
from tests.engine.verifier import oracle
from tests.support import path, random_tree, star

KINDS = ["Morph", "ExactMorph"]


def comb(teeth, steps, tooth, step, handle=0, drift=True):
    """A comb in which one tooth leans over the next, and sweeps through it in `step`."""
    spine = teeth + handle
    edges = [(i, i + 1) for i in range(spine - 1)] + [(handle + i, spine + i) for i in range(teeth)]
    points = [(4 * i, 0, 0) for i in range(-handle, teeth)] + [(4 * i, 4, 0) for i in range(teeth)]
    frames = np.tile(points, (steps + 1, 1, 1))
    frames[:, spine + tooth] += (6, 0, 1)
    frames[step + 1 :, spine + tooth, 2] = -2
    frames += drift * np.random.default_rng(0).integers(-9, 10, (steps + 1, 1, 3))
    return np.array(edges), frames


@cache
def planted(*shape):
    edges, frames = comb(*shape)
    (((step, *pair), time),) = oracle.first_touches(edges, frames).items()
    return edges, frames, (step, time, tuple(pair))


def crossing_of(kind, edges, frames):
    tree = engine.Tree(range(len(edges) + 1), edges)
    crossing = engine.verify(getattr(engine, kind)(tree, frames)).crossing
    return crossing and (crossing.step, pytest.approx(crossing.time, abs=1e-15), crossing.edges)


@pytest.mark.parametrize("drift", [False, True])
@pytest.mark.parametrize(("kind", "at_once"), [*(("Morph", n) for n in (0, 3)), (KINDS[1], 9)])
def test_in_every_step_of_every_chunk(kind, at_once, drift, monkeypatch):
    monkeypatch.setattr(search, "_PARTS_AT_ONCE", at_once * 7)  # the comb has 7 edges
    for step in range(7):
        edges, frames, expected = planted(4, 7, step % 3, step, 0, drift)
        assert crossing_of(kind, edges, frames) == expected
    assert crossing_of(kind, edges, frames[:-1]) is None


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("handle", [13, 14])  # 32 edges fill their slots, and 33 leave 31 empty
def test_at_every_tooth_in_small_batches_and_next_to_the_padding(kind, handle, monkeypatch):
    monkeypatch.setattr(broad, "BATCH", 13)
    for tooth in range(9):
        edges, frames, expected = planted(10, 1, tooth, 0, handle, True)
        assert crossing_of(kind, edges, frames) == expected


@pytest.mark.parametrize("offset", [-1, 0, 1])
def test_at_the_edge_of_a_chunk_at_full_size(offset):
    edge = search._PARTS_AT_ONCE // 128
    edges, frames = comb(64, edge + 2, 62, edge + offset, handle=1)
    assert Parts(edges).searched == 128
    touches = oracle.first_touches(edges, frames[edge + offset :][:2])
    (((_, *pair), time),) = touches.items()
    assert crossing_of("Morph", edges, frames) == (edge + offset, time, tuple(pair))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("tooth", [0, 8191])
def test_in_a_tree_of_several_batches_at_full_size(kind, tooth):
    edges, frames = comb(8193, 1, tooth, 0)
    assert Parts(edges).searched == 2 * narrow.BATCH + 1
    pair = (8192 + tooth, 8193 + tooth)
    time = oracle.first_touch(frames[:, edges[list(pair)].ravel()])
    assert crossing_of(kind, edges, frames) == (0, time, pair)


def test_a_crossing_at_every_place_in_every_batch_at_full_size():
    edges, frames = comb(200, 120, 0, 0)
    frames[:, 200::2] = frames[:, :200:2] + np.array([6, 4, 0])
    frames[:, 200::2, 2] += np.resize([1, -1], (121, 1))
    pairs = {key[1:] for key in oracle.first_touches(edges, frames[:2])}
    parts, found = Parts(edges), set()
    for steps, _, *both in search.Search(parts, frames.astype(np.float32), narrow.Goal()):
        found |= set(zip(steps, *np.sort(parts.edge[both], axis=0)))
    assert len(pairs) == 100 and found >= {(step, *pair) for step in range(120) for pair in pairs}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("steps", [0, 1, 3])
def test_a_crossing_that_stands_still_from_the_start(kind, steps):
    edges, frames = comb(5, steps, 3, steps, drift=False)
    frames[..., 2] = 0
    frames[1:, 5, 2] = 1
    assert crossing_of(kind, edges, frames) == (0, 0, (7, 8))
    assert crossing_of(kind, edges, frames[:1] + np.eye(10, 3, -6, dtype=int)) is None


@cache
def tangle(seed):
    """A small tree on a small grid that is clean at first, with all its touches."""
    generator = np.random.default_rng(seed)
    edges = [path(3), star(4), path(4), random_tree(6, seed)][seed % 4].edges
    edges = generator.permuted(generator.permutation(edges), axis=1)
    while True:
        frames = generator.integers(-2, 3, (3, len(edges) + 1, 3)) * (1, 1, seed % 5 == 0)
        if not oracle.first_touches(edges, frames[[0, 0]]):
            frames = np.roll(frames, seed, axis=-1)
            return edges, frames, oracle.first_touches(edges, frames)


@pytest.mark.parametrize("kind", KINDS)
def test_the_time_is_the_first_touch_of_the_named_edges(kind, monkeypatch):
    monkeypatch.setattr(keyframes, "_MOST_EXACT_TIMES", 1)
    monkeypatch.setattr(broad, "BATCH", 2)
    for edges, frames, touches in map(tangle, range(24)):
        crossing = crossing_of(kind, edges, frames)
        assert bool(crossing) == bool(touches)
        if crossing:
            step, time, pair = crossing
            assert step == min(touches)[0] and time == touches[(step, *pair)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("edges", [[(0, 1), (0, 2)], [(2, 0), (1, 0)], [(0, 1), (0, 2), (2, 3)]])
@pytest.mark.parametrize("lengths", [[(4, -1), (4, 9)], [(-1, 4), (9, 4)], [(4, -1), (1, 7)]])
def test_two_edges_that_overlap_one_way_and_then_the_other(kind, edges, lengths, monkeypatch):
    monkeypatch.setattr(keyframes, "_MOST_EXACT_TIMES", 1)
    # Along one line, one leaf passes the other, so each is on the other's edge for a while.
    frames = np.array([[(0, 0, 0), (x, 0, 0), (y, 0, 0), (y, 0, 9)] for x, y in lengths])
    frames = frames[:, : len(edges) + 1]
    touches = oracle.first_touches(np.array(edges), frames)
    step, time, pair = crossing_of(kind, edges, frames)
    assert time == touches[(step, *pair)]


@pytest.mark.parametrize(("early", "late"), [(0, 3), (3, 0), (1, 4), (4, 1)])
def test_the_first_step_is_reported_whichever_crossing_is_found_first(early, late, monkeypatch):
    monkeypatch.setattr(broad, "BATCH", 2)
    edges, frames, expected = planted(6, 5, early, 3, 0, False)
    frames = frames.copy()
    frames[:, 6 + late] = comb(6, 5, late, 4, drift=False)[1][:, 6 + late]
    assert crossing_of("Morph", edges, frames) == expected


@pytest.mark.parametrize(("early", "late"), [(0, 3), (3, 0)])
def test_of_two_crossings_at_nearly_one_time_the_earlier_is_reported(early, late):
    edges, frames, expected = planted(6, 1, early, 0, 0, False)
    frames = frames.astype(float)
    frames[:, 6 + late] = comb(6, 1, late, 0, drift=False)[1][:, 6 + late] + (0, 0, 1e-6)
    assert crossing_of("Morph", edges, frames) == expected


def test_the_earliest_of_a_few_crossings_is_the_one_reported():
    for edges, frames, touches in map(tangle, range(12)):
        crossing = crossing_of("Morph", edges, frames)
        earliest = min(((step, time) for (step, *_), time in touches.items()), default=None)
        assert (crossing and crossing[:2]) == earliest


@pytest.mark.parametrize("kind", KINDS)
def test_trees_of_one_and_two_vertices(kind):
    assert crossing_of(kind, [], [[(0, 0, 0)], [(1, 0, 0)]]) is None
    frames = [[(0, 0, 0), (x, 1 - x, 0)] for x in (0, 1)] + [[(0, 0, 0), (-3, 0, 0)]]
    assert crossing_of(kind, [(0, 1)], frames) == (1, 0.25, (0, 0))
    assert crossing_of(kind, [(0, 1)], frames[:2]) is None


@pytest.mark.parametrize("far", [0, 10**12, 10**18, 10**400], ids=lambda far: len(str(far)))
def test_rounding_to_floats_never_parts_what_touches_exactly(far):
    for numbers in np.random.default_rng(0).integers(-(10**6), 10**6, (5, 4, 3)):
        start, along, across, stem = numbers.astype(object) * Fraction(1, 999_983)
        last = far + start + np.array([0 * along, 3 * along, along + stem, along])
        first = last + np.outer([0, 0, 1, 1], across / 9 + stem)
        assert oracle.first_touch(np.array([first, last])) == 1
        assert crossing_of("ExactMorph", path(4).edges, [first, last]) == (0, 1, (0, 2))


@pytest.mark.parametrize("scale", [Fraction(1, 6), Fraction(7, 6**500)])
def test_scaling_one_axis_of_an_exact_morph_changes_nothing(scale):
    for edges, frames, touches in map(tangle, range(6)):
        moved = (frames.astype(object) + Fraction(1, 2)) * (scale, 1, 1)
        crossing = crossing_of("ExactMorph", edges, moved)
        assert bool(crossing) == bool(touches)
        assert not crossing or crossing[1] == touches[(crossing[0], *crossing[2])]


@pytest.mark.parametrize("far", [0, 10**400], ids=["near", "far"])
def test_a_roomy_exact_morph_needs_neither_roots_nor_bundles_of_ranks(far, monkeypatch):
    monkeypatch.setattr(broad, "_BUNDLES_THRESHOLD", 0)
    monkeypatch.delattr(broad, "Bundles")
    monkeypatch.setattr(broad, "_STRIPS_THRESHOLD", 0)
    monkeypatch.delattr(broad, "Strips")
    monkeypatch.delattr(rational, "segments_meet")
    frames = np.array([[(-4, 0, -4), (4, 0, 4), (x, 4, 3), (x, -4, 3)] for x in (-1, 1)], object)
    assert crossing_of("ExactMorph", path(4).edges, frames + far) is None


def test_an_exact_morph_of_numpy_integers():
    edges, frames, expected = planted(4, 7, 0, 0, 0, False)
    points = [[tuple(point) for point in frame] for frame in frames]
    assert crossing_of("ExactMorph", edges, points) == expected


@pytest.mark.parametrize("most", [1, 2, 3, 4])
def test_contacts_are_listed_up_to_a_limit(most):
    edges, frames = comb(4, 1, 1, 0)
    found = keyframes.contacts(edges, frames[[0, 1, 0, 1]].astype(np.float32), most)
    assert len(found) == min(most, 3) and set(found) <= {(step, 4, 5) for step in range(3)}


@pytest.mark.parametrize("kind", KINDS)
def test_progress_rises_through_the_steps(kind, monkeypatch):
    monkeypatch.setattr(search, "_PARTS_AT_ONCE", 1)
    edges, frames = comb(4, 4, 0, 4)
    heard = {}
    morph = getattr(engine, kind)(engine.Tree(range(8), edges), frames)
    report = engine.verify(morph, progress=lambda *news: heard.setdefault(news))
    assert list(heard) == [("Verifying", step / 4) for step in range(4)] and morph.report is report
