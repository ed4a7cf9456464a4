"""Seeded operations on data structures and phylogenies, through files, judged independently."""

import heapq
import io
import itertools
import random

import numpy as np
import pytest

import engine
from engine.comparison.agreement import agreement
from tests.engine.planners.changes import structures as made
from tests.engine.planners.changes.phylogenies import newick, random_phylogeny, regrafted, tree_of

dendropy = pytest.importorskip("dendropy")


def avl(generator):
    tree = None
    for _ in range(12):
        yield (tree := made.avl_insert(tree, generator.randrange(1, 15)))


def splay(generator):
    tree = None
    for _ in range(12):
        yield (tree := made.splay_insert(tree, generator.randrange(1, 15)))


def heap(generator):
    keys = []
    for step in range(14):
        if step % 4 == 3:
            heapq.heappop(keys)
        else:
            heapq.heappush(keys, generator.randrange(1, 7))
        yield made.heap_tree(keys)


def trie(generator):
    words = set()
    for _ in range(10):
        words ^= {"".join(generator.choices("abc", k=generator.randint(1, 4)))}
        yield made.trie_of(words, "root")


WRITERS = made.as_json, made.as_outline, made.as_newick, made.as_table
SIDED = made.as_sided_json, made.as_levels


def staying(morph, stop, piece):
    """The tree at a stop as pairs of parent and child, without what moved, left or arrives."""
    tree = morph.drawing_at(stop).tree
    number = [morph.ids.index(name) for name in tree.ids]
    pairs = enumerate(engine.decompose(tree).parent.tolist())
    kept = {number[v]: number[up] for v, up in pairs if up >= 0}
    return {(up, v) for v, up in kept.items() if piece[v] == 0 and piece[up] == 0}


@pytest.mark.parametrize(
    ("operations", "writer"),
    [*itertools.product((avl, splay, heap), WRITERS + SIDED), *itertools.product([trie], WRITERS)],
)
def test_each_stop_is_the_input_and_what_stays_agrees(operations, writer):
    generator = random.Random(operations.__name__ + writer.__name__)
    states = list(operations(generator))[0 if writer in SIDED else 4 :]
    start, *ends = (engine.read(io.StringIO(writer(state))) for state in states)
    morph = engine.plan(start, ends, "glide", changes=True)
    assert morph.report.crossing_free
    for stop, state in zip(morph.stops, states, strict=True):
        drawing = morph.drawing_at(stop)
        assert made.named_edges(drawing.tree) == made.unordered(state)
        if writer in SIDED:  # from left to right, the keys are in order
            columns = np.array(drawing.tree.names)[np.argsort(drawing.positions[:, 0])]
            assert columns.tolist() == in_order(state)
    for change, stops, pair in zip(
        morph.changes, itertools.pairwise(morph.stops), itertools.pairwise(states)
    ):
        before, after = (staying(morph, stop, change.piece) for stop in stops)
        assert before == after and len(before) == max((change.piece == 0).sum() - 1, 0)
        old, new = ([str(node[0]) for node in made.nodes_of(state)] for state in pair)
        assert sorted([*old, *change.arrived]) == sorted([*new, *change.left])
        assert operations is not trie or not change.moved


def in_order(node):
    return [*in_order(node[1][0]), str(node[0]), *in_order(node[1][1])] if node else []


def rooted(text, taxa):
    tree = dendropy.Tree.get(
        data=text, schema="newick", taxon_namespace=taxa, rooting="force-rooted"
    )
    tree.encode_bipartitions()
    return tree


def text_at(morph, stop):
    def text(node):
        return f"({','.join(map(text, node[1]))})" if node[1] else node[0]

    return text(made.named_edges(morph.drawing_at(stop).tree)) + ";"


@pytest.mark.parametrize("schema", ["newick", "nexus", "nexml"])
@pytest.mark.parametrize("inner", ["", "{support}", "NODE_{number}"])
@pytest.mark.parametrize("moves", [1, 3])
def test_rooted_regrafts_as_dendropy_judges_them(schema, inner, moves):
    generator, taxa = random.Random(f"{schema} {inner} {moves}"), dendropy.TaxonNamespace()
    shapes = [random_phylogeny(14, generator)]
    for _ in range(3 * moves):
        shapes.append(regrafted(shapes[-1], generator, is_rooted=True))
    prefix = "" if moves == 1 else "t"  # so some tips are bare numbers
    trees = [rooted(newick(shape).replace("t", prefix), taxa) for shape in shapes[::moves]]
    for tree in trees:
        for number, node in enumerate(tree.internal_nodes(exclude_seed_node=True)):
            node.label = inner.format(support=generator.randrange(50, 101), number=number) or None
    start, *ends = (engine.read(io.StringIO(tree.as_string(schema))) for tree in trees)
    morph = engine.plan(start, ends, "glide", changes=True)
    distance = dendropy.calculate.treecompare.symmetric_difference
    for stop, tree in zip(morph.stops, trees, strict=True):
        assert distance(rooted(text_at(morph, stop), taxa), tree) == 0
    for change, pair in zip(morph.changes, itertools.pairwise(trees)):
        assert not change.left and not change.arrived and (moves > 1 or len(change.moved) == 1)
        gone = [name for piece in change.moved for name in piece]
        assert distance(*(tree.extract_tree_without_taxa_labels(gone) for tree in pair)) == 0


@pytest.mark.parametrize("names", [None, 30, 5])
@pytest.mark.parametrize("tips", [8, 30])
def test_one_move_is_one_piece_and_k_moves_mostly_at_most_k(tips, names):
    """With `names`, the tips share that many."""
    within = []
    for seed in range(20):
        generator = random.Random(seed)
        shape = first = random_phylogeny(tips, generator)
        labels = {f"t{n}": str(generator.randrange(names) if names else n) for n in range(tips)}
        for moves in range(1, 3 if names else 7):
            shape = regrafted(shape, generator, is_rooted=True)
            found = agreement(tree_of(first, labels), tree_of(shape, labels))
            assert moves > 1 or found.piece.max() in ((0, 1) if names else (1,)), seed
            within += [found.piece.max() <= moves] * (moves > 1)
    assert np.mean(within) >= (0.6 if names == 5 else 0.9)


@pytest.mark.parametrize("names", [3, 8, 40])
def test_one_move_among_repeated_names_is_at_most_one_piece(names):
    for seed in range(60):
        generator = random.Random(seed)
        parents = [generator.randrange(child) for child in range(1, 25)]
        labels = [str(generator.randrange(names)) for _ in range(25)]
        moved, child = list(parents), generator.randrange(2, 25)
        moved[child - 1] = generator.randrange(child)
        first, second = (
            engine.Tree(
                range(25),
                sorted(zip(row, range(1, 25)), key=lambda _: generator.random()),
                root=0,
                labels=labels,
                kind="nested",
            )
            for row in (parents, moved)
        )
        found = agreement(first, second)
        assert len(found.piece) == 25 and found.piece.max() <= 1, seed
