"""Who is who where names repeat: a vertex is known by its name if that is unique in both trees,
and else by its place.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, partial

import numpy as np

from ..base.arrays import Floats, Ints
from ..model.tree import Tree
from .shared import plain_names
from .subtrees import Subtrees, twins_after_one_move

_MOST_WEIGHED = 250_000  # pairs of namesakes; more are simply taken in order


def twins_by_place(first: Tree, second: Tree) -> Ints:
    """For each vertex of the first tree, its index in the second, or -1."""
    return np.array(_Places(first, second).match())


def unique_twins(ours: dict[int, str], theirs: dict[int, str]) -> list[tuple[int, int]]:
    """The pairs of vertices with a key that no other vertex has on either side."""
    uses = Counter(ours.values()), Counter(theirs.values())
    index = {key: vertex for vertex, key in theirs.items()}
    return [
        (vertex, index[key]) for vertex, key in ours.items() if uses[0][key] == uses[1][key] == 1
    ]


def nearest_pairs(ours: Floats, theirs: Floats) -> list[tuple[int, int]]:
    """Pairs of rows, the nearest first, until one side has none left."""
    if len(ours) * len(theirs) > _MOST_WEIGHED:
        return [(row, row) for row in range(min(len(ours), len(theirs)))]
    gaps = (ours**2).sum(axis=1)[:, None] + (theirs**2).sum(axis=1) - 2 * ours @ theirs.T
    pairs = []
    for _ in range(min(gaps.shape)):
        a, b = divmod(int(gaps.argmin()), len(theirs))
        pairs.append((a, b))
        gaps[a], gaps[:, b] = np.inf, np.inf
    return pairs


def grouped(
    ours: Iterable[int], theirs: Iterable[int], keys: Sequence[Callable[[int], Hashable]]
) -> list[tuple[list[int], list[int]]]:
    """The vertices of both sides by key, for the keys that both sides have."""
    groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, vertices in enumerate((ours, theirs)):
        for vertex in vertices:
            groups[keys[side](vertex)][side].append(vertex)
    return [group for group in groups.values() if all(group)]


class _Places:
    def __init__(self, first: Tree, second: Tree) -> None:
        known: dict[Hashable, int] = {}
        self._trees = [Subtrees(tree, plain_names(tree), known) for tree in (first, second)]
        self._twins = [[-1] * len(first), [-1] * len(second)]
        self._waiting: list[tuple[int, int]] = []  # pairs whose children are still to be matched

    def match(self) -> list[int]:
        ours, theirs = self._trees
        named = ({v: name for v, name in enumerate(own.names) if name} for own in self._trees)
        for pair in unique_twins(*named):
            self._pair(*pair)
        if not self._waiting and set(ours.names).isdisjoint(filter(None, theirs.names)):
            return self._twins[0]
        if -1 in self._twins[0]:
            for pair in twins_after_one_move(ours, theirs):
                self._pair(*pair)
        self._pair_namesakes([ours.rooting.root], [theirs.rooting.root])
        self._descend()
        # What is left has a new parent. First, children that are matched tell who their parent is.
        for vertex in reversed(ours.rooting.order[1:]):
            twin = self._twins[0][vertex]
            if twin >= 0 and twin != theirs.rooting.root:
                self._pair_namesakes([ours.rooting.parents[vertex]], [theirs.rooting.parents[twin]])
                self._descend()
        # Then the top of what moved is taken as a whole, and only then what is below the top.
        for is_top_only in (True, True, False):
            left = [
                [v for v in own.rooting.order if twins[v] < 0 and own.names[v]]
                for own, twins in zip(self._trees, self._twins)
            ]
            self._pair_namesakes(
                *(self._tops(s, left[s]) if is_top_only else left[s] for s in (0, 1))
            )
            self._descend()
        return self._twins[0]

    def _tops(self, side: int, left: list[int]) -> list[int]:
        parents, unmatched = self._trees[side].rooting.parents, set(left)
        return [vertex for vertex in left if parents[vertex] not in unmatched]

    def _descend(self) -> None:
        while self._waiting:
            pair = self._waiting.pop()
            self._pair_namesakes(*(own.rooting.children[v] for own, v in zip(self._trees, pair)))

    def _pair_namesakes(self, ours: list[int], theirs: list[int]) -> None:
        """Equal subtrees first, on the same side if they can be, and then the most alike."""
        for group in grouped(*self._free(ours, theirs), [t.names.__getitem__ for t in self._trees]):
            if len(group[0]) == len(group[1]) == 1:
                self._pair(group[0][0], group[1][0])
                continue
            for with_side in (True, False):
                keys = [partial(_shape_of, own, with_side) for own in self._trees]
                for equals in grouped(*self._free(*group), keys):
                    for pair in zip(*equals):
                        self._pair(*pair)
            a, b = self._free(*group)
            for i, j in (
                nearest_pairs(self._sketches[0][a], self._sketches[1][b]) if a and b else ()
            ):
                self._pair(a[i], b[j])

    def _free(self, *sides: list[int]) -> tuple[list[int], list[int]]:
        ours, theirs = ([v for v in own if twins[v] < 0] for own, twins in zip(sides, self._twins))
        return ours, theirs

    def _pair(self, ours: int, theirs: int) -> None:
        self._twins[0][ours], self._twins[1][theirs] = theirs, ours
        self._waiting.append((ours, theirs))

    @cached_property
    def _sketches(self) -> list[Floats]:
        """Of the edges in each subtree, by the names at their ends. A side only breaks ties."""
        known: dict[Hashable, int] = {}
        sketches = []
        for own in self._trees:
            edges = [(own.names[up], name) for up, name in zip(own.rooting.parents, own.names)]
            sketches.append(np.column_stack([own.sketches(edges, known), own.sides]))
        return sketches


def _shape_of(subtrees: Subtrees, with_side: bool, vertex: int) -> Hashable:
    return subtrees.shapes[vertex], subtrees.sides[vertex] * with_side
