"""The canonical 3D drawing of Section 4.1, through which every morph passes."""

import numpy as np

from ..base.arrays import Floats, Ints
from .decomposition import Decomposition, ordered_children, rooting_of


def canonical_positions(paths: Decomposition) -> Ints:
    """The canonical drawing's points: by Remark 1, vertex v is at (dpt(v), 0, dfs(v))."""
    return np.column_stack([paths.level, np.zeros_like(paths.level), paths.rank])


def staggered_columns(paths: Decomposition) -> Floats:
    """The canonical x of each vertex, with the higher of two light siblings drawn nearer in.

    In the canonical drawing a light edge misses the subtree below it by one row. Squeezed
    into a tall narrow flag, that is almost nothing. Staggering k siblings over half a column
    leaves 1/(2k) of a column at any height. Without light siblings, nothing changes.
    """
    offsets = [0.0] * len(paths.rank)
    for children in ordered_children(paths):
        for index, child in enumerate(children[:-1]):
            offsets[child] = 1 - 0.5 * index / max(len(children) - 2, 1)
    return rooting_of(paths).sum_above(offsets)
