"""A small agreement forest of two trees, of which only the tips are known to correspond.

The smallest is NP-hard to find. So: join any two tips that are siblings in both trees into one,
cut off the tip whose loss lets most be joined, and repeat. Each tip that is cut off is a piece.
Siblings may have further siblings, so a polytomy agrees with every way of resolving it.
"""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import neighbour_lists
from ..base.progress import heartbeat
from ..model.tree import Tree

_FORESIGHT = 16  # joins that are tried out to judge a cut
_NEARBY = 40  # tips of one vertex that are judged anew after a cut beside them
_TRIES, _FEW_CUTS = 20, 25

Pair = tuple[int, int]  # a vertex of the first tree, and one of the second
Score = tuple[float, ...]  # the least is the best


class Forest(NamedTuple):
    """Clades that both trees have. The tips come first, and each clade before its parent.

    Clade i is at the vertices `places[i]`, and is part of clade `parents[i]`, or of none if that
    is -1. `tops` has the top clade of each piece. The first is the piece that was never cut off.
    """

    places: list[Pair]
    parents: list[int]
    tops: list[int]

    @property
    def cuts(self) -> int:
        return len(self.tops) - 1


class Comparison(NamedTuple):
    """Two trees and their corresponding `tips`. If they are `rooted`, the root counts as one more
    tip, which is never cut off. Otherwise the tip with the index `held` may play that part.
    """

    first: Tree
    second: Tree
    tips: list[Pair]
    rooted: bool
    held: int | None = None

    def agrees(self) -> bool:
        """Whether nothing needs to be cut."""
        return _Both(self, 0, set()).is_done

    def forest(self, tries: int = _TRIES) -> Forest:
        best, cut_off = _greedily(self, 0, set())
        # Where two cuts help only together, it is luck which comes first. So try some more, each
        # time keeping some of the best cuts so far.
        for seed in range(1, min(tries, 2 * best.cuts + 2) * (1 < best.cuts < _FEW_CUTS)):
            kept = random.Random(seed).sample(cut_off, len(cut_off) // 2 * (seed > 2))
            other, its_cuts = _greedily(self, seed, set(kept))
            if other.cuts < best.cuts:
                best, cut_off = other, its_cuts
        return best


def _greedily(comparison: Comparison, seed: int, kept: set[Pair]) -> tuple[Forest, list[Pair]]:
    """A forest, and the marks of the clades that it cuts off. The `kept` ones go at once."""
    both = _Both(comparison, seed, kept)
    queue = [] if both.is_done else [(both.score(tip), tip) for tip in both.free_tips(both.twin)]
    heapq.heapify(queue)
    tops = []
    while not both.is_done:
        heartbeat()
        score, tip = heapq.heappop(queue)
        if tip not in both.twin:
            continue
        if (now := both.score(tip)) > score:
            heapq.heappush(queue, (now, tip))
            continue
        tops.append(both.clade[tip])
        touched = both.cut(tip)
        for other in () if both.is_done else both.tips_around(touched):
            heapq.heappush(queue, (both.score(other), other))
    parents = [-1] * (len(comparison.tips) + len(both.joins))
    places = [*comparison.tips, *(place for _, _, place in both.joins)]
    for number, (a, b, _) in enumerate(both.joins, len(comparison.tips)):
        parents[a] = parents[b] = number
    # Of the last two, which an edge joins, the earlier hangs from the later.
    last = sorted(both.clade[tip] for tip in both.twin if tip in both.clade)
    for lower in last[:-1]:
        parents[lower] = last[-1]
    return Forest(places, parents, [last[-1], *tops]), [both.marks[top] for top in tops]


class _Both:
    """What is left of both trees, the second numbered after the first. No vertex has degree 2.

    `twin` maps each tip to the other tree's, and `clade` a tip of the first to the number of what
    it stands for. All changes are logged, so a cut can be tried out.
    """

    def __init__(self, comparison: Comparison, seed: int, kept: set[Pair]) -> None:
        first, second, tips, rooted, held = comparison
        offset = self._offset = len(first) + 1  # after each tree comes a tip to hang its root from
        pairs = [(a, b + offset) for a, b in tips]
        self.clade = {a: number for number, (a, _) in enumerate(pairs)}
        self._held = -1 if held is None else pairs[held][0]
        edges = [first.edges, second.edges + offset]
        if rooted:
            assert first.root is not None and second.root is not None
            self._held, other = offset - 1, offset + len(second)
            edges.append(np.array([(first.root, self._held), (second.root + offset, other)]))
            pairs.append((self._held, other))
        ends = np.concatenate(edges)
        lists = neighbour_lists(ends.ravel(), ends[:, ::-1].ravel(), offset + len(second) + 1)
        self._around = [dict.fromkeys(own) for own in lists]
        self.twin = dict(pairs) | {b: a for a, b in pairs}
        self.joins: list[tuple[int, int, Pair]] = []  # two clades, and where they meet
        self.marks = [(1, tip) for tip in range(len(tips))]  # each clade's size and first tip
        self._kept = kept
        self._tip_at: dict[Pair, int] = {}  # by its parent in each tree
        generator = random.Random(seed)
        self._luck = [generator.random() * bool(seed) for _ in range(offset)]
        self._undo: list[Callable[[], object]] = []
        for vertex in range(len(lists)):
            self._smooth(vertex)
        self._join_all(list(self.clade), None)

    @property
    def is_done(self) -> bool:
        return len(self.twin) <= 4

    def cut(self, tip: int, most: int | None = None) -> list[int]:
        """Returns the vertices beside which something changed."""
        self._undo = []
        touched = self._remove(tip)
        return touched + self._join_all(touched, most)

    def score(self, tip: int) -> Score:
        """By what could be joined, then by how strange its siblings are, then by its size."""
        if self.marks[self.clade[tip]] in self._kept:
            return (-math.inf,)
        ours, theirs = ({*self._tips_at(self._parent(own))} for own in (tip, self.twin[tip]))
        kinship = len({self.twin[other] for other in ours} & theirs) / max(
            len(ours), len(theirs), 1
        )
        before = len(self.joins)
        self.cut(tip, _FORESIGHT)
        gain, is_done = len(self.joins) - before, self.is_done
        del self.marks[len(self.marks) - gain :], self.joins[before:]
        while self._undo:
            self._undo.pop()()
        size = self.marks[self.clade[tip]][0]
        if is_done or gain == _FORESIGHT:  # as good as can be, so the smallest should go
            return -_FORESIGHT - is_done, 0, size
        return -gain, kinship + self._luck[tip], size

    def free_tips(self, vertices: Iterable[int]) -> list[int]:
        """The tips among them that may be cut off, as the first tree numbers them."""
        tips = {min(vertex, self.twin[vertex]) for vertex in vertices if vertex in self.twin}
        return sorted(tips - {self._held})

    def tips_around(self, vertices: list[int]) -> list[int]:
        """The free tips within two edges of these vertices."""
        near = [w for v in vertices for w in (v, *islice(self._around[v], _NEARBY))]
        return self.free_tips(w for v in near for w in (v, *islice(self._around[v], _NEARBY)))

    def _join_all(self, vertices: list[int], most: int | None) -> list[int]:
        """Starting at these, join tips that are siblings in both trees, up to `most` times."""
        waiting, touched, before = self.free_tips(vertices)[::-1], list[int](), len(self.joins)
        while waiting and not self.is_done and len(self.joins) - before != most:
            tip = waiting.pop()
            if tip not in self.twin:
                continue
            place = self._place(tip)
            other = self._tip_at.get(place, tip)
            if other == tip or other not in self.twin or self._place(other) != place:
                self._set(self._tip_at, place, tip)
                continue
            a, b = self.clade[other], self.clade[tip]
            self._set(self.clade, other, len(self.marks))
            sizes, firsts = zip(self.marks[a], self.marks[b])
            self.marks.append((sum(sizes), min(firsts)))
            self.joins.append((a, b, (place[0], place[1] - self._offset)))
            beside = self._remove(tip)
            waiting += self.free_tips(beside)
            touched += beside
        return touched

    def _remove(self, tip: int) -> list[int]:
        touched = []
        for own in (tip, self.twin[tip]):
            self._undo.append(partial(self.twin.__setitem__, own, self.twin.pop(own)))
            for parent in list(self._around[own]):
                self._unlink(own, parent)
                touched += self._smooth(parent)
        return touched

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

    def _set(self, table: dict[Any, int], key: Any, value: int) -> None:
        self._undo.append(partial(table.__setitem__, key, table.get(key, value)))
        table[key] = value

    def _place(self, tip: int) -> Pair:
        return self._parent(tip), self._parent(self.twin[tip])

    def _parent(self, tip: int) -> int:
        return next(iter(self._around[tip]), tip)

    def _tips_at(self, vertex: int) -> list[int]:
        return [other for other in islice(self._around[vertex], _NEARBY) if other in self.twin]
