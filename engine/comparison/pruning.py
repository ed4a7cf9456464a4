"""A small agreement forest of two unrooted trees, of which only the tips are known to correspond.

The smallest is NP-hard to find. So: collapse each clade that the trees have in common into a tip,
cut off the tip whose loss lets most collapse, and repeat. Each tip that is cut off is a piece.
"""

from __future__ import annotations

import heapq
import random
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice

import numpy as np

from ..base.arrays import Ints, neighbour_lists
from ..base.progress import heartbeat
from ..model.tree import Tree

_FORESIGHT = 16  # collapses that are tried out to judge a cut
_NEARBY = 40  # tips of one vertex that are judged anew after a cut beside them
_TRIES, _FEW_CUTS = 6, 25

Score = tuple[float, ...]  # the least is the best


def agreement_forest(first: Tree, second: Tree, tips: list[tuple[int, int]]) -> tuple[Ints, Ints]:
    """Pairs of corresponding vertices, and the forest's edges as indices into those."""
    best = _greedily(first, second, tips, 0)
    # Where two cuts help only together, it is luck which comes first. So try some more.
    for seed in range(1, _TRIES * (1 < len(best[0]) - len(best[1]) - 1 < _FEW_CUTS)):
        best = min(
            best,
            _greedily(first, second, tips, seed),
            key=lambda found: len(found[0]) - len(found[1]),
        )
    return best


def _greedily(
    first: Tree, second: Tree, tips: list[tuple[int, int]], seed: int
) -> tuple[Ints, Ints]:
    both = _Both(first, second, tips, seed)
    queue = [(both.score(tip), tip) for tip in sorted(both.twin) if tip < len(first)]
    heapq.heapify(queue)
    while len(both.twin) > 4:
        heartbeat()
        score, tip = heapq.heappop(queue)
        if tip not in both.twin:
            continue
        if (now := both.score(tip)) > score:
            heapq.heappush(queue, (now, tip))
            continue
        for other in both.tips_around(both.cut(tip)):
            heapq.heappush(queue, (both.score(other), other))
    left = [tip for tip in both.twin if tip < len(first)]
    number = {vertex: index for index, (vertex, _) in enumerate(both.pairs)}
    edges = [(number[a], number[b]) for a, b in both.edges + [(left[0], b) for b in left[1:]]]
    pairs = np.array(both.pairs, dtype=int).reshape(-1, 2) - (0, len(first))
    return pairs, np.array(edges, dtype=int)


class _Both:
    """What is left of both trees, the second numbered after the first. No vertex has degree 2.

    `twin` maps each tip to the other tree's. All changes are logged, so a cut can be tried out.
    """

    def __init__(self, first: Tree, second: Tree, tips: list[tuple[int, int]], seed: int) -> None:
        generator = random.Random(seed)
        self._luck = [generator.random() * bool(seed) for _ in range(len(first))]
        offset = len(first)
        edges = np.concatenate([first.edges, second.edges + offset])
        lists = neighbour_lists(edges.ravel(), edges[:, ::-1].ravel(), offset + len(second))
        self._around = [dict.fromkeys(own) for own in lists]
        self.pairs = [(a, b + offset) for a, b in tips]
        self.edges: list[tuple[int, int]] = []
        self.twin = dict(self.pairs) | {b: a for a, b in self.pairs}
        self._weight = [1] * len(lists)
        self._undo: list[Callable[[], object]] = []
        for vertex in range(len(lists)):
            self._smooth(vertex)
        self._collapse(range(offset), None)

    def cut(self, tip: int, most: int | None = None) -> list[int]:
        """Returns the vertices beside which something changed."""
        self._undo, touched = [], []
        for own in (tip, self.twin[tip]):
            self._undo.append(partial(self.twin.__setitem__, own, self.twin.pop(own)))
            for parent in list(self._around[own]):
                self._unlink(own, parent)
                touched += self._smooth(parent)
        return touched + self._collapse(touched, most)

    def score(self, tip: int) -> Score:
        """By what would collapse, then by how strange its siblings are, then by its size."""
        ours, theirs = ({*self._tips_at(self._parent(own))} for own in (tip, self.twin[tip]))
        kinship = len({self.twin[other] for other in ours} & theirs) / max(
            len(ours), len(theirs), 1
        )
        sizes = len(self.pairs), len(self.edges)
        self.cut(tip, _FORESIGHT)
        gain = len(self.edges) - sizes[1] + 2 * _FORESIGHT * (len(self.twin) <= 4)
        del self.pairs[sizes[0] :], self.edges[sizes[1] :]
        while self._undo:
            self._undo.pop()()
        return -gain, kinship + self._luck[tip], self._weight[tip]

    def tips_around(self, vertices: list[int]) -> list[int]:
        """Those of the first tree, within two edges of these vertices."""
        near = [w for v in vertices for w in (v, *islice(self._around[v], _NEARBY))]
        tips = {w for v in near for w in (v, *islice(self._around[v], _NEARBY)) if w in self.twin}
        return sorted({min(tip, self.twin[tip]) for tip in tips})

    def _collapse(self, vertices: Iterable[int], most: int | None) -> list[int]:
        waiting, done = list(vertices), list[int]()
        while waiting and len(done) != most:
            vertex = waiting.pop()
            vertex = self._parent(vertex) if vertex in self.twin else vertex
            around = self._around[vertex]
            inner = islice((other for other in around if other not in self.twin), 2)
            if vertex in self.twin or len(around) < 3 or len(list(inner)) > 1:
                continue
            tips = [other for other in around if other in self.twin]
            other = self._parent(self.twin[tips[0]])
            theirs = self._around[other]
            if len(theirs) == len(around) and all(self.twin[tip] in theirs for tip in tips):
                self._join(min(vertex, other), max(vertex, other), tips)
                waiting.append(vertex)
                done.append(vertex)
        return done

    def _join(self, ours: int, theirs: int, tips: list[int]) -> None:
        """Make two corresponding vertices tips, in place of their own."""
        tips = [min(tip, self.twin[tip]) for tip in tips]
        self.pairs.append((ours, theirs))
        self.edges += [(ours, tip) for tip in tips]
        self._weight[ours] = sum(self._weight[tip] for tip in tips)
        for parent, own in ((theirs, [self.twin[tip] for tip in tips]), (ours, tips)):
            for tip in own:
                self._unlink(tip, parent)
                self._undo.append(partial(self.twin.__setitem__, tip, self.twin.pop(tip)))
            self.twin[parent] = ours + theirs - parent
            self._undo.append(partial(self.twin.pop, parent))

    def _smooth(self, vertex: int) -> list[int]:
        """Take away a branch that leads to no tip, and then a vertex of degree 2."""
        while vertex not in self.twin and len(self._around[vertex]) == 1:
            bare, vertex = vertex, self._parent(vertex)
            self._unlink(bare, vertex)
        if vertex in self.twin or len(self._around[vertex]) != 2:
            return [vertex]
        ends = list(self._around[vertex])
        for end, other in (ends, ends[::-1]):
            self._unlink(vertex, end)
            self._around[end][other] = None
            self._undo.append(partial(self._around[end].pop, other))
        return ends

    def _unlink(self, a: int, b: int) -> None:
        for own, other in ((a, b), (b, a)):
            del self._around[own][other]
            self._undo.append(partial(self._around[own].__setitem__, other, None))

    def _parent(self, tip: int) -> int:
        return next(iter(self._around[tip]), tip)

    def _tips_at(self, vertex: int) -> list[int]:
        return [other for other in self._around[vertex] if other in self.twin]
