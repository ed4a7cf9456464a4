import random

import pytest

import engine
from engine.comparison.agreement import agreement
from tests.engine.planners.changes.phylogenies import random_phylogeny, regrafted, tree_of


@pytest.mark.parametrize(("tips", "seeds"), [(12, 60), (50, 20), (200, 4), (1000, 1)])
def test_one_regraft_makes_two_pieces_and_k_at_most_twice_as_many(tips, seeds):
    for seed in range(seeds):
        generator = random.Random(seed)
        first = other = random_phylogeny(tips, generator)
        for moves in range(1, 9):
            other = regrafted(other, generator)
            pieces = (
                agreement(*(tree_of(own, rooted=False) for own in (first, other))).piece.max() + 1
            )
            assert pieces == 2 if moves == 1 else pieces <= 2 * moves + 1, (seed, moves)


@pytest.mark.parametrize(
    ("first", "second", "sizes"),
    [
        ("((A,B,C,D),E,F);", "(((A,B),C,D),E,F);", [6]),  # a polytomy is resolved
        ("((A,B),(C,D));", "((A,B),(C,X));", [3]),
        ("((A,B,C,D,E),(F,G,H,I));", "((A,B,C,F,G),(D,E,H,I));", [5, 2, 2]),
    ],
)
def test_polytomies_and_other_tips(write, first, second, sizes):
    trees = [engine.read(write("t.nwk", text)).tree for text in (first, second)]
    found = agreement(*trees)
    tips = found.piece[trees[0].degrees[found.vertices[0]] == 1].tolist()
    assert [tips.count(piece) for piece in range(max(tips) + 1)] == sizes
