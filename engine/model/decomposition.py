"""Path decompositions: every inner vertex continues its path into one heavy child."""

from typing import Any

import numpy as np

from ..base.arguments import require_type
from ..base.arrays import Bools, Ints
from ..base.errors import InputError, require_choice
from .rooting import Rooting, centre
from .tree import Tree, UnionGraph

DECOMPOSITIONS = ("strahler", "heavy")


class Decomposition:
    """The paths of a rooted tree, as arrays over its vertices.

    `head` is the first vertex of each vertex's path, `level` that path's depth in the path
    tree (the paper's dpt), and `rank` the vertex's position in the depth-first search that
    visits light children first (dfs). `strahler` is the rooted tree's Strahler number.
    A vertex marked as `light` is heavy only if all its siblings are marked too.
    """

    def __init__(self, rooting: Rooting, kind: str, light: Bools | None = None) -> None:
        require_choice("decomposition", kind, DECOMPOSITIONS)
        self._rooting = rooting
        self.root = rooting.root
        self.parent = rooting.parent
        self.size = rooting.size
        self.depth = rooting.depth
        sizes, orders = rooting.size.tolist(), _strahler_numbers(rooting)
        self.strahler = orders[rooting.root]
        weights: list[Any] = sizes if kind == "heavy" else list(zip(orders, sizes))
        if light is not None:
            weights = list(zip((~light).tolist(), weights))
        # Small subtrees go lowest, so a light edge has little to climb past.
        self._children = [
            sorted(children, key=weights.__getitem__) if len(children) > 1 else children
            for children in rooting.children
        ]
        heads = list(range(len(rooting)))
        for vertex in rooting.order:
            if self._children[vertex]:
                heads[self._children[vertex][-1]] = heads[vertex]
        self.head: Ints = np.array(heads)
        self.level: Ints = rooting.sum_above(1 * (self.head == np.arange(len(heads)))) - 1
        self.rank: Ints = rooting.preorder_rank(self._children)


def rooting_of(paths: Decomposition) -> Rooting:
    return paths._rooting


def ordered_children(paths: Decomposition) -> list[list[int]]:
    """Each vertex's children by rank: the light ones, then the heavy one."""
    return paths._children


def decompose(tree: Tree, root: str | None = None, kind: str = "strahler") -> Decomposition:
    """Split a `tree` into paths, each of which runs on into one heavy child down to a leaf.

    `kind` picks that child: by "strahler" number, or by size for "heavy". `root` is an id. The
    default is the tree's root or, without one, the most central of the vertices that give the
    lowest Strahler number, and so the shortest dance.

    >>> engine.decompose(engine.Tree("abc", [(0, 1), (0, 2)]), root="a").level.tolist()
    [0, 1, 0]
    """
    require_type(Tree, tree=tree)
    if isinstance(tree, UnionGraph):
        raise InputError("This tree changes. Decompose the tree of one of its morph's drawings.")
    if root is not None:
        start = tree.index(root)
    else:
        start = _lowest_strahler_root(tree) if tree.root is None else tree.root
    return Decomposition(Rooting(len(tree), tree.edges, start), kind)


def _parent_strahler(orders: list[int]) -> int:
    """The Strahler number of a vertex whose children have these."""
    if not orders:
        return 1
    highest = max(orders)
    return highest + (orders.count(highest) > 1)


def _strahler_numbers(rooting: Rooting) -> list[int]:
    orders = [1] * len(rooting)
    for vertex in reversed(rooting.order):
        if rooting.children[vertex]:
            orders[vertex] = _parent_strahler([orders[child] for child in rooting.children[vertex]])
    return orders


def _lowest_strahler_root(tree: Tree) -> int:
    rooting = Rooting(len(tree), tree.edges, centre(len(tree), tree.edges))
    below = _strahler_numbers(rooting)
    above = [0] * len(tree)  # the number of the rest of the tree, hung from each vertex
    as_root = [1] * len(tree)
    for vertex in rooting.order:
        children = rooting.children[vertex]
        around = [below[child] for child in children]
        if vertex != rooting.root:
            around.append(above[vertex])
        top = sorted(around)[-3:]  # leaving one out, only the next two can matter
        as_root[vertex] = _parent_strahler(top)
        for child in children:
            others = list(top)
            if below[child] in others:
                others.remove(below[child])
            above[child] = _parent_strahler(others)
    return min(rooting.order, key=as_root.__getitem__)
