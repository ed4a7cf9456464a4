import itertools
import re

import numpy as np
import pytest

import engine
from engine.planners.glide import constraints, hops, sibling_order
from tests.support import (
    colliding_pairs,
    ease_of,
    extent,
    mirrored,
    path,
    random_tree,
    star,
    winding_drawing,
)


def shuffled(tree, name="radial", seed=0):
    return engine.layout(tree, name, order="shuffled", seed=seed)


def fell_back(morph):
    return any("fell back" in note for note in morph.notes)


def assert_is_easy(morph):
    travel, distortion, room = ease_of(morph)
    assert travel <= 2.5 and distortion <= 2 and room >= 0.25 and not fell_back(morph)


def assert_joins(morph, *drawings):
    for stop, drawing in zip(morph.stops, drawings):
        np.testing.assert_allclose(morph.keyframes[stop], drawing.fitted().positions, atol=1e-5)
    assert extent(morph.keyframes) <= 1.5 * extent(morph.keyframes[list(morph.stops)])


@pytest.mark.parametrize("seed", range(12))
def test_small_winding_trees_by_brute_force(seed):
    start = winding_drawing(2 + seed, seed)
    end = shuffled(start.tree, engine.LAYOUTS[seed % 6], seed)
    morph = engine.plan(start, end, "glide")
    assert_joins(morph, start, end)
    assert not colliding_pairs(morph)


def test_nine_pairs_of_layouts_in_ten_are_easy_to_follow():
    tree, easy = random_tree(80, 1), []
    # The entries of charts and lists go straight, and their connectors keep no shape.
    layouts = [name for name in engine.LAYOUTS if name not in ("chart", "indented")]
    for first, second in itertools.combinations_with_replacement(layouts, 2):
        morph = engine.plan(engine.layout(tree, first), shuffled(tree, second), "glide")
        travel, distortion, room = ease_of(morph)
        easy.append(travel <= 2.5 and distortion <= 2 and room >= 0.25 and not fell_back(morph))
    assert np.mean(easy) >= 0.9


def test_ipctk_agrees_on_a_larger_one():
    ipctk = pytest.importorskip("ipctk")
    morph = engine.plan(*engine.example("spanning", 400), "glide")
    frames = morph.keyframes.astype(float)
    mesh = ipctk.CollisionMesh(frames[0], morph.edges)
    assert all(ipctk.is_step_collision_free(mesh, *step) for step in itertools.pairwise(frames))
    assert_is_easy(morph)


def test_it_stays_in_the_plane_when_nothing_must_pass():
    start = engine.layout(random_tree(40, 0), "tidy")
    upside_down = engine.Drawing(start.tree, start.positions * (-1, -1, 1))
    for end in (engine.layout(start.tree, "radial"), upside_down):
        morph = engine.plan(start, end, "glide")
        assert not morph.keyframes[..., 2].any()
        assert_is_easy(morph)
    assert engine.plan(start, start, "glide").steps == 0


def test_only_what_passes_rises_and_it_rises_visibly():
    tree = engine.Tree(range(7), [(0, 1), (0, 2), (1, 3), (1, 4), (2, 5), (2, 6)], root=0)
    start = engine.layout(tree, "tidy")
    morph = engine.plan(
        start, engine.Drawing(tree, start.positions[[0, 1, 2, 4, 3, 5, 6]]), "glide"
    )
    heights = morph.keyframes[..., 2].max(axis=0)
    assert np.flatnonzero(heights).tolist() in ([3], [4]) and heights.max() > 1


def test_a_mirrored_spiral_turns_over_like_a_page():
    morph = engine.plan(*engine.example("spirals", 200), "glide")
    assert ease_of(morph)[:2] == (pytest.approx(np.pi / 2, abs=0.05), pytest.approx(1, abs=0.02))


@pytest.mark.parametrize("seed", range(6))
def test_drawings_in_any_planes(seed):
    def turned(drawing, seed):
        rotation = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
        return engine.Drawing(drawing.tree, drawing.positions @ rotation)

    tree = random_tree(25, seed)
    start, end = turned(engine.layout(tree), seed), turned(shuffled(tree), seed + seed % 2)
    morph = engine.plan(start, end, "glide")
    assert_joins(morph, start, end)
    assert ease_of(morph)[1] < 2 and not fell_back(morph)


def test_a_sequence_rests_on_each_drawing():
    tree = random_tree(20, 3)
    drawings = [engine.layout(tree), shuffled(tree), mirrored(engine.layout(tree, "hv"))]
    morph = engine.plan(drawings[0], drawings[1:], "glide")
    assert_joins(morph, *drawings)
    assert engine.verify(morph).crossing_free and morph.step_names[-1].startswith("2: Glide")


def test_a_drawing_in_space_gets_the_weave():
    pair = engine.example("neuron", 60)
    morph = engine.plan(*pair, "glide")
    assert (morph.keyframes == engine.plan(*pair).keyframes).all() and "weave" in morph.notes[0]


def test_clades_that_cannot_glide_dance_and_the_rest_glides(monkeypatch):
    # The straight tween, with nothing held off, drags clades over their parents.
    monkeypatch.setattr(sibling_order, "_ROUNDS", 0)
    monkeypatch.setattr(hops, "swung", lambda order, ends, *_: hops.tweened(order, ends, 12))
    shares = []
    for seed in range(12):
        start = winding_drawing(60, seed)
        end = shuffled(start.tree, "balloon", seed)
        morph = engine.plan(start, end, "glide")
        assert_joins(morph, start, end)
        if folded := re.search(r"(\d+) vert.* fell back on the dance", " ".join(morph.notes)):
            shares.append(int(folded[1]) / 60)
            assert {"Lift", "Tuck", "Glide"} <= {name.split()[0] for name in morph.step_names}
    assert len(shares) >= 6 and np.median(shares) < 0.35


def test_past_its_limits_the_whole_tree_dances(monkeypatch):
    monkeypatch.setattr(constraints, "_MOST_CONSTRAINTS", 0)
    tree = random_tree(40, 0)
    morph = engine.plan(engine.layout(tree), shuffled(tree), "glide")
    assert morph.report.crossing_free and "whole tree fell back" in morph.notes[0]


@pytest.mark.parametrize("count", [60, 400])
def test_the_edges_of_a_hub_pass_one_another(count):
    morph = engine.plan(engine.layout(star(count)), shuffled(star(count)), "glide")
    assert not fell_back(morph) and ease_of(morph)[2] > 0.15


def test_the_mammals_need_no_fallback(shared):
    tree = engine.read(shared / "corpus" / "den_Bininda-emonds_2007_mammals.newick").tree
    morph = engine.plan(engine.layout(tree, "tidy"), engine.layout(tree, "radial"), "glide")
    assert not fell_back(morph) and not morph.report.tight


def test_an_upright_path_lies_down_the_short_way():
    upright, level = (
        engine.Drawing(path(3), np.outer(range(3), axis)) for axis in np.eye(3)[[2, 0]]
    )
    morph = engine.plan(upright, level, "glide")
    assert ease_of(morph)[0] < 1.2 and np.abs(morph.keyframes[..., 1]).max() < 1e-6


def test_a_plane_turns_upright_while_the_tree_glides():
    tree = random_tree(20, 0)
    end = engine.Drawing(tree, engine.layout(tree, "radial").positions[:, [0, 2, 1]])
    moves = np.diff(engine.plan(engine.layout(tree), end, "glide").keyframes, axis=0)
    moves = moves.reshape(len(moves), -1) / np.linalg.norm(moves, axis=(1, 2))[:, None]
    assert (moves[:-1] * moves[1:]).sum(axis=1).min() > 0.8
