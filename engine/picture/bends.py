"""Bends are vertices of the mesh, but not the user's. They look like the edge that they are on."""

import numpy as np

from ..base.arrays import Ints
from ..model.decomposition import Decomposition
from ..model.tree import Tree


def vertex_count(tree: Tree) -> int:
    """Count a tree's vertices, without its bends."""
    return len(tree) - int(tree.bends.sum())


def vertices_below_bends(tree: Tree, paths: Decomposition) -> Ints:
    """Map each bend to the lower end of its edge, and any other vertex to itself."""
    walk = np.argsort(paths.rank)
    ranks = np.flatnonzero(~tree.bends[walk])
    return walk[ranks[np.searchsorted(ranks, paths.rank)]]


def subtree_sizes(tree: Tree, paths: Decomposition) -> Ints:
    """Count the vertices of each subtree, without its bends."""
    before = np.cumsum([0, *~tree.bends[np.argsort(paths.rank)]])
    return before[paths.rank + paths.size] - before[paths.rank]


def depths_without_bends(tree: Tree, paths: Decomposition) -> Ints:
    """Count the whole edges from the root to each vertex."""
    changes = np.zeros(len(tree) + 1, dtype=int)
    np.add.at(changes, paths.rank[tree.bends], 1)
    np.add.at(changes, (paths.rank + paths.size)[tree.bends], -1)
    return (paths.depth - np.cumsum(changes)[paths.rank])[vertices_below_bends(tree, paths)]


def lower_ends(tree: Tree, paths: Decomposition) -> Ints:
    """Find each edge's end that is farther from the root."""
    a, b = tree.edges.T
    return np.where(paths.parent[a] == b, a, b)
