import itertools
import json
import random
from types import SimpleNamespace

import numpy as np
import pytest

import engine
from tests.engine.planners.changes.phylogenies import (
    newick,
    newick_at,
    random_phylogeny,
    regrafted,
    tree_of,
)
from tests.support import CASES, colliding_pairs, extent, to_segment


def sequence(tips, count, seed):
    generator = random.Random(seed)
    trees = [random_phylogeny(tips, generator)]
    while len(trees) < count:
        trees.append(regrafted(trees[-1], generator))
    return trees


def plan(trees, method="glide", name="tidy"):
    first, *rest = (engine.Drawing(tree_of(tree)) for tree in trees)
    return engine.plan(engine.layout(first, name), rest, method, changes=True)


def assert_stops_are(morph, trees):
    dendropy = pytest.importorskip("dendropy")
    options = {
        "schema": "newick",
        "taxon_namespace": dendropy.TaxonNamespace(),
        "rooting": "force-unrooted",
    }
    assert len(morph.stops) == len(trees)
    for stop, tree in zip(morph.stops, trees):
        ours, theirs = (
            dendropy.Tree.get(data=t, **options) for t in (newick_at(morph, stop), newick(tree))
        )
        assert len(ours.leaf_nodes()) == len(theirs.leaf_nodes())
        assert dendropy.calculate.treecompare.symmetric_difference(ours, theirs) == 0


def org(*edges):
    names = sorted(set("".join(edges)))
    return engine.Drawing(
        engine.Tree(names, [[names.index(v) for v in edge] for edge in edges], root=0)
    )


@pytest.mark.parametrize("method", ("glide", "dance", "short"))
@pytest.mark.parametrize("name", ("tidy", "cladogram", "circular"))
def test_a_regraft_by_brute_force(method, name):
    trees = sequence(7, 2, len(method + name))
    morph = plan(trees, method, name)
    assert (morph.step_names[0], morph.step_names[-1]) == ("Leave", "Arrive")
    assert morph.changes[0].pieces == 2 and extent(morph.keyframes) <= 15
    assert_stops_are(morph, trees)
    for first, last, shown, _ in morph.scenes():
        forest = SimpleNamespace(
            edges=morph.edges[shown], keyframes=morph.keyframes[first : last + 1]
        )
        assert not colliding_pairs(forest)


@pytest.mark.parametrize("name", ["tidy", "phylogram"])
def test_twenty_trees_play_as_one_sequence_with_a_steady_order(name):
    trees = sequence(50, 20, 0)
    morph = plan(trees, name=name)
    assert engine.verify(morph).crossing_free and len(set(morph.tree.labels)) == 51
    assert_stops_are(morph, trees)
    for change, ends in (
        zip(morph.changes, itertools.pairwise(morph.stops)) if name != "tidy" else ()
    ):
        tips = np.flatnonzero((change.piece == 0) & (np.array(morph.tree.labels) != ""))
        before, after = np.argsort(morph.keyframes[list(ends)][:, tips, 1], axis=1)
        assert (before == after).mean() > 0.9


def test_two_unrelated_trees_on_the_same_tips():
    trees = [random_phylogeny(200, random.Random(seed)) for seed in (0, 1)]
    morph = plan(trees)
    assert morph.report.crossing_free and not morph.report.tight
    assert_stops_are(morph, trees)


def test_by_id_shared_edges_stay_and_the_summary_tells_the_rest():
    morph = engine.plan(
        org("ab", "ac", "bd", "de", "cf"), org("ab", "ac", "cd", "de", "bg"), changes=True
    )
    spans = {
        "".join(sorted(morph.ids[v] for v in edge)): tuple(span)
        for edge, span in zip(morph.edges, morph.spans.tolist())
    }
    last = morph.steps
    assert spans == {
        **dict.fromkeys(("ab", "ac", "de"), (0, last)),
        **dict.fromkeys(("bd", "cf"), (0, 1)),
        **dict.fromkeys(("cd", "bg"), (last - 1, last)),
    }
    assert morph.changes[0].describe() == "'f' left; 'g' arrived; 1 piece moved: ('d', 'e')."
    growth = dict(zip(spans, morph.growth.tolist()))
    assert growth["bd"] == [0, 0, 1, 0] and growth["bg"] == [last - 1, last, last, last]


def test_what_leaves_and_comes_back_is_one_vertex_with_its_edge_listed_twice():
    drawings = [org("ab", "ac"), org("ab"), engine.Drawing(engine.Tree("a", [])), org("ab", "ac")]
    morph = engine.plan(drawings[0], drawings[1:], changes=True)
    assert morph.ids == tuple("abc") and len(morph.edges) == 4
    assert [len(morph.drawing_at(stop).tree) for stop in morph.stops] == [3, 2, 1, 3]


def test_named_inner_vertices_of_phylogenies_keep_to_their_own_tree(write):
    texts = ("(((A,B)X,C)Y,(D,E),F);", "(((A,C)X,B),(D,E)Z,F);", "((A,B,C)Y,(D,E)Z,F);")
    drawings = [engine.read(write("t.nwk", text)) for text in texts]
    morph = engine.plan(drawings[0], drawings[1:], changes=True)
    for stop, drawing in zip(morph.stops, drawings):
        assert {*morph.drawing_at(stop).tree.labels} == {*drawing.tree.labels}


def test_each_stop_is_the_drawing_that_was_given_even_in_another_plane():
    start, end = (engine.layout(tree_of(tree), "cladogram") for tree in sequence(9, 2, 1))
    end = engine.Drawing(
        end.tree,
        end.positions[:, [0, 2, 1]],
        bends=(end.bends.edges, end.bends.points[:, [0, 2, 1]]),
    )
    morph = engine.plan(start, end, "glide", changes=True)
    for stop, drawing in zip(morph.stops, (start.subdivided(), end.subdivided())):
        shown = morph.drawing_at(stop)
        middles = shown.positions[shown.tree.edges].mean(axis=1)[:, None]
        assert (
            to_segment(middles, *drawing.positions[drawing.tree.edges.T]).min(axis=1).max() < 1e-5
        )


def test_refusals():
    first, second = org("ab", "ac"), org("ab", "bc")
    with pytest.raises(engine.MismatchError, match="--changes"):
        engine.plan(first, second)
    with pytest.raises(engine.InputError, match="'paper' needs one tree"):
        engine.plan(first, second, "paper", changes=True)
    with pytest.raises(engine.InputError, match="start drawing is 3D"):
        engine.plan(
            engine.Drawing(org("ab", "ac", "ad").tree, np.eye(4)[:, :3]), second, changes=True
        )


def test_a_lone_vertex_or_a_lone_edge_is_judged_too():
    def crossing(lone, far_end=(5, 1, 0)):
        start = [(0, 0, 0), (2, 0, 0), (1, 1, 0), (5, 0, 0), (5, 1, 0)]
        end = [(0, 0, 0), (2, 0, 0), lone, (5, 0, 0), far_end]
        edges = [(0, 1), (3, 4), (0, 2), (1, 3), (0, 2), (1, 3)]
        spans = [(0, 3)] * 2 + [(0, 1)] * 2 + [(2, 3)] * 2
        morph = engine.ChangingMorph("abcde", edges, spans, [start, start, end, end])
        found = engine.verify(morph).crossing
        return found and found.describe(morph.tree)

    assert crossing((1, -1, 0.001)) is None
    assert crossing((1, -1, 0)).startswith("vertex 'c' meets edge 'a'-'b' at time 0.5 of step 1")
    assert crossing((1, 1, 0), (5, -3, 0)).startswith("edge 'd'-'e' has length zero at time 0.25")


@pytest.mark.parametrize("suffix", [".npz", ".json"])
def test_format_2_comes_back_and_an_unchanged_tree_is_format_1(tmp_path, suffix):
    morph = plan(sequence(9, 3, 0), name="cladogram")
    morph.save(tmp_path / f"m{suffix}")
    loaded = engine.load(tmp_path / f"m{suffix}")
    assert (loaded.spans == morph.spans).all() and (loaded.keyframes == morph.keyframes).all()
    assert (loaded.stops, loaded.roots) == (morph.stops, morph.roots)
    engine.plan(org("ab", "ac"), changes=True).save(tmp_path / "same.json")
    assert json.loads((tmp_path / "same.json").read_text())["format"] == 1


def test_a_stored_file_of_format_2_opens_whole():
    morph = engine.load(CASES / "format-2.json")
    assert [change.describe() for change in morph.changes] == [
        "1 piece moved: 'B'.",
        "'F' left; 'G' arrived.",
    ]
    assert list(morph.captions.values()) == ["one", "two", "three"] and len(morph.scales) == 3
    assert engine.verify(morph).crossing_free


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda spans: spans[1:], "spans' for"),
        (lambda spans: [[3, 1], *spans[1:]], r"Row 0 of the 'spans' is \[3, 1\]"),
        (lambda spans: [[0, 999], *spans[1:]], "Row 0"),
        (lambda spans: [[0.5, 2], *spans[1:]], "whole numbers"),
        (lambda spans: "all", "whole numbers"),
        (lambda spans: [[0, max(map(max, spans))]] * len(spans), "'spans' make no tree"),
        (lambda spans: [[1, 2], *spans[1:]], "'spans' make no tree"),
    ],
)
def test_damaged_spans_get_a_clear_error(write, damage, words):
    fields = json.loads((CASES / "format-2.json").read_text())
    with pytest.raises(engine.InputError, match=words):
        engine.load(write("m.json", json.dumps({**fields, "spans": damage(fields["spans"])})))


def test_the_trees_of_one_file(write, shared):
    drawings = engine.read_trees(shared / "corpus" / "den_multitreeblocks.nex")
    morph = engine.plan(drawings[0], drawings[1:], changes=True)
    assert len(morph.stops) == 9 and morph.captions[morph.stops[1]] == "the SECOND tree"
    file = write("t.nwk", "(A,B);(A,C);(A,D);")
    assert [d.caption for d in engine.read_trees(file, "1-2")] == ["Tree 1", "Tree 2"]
    with pytest.raises(engine.InputError, match="within 0-2"):
        engine.read_trees(file, "1-3")


def test_a_new_root_is_told_and_a_new_label_shown():
    trees = [
        engine.Tree("ab", [(0, 1)], root=0, labels=["Ann", "Bo"]),
        engine.Tree("abc", [(0, 1), (1, 2)], root=1, labels=["Anna", "Bo", "Cy"]),
    ]
    morph = engine.plan(*map(engine.Drawing, trees), "glide", changes=True)
    assert morph.changes[0].describe() == "'Cy' arrived; 'Bo' became the root."
    assert [morph.drawing_at(stop).tree.names[0] for stop in morph.stops] == ["Ann", "Anna"]
