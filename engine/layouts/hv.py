"""The hv layout: a subtree fills a box whose top left corner is its root."""

import numpy as np

from ..base.arrays import Floats
from ..model.rooting import Rooting

_ASPECT = 1.5
Pair = tuple[float, float]


def hv(rooting: Rooting) -> Floats:
    """Lay out sibling subtrees as boxes in a row or in a column, whichever is more compact.

    In a row, the last child is level with its parent and the others hang below, so their edges
    run in the free strip above their boxes. With two children, every edge is level or upright.
    """
    boxes: list[Pair] = [(0, 0)] * len(rooting)
    offsets = [0j] * len(rooting)
    for vertex in reversed(rooting.order):
        if children := rooting.children[vertex]:
            row, (width, height) = _row([boxes[child] for child in children])
            column, (tall, wide) = _row([boxes[child][::-1] for child in reversed(children)])
            if _squared_diagonal(width, height) <= _squared_diagonal(wide, tall):
                boxes[vertex], places = (width, height), [complex(x, -y) for x, y in row]
            else:
                boxes[vertex], places = (wide, tall), [complex(y, -x) for x, y in reversed(column)]
            for child, place in zip(children, places):
                offsets[child] = place
    return rooting.sum_above(np.array(offsets)).view(float).reshape(-1, 2)


def _row(boxes: list[Pair]) -> tuple[list[Pair], Pair]:
    """The corners of boxes in a row, as (along, across), and the box around them."""
    starts = [0.0]
    for width, _ in boxes[:-1]:
        starts.append(starts[-1] + width + 1)
    drop = max(1, round(0.2 * max(starts[:-1], default=0)))  # a wide fan must not lie flat
    corners: list[Pair] = [*((start, drop) for start in starts[:-1]), (max(starts[-1], 1), 0)]
    height = max(corner[1] + box[1] for corner, box in zip(corners, boxes))
    return corners, (corners[-1][0] + boxes[-1][0], height)


def _squared_diagonal(width: float, height: float) -> float:
    """Rate a box by its squared diagonal, with its height weighted to favour wide drawings."""
    return width**2 + (_ASPECT * height) ** 2
