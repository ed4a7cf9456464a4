import pytest

import engine
from engine.preparation.matching import match


@pytest.fixture
def newick(write):
    return lambda text: engine.read(write("t.nwk", text)).tree


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("((A,B),(C,(D,E)));", "(((E,D),C),(B,A));"),
        ("((A,B)90,(C,D)80);", "((D,C)90,(A,B)70);"),
        ("((A,A),(A,B));", "((B,A),(A,A));"),
        ("((A_a,B),C,(D,E));", "('A a',B,(C,(E,D)));"),  # unrooted, written from another vertex
    ],
)
def test_rotated_newick_trees_match_by_their_leaves(newick, first, second):
    start, end = newick(first), newick(second)
    counterpart = match(start, end)
    assert set(map(frozenset, counterpart[start.edges])) == set(map(frozenset, end.edges))
    for vertex, other in enumerate(counterpart):
        assert start.degrees[vertex] > 1 or start.labels[vertex] == end.labels[other]
    assert engine.plan(engine.layout(start), engine.layout(end)).report.crossing_free


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("((A,B),(C,X));", r"start has 1 leaf \('D'\).*end has 1 leaf \('X'\)"),
        ("((A,C),(B,D));", "above 'A', 'B'"),
    ],
)
def test_different_newick_trees_are_told_what_differs(newick, second, words):
    with pytest.raises(engine.MismatchError, match=words):
        match(newick("((A,B),(C,D));"), newick(second))


def test_labels_stand_in_for_ids_that_a_format_numbered():
    numbered = engine.Tree(range(3), [(0, 1), (0, 2)], labels="bca")
    assert match(engine.Tree("abc", [(0, 1), (1, 2)]), numbered).tolist() == [2, 0, 1]
