"""Flags: finished subtrees, drawn canonically in the vertical plane over their parent edge."""

import numpy as np

from ..base.arrays import Floats, Ints, runs
from ..model.canonical import staggered_columns
from ..model.decomposition import Decomposition, rooting_of

NEAREST_POLE = 0.3  # of the edge; any nearer to the parent, and sibling flags crowd together


class FlagShapes:
    """The shape of every subtree's flag. `column` and `paths.rank` are its two coordinates.

    `width` is how many columns a subtree reaches beyond its root, and `offset` how many that root
    is from its parent. Its width is divided into that many `gaps`, at the finest.
    """

    def __init__(self, paths: Decomposition) -> None:
        self.paths = paths
        self.column = staggered_columns(paths)
        self.width = rooting_of(paths).max_below(self.column) - self.column
        self.offset = self.column - self.column[paths.parent]
        # k light siblings share one column.
        lights = np.array([len(children) - 1 for children in rooting_of(paths).children])
        self.gaps = self.width * rooting_of(paths).max_below(lights)
        self.by_rank: Ints = np.argsort(paths.rank)
        heavy = np.flatnonzero(paths.head != np.arange(len(paths.head)))
        self.heavy_child: Ints = np.full(len(paths.head), -1)
        self.heavy_child[paths.parent[heavy]] = heavy

    def members(self, tops: Ints) -> tuple[Ints, Ints]:
        """The vertices of the subtrees of `tops`, and for each the index of its subtree."""
        ranks, owner = runs(self.paths.rank[tops], self.paths.size[tops])
        return self.by_rank[ranks], owner

    def pole_fraction(self, tops: Ints) -> Floats:
        """How far along its edge each flag begins. It ends where the edge does."""
        return np.maximum(1 / (1 + self.width[tops]), NEAREST_POLE)
