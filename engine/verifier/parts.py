"""What must stay apart, reduced to one kind of test: a segment against a segment.

Edges without a common vertex are tested as they are. Edges with one overlap exactly when the
far end of one lies on the other, which is also what an edge of length zero does to its
neighbour. If that far end has another edge, the first kind of test already covers it. So only
leaves need more: each is added as a segment of length zero, its *tip*.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Ints


class Parts:
    """Part i runs from vertex `tails[i]` to `heads[i]`, and belongs to `edge[i]`."""

    def __init__(self, edges: Ints) -> None:
        degrees = np.bincount(edges.ravel(), minlength=1)
        a, b = edges.T
        # The busier end is the tail, so that the edges of a hub can be dismissed together.
        tails = np.where(degrees[a] >= degrees[b], a, b)
        heads = a + b - tails
        leafy = np.flatnonzero(degrees[heads] == 1)
        self.edge: Ints = np.concatenate([np.arange(len(edges)), leafy])
        self.tails: Ints = np.concatenate([tails, heads[leafy]])
        self.heads: Ints = heads[self.edge]
        self._anchor = tails[self.edge]  # for a tip, its leaf's neighbour
        if len(edges) == 1:  # a lone edge has no neighbour to run into: keep its ends apart
            self.heads[0] = self.tails[0]

    def __len__(self) -> int:
        return len(self.edge)

    def must_stay_apart(self, first: Ints, second: Ints) -> Bools:
        if len(self) == 2:
            return np.ones(len(first), dtype=bool)
        first, second = np.minimum(first, second), np.maximum(first, second)  # tips come last
        a0, a1, b0, b1 = (
            self.tails[first],
            self.heads[first],
            self.tails[second],
            self.heads[second],
        )
        disjoint = (a0 != b0) & (a0 != b1) & (a1 != b0) & (a1 != b1)
        anchor = self._anchor[second]
        return disjoint & ((b0 != b1) | ((a0 != a1) & ((a0 == anchor) | (a1 == anchor))))

    def vertices(self, first: Ints, second: Ints) -> Ints:
        """The ends a0, a1, b0, b1 of each pair, of the shape (4, pairs)."""
        return np.array(
            [ends[part] for part in (first, second) for ends in (self.tails, self.heads)]
        )
