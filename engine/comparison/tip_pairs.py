"""Which tip of one phylogeny is which of another: by name, and among namesakes by place."""

from collections.abc import Hashable
from itertools import combinations

import numpy as np

from ..base.labels import plain_name
from ..model.tree import Tree
from .agreement_forest import Pair, TipComparison
from .name_matching import grouped_by_key, nearest_pairs, unique_pairs
from .subtrees import INNER, Subtrees, pairs_after_one_move

_MOST_WORK = 40_000  # vertices, summed over the exchanges of namesakes that are tried


def tip_names(tree: Tree, rooted: bool) -> dict[int, str]:
    """Each tip's name, by vertex. A root with one child counts if it is named and not `rooted`."""
    tips = np.flatnonzero(tree.degrees <= 1).tolist()
    kept = [v for v in tips if v != tree.root or len(tree) == 1 or (tree.names[v] and not rooted)]
    return {tip: plain_name(tree.names[tip]) for tip in kept}


def tip_pairs(first: Tree, second: Tree, rooted: bool) -> list[Pair]:
    """The corresponding tips of two trees. There are none if they share no name."""
    ours, theirs = tip_names(first, rooted), tip_names(second, rooted)
    our_names, their_names = set(ours.values()) - {""}, set(theirs.values()) - {""}
    if (our_names or their_names) and our_names.isdisjoint(their_names):
        return []
    pairs = unique_pairs(ours, theirs)
    namesakes = grouped_by_key(ours, theirs, [ours.__getitem__, theirs.__getitem__])
    if len(namesakes) == len(pairs):
        return pairs
    known: dict[Hashable, int] = {}
    trees = [
        Subtrees(tree, [names.get(vertex, INNER) for vertex in range(len(tree))], known)
        for tree, names in ((first, ours), (second, theirs))
    ]
    comparison, found = TipComparison(first, second, [], rooted), dict(pairs_after_one_move(*trees))
    found = found or _tips_with_fewest_cuts(comparison, trees, _equal_clades(trees))
    return list((found | dict(pairs)).items())  # with a named root, which may be a tip in the other


def _equal_clades(trees: list[Subtrees]) -> list[list[Pair]]:
    """Clades that both trees have, the largest first, in groups of one shape.

    Among several of a shape, those go together whose surroundings are most alike.
    """
    known: dict[Hashable, int] = {}
    surroundings, clades = [], []
    for tree in trees:
        sums = tree.sketches(tree.names, known)
        above = np.where(tree.rooting.parent < 0, tree.rooting.root, tree.rooting.parent)
        surroundings.append(np.column_stack([sums[above], 0.3 * sums[above[above]]]))
        children = enumerate(tree.rooting.children)
        clades.append([v for v, below in children if len(below) != 1 and tree.shapes[v] >= 0])
    groups = grouped_by_key(clades[0], clades[1], [tree.shapes.__getitem__ for tree in trees])
    groups.sort(key=lambda group: -trees[0].rooting.size[group[0][0]])
    taken: tuple[set[int], set[int]] = (set(), set())
    found = []
    for group in groups:
        a, b = ([v for v in tops if v not in done] for tops, done in zip(group, taken))
        if a and b:
            pairs = [(a[i], b[j]) for i, j in nearest_pairs(surroundings[0][a], surroundings[1][b])]
            for side, tree in enumerate(trees):
                for vertex in (inside := [pair[side] for pair in pairs]):
                    inside += tree.rooting.children[vertex]
                taken[side].update(inside)
            found.append(pairs)
    return found


def _tips_with_fewest_cuts(
    comparison: TipComparison, trees: list[Subtrees], clades: list[list[Pair]]
) -> dict[int, int]:
    """Map the tips of paired clades to each other, exchanging namesakes where that saves a cut."""
    pairs = [pair for group in clades for pair in group]
    partner: dict[int, int] = {}
    for a, b in pairs:
        partner.update(zip(trees[0].in_shape_order(a), trees[1].in_shape_order(b)))

    def cuts() -> int:
        return comparison._replace(tips=list(partner.items())).forest(1).cuts

    def exchange(top: int, other: int) -> None:
        for a, b in zip(trees[0].in_shape_order(top), trees[0].in_shape_order(other)):
            partner[a], partner[b] = partner[b], partner[a]

    tops = [top for top, _ in pairs if top not in partner]
    alike = grouped_by_key(tops, tops, [trees[0].shapes.__getitem__] * 2)
    alike += grouped_by_key(partner, partner, [trees[0].names.__getitem__] * 2)
    budget = _MOST_WORK // len(comparison.first)
    best, is_improving = cuts() if budget else 0, True
    while is_improving:
        is_improving = False
        for a, b in (pair for group, _ in alike for pair in combinations(group, 2)):
            if not best or (budget := budget - 1) < 0:
                return partner
            exchange(a, b)
            if (now := cuts()) < best:
                best, is_improving = now, True
            else:
                exchange(a, b)
    return partner
