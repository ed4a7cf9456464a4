import numpy as np
import pytest

import engine


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ([(0, 1), (1, 2), (2, 0)], "cycle through 'c', 'b', 'a'"),
        ([(0, 1), (2, 2)], "joins 'c' to itself"),
        ([(0, 1), (1, 0)], "two edges join"),
        ([(0, 1), (1, 2)], "2 components, of sizes 3, 1"),
    ],
)
def test_what_is_not_a_tree_is_named(edges, words):
    with pytest.raises(engine.NotATreeError, match=words):
        engine.Tree("abcd", edges)


@pytest.mark.parametrize(
    "arguments",
    [
        {"ids": "aa"},
        {"ids": ""},
        {"edges": [(0, 2)]},
        {"edges": [(0, -1)]},
        {"edges": [(0.5, 1)]},
        {"edges": [(0, 1), (1,)]},
        {"root": 2},
        {"labels": ["one"]},
        {"colors": [1, 2]},
    ],
)
def test_malformed_arguments_are_refused(arguments):
    with pytest.raises(engine.InputError):
        engine.Tree(**{"ids": "ab", "edges": [(0, 1)], **arguments})


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_coordinate_that_is_not_finite_names_its_vertex(bad):
    with pytest.raises(engine.DrawingError, match="NaN or infinite at 'b'"):
        engine.Drawing(engine.Tree("ab", [(0, 1)]), [(0, 0), (bad, 1)])


def test_validated_arrays_cannot_change():
    morph = engine.plan(*engine.example(vertices=5))
    for array in (morph.keyframes, morph.edges):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_clade_is_named_by_its_tips():
    tree = engine.Tree(
        "rxabc", [(0, 1), (1, 2), (1, 3), (0, 4)], root=0, labels=["9", "9", "", "B", ""]
    )
    assert (tree.index("a, B"), tree.index("a,c")) == (1, 0)
    with pytest.raises(engine.InputError, match="2 vertices have the label '9'"):
        tree.index("9")
