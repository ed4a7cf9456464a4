"""Less usual forms of the formats, and files with many trees."""

import json

import pytest

import engine


def lengths_of(tree):
    return {tree.names[b]: own for (_, b), own in zip(tree.edges, tree.lengths.tolist())}


def test_the_first_auspice_format_has_its_lengths_and_traits(write):
    def node(name, div, **more):
        attr = {"div": div, "num_date": 2020 + div, "region": name.lower()}
        return {"strain": name, "clade": int(div * 8), "xvalue": div, "attr": attr, **more}

    inner = node("N1", 0.5, children=[node("B", 0.75), node("C", 2.5)])
    tree = engine.read(
        write("t.json", json.dumps(node("N0", 0, children=[node("A", 1), inner])))
    ).tree
    assert {name: lengths_of(tree)[name] for name in "ABC"} == {"A": 1, "B": 0.25, "C": 2}
    assert tree.kind == "phylogeny" and tree.attributes["region"]["C"] == "c"


@pytest.mark.parametrize("brackets", ["{}", "[]"])
def test_a_placement_file_gives_its_reference_tree(write, brackets):
    newick = "((A:0.25<0>,B:0.5<1>):1<2>,'C{7}':2<3>):0<4>;".translate(
        str.maketrans("<>", brackets)
    )
    document = {"tree": newick, "placements": [{"p": [[1]], "n": ["q"]}] * 2, "version": 3}
    drawing = engine.read(write("t.jplace", json.dumps(document)))
    assert lengths_of(drawing.tree) == {"": 1, "A": 0.25, "B": 0.5, "C{7}": 2}
    assert "left out its 2 placements" in drawing.notes[0] and not drawing.tree.attributes


def test_a_damaged_placement_file_says_where(write):
    with pytest.raises(engine.FormatError, match='In its "tree"'):
        engine.read(write("t.jplace", '{"tree": "((A:1{0},B:1{1});", "placements": []}'))


@pytest.mark.parametrize("name", ["Bäume", "Ba\u0308ume", "वृक्ष", "木→森", "-1"])
def test_a_dot_graph_may_have_any_name(write, name):
    assert len(engine.read(write("t.gv", f"digraph {name} {{\na -> b\na -> c\n}}")).tree) == 3


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ("H<sub>2</sub>O", "H₂O"),
        ("Ca<SUP>2+</SUP>", "Ca²⁺"),
        ('<b>B</b>old <font color="red">r</font>ed', "Bold red"),
        ("<table><tr><td>a</td><td>b</td></tr></table>", "a b"),
    ],
)
def test_styles_within_a_dot_label_split_no_word(write, markup, text):
    assert (
        engine.read(write("t.gv", f"digraph {{ a [label=<{markup}>] a -> b }}")).tree.labels[0]
        == text
    )


def test_a_series_has_one_note_for_like_faults_and_counts_as_read_does(write):
    trees = [
        "((A:1,B:1):1,(C:1,D:1):1);",
        "((A:0,C:1):1,(B:1,D:1):1);",
        "((A:0,D:0):1,(B:1,C:1):1);",
    ]
    series = engine.read_trees(write("t.nwk", "\n".join([*trees, *trees, "(X,(Y,Z));"])))
    start, *others = (engine.layout(drawing, "phylogram") for drawing in series)
    notes = engine.plan(start, others, "glide", changes=True).notes
    (on_lengths,) = [note for note in notes if "zero" in note]
    assert on_lengths.startswith("Tree 1: ") and on_lengths.endswith("Tree 2, Tree 4, Tree 5.")
    assert any(note.startswith("Tree 5 and Tree 6 have nothing in common") for note in notes)
