import numpy as np
import pytest

import engine
from tests import support

SHAPES = {
    "one": support.path(1),
    "edge": support.path(2),
    "path": support.path(40),
    "star": support.star(40),
    "caterpillar": support.caterpillar(61),
    "broom": support.tree_of([*range(20), *[20] * 30]),
    "two brooms": support.tree_of([0, *[1] * 20, 1, *[22] * 50, 0, *range(73, 90)]),
    **{f"random {seed}": support.random_tree(80, seed) for seed in range(6)},
    **{f"maze {seed}": engine.example("maze", 120, seed)[0].tree for seed in range(3)},
}


@pytest.mark.parametrize("name", engine.LAYOUTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_layouts_are_planar_from_any_root(name, shape):
    tree = SHAPES[shape]
    for root in (None, tree.ids[-1], tree.ids[len(tree) // 2]):
        drawing = engine.layout(tree, name, root=root).subdivided()
        assert drawing.dims == 2 and not drawing.positions[:, 2].any()
        assert (
            len(tree) < 3 or support.brute_clearance(drawing.tree.edges, drawing.positions) > 1e-4
        )


@pytest.mark.parametrize("name", engine.LAYOUTS)
@pytest.mark.parametrize("shape", [support.path, support.star])
def test_layouts_do_not_recurse(name, shape):
    assert len(np.unique(engine.layout(shape(20_000), name).positions, axis=0)) == 20_000


def test_tidy_has_layers_in_order_and_centred_parents():
    tree = support.random_tree(200, 3)
    x, y, _ = engine.layout(tree, "tidy").positions.T
    paths = engine.decompose(tree)
    assert len(set(zip(paths.depth, y))) == paths.depth.max() + 1 and y.argmax() == 0
    for parent in set(tree.edges[:, 0]):
        children = x[paths.parent == parent]
        assert (np.diff(children) > 0).all()
        assert x[parent] == pytest.approx((children[0] + children[-1]) / 2)


def test_radial_puts_the_leaves_on_a_circle_around_the_root():
    tree = support.random_tree(200, 3)
    points = engine.layout(tree, "radial").positions
    radii, leaves = np.linalg.norm(points - points[0], axis=1), engine.decompose(tree).size == 1
    assert np.ptp(radii[leaves]) < 1e-9 and radii[~leaves].max() < radii[leaves].min()


@pytest.mark.parametrize("name", ["random", "maze", "spanning", "spirals"])
def test_examples_have_the_size_asked_for_and_follow_their_seed(name):
    for count in range(1, 24):
        assert len(engine.plan(*engine.example(name, count)).tree) == count
    first, again, other = (engine.example(name, 50, seed)[0].positions for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


@pytest.mark.parametrize("name", engine.LAYOUTS)
def test_child_orders_give_different_planar_drawings(name):
    tree = support.random_tree(60, 1)
    drawings = [engine.layout(tree, name, order=order).positions for order in engine.ORDERS[:4]]
    drawings.append(engine.layout(tree, name, order="shuffled", seed=1).positions)
    assert len({points.tobytes() for points in drawings}) == 5
    for order in engine.ORDERS:
        drawing = engine.layout(tree, name, order=order).subdivided()
        assert support.brute_clearance(drawing.tree.edges, drawing.positions) > 1e-4
    assert np.allclose(drawings[1], drawings[0] * (-1, 1, 1))
    assert (drawings[3] == engine.layout(tree, name, order="shuffled").positions).all()


def test_unrooted_draws_branch_lengths_and_survives_bad_ones():
    parents = support.random_tree(30, 0).edges[:, 0]
    lengths = np.linspace(1, 3, 29)
    points = engine.layout(support.tree_of(parents, lengths=lengths), "unrooted").positions
    assert np.ptp(np.linalg.norm(points[1:] - points[parents], axis=1) / lengths) < 1e-9
    lengths[:12] = [0, -1, np.nan] * 4
    tree = support.tree_of(parents, lengths=lengths)
    assert support.brute_clearance(tree.edges, engine.layout(tree, "unrooted").positions) > 1e-4


def test_hv_edges_of_a_binary_tree_are_level_or_upright():
    tree = support.tree_of([(child - 1) // 2 for child in range(1, 100)])
    points = engine.layout(tree, "hv").positions[:, :2]
    assert (np.abs(np.diff(points[tree.edges], axis=1)).min(axis=-1) < 1e-12).all()
