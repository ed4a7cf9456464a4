import numpy as np
import pytest

import engine
from engine.planners.flat.preorder import Preorder
from engine.planners.glide.passes import Passes
from tests.support import meet_in_the_plane, random_tree


def order_of(count, seed):
    return Preorder(engine.decompose(random_tree(count, seed)).parent, np.zeros(count))


def test_the_fork_of_any_two_vertices():
    order = order_of(70, 0)

    def way_up(vertex):
        return [vertex, *way_up(order.parent[vertex])] if vertex else [0]

    earlier, later = np.triu_indices(70, 1)
    for x, y, first, second in zip(earlier, later, *order.fork(earlier, later)):
        branch = [v for v in way_up(x) if v not in way_up(y)]
        assert first == (branch[-1] if branch else x)
        assert second == [v for v in way_up(y) if v not in way_up(x)][-1]


@pytest.mark.parametrize("seed", range(4))
def test_no_crossing_at_a_sampled_time_is_missed(seed):
    order, generator = order_of(24, seed), np.random.default_rng(seed)
    vectors = np.exp(generator.normal(size=(2, 24)) + 1j * generator.normal(size=(2, 24)))
    ends = order.sum_above(vectors)
    found = {pair for x, y in Passes(order, ends, 1e-6, np.full(24, -1)) for pair in zip(x, y)}
    crossing = set()
    for time in np.linspace(0, 1, 7):
        points = ((1 - time) * ends[0] + time * ends[1]).view(float).reshape(-1, 2)
        for x, y in zip(*np.add(np.triu_indices(23, 1), 1)):
            if meet_in_the_plane(*points[[order.tail[x], x, order.tail[y], y]]):
                crossing.add((x, y))
    assert len(crossing) > 40 and crossing <= found and len(found) < 200
