import numpy as np
import pytest

import engine
from engine.model.decomposition import rooting_of
from engine.planners.dance.planar import canonical_box
from engine.planners.flags import FlagShapes
from engine.planners.unfold import spatial
from engine.planners.unfold.reel import Reel
from tests import support
from tests.support import extent, mirrored, random_tree


def knot(tree, seed):
    return engine.Drawing(tree, np.random.default_rng(seed).random((len(tree), 3)))


def total_lengths(morph):
    ends = morph.keyframes[:, morph.edges]
    return np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=-1).sum(axis=1)


@pytest.mark.parametrize("seed", range(12))
def test_the_raw_reel_is_crossing_free_and_linear_without_any_shortcut(seed):
    tree = (random_tree(40, seed), support.path(30), support.star(30), support.caterpillar(31))[
        seed % 4
    ]
    points = knot(tree, seed).positions
    paths = engine.decompose(tree)
    reel = Reel(FlagShapes(paths), points, canonical_box(np.array([points, points]), 0))
    morph = engine.Morph(tree, [reel.keyframe(index) for index in range(reel.count)])
    assert engine.verify(morph).crossing_free
    assert morph.steps == 6 * rooting_of(paths).depth.max()


def test_the_reel_copes_with_edges_along_the_axes():
    maze = engine.example("maze", 49)[0]
    points = np.column_stack(
        [maze.positions[:, 0], engine.decompose(maze.tree).depth // 5, maze.positions[:, 1]]
    )
    reel = Reel(
        FlagShapes(engine.decompose(maze.tree)), points, canonical_box(np.array([points]), 0)
    )
    assert engine.verify(
        engine.Morph(maze.tree, list(map(reel.keyframe, range(reel.count))))
    ).crossing_free


@pytest.mark.parametrize(
    "pair",
    [
        pytest.param(engine.example("linked", 26), id="spirals 26"),
        pytest.param(engine.example("linked", 100), id="spirals 100"),
        pytest.param((knot(support.path(60), 0), knot(support.path(60), 1)), id="path 60"),
        pytest.param((knot(random_tree(200, 0), 0), knot(random_tree(200, 0), 1)), id="tree 200"),
        pytest.param(
            (engine.layout(random_tree(30, 1)), knot(random_tree(30, 1), 2)), id="from flat"
        ),
    ],
)
def test_theorem_1_knots_take_at_most_2n_steps_in_frame(pair):
    morph = engine.plan(*pair)
    assert morph.report.crossing_free and morph.steps <= 2 * len(morph.tree)
    assert extent(morph.keyframes) <= 2 * extent(morph.keyframes[[0, -1]])
    assert min(map(extent, morph.keyframes)) > 8  # it never shrinks to a dot


@pytest.mark.parametrize("weave", [True, False])
@pytest.mark.parametrize("count", [4, 5, 7, 12])
def test_small_knots_by_brute_force(count, weave, monkeypatch):
    monkeypatch.setattr(spatial, "_MOST_WOVEN", 99 * weave)
    for seed in range(4):
        start = knot(random_tree(count, seed), seed)
        morph = engine.plan(start, mirrored(start) if seed % 2 else None, verify=False)
        assert not support.colliding_pairs(morph) and morph.steps <= 2 * count


def test_a_neuron_unfolds_at_nearly_full_size_and_always_the_same_way():
    morph, again = (engine.plan(*engine.example("neuron")) for _ in range(2))
    lengths = total_lengths(morph)
    assert morph.steps <= 20 and lengths.min() > 0.7 * lengths[[0, -1]].min()
    assert not morph.keyframes[-1, :, 2].any() and (morph.keyframes == again.keyframes).all()


def test_real_neurons_go_to_tidy(shared):
    files = sorted((shared / "corpus").glob("*.swc"))
    assert len(files) == 6
    for file in files:
        morph = engine.plan(engine.read(file, forest="largest"))
        assert morph.report.crossing_free and not morph.report.tight and morph.steps <= 60


@pytest.mark.parametrize(
    "angles", [(0.3, 0), (np.pi / 2, 0), (1.2, -0.9), (np.pi / 2, np.pi / 2), (2.5, 1)]
)
@pytest.mark.parametrize("name", ["maze", "random"])
def test_tilted_planes_get_the_planar_dance(angles, name):
    def tilted(drawing, angle, axes):
        turn = np.eye(3)
        turn[np.ix_(axes, axes)] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
        return engine.Drawing(drawing.tree, (drawing.positions @ turn.T).astype(np.float32))

    start, end = engine.example(name, 150)
    morph = engine.plan(tilted(start, angles[0], [1, 2]), tilted(end, angles[1], [0, 2]))
    assert "Lift" in morph.step_names[0] and abs(morph.steps - engine.plan(start, end).steps) <= 2
    assert extent(morph.keyframes) < 20

    snake = engine.Drawing(support.path(9), [(x, x % 2) for x in range(9)])
    assert (
        engine.plan(tilted(snake, angles[0], [1, 2]), tilted(snake, angles[1], [0, 2])).steps == 2
    )


def test_planning_reports_progress_and_can_be_cancelled():
    seen = []

    def listener(task, fraction):
        seen.append(task)
        assert 0 <= fraction <= 1
        if task == "Unfolding" and fraction > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        engine.plan(*engine.example("neuron", 200), progress=listener)
    assert {"Straightening", "Unfolding"} <= set(seen) and "Verifying" not in seen
