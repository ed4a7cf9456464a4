import numpy as np
import pytest

import engine


def test_labels_lengths_and_order(write):
    text = "[&R] ((Homo_sapiens:1e-1,'it''s (x)_y':2)95:3[a [nested] one],witches'-broom)top;"
    tree = engine.read(write("t.nwk", text)).tree
    assert tree.labels == ("top", "95", "Homo sapiens", "it's (x)_y", "witches'-broom")
    assert tree.edges.tolist() == [[0, 1], [1, 2], [1, 3], [0, 4]]
    np.testing.assert_array_equal(tree.lengths, [3, 0.1, 2, np.nan])
    assert tree.index("Homo_sapiens") == tree.index("Homo sapiens") == 2


@pytest.mark.parametrize(
    ("text", "count"),
    [("A;", 1), ("(,,(,));", 6), ("(A,A,(A)A)A;", 5), ("(A,B)", 3), ("(A:,B);", 3)],
)
def test_missing_and_repeated_labels(write, text, count):
    assert len(engine.read(write("t.nwk", text)).tree) == count


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(A,\n(B,C);", "line 1, column 1, a '\\(' is never closed"),
        ("(A,\nB));", "line 2, column 3"),
        ("(A:x,B);", "'x' is not a number"),
        ("('A,B);", "never ends"),
        ("(A[,B);", "never closes"),
        ("(A,B)(C,D);", "out of place"),
    ],
)
def test_errors_name_the_place(write, text, words):
    with pytest.raises(engine.FormatError, match=words):
        engine.read(write("t.nwk", text))


def test_a_hundred_thousand_levels(write):
    assert (
        len(engine.read(write("t.nwk", "(" * 100_000 + "A" + ")" * 100_000 + ";")).tree) == 100_001
    )
