"""Bends are vertices of the mesh, but not the user's. They look like the edge that they are on."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import engine


def own_below(tree: engine.Tree, paths: Any) -> NDArray[Any]:
    """For a bend, the lower end of its edge. For any other vertex, itself."""
    walk = np.argsort(paths.rank)
    own = np.flatnonzero(~tree.bends[walk])
    return walk[own[np.searchsorted(own, paths.rank)]]


def own_sizes(tree: engine.Tree, paths: Any) -> NDArray[Any]:
    """Of each subtree, without its bends."""
    before = np.cumsum([0, *~tree.bends[np.argsort(paths.rank)]])
    return before[paths.rank + paths.size] - before[paths.rank]


def own_depths(tree: engine.Tree, paths: Any) -> NDArray[Any]:
    """In whole edges from the root."""
    changes = np.zeros(len(tree) + 1, dtype=int)
    np.add.at(changes, paths.rank[tree.bends], 1)
    np.add.at(changes, (paths.rank + paths.size)[tree.bends], -1)
    return (paths.depth - np.cumsum(changes)[paths.rank])[own_below(tree, paths)]


def lower_ends(tree: engine.Tree, paths: Any) -> NDArray[Any]:
    """Of each edge, the end that is farther from the root."""
    a, b = tree.edges.T
    return np.where(paths.parent[a] == b, a, b)
