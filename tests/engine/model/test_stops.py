"""Each stop gives back its whole tree, as DendroPy reads it, also after saving and loading."""

import copy
import io
import json
import random

import numpy as np
import pytest

import engine
from tests.engine.talks.sequences import random_newick, random_talk
from tests.support import CASES

dendropy = pytest.importorskip("dendropy")
LAYOUTS = ("phylogram", "cladogram", "circular", "tidy", "unrooted")
INSECTS = "((((Ant:1,Bee:2)90:1,Wasp:1.5)Insects:1,(Cat:1,Dog:1.5)75:2):0.5,(Eel:2,Cod:1)60:1);"


def read(text):
    return engine.read(io.StringIO(text))


def clades(text):
    """For each vertex: the tips below it, its label and its length."""
    tree = dendropy.Tree.get(data=text, schema="newick", rooting="force-rooted")
    rows = (
        (sorted(tip.taxon.label for tip in node.leaf_iter()), node.label, node.edge.length)
        for node in tree
    )
    return sorted(rows, key=repr)


@pytest.fixture
def newick(tmp_path):
    def text_of(drawing):
        drawing.save(tmp_path / "stop.nwk")
        return (tmp_path / "stop.nwk").read_text().strip()

    return text_of


@pytest.fixture
def stops(tmp_path, newick):
    """The Newick of each stop, which must outlast both kinds of morph file."""

    def texts_of(morph):
        texts = [newick(morph.drawing_at(stop)) for stop in morph.stops]
        for name in ("m.npz", "m.json"):
            morph.save(tmp_path / name)
            loaded = engine.load(tmp_path / name)
            assert [newick(loaded.drawing_at(stop)) for stop in loaded.stops] == texts
        for stop in morph.stops:
            assert_true_to_the_keyframe(morph, stop)
        return texts

    return texts_of


def assert_true_to_the_keyframe(morph, stop):
    drawing = morph.drawing_at(stop)
    is_there = np.ones(len(morph.tree), dtype=bool)
    if isinstance(morph, engine.ChangingMorph):
        is_there = morph.present[max(stop - 1, 0) : stop + 1].all(axis=0)
    for vertex in np.flatnonzero(is_there):
        if morph.tree.names[vertex] and morph.ids[vertex] in drawing.tree.ids:
            at = drawing.positions[drawing.tree.index(morph.ids[vertex])]
            assert at.tolist() == morph.keyframes[stop, vertex].tolist()
    assert engine.verify(engine.Morph(drawing.tree, [drawing.positions])).crossing_free


@pytest.mark.parametrize("seed", range(12))
def test_a_morph_of_one_tree(seed, stops, newick):
    generator, drawings, texts = random.Random(seed), [], []
    shape = random_newick(generator, [f"Tip_{n}" for n in range(8)], has_lengths=False)
    for name in generator.sample(LAYOUTS, 3):  # each with its own lengths and supports, or none
        tree = dendropy.Tree.get(data=shape, schema="newick")
        has_lengths, has_supports = generator.random() < 0.7, generator.random() < 0.7
        for node in tree.preorder_node_iter(lambda node: node.parent_node):
            node.edge.length = round(generator.uniform(0.1, 2), 9) if has_lengths else None
            node.label = (node.label and has_supports and str(generator.randrange(50, 100))) or None
        texts.append(tree.as_string("newick"))
        order = generator.choice(["given", "mirrored", "ladderized", "shuffled"])
        drawings.append(engine.layout(read(texts[-1]), name, order=order))
    found = stops(engine.plan(drawings[0], drawings[1:], ["dance", "glide"][seed % 2]))
    assert list(map(clades, found)) == list(map(clades, texts))
    assert found == list(map(newick, drawings))  # in the same order, too


@pytest.mark.parametrize("seed", range(12))
def test_a_series(seed, stops):
    generator, names = random.Random(seed), [f"Tip_{n}" for n in range(10)]
    texts = [
        random_newick(generator, generator.sample(names, 8), generator.random() < 0.8)
        for _ in range(4)
    ]
    start, *ends = map(read, texts)
    morph = engine.plan(engine.layout(start, LAYOUTS[seed % 5]), ends, "glide", changes=True)
    assert list(map(clades, stops(morph))) == list(map(clades, texts))


@pytest.mark.parametrize("seed", range(100, 116))
def test_a_talk(seed, tmp_path, stops, newick):
    start, steps, file = random_talk(seed, tmp_path, count=7)
    edited = [engine.apply_steps(start, steps[:n], file=file) for n in range(1, len(steps) + 1)]
    assert stops(engine.plan_steps(start, steps, file=file)) == list(map(newick, [start, *edited]))


def test_what_a_talk_hides_stays_in_its_tree(stops):
    steps = ["collapse Insects", "zoom Ant,Dog", "drop Cod", "circular"]
    talk = engine.join_data(engine.plan_steps(read(INSECTS), steps), {"legs": {"Ant": 6, "Eel": 0}})
    without_cod = INSECTS.replace("(Eel:2,Cod:1)60:1", "Eel:3")
    assert stops(talk) == [INSECTS] * 3 + [without_cod] * 2
    tree = talk.drawing_at(talk.steps).tree
    assert tree.attributes["legs"] == {"Ant": "6", "Eel": "0"}


def test_an_unrooted_tree_keeps_the_vertex_that_it_was_written_from(stops):
    texts = ["(A:1,B:1,(C:1,(D:1,E:2)70:1)90:1);", "(D:1,E:3,(C:1,(A:2,B:1)60:1)80:1);"]
    assert stops(engine.plan(*map(read, texts))) == texts


def test_a_script_may_still_assign_and_edit_the_tables(stops):
    morph = engine.plan(read("((A:1,B:2)90:1,C:1);"), read("((A:3,B:4)80:1,C:1);"))
    last, twin = morph.steps, copy.copy(morph)
    morph.captions[last] = "Later"
    morph.scales = {0: 2.0}
    morph.stop_labels[last][morph.tree.index("A")] = "Ant", "name"
    morph.stop_colors = {last: {morph.tree.index("C"): (1, 0, 0)}}
    morph.stop_data[last]["branch length"]["B"] = "7"
    assert stops(morph) == ["((A:1,B:2)90:1,C:1);", "((Ant:3,B:7)80:1,C:1);"]
    end = morph.drawing_at(last)
    assert (end.caption, morph.drawing_at(0).scale) == ("Later", 2)
    assert end.tree.colors[end.tree.index("C")].tolist() == [1, 0, 0]
    assert "Later" in [caption.text for caption in engine.present(morph).captions]
    assert stops(twin)[1] == "((A:3,B:4)80:1,C:1);" and not twin.captions
    morph.stops = (0, 1, last)
    assert stops(morph)[1] == "((A:1,B:2)90:1,C:1);"


def test_a_script_may_still_assign_a_talk():
    morph = engine.plan_steps(read(INSECTS), ["collapse Insects"])
    morph.talk = (morph.talk[0], morph.talk[1]._replace(seconds=5))
    first, last = engine.present(morph, fps=10).holds[1]
    assert last - first == 50 and "Bee" in morph.drawing_at(morph.steps).tree.names


def test_the_files_of_a5baab3_open_whole(stops):
    morph = engine.load(CASES / "format-3.json")
    assert stops(morph) == ["(A:1,B:2)R;", "(Ant:3,B:4)R;"]
    end = morph.drawing_at(morph.steps).tree
    assert end.attributes == {"size": {"a": "2"}} and end.colors[1].tolist() == [0, 0, 1]

    talk = engine.load(CASES / "talk.npz")
    assert engine.verify(talk).crossing_free and talk.talk[4].highlight_color == (1, 0, 0)
    texts = stops(talk)
    assert clades(texts[0]) == clades(INSECTS) and "Legs" in talk.captions.values()
    # That release stored only the names of what a triangle hides.
    assert clades(texts[1]) == clades("(((Ant,Bee,Wasp):1" + INSECTS.partition("Insects:1")[2])
    folded = talk.drawing_at(talk.steps).tree
    assert folded.attributes["legs"][folded.ids[folded.index("Wasp")]] == "six"


def test_the_tables_alone_tell_an_earlier_release_what_shows(tmp_path, stops):
    texts = ["((A:1,B:2)90:1,(C:1,D:1)70:2);", "((A:3,C:4)80:1,(B:1,E:5)60:1);"]
    engine.plan(*map(read, texts), changes=True).save(file := tmp_path / "old.json")
    fields = json.loads(file.read_text())
    del fields["stop_trees"]
    file.write_text(json.dumps(fields))
    assert list(map(clades, stops(engine.load(file)))) == list(map(clades, texts))


@pytest.mark.parametrize("row", [[5, [0, 1, 2]], [0, [0, 1]], [0, [0, 1, 1]], [0, [0, 1, 99]], "x"])
def test_damaged_stop_trees_are_refused(tmp_path, row):
    engine.plan(read("(A:1,B:2);"), read("(A:3,B:4);")).save(file := tmp_path / "m.json")
    fields = json.loads(file.read_text())
    stored = json.loads(fields["stop_trees"]) | {"stops": [None, row]}
    file.write_text(json.dumps(fields | {"stop_trees": json.dumps(stored)}))
    with pytest.raises(engine.FormatError, match="'stop_trees' are damaged"):
        engine.load(file)


@pytest.mark.parametrize("method", ["dance", "suited"])
@pytest.mark.parametrize(
    "texts",
    [
        ["((A:1)G:1,B:2);", "(A:2,B:2);"],
        ["(A:2,B:2);", "((A:1)G:1,B:2);"],
        ["((A:1,B:2):1,(C:3,D:4):2);", "(A:5,(B:5,(C:5,D:5):5):1);"],
    ],
)
def test_a_vertex_that_only_one_tree_has_leaves_the_lengths_alone(stops, texts, method):
    assert stops(engine.plan(*map(read, texts), method)) == texts


def test_a_tree_without_a_root_is_saved_from_that_of_its_layout(newick):
    tree = engine.Tree("abcdefg", [(0, 1), (0, 2), (1, 3), (1, 4), (2, 5), (2, 6)])
    start = engine.layout(tree, "tidy")
    assert newick(engine.plan(start, "radial").drawing_at(0)) == newick(start)


def test_what_no_stop_can_hold_is_refused():
    talk = engine.plan_steps(read("((A,B),(C,D));"), ["collapse A,B=X", "say hi"])
    with pytest.raises(engine.InputError, match="drawing_at"):
        engine.layout(talk.tree)
    with pytest.raises(engine.InputError, match="captions must be a dict"):
        talk.captions = 5
    talk.scales[0] = object()
    with pytest.raises(engine.InputError, match="scales"):
        talk.drawing_at(0)
