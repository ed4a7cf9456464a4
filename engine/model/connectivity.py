"""Why a graph is not a tree: its first cycle and its connected components."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Ints
from ..base.errors import NotATreeError, listed, quoted
from .rooting import Rooting


class Components:
    """The connected components of a graph, numbered from the largest.

    `of` has each vertex's component, `sizes` their sizes, and `firsts` their first vertices.
    """

    def __init__(self, count: int, edges: Ints) -> None:
        self._edges = edges
        first_of = _first_vertices(count, edges)
        firsts, component, sizes = np.unique(first_of, return_inverse=True, return_counts=True)
        by_size = np.argsort(-sizes, kind="stable")
        self.of: Ints = np.argsort(by_size)[component]
        self.sizes: Ints = sizes[by_size]
        self.firsts: Ints = firsts[by_size]

    @property
    def cycles(self) -> int:
        """How many independent cycles the graph has."""
        return len(self._edges) - len(self.of) + len(self.sizes)

    def first_cycle(self, ids: Sequence[str]) -> tuple[str, list[int]]:
        """Describe the cycle that the earliest edge closes, and list its edges."""
        count = len(self.of)

        def has_cycle(last: int) -> bool:
            firsts = _first_vertices(count, self._edges[: last + 1])
            return last + 1 > count - np.count_nonzero(firsts == np.arange(count))

        closing = bisect_left(range(len(self._edges)), True, key=has_cycle)
        a, b = self._edges[closing].tolist()
        # The edges before the first closing one are a forest, with one way from b to a.
        cycle = Rooting(count, self._edges[:closing], a).path_to_root(b)
        names = listed([quoted(ids[vertex]) for vertex in reversed(cycle)], 12)
        fault = {
            1: f"an edge joins {names} to itself, which is a cycle",
            2: f"two edges join {names}, which is a cycle",
        }.get(len(cycle), f"it has a cycle through {names}")
        return fault, np.flatnonzero(np.isin(self._edges, cycle).all(axis=1)).tolist()

    def refuse_cycle(self, ids: Sequence[str]) -> None:
        if self.cycles:
            fault, edges = self.first_cycle(ids)
            remedy = "Remove one of the cycle's edges."
            if self.cycles > 1:
                remedy = f"Remove an edge from each of its {self.cycles:,} independent cycles."
            raise NotATreeError(f"This is not a tree: {fault}. {remedy}", edges)

    def refuse_forest(self, ids: Sequence[str], remedy: str, options: Sequence[str] = ()) -> None:
        if len(self.sizes) > 1:
            sizes = listed([str(size) for size in self.sizes], 8)
            examples = listed([quoted(ids[first]) for first in self.firsts[:3]])
            raise NotATreeError(
                f"This is not one tree but a forest of {len(self.sizes):,} components, "
                f"of sizes {sizes} (the first ones hold {examples}). {remedy}",
                np.flatnonzero(self.of[self._edges[:, 0]]).tolist(),
                options=options,
            )


def _first_vertices(count: int, edges: Ints) -> Ints:
    """The first vertex of each vertex's component.

    In each round, every group joins its least neighbour. One that neither joins nor is joined
    has a lesser neighbour in the next round, so there are O(log n) of them.
    """
    leader = np.arange(count)
    while len(edges := edges[edges[:, 0] != edges[:, 1]]):
        a, b = edges.T
        np.minimum.at(leader, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(higher := leader[leader], leader):
            leader = higher
        edges = leader[edges]
    return leader
