import math

import numpy as np
import pytest

import engine
from engine.model.canonical import canonical_positions
from tests.support import brute_clearance, caterpillar, path, random_tree, tree_of


def reference(tree, vertex, parent, kind):
    """The recursive definitions: (Strahler number, size, heavy child) for each vertex."""
    around = tree.edges[(tree.edges == vertex).any(axis=1)].sum(axis=1) - vertex
    facts, children = {}, [child for child in around.tolist() if child != parent]
    for child in children:
        facts |= reference(tree, child, vertex, kind)
    orders = sorted(facts[child][0] for child in children)
    order = orders[-1] + (orders[-2:-1] == orders[-1:]) if orders else 1
    return {**facts, vertex: (order, 1 + sum(facts[child][1] for child in children), children)}


@pytest.mark.parametrize("kind", engine.DECOMPOSITIONS)
@pytest.mark.parametrize("seed", range(5))
def test_paths_follow_the_definition_from_any_root(kind, seed):
    tree, root = random_tree(60, seed), seed * 11
    paths, facts = engine.decompose(tree, str(root), kind), reference(tree, root, None, kind)
    assert paths.strahler == facts[root][0]
    for vertex, (_, size, children) in facts.items():
        assert paths.size[vertex] == size
        if children:
            (heavy,) = (child for child in children if paths.head[child] == paths.head[vertex])
            weight = 1 if kind == "heavy" else 0
            assert facts[heavy][weight] == max(facts[child][weight] for child in children)


def test_a_tree_without_a_root_gets_one_with_the_least_strahler_number():
    for seed in range(20):
        tree = engine.Tree(range(25), random_tree(25, seed).edges)
        least = min(engine.decompose(tree, name).strahler for name in tree.ids)
        assert engine.decompose(tree).strahler == least


@pytest.mark.parametrize("kind", engine.DECOMPOSITIONS)
def test_remark_1_matches_the_construction_of_section_4_1(kind):
    paths = engine.decompose(random_tree(200, 1), kind=kind)
    at, size = canonical_positions(paths), paths.size
    assert at[paths.root].tolist() == [0, 0, 0]
    for vertex in range(200):
        children = sorted(np.flatnonzero(paths.parent == vertex), key=lambda child: at[child, 2])
        x, _, z = at[vertex]
        next_z = z + 1
        for light in children[:-1]:
            assert paths.head[light] == light
            assert at[light].tolist() == [x + 1, 0, next_z]
            next_z += size[light]
        for heavy in children[-1:]:
            assert at[heavy].tolist() == [x, 0, z + size[vertex] - size[heavy]]


@pytest.mark.parametrize("kind", engine.DECOMPOSITIONS)
def test_lemma_1_the_canonical_drawing_is_narrow_planar_and_above_the_diagonal(kind):
    tree = random_tree(300, 2)
    paths = engine.decompose(tree, kind=kind)
    x, y, z = canonical_positions(paths).T
    assert sorted(z) == list(range(300)) and not y.any() and (z >= x).all()
    assert x.max() <= math.log2(300)
    assert kind == "heavy" or x.max() + 1 == paths.strahler
    assert brute_clearance(tree.edges, canonical_positions(paths)) > 0


def test_known_strahler_numbers_at_any_depth():
    complete = tree_of([(child - 1) // 2 for child in range(1, 127)])
    trees = (path(100_000), caterpillar(100_001), complete)
    assert [engine.decompose(tree).strahler for tree in trees] == [1, 2, 7]
