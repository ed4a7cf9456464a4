import numpy as np
import pytest

from engine.geometry.proximity import Capsules, CapsuleTree


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("count", [0, 1, 2, 77])
def test_the_hierarchy_finds_what_all_pairs_do(dimensions, count):
    generator = np.random.default_rng(count)

    def capsules(how_many):
        tails = generator.random((how_many, dimensions))
        heads = tails + generator.normal(0, 0.15, tails.shape)
        return Capsules(tails, heads, generator.random(how_many) / 20)

    members, queries = capsules(count), capsules(40)
    asked, member = (index.ravel() for index in np.indices((40, count)))
    gaps = queries.take(asked).gaps(members.take(member))
    tree = CapsuleTree(members)
    assert set(zip(*tree.touching(queries))) == set(zip(asked[gaps <= 0], member[gaps <= 0]))
    nearest = tree.nearest(queries, np.full(40, 0.3), lambda _, other: other % 2 == 0)
    assert nearest == pytest.approx(gaps.reshape(40, count)[:, ::2].min(axis=1, initial=0.3))
