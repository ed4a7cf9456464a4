"""Matching two trees' vertices by name, and where names repeat, by their place in the tree."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, partial

import numpy as np

from ..base.arrays import Floats, Ints
from ..model.tree import Tree
from .shared import plain_names
from .subtrees import Subtrees, pairs_after_one_move

_MOST_COMPARED = 250_000  # pairs of namesakes; more are simply taken in order


def match_by_name(first: Tree, second: Tree) -> Ints:
    """For each vertex of the first tree, the index of its partner in the second, or -1."""
    return np.array(_NameMatcher(first, second).match())


def unique_pairs(ours: dict[int, str], theirs: dict[int, str]) -> list[tuple[int, int]]:
    """The pairs of vertices with a key that no other vertex has on either side."""
    groups = grouped_by_key(ours, theirs, [ours.__getitem__, theirs.__getitem__])
    return [(a[0], b[0]) for a, b in groups if len(a) == len(b) == 1]


def nearest_pairs(ours: Floats, theirs: Floats) -> list[tuple[int, int]]:
    """Pair the rows of two arrays of points, the nearest first, until one has none left."""
    if len(ours) * len(theirs) > _MOST_COMPARED:
        return [(row, row) for row in range(min(len(ours), len(theirs)))]
    gaps = (ours**2).sum(axis=1)[:, None] + (theirs**2).sum(axis=1) - 2 * ours @ theirs.T
    pairs = []
    for _ in range(min(gaps.shape)):
        a, b = divmod(int(gaps.argmin()), len(theirs))
        pairs.append((a, b))
        gaps[a], gaps[:, b] = np.inf, np.inf
    return pairs


def grouped_by_key(
    ours: Iterable[int], theirs: Iterable[int], keys: Sequence[Callable[[int], Hashable]]
) -> list[tuple[list[int], list[int]]]:
    """The vertices of both sides by key, for the keys that both sides have."""
    groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, vertices in enumerate((ours, theirs)):
        for vertex in vertices:
            groups[keys[side](vertex)][side].append(vertex)
    return [group for group in groups.values() if all(group)]


class _NameMatcher:
    """Pairs two trees' vertices: those with unique names first, then their namesake relatives."""

    def __init__(self, first: Tree, second: Tree) -> None:
        known: dict[Hashable, int] = {}
        self._trees = [Subtrees(tree, plain_names(tree), known) for tree in (first, second)]
        self._partners = [[-1] * len(first), [-1] * len(second)]
        self._waiting: list[tuple[int, int]] = []  # pairs whose children are still to be matched

    def match(self) -> list[int]:
        """For each vertex of the first tree, its partner in the second, or -1."""
        ours, theirs = self._trees
        named = ({v: name for v, name in enumerate(tree.names) if name} for tree in self._trees)
        for pair in unique_pairs(*named):
            self._pair(*pair)
        if not self._waiting and set(ours.names).isdisjoint(filter(None, theirs.names)):
            return self._partners[0]
        if -1 in self._partners[0]:
            for pair in pairs_after_one_move(ours, theirs):
                self._pair(*pair)
        self._pair_namesakes([ours.rooting.root], [theirs.rooting.root])
        self._pair_descendants()
        # What is left has a new parent. First, children that are matched tell who their parent is.
        for vertex in reversed(ours.rooting.order[1:]):
            partner = self._partners[0][vertex]
            if partner >= 0 and partner != theirs.rooting.root:
                a, b = ours.rooting.parents[vertex], theirs.rooting.parents[partner]
                self._pair_namesakes([a], [b])
                self._pair_descendants()
        # Then the top of what moved is taken as a whole, and only then what is below the top.
        for is_top_only in (True, True, False):
            self._pair_namesakes(*(self._leftovers(side, is_top_only) for side in (0, 1)))
            self._pair_descendants()
        return self._partners[0]

    def _leftovers(self, side: int, is_top_only: bool) -> list[int]:
        """One tree's named vertices without a partner, or only those whose parent is not such."""
        tree, partners = self._trees[side], self._partners[side]
        left = [v for v in tree.rooting.order if partners[v] < 0 and tree.names[v]]
        excluded = set(left) if is_top_only else set()
        return [vertex for vertex in left if tree.rooting.parents[vertex] not in excluded]

    def _pair_descendants(self) -> None:
        while self._waiting:
            ours, theirs = (t.rooting.children[v] for t, v in zip(self._trees, self._waiting.pop()))
            self._pair_namesakes(ours, theirs)

    def _pair_namesakes(self, ours: list[int], theirs: list[int]) -> None:
        """Pair vertices of one name: equal subtrees first, by side if they can, then similar."""
        names = [tree.names.__getitem__ for tree in self._trees]
        for group in grouped_by_key(*self._unpaired(ours, theirs), names):
            if len(group[0]) == len(group[1]) == 1:
                self._pair(group[0][0], group[1][0])
                continue
            for with_side in (True, False):
                keys = [partial(_shape_of, tree, with_side) for tree in self._trees]
                for equals in grouped_by_key(*self._unpaired(*group), keys):
                    for pair in zip(*equals):
                        self._pair(*pair)
            a, b = self._unpaired(*group)
            if a and b:
                for i, j in nearest_pairs(self._sketches[0][a], self._sketches[1][b]):
                    self._pair(a[i], b[j])

    def _unpaired(self, ours: list[int], theirs: list[int]) -> tuple[list[int], list[int]]:
        forward, backward = self._partners
        return [v for v in ours if forward[v] < 0], [v for v in theirs if backward[v] < 0]

    def _pair(self, ours: int, theirs: int) -> None:
        self._partners[0][ours], self._partners[1][theirs] = theirs, ours
        self._waiting.append((ours, theirs))

    @cached_property
    def _sketches(self) -> list[Floats]:
        """For each tree, `Subtrees.sketches` of its edges' end names. Sides only break ties."""
        known: dict[Hashable, int] = {}
        sketches = []
        for tree in self._trees:
            edges = [(tree.names[up], name) for up, name in zip(tree.rooting.parents, tree.names)]
            sketches.append(np.column_stack([tree.sketches(edges, known), tree.sides]))
        return sketches


def _shape_of(subtrees: Subtrees, with_side: bool, vertex: int) -> Hashable:
    return subtrees.shapes[vertex], subtrees.sides[vertex] * with_side
