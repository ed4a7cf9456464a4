"""Which tip of one phylogeny is which of another: by name, and among namesakes by place."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import combinations

import numpy as np

from ..model.tree import Tree
from .places import grouped, nearest_pairs, unique_twins
from .pruning import Comparison, Pair
from .shared import plain_name
from .subtrees import INNER, Subtrees, twins_after_one_move

_MOST_WORK = 40_000  # vertices, summed over the exchanges of namesakes that are tried


def tip_names(tree: Tree, rooted: bool) -> dict[int, str]:
    """By vertex. A root with one child is a tip only if it is named, and is not taken as a root."""
    tips = np.flatnonzero(tree.degrees <= 1).tolist()
    return {
        tip: plain_name(tree.names[tip])
        for tip in tips
        if tip != tree.root or len(tree) == 1 or (tree.names[tip] and not rooted)
    }


def tip_pairs(first: Tree, second: Tree, rooted: bool) -> list[Pair]:
    """The corresponding tips of two trees. There are none if they share no name."""
    ours, theirs = tip_names(first, rooted), tip_names(second, rooted)
    if set(ours.values()).isdisjoint(filter(None, theirs.values())) and any(
        [*ours.values(), *theirs.values()]
    ):
        return []
    pairs = unique_twins(ours, theirs)
    namesakes = grouped(ours, theirs, [ours.__getitem__, theirs.__getitem__])
    if len(namesakes) == len(pairs):
        return pairs
    known: dict[Hashable, int] = {}
    trees = [
        Subtrees(tree, [names.get(vertex, INNER) for vertex in range(len(tree))], known)
        for tree, names in ((first, ours), (second, theirs))
    ]
    found = dict(twins_after_one_move(*trees)) or _improved(
        Comparison(first, second, [], rooted), trees, _equal_clades(trees)
    )
    return list((found | dict(pairs)).items())  # with a named root, which may be a tip in the other


def _equal_clades(trees: list[Subtrees]) -> list[list[Pair]]:
    """Clades that both trees have, the largest first, in groups of one shape.

    Among several of a shape, those go together whose surroundings are most alike.
    """
    known: dict[Hashable, int] = {}
    surroundings = []
    for own in trees:
        sums = own.sketches(own.names, known)
        above = np.where(own.rooting.parent < 0, own.rooting.root, own.rooting.parent)
        surroundings.append(np.column_stack([sums[above], 0.3 * sums[above[above]]]))
    ours, theirs = (
        [
            v
            for v, below in enumerate(own.rooting.children)
            if len(below) != 1 and own.shapes[v] >= 0
        ]
        for own in trees
    )
    groups = grouped(ours, theirs, [own.shapes.__getitem__ for own in trees])
    groups.sort(key=lambda group: -trees[0].rooting.size[group[0][0]])
    taken: tuple[set[int], set[int]] = (set(), set())
    found = []
    for group in groups:
        a, b = ([v for v in own if v not in done] for own, done in zip(group, taken))
        if a and b:
            pairs = [(a[i], b[j]) for i, j in nearest_pairs(surroundings[0][a], surroundings[1][b])]
            for side, own in enumerate(trees):
                for vertex in (inside := [pair[side] for pair in pairs]):
                    inside += own.rooting.children[vertex]
                taken[side].update(inside)
            found.append(pairs)
    return found


def _improved(
    comparison: Comparison, trees: list[Subtrees], clades: list[list[Pair]]
) -> dict[int, int]:
    """The tips of those clades, after exchanging namesakes wherever that saves a cut."""
    pairs = [pair for group in clades for pair in group]
    twin = {x: y for a, b in pairs for x, y in zip(trees[0].in_order(a), trees[1].in_order(b))}

    def cuts() -> int:
        return comparison._replace(tips=list(twin.items())).forest(1).cuts

    def exchange(top: int, other: int) -> None:
        for a, b in zip(trees[0].in_order(top), trees[0].in_order(other)):
            twin[a], twin[b] = twin[b], twin[a]

    tops = [top for top, _ in pairs if top not in twin]
    alike = grouped(tops, tops, [trees[0].shapes.__getitem__] * 2)
    alike += grouped(twin, twin, [trees[0].names.__getitem__] * 2)
    budget = _MOST_WORK // len(comparison.first)
    best, is_improving = cuts() if budget else 0, True
    while is_improving:
        is_improving = False
        for a, b in (pair for group, _ in alike for pair in combinations(group, 2)):
            if not best or (budget := budget - 1) < 0:
                return twin
            exchange(a, b)
            if (now := cuts()) < best:
                best, is_improving = now, True
            else:
                exchange(a, b)
    return twin
