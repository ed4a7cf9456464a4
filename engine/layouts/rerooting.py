"""Rerooting a tree, with the edges in the same circular order at each vertex."""

import numpy as np

from ..base.arrays import Floats
from ..model.drawing import Drawing, rooting_as_laid_out
from ..model.rooting import Rooting
from ..model.tree import Tree


def is_same_tree(first: Tree, second: Tree) -> bool:
    has_same_vertices = (first.ids, first.labels) == (second.ids, second.labels)
    return has_same_vertices and np.array_equal(first.edges, second.edges)


def rooting_as_drawn(drawing: Drawing, is_clockwise: bool) -> Rooting:
    """Root a drawing's tree, with the children in the order that the drawing has.

    That is its layout's order, or the order around each vertex if it came with flat coordinates, or
    else the file's. `is_clockwise` tells which way round the next layout draws children.
    """
    rooting = rooting_as_laid_out(drawing)
    if not drawing._layout and drawing.dims == 2:
        keys = _angles(drawing, rooting) * (-1 if is_clockwise else 1)
        for children in rooting.children:
            children.sort(key=keys.__getitem__)
    return rooting


def keep_embedding(rooting: Rooting, before: Rooting) -> None:
    """Order the children as they are in `before`, which may have another root.

    Only the vertices between the two roots get another parent. Each lists its other neighbours
    in their circular order, starting after that parent.
    """
    rooting.children[:] = map(list, before.children)
    path = before.path_to_root(rooting.root)
    for parent, vertex, above in zip(path, path[1:], [*path[2:], -1]):
        old = before.children[vertex]
        place = old.index(parent)
        rooting.children[vertex] = [*old[place + 1 :], *[above] * (above >= 0), *old[:place]]
    if len(path) > 1:
        # The tips keep their circular order, but their list starts elsewhere. Of the places where
        # the root's list may start, take the one that shifts it least.
        children, tips = before.children[rooting.root], before.sum_below(1 * (before.size == 1))
        first = before.sum_above(before.sum_before(tips))[rooting.root]
        shifts = first + np.cumsum([0, *tips[children]])
        start = int(np.minimum(shifts, tips[before.root] - shifts).argmin())
        rooting.children[rooting.root] = [*children[start:], path[1], *children[:start]]


def _angles(drawing: Drawing, rooting: Rooting) -> Floats:
    """The angle at which each vertex's edge leaves its parent, anticlockwise from the edge above.

    At the root they count from the middle of the widest gap.
    """
    straight = drawing.subdivided()
    points = np.asarray(straight.positions)[:, :2] @ (1, 1j)
    parents = Rooting(len(points), straight.tree.edges, rooting.root).parent
    firsts = np.arange(len(rooting))  # the point after the parent, on the way to each vertex
    while (is_far := parents[firsts] >= len(rooting)).any():
        firsts[is_far] = parents[firsts[is_far]]
    outward = np.angle(points[firsts] - points[rooting.parent])
    backward = np.angle(points[parents] - points)[: len(rooting)]
    around = np.sort(outward[rooting.children[rooting.root]])
    gaps = np.diff(around, append=around[0] + 2 * np.pi)
    backward[rooting.root] = (around + gaps / 2)[gaps.argmax()]
    return (outward - backward[rooting.parent]) % (2 * np.pi)
