"""Why a graph is not a tree: its first cycle and its connected parts, by union-find."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Ints
from ..base.errors import NotATreeError, listed, quoted
from .rooting import Rooting


class Components:
    """`of` numbers each vertex's part, largest first; `sizes` counts their vertices."""

    def __init__(self, count: int, edges: Ints) -> None:
        self._edges = edges
        self._closing: list[int] = []
        leader = list(range(count))

        def find(vertex: int) -> int:
            while leader[vertex] != vertex:
                leader[vertex] = leader[leader[vertex]]
                vertex = leader[vertex]
            return vertex

        for index, (a, b) in enumerate(edges.tolist()):
            a, b = find(a), find(b)
            if a == b:
                self._closing.append(index)
            else:
                leader[max(a, b)] = min(a, b)
        leaders = [find(vertex) for vertex in range(count)]
        firsts, part, sizes = np.unique(leaders, return_inverse=True, return_counts=True)
        by_size = np.argsort(-sizes, kind="stable")
        self.of: Ints = np.argsort(by_size)[part]
        self.sizes: Ints = sizes[by_size]
        self.firsts: Ints = firsts[by_size]

    def refuse_cycle(self, ids: Sequence[str]) -> None:
        if not self._closing:
            return
        a, b = self._edges[self._closing[0]].tolist()
        # The edges before the first closing one are a forest, with one way from b to a.
        parent = Rooting(len(ids), self._edges[: self._closing[0]], a).parent
        cycle = [b]
        while cycle[-1] != a:
            cycle.append(int(parent[cycle[-1]]))
        names = listed([quoted(ids[vertex]) for vertex in reversed(cycle)], 12)
        fault = {
            1: f"an edge joins {names} to itself, which is a cycle",
            2: f"two edges join {names}, which is a cycle",
        }.get(len(cycle), f"it has a cycle through {names}")
        remedy = (
            "Remove one of the cycle's edges."
            if len(self._closing) == 1
            else f"Remove an edge from each of its {len(self._closing):,} independent cycles."
        )
        edges = np.flatnonzero(np.isin(self._edges, cycle).all(axis=1))
        raise NotATreeError(f"This is not a tree: {fault}. {remedy}", edges.tolist())

    def refuse_forest(self, ids: Sequence[str], remedy: str) -> None:
        if len(self.sizes) > 1:
            sizes = listed([str(size) for size in self.sizes], 8)
            examples = listed([quoted(ids[first]) for first in self.firsts[:3]])
            raise NotATreeError(
                f"This is not one tree but a forest of {len(self.sizes):,} components, "
                f"of sizes {sizes} (the first ones hold {examples}). {remedy}",
                np.flatnonzero(self.of[self._edges[:, 0]]).tolist(),
            )
