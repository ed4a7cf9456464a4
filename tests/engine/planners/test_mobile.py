import itertools
import random

import numpy as np
import pytest

import engine
from tests.engine.planners.changes.phylogenies import random_phylogeny, tree_of
from tests.support import (
    colliding_pairs,
    crossings_from_the_front,
    extent,
    random_tree,
    star,
    winding_drawing,
)


def phylogeny(tips, seed):
    return tree_of(random_phylogeny(tips, random.Random(seed)))


def waves_of(morph):
    return {name.partition(",")[0] for name in morph.step_names if name.startswith("Wave")}


def assert_is_clean(morph, *drawings):
    assert morph.report.crossing_free and morph.face_on == (0,) and not morph.notes
    assert crossings_from_the_front(morph) <= 0.5
    assert extent(morph.keyframes) <= 1.5 * extent(morph.keyframes[[0, -1]])
    for frame, drawing in zip(morph.keyframes[[0, -1]], drawings):
        np.testing.assert_allclose(
            frame[: len(drawing.tree)], drawing.fitted().positions, atol=1e-5
        )


@pytest.mark.parametrize("order", ["ladderized", "shuffled"])
@pytest.mark.parametrize("first", ["phylogram", "circular", "tidy", "unrooted"])
def test_another_order_between_any_layouts(first, order):
    for seed, second in enumerate(engine.LAYOUTS):
        tree = phylogeny(12, seed)
        ends = engine.layout(tree, first), engine.layout(tree, second, order=order)
        if second not in ("canonical", "binary"):
            assert_is_clean(engine.plan(*ends, "mobile"), *ends)


@pytest.mark.parametrize("seed", range(6))
def test_polytomies_and_drawings_of_ones_own_by_brute_force(seed):
    start = winding_drawing(8, seed) if seed % 2 else engine.layout(random_tree(9, seed), "tidy")
    morph = engine.plan(start, engine.layout(start.tree, order="shuffled", seed=seed), "mobile")
    assert not colliding_pairs(morph)


def test_ipctk_agrees():
    ipctk, tree = pytest.importorskip("ipctk"), random_tree(120, 0)
    morph = engine.plan(engine.layout(tree), engine.layout(tree, order="shuffled"), "mobile")
    frames = morph.keyframes.astype(float)
    mesh = ipctk.CollisionMesh(frames[0], morph.edges)
    assert len(waves_of(morph)) > 3
    assert all(ipctk.is_step_collision_free(mesh, *step) for step in itertools.pairwise(frames))


def test_only_the_clade_whose_order_changes_turns():
    tree = engine.Tree(range(7), [(0, 1), (0, 2), (1, 3), (1, 4), (2, 5), (2, 6)], root=0)
    start = engine.layout(tree, "tidy")
    end = engine.Drawing(tree, start.positions[[0, 1, 2, 4, 3, 5, 6]])
    morph = engine.plan(start, end, "mobile")
    assert waves_of(morph) == {"Wave 1"}
    assert np.flatnonzero(morph.keyframes[..., 2].any(axis=0)).tolist() == [3, 4]


def test_one_embedding_needs_no_turn():
    tree = phylogeny(12, 0)
    ends = engine.layout(tree, "phylogram"), engine.layout(tree, "circular")
    assert (engine.plan(*ends, "mobile").keyframes == engine.plan(*ends, "glide").keyframes).all()


def test_too_many_waves_become_hops_with_a_note(monkeypatch):
    monkeypatch.setattr("engine.planners.methods.MOST_WAVES", 3)
    ends = engine.layout(star(30)), engine.layout(star(30), order="shuffled")
    morph = engine.plan(*ends, "mobile")
    assert "waves, so they hop" in morph.notes[0] and not morph.face_on and not waves_of(morph)
    assert morph.report.crossing_free
