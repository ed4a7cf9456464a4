"""A small agreement forest of two trees, of which only the tips are known to correspond.

The smallest is NP-hard to find. So: join any two tips that are siblings in both trees into one,
cut off the tip whose loss lets most be joined, and repeat. Each tip that is cut off is a piece.
Siblings may have further siblings, so a polytomy agrees with every way of resolving it.
"""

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

_LOOKAHEAD = 16  # joins that are tried out to judge a cut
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


class TipComparison(NamedTuple):
    """Two trees and their corresponding `tips`, of which an agreement forest is wanted.

    If they are `rooted`, the root counts as one more tip, which is never cut off. Otherwise the tip
    with the index `fixed_tip` may play that part.
    """

    first: Tree
    second: Tree
    tips: list[Pair]
    rooted: bool
    fixed_tip: int | None = None

    def agrees(self) -> bool:
        """Whether the trees agree on these tips, so that nothing needs to be cut."""
        return _ReducedTrees(self, 0, set()).is_done

    def forest(self, tries: int = _TRIES) -> Forest:
        """The agreement forest with the fewest cuts that up to `tries` greedy searches find."""
        best, cut_off = _greedy_forest(self, 0, set())
        # Where two cuts help only together, it is luck which comes first. So try some more, each
        # time keeping some of the best cuts so far.
        for seed in range(1, min(tries, 2 * best.cuts + 2) * (1 < best.cuts < _FEW_CUTS)):
            forced_cuts = random.Random(seed).sample(cut_off, len(cut_off) // 2 * (seed > 2))
            other, its_cuts = _greedy_forest(self, seed, set(forced_cuts))
            if other.cuts < best.cuts:
                best, cut_off = other, its_cuts
        return best


def _greedy_forest(
    comparison: TipComparison, seed: int, forced_cuts: set[Pair]
) -> tuple[Forest, list[Pair]]:
    """Cut greedily, `forced_cuts` first. Returns the forest and the cut clades' `clade_keys`."""
    trees = _ReducedTrees(comparison, seed, forced_cuts)
    candidates = [] if trees.is_done else trees.cuttable_tips(trees.partner)
    queue = sorted((trees.score(tip), tip) for tip in candidates)  # which makes it a heap
    tops = []
    while not trees.is_done:
        heartbeat()
        score, tip = heapq.heappop(queue)
        if tip not in trees.partner:
            continue
        if (now := trees.score(tip)) > score:
            heapq.heappush(queue, (now, tip))
            continue
        tops.append(trees.clade[tip])
        touched = trees.cut(tip)
        for other in () if trees.is_done else trees.tips_around(touched):
            heapq.heappush(queue, (trees.score(other), other))
    parents = [-1] * (len(comparison.tips) + len(trees.joins))
    places = [*comparison.tips, *(place for _, _, place in trees.joins)]
    for number, (a, b, _) in enumerate(trees.joins, len(comparison.tips)):
        parents[a] = parents[b] = number
    # Of the last two, which an edge joins, the earlier hangs from the later.
    last = sorted(trees.clade[tip] for tip in trees.partner if tip in trees.clade)
    for lower in last[:-1]:
        parents[lower] = last[-1]
    return Forest(places, parents, [last[-1], *tops]), [trees.clade_keys[top] for top in tops]


class _ReducedTrees:
    """What is left of both trees, the second numbered after the first. No vertex has degree 2.

    `partner` maps each tip to the other tree's, and `clade` a tip of the first to the number of
    what it stands for. All changes are logged, so a cut can be tried out.
    """

    def __init__(self, comparison: TipComparison, seed: int, forced_cuts: set[Pair]) -> None:
        first, second, tips, rooted, fixed_tip = comparison
        offset = self._offset = len(first) + 1  # after each tree comes a tip to hang its root from
        pairs = [(a, b + offset) for a, b in tips]
        self.clade = {a: number for number, (a, _) in enumerate(pairs)}
        self._fixed_tip = -1 if fixed_tip is None else pairs[fixed_tip][0]
        edges = [first.edges, second.edges + offset]
        if rooted:
            assert first.root is not None and second.root is not None
            self._fixed_tip, other = offset - 1, offset + len(second)
            edges.append(np.array([(first.root, self._fixed_tip), (second.root + offset, other)]))
            pairs.append((self._fixed_tip, other))
        ends = np.concatenate(edges)
        lists = neighbour_lists(ends.ravel(), ends[:, ::-1].ravel(), offset + len(second) + 1)
        self._neighbours = [dict.fromkeys(row) for row in lists]
        self.partner = dict(pairs) | {b: a for a, b in pairs}
        self.joins: list[tuple[int, int, Pair]] = []  # two clades, and where they meet
        self.clade_keys = [(1, tip) for tip in range(len(tips))]  # each clade's size and first tip
        self._forced_cuts = forced_cuts
        self._tip_at: dict[Pair, int] = {}  # by its parent in each tree
        generator = random.Random(seed)
        self._tie_breaks = [generator.random() * bool(seed) for _ in range(offset)]
        self._undo: list[Callable[[], object]] = []
        for vertex in range(len(lists)):
            self._simplify_at(vertex)
        self._join_all(list(self.clade), None)

    @property
    def is_done(self) -> bool:
        return len(self.partner) <= 4

    def cut(self, tip: int, most: int | None = None) -> list[int]:
        """Cut off a tip, make up to `most` joins, and return the vertices beside the changes."""
        self._undo = []
        touched = self._remove(tip)
        return touched + self._join_all(touched, most)

    def score(self, tip: int) -> Score:
        """Rank cutting a tip by the joins it allows, then its shared siblings, then its size."""
        if self.clade_keys[self.clade[tip]] in self._forced_cuts:
            return (-math.inf,)
        ours, theirs = ({*self._tips_at(self._parent(end))} for end in (tip, self.partner[tip]))
        shared = {self.partner[other] for other in ours} & theirs
        overlap = len(shared) / max(len(ours), len(theirs), 1)
        before = len(self.joins)
        self.cut(tip, _LOOKAHEAD)
        gain, is_done = len(self.joins) - before, self.is_done
        del self.clade_keys[len(self.clade_keys) - gain :], self.joins[before:]
        while self._undo:
            self._undo.pop()()
        size = self.clade_keys[self.clade[tip]][0]
        if is_done or gain == _LOOKAHEAD:  # as good as can be, so the smallest should go
            return -_LOOKAHEAD - is_done, 0, size
        return -gain, overlap + self._tie_breaks[tip], size

    def cuttable_tips(self, vertices: Iterable[int]) -> list[int]:
        """The tips among these vertices that may be cut off, as the first tree numbers them."""
        tips = {min(vertex, self.partner[vertex]) for vertex in vertices if vertex in self.partner}
        return sorted(tips - {self._fixed_tip})

    def tips_around(self, vertices: list[int]) -> list[int]:
        """The cuttable tips within two edges of these vertices."""
        for _ in range(2):
            vertices = [w for v in vertices for w in (v, *islice(self._neighbours[v], _NEARBY))]
        return self.cuttable_tips(vertices)

    def _join_all(self, vertices: list[int], most: int | None) -> list[int]:
        """Starting at these, join tips that are siblings in both trees, up to `most` times."""
        waiting, touched, before = self.cuttable_tips(vertices)[::-1], list[int](), len(self.joins)
        while waiting and not self.is_done and len(self.joins) - before != most:
            tip = waiting.pop()
            if tip not in self.partner:
                continue
            place = self._parent_pair(tip)
            other = self._tip_at.get(place, tip)
            if other == tip or other not in self.partner or self._parent_pair(other) != place:
                self._set_undoably(self._tip_at, place, tip)
                continue
            a, b = self.clade[other], self.clade[tip]
            self._set_undoably(self.clade, other, len(self.clade_keys))
            sizes, firsts = zip(self.clade_keys[a], self.clade_keys[b])
            self.clade_keys.append((sum(sizes), min(firsts)))
            self.joins.append((a, b, (place[0], place[1] - self._offset)))
            beside = self._remove(tip)
            waiting += self.cuttable_tips(beside)
            touched += beside
        return touched

    def _remove(self, tip: int) -> list[int]:
        """Remove a tip and its partner, and return the vertices beside the changes."""
        touched = []
        for end in (tip, self.partner[tip]):
            self._undo.append(partial(self.partner.__setitem__, end, self.partner.pop(end)))
            for parent in list(self._neighbours[end]):
                self._unlink(end, parent)
                touched += self._simplify_at(parent)
        return touched

    def _simplify_at(self, vertex: int) -> list[int]:
        """Take away a branch that leads to no tip, and then a vertex of degree 2."""
        while vertex not in self.partner and len(self._neighbours[vertex]) == 1:
            bare, vertex = vertex, self._parent(vertex)
            self._unlink(bare, vertex)
        if vertex in self.partner or len(self._neighbours[vertex]) != 2:
            return [vertex]
        ends = list(self._neighbours[vertex])
        for end, other in (ends, ends[::-1]):
            self._unlink(vertex, end)
            self._neighbours[end][other] = None
            self._undo.append(partial(self._neighbours[end].pop, other))
        return ends

    def _unlink(self, a: int, b: int) -> None:
        for end, other in ((a, b), (b, a)):
            del self._neighbours[end][other]
            self._undo.append(partial(self._neighbours[end].__setitem__, other, None))

    def _set_undoably(self, table: dict[Any, int], key: Any, value: int) -> None:
        self._undo.append(partial(table.__setitem__, key, table.get(key, value)))
        table[key] = value

    def _parent_pair(self, tip: int) -> Pair:
        return self._parent(tip), self._parent(self.partner[tip])

    def _parent(self, tip: int) -> int:
        return next(iter(self._neighbours[tip]), tip)

    def _tips_at(self, vertex: int) -> list[int]:
        return [v for v in islice(self._neighbours[vertex], _NEARBY) if v in self.partner]
