"""Rerooting a tree, with the edges in the same circular order at each vertex."""

from itertools import pairwise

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
    """Order the children as they are in `before`, which may have another root."""
    rooting.children[:] = map(list, before.children)
    if len(path := before.path_to_root(rooting.root)) > 1:
        turn_children(rooting.children, path, before.sum_below(1 * (before.size == 1)).tolist())


def turn_children(children: list[list[int]], path: list[int], tips: list[int]) -> None:
    """Change `children` for a `path` from a new root up to the old. `tips` counts those below each.

    Only the vertices between the two roots get another parent. Each lists its other neighbours
    in their circular order, starting after that parent.
    """
    tips_before = 0
    for index, (parent, vertex) in enumerate(pairwise(path)):
        old, above = children[vertex], path[index + 2 : index + 3]
        place = old.index(parent)
        children[vertex] = [*old[place + 1 :], *above, *old[:place]]
        tips_before += sum(tips[child] for child in old[:place])
    # The tips keep their circular order, but their list starts elsewhere. Of the places where
    # the root's list may start, take the one that shifts it least.
    old = children[path[0]]
    shifts = np.cumsum([tips_before, *(tips[child] for child in old)])
    start = int(np.minimum(shifts, tips[path[-1]] - shifts).argmin())
    children[path[0]] = [*old[start:], path[1], *old[:start]]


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
