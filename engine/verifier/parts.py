"""What must stay apart, reduced to one kind of test: a segment against a segment.

Edges without a common vertex are tested as they are. Edges with one overlap exactly when the
far end of one lies on the other, which is also what an edge of length zero does to its
neighbour. If that far end has another edge, the first kind of test already covers it. So only
leaves need more: each is added as a segment of length zero, its *tip*. An edge without
any neighbour has two tips, which must miss each other. An edge from a vertex to itself stands for
a vertex without any edge.
"""

import numpy as np

from ..base.arrays import Bools, Ints, runs

_SMALL_HUB = 8  # edges


class Parts:
    """The segments that the verifier tests: a tree's edges, and then its tips.

    Part i runs from vertex `tails[i]` to `heads[i]`, and belongs to `edge[i]`. Which of the first
    `searched` parts are near each other has to be found out. The others are the tips at small hubs.
    They can meet only a few edges, and those pairs are `listed`.
    """

    def __init__(self, edges: Ints) -> None:
        degrees = np.bincount(edges.ravel(), minlength=1)
        a, b = edges.T
        # The busier end is the tail, so that the edges of a hub can be dismissed together.
        tails = np.where(degrees[a] >= degrees[b], a, b)
        heads = a + b - tails
        is_leafy, is_lone = degrees[heads] == 1, degrees[tails] == 1
        is_listed = is_leafy & ~is_lone & (degrees[tails] <= _SMALL_HUB)
        lone, leafy, listed = map(np.flatnonzero, (is_lone, is_leafy & ~is_listed, is_listed))
        self._edges = len(edges)
        self.edge: Ints = np.concatenate([np.arange(len(edges)), leafy, lone, listed])
        self.tails: Ints = np.concatenate([tails, heads[leafy], tails[lone], heads[listed]])
        self.heads: Ints = np.concatenate([heads, self.tails[len(edges) :]])
        self._anchor = np.concatenate([tails, tails[leafy], heads[lone]])  # a tip's neighbour
        self.searched = len(self._anchor)

        by_vertex, hubs = np.argsort(edges.ravel(), kind="stable") // 2, tails[listed]
        slots, tip = runs((np.cumsum(degrees) - degrees)[hubs], degrees[hubs])
        others = by_vertex[slots]
        self.listed: Ints = np.array([others, self.searched + tip])[:, others != listed[tip]]

    def __len__(self) -> int:
        return len(self.edge)

    def must_stay_apart(self, first: Ints, second: Ints) -> Bools:
        """Tell which pairs may not touch: unjoined edges, or a tip and an edge at its anchor."""
        first, second = np.minimum(first, second), np.maximum(first, second)  # tips come last
        a0, a1 = self.tails[first], self.heads[first]
        b0, b1 = self.tails[second], self.heads[second]
        disjoint = (a0 != b0) & (a0 != b1) & (a1 != b0) & (a1 != b1)
        anchor = self._anchor[second]
        return disjoint & ((second < self._edges) | (a0 == anchor) | (a1 == anchor))

    def vertices(self, first: Ints, second: Ints) -> Ints:
        """The ends a0, a1, b0, b1 of each pair, of the shape (4, pairs)."""
        tails, heads = self.tails, self.heads
        return np.array([tails[first], heads[first], tails[second], heads[second]])
