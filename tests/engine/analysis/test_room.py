import numpy as np
import pytest

import engine
from tests.engine.verifier.oracle import distances
from tests.support import tree_of


@pytest.mark.parametrize("method", ["dance", "glide"])
@pytest.mark.parametrize("seed", range(3))
def test_the_room_is_a_close_lower_bound_on_sampled_distances(method, seed):
    morph = engine.plan(*engine.example("random", 16, seed), method)
    ends = np.vstack([morph.edges, np.arange(16).repeat(2).reshape(-1, 2)])
    ours, theirs = np.nonzero((ends[:, None, :, None] != ends[None, :, None]).all(axis=(2, 3)))
    sampled, points = np.ones(len(ends)), morph.keyframes[:, np.hstack([ends[ours], ends[theirs]])]
    for step in range(morph.steps):
        np.minimum.at(sampled, ours, distances(points[step : step + 2]))
    room = np.concatenate(engine.room_around(morph, 1))
    assert (room <= sampled + 1e-9).all() and np.median(room / sampled) > 0.8


def test_the_pieces_of_one_edge_do_not_crowd_each_other():
    drawing = engine.Drawing(
        tree_of([0]), [(0, 0), (3, 0)], bends={0: [(1, 0.01), (1.01, 0)]}
    ).subdivided()
    room = engine.room_around(engine.Morph(drawing.tree, [drawing.positions]), 5)
    assert room.edges.tolist() == [5] * 3 and room.vertices[:2].tolist() == [3, 3]
