import numpy as np

import engine


def test_two_edges_of_one_vertex_are_marked_only_when_and_where_they_overlap():
    tree = engine.Tree("abc", [(0, 1), (0, 2)])
    tween = engine.Morph(tree, [[(0, 0, 0), (4, 0, 0), (1, y, 0)] for y in (1, -1)])
    marks = engine.mark_crossings(tween, np.linspace(0, 1, 5))
    assert (marks.pairs, marks.samples.tolist(), marks.points.tolist()) == (1, [2], [[1, 0, 0]])
