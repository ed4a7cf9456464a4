"""The layout of a binary search tree: a row for each depth, and a column for each vertex."""

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import counted
from ..model.rooting import Rooting

_ROW = 1.2  # columns, where that gives a drawing of a fair shape


def binary(rooting: Rooting, sides: Ints | None) -> tuple[Floats, list[str]]:
    """Lay out each vertex in its in-order column: after its left subtree, before its right one.

    It is planar, as an edge stays between two rows, and each row is in its parents' order.
    Returns the points, and notes.
    """
    given = [0] * len(rooting) if sides is None else sides.tolist()
    sizes, is_left, guessed = rooting.size.tolist(), [False] * len(rooting), 0
    before = [0] * len(rooting)  # how many columns of each subtree are left of its root
    for vertex, children in enumerate(rooting.children):
        if len(children) == 1:
            guessed += not given[children[0]]
        lefts = children[: (len(children) + 1) // 2]
        for child in () if len(children) == 1 and given[children[0]] > 0 else lefts:
            is_left[child] = True
            before[vertex] += sizes[child]
    firsts = rooting.sum_above(rooting.sum_before(rooting.size) + ~np.array(is_left))
    width, depth = len(rooting) - 1, rooting.depth.max()
    height = np.clip(_ROW * depth, 0.35 * width, 1.2 * width)
    note = f"No side is given for {counted(guessed, 'only child', 'only children')}: took the left."
    points = np.column_stack([firsts + before, -height / depth * rooting.depth])
    return points, [note] * bool(guessed)
