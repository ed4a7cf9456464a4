"""What two phylogenies share. Only their tips are known, so inner vertices go by what is below."""

from itertools import pairwise

import numpy as np

from ..model.rooting import Rooting
from ..model.tree import Tree
from .agreement_forest import Forest, Pair, TipComparison
from .shared import Agreement, plain_names
from .tip_pairs import tip_pairs


def agreement_by_tips(first: Tree, second: Tree) -> Agreement:
    """What two phylogenies share. The root's piece stays if both are rooted, else the largest."""
    rooted = first.rooted and second.rooted
    comparison = TipComparison(first, second, tip_pairs(first, second, rooted), rooted)
    if not comparison.tips:
        nothing = np.zeros(0, dtype=int)
        return Agreement((nothing, nothing), nothing.reshape(0, 2), nothing, "tips")
    forest, is_anchored = _best_forest(comparison)
    pieces = _pieces(forest, len(comparison.tips), is_anchored)
    root_moved = only_rerooted = False
    if rooted and forest.cuts:
        unrooted = comparison._replace(rooted=False).forest(1)
        # A tip that goes from one polytomy to the next could also be told as a new root, with one
        # of them resolved and the other collapsed. That is no simpler.
        extra = max(sum(_changed_polytomies(unrooted)) - sum(_changed_polytomies(forest)) - 1, 0)
        root_moved = unrooted.cuts + extra < forest.cuts and not _has_one_root(comparison, unrooted)
        only_rerooted = root_moved and not unrooted.cuts
        forest = unrooted if only_rerooted else forest  # which keeps the tree whole as it moves

    shared = _SharedPaths(first, second)
    shared.add_forest(forest)
    if rooted and not only_rerooted:
        assert first.root is not None and second.root is not None
        shared.add_stem(forest.places[forest.tops[0]], (first.root, second.root))
    of_tips = {tip: piece for (tip, _), piece in zip(comparison.tips, pieces)}
    of_clades = {} if only_rerooted else dict(enumerate(pieces))
    piece = [of_tips.get(a, of_clades.get(clade, 0)) for (a, _), clade in shared.clades.items()]
    ours, theirs = np.array(list(shared.clades)).T
    edges = np.array(shared.edges, dtype=int).reshape(-1, 2)
    changes = root_moved, only_rerooted, *_changed_polytomies(forest)
    return Agreement((ours, theirs), edges, np.array(piece), "tips", *changes)


def _best_forest(comparison: TipComparison) -> tuple[Forest, bool]:
    """An agreement forest, and whether its first piece is the one that stays, whatever its size.

    Programs such as MrBayes write each unrooted tree from the same outgroup. Where it is as
    simple to say that something else moved, the outgroup stays.
    """
    forest, (first, second, tips, rooted, _) = comparison.forest(), comparison
    if rooted or not forest.cuts:
        return forest, rooted
    beside = [set(t.edges[(t.edges == t.root).any(axis=1)].flat) for t in (first, second)]
    outgroups = [n for n, (a, b) in enumerate(tips) if a in beside[0] and b in beside[1]]
    for fixed_tip in outgroups[:2]:
        if (other := comparison._replace(fixed_tip=fixed_tip).forest()).cuts <= forest.cuts:
            return other, True
    return forest, False


def _pieces(forest: Forest, tips: int, is_anchored: bool) -> list[int]:
    """The piece of each clade: 0 stays, and the others are numbered from the largest."""
    tops = list(range(len(forest.parents)))
    for clade in reversed(tops):
        tops[clade] = clade if forest.parents[clade] < 0 else tops[forest.parents[clade]]
    sizes = np.bincount(tops[:tips], minlength=len(tops))
    anchor = forest.tops[0] if is_anchored else -1
    order = sorted(forest.tops, key=lambda top: (top != anchor, -sizes[top]))
    number = {top: piece for piece, top in enumerate(order)}
    return [number[top] for top in tops]


def _has_one_root(comparison: TipComparison, unrooted: Forest) -> bool:
    """Whether the largest piece of the unrooted trees is rooted at the same place in both."""
    pieces = _pieces(unrooted, len(comparison.tips), is_anchored=False)
    staying = [tip for tip, piece in zip(comparison.tips, pieces) if not piece]
    return comparison._replace(tips=staying).agrees()


def _changed_polytomies(forest: Forest) -> tuple[int, int]:
    """Count the polytomies that the second tree resolves, and those that it collapses into.

    There, a clade meets its sibling at the clade's vertex in one tree, and above it in the other.
    """
    found: tuple[set[int], set[int]] = (set(), set())
    for place, parent in zip(forest.places, forest.parents):
        for side in (0, 1) if parent >= 0 else ():
            above = forest.places[parent]
            if place[side] == above[side] and place[1 - side] != above[1 - side]:
                found[side].add(place[side])
    return len(found[0]), len(found[1])


class _SharedPaths:
    """Pairs of vertices, and paths between them, of which no two meet in either tree.

    At a polytomy, several clades claim one vertex. The first gets it, and the others' branches
    are left out, to retract and grow again.
    """

    def __init__(self, first: Tree, second: Tree) -> None:
        rootings = [Rooting(len(tree), tree.edges, 0) for tree in (first, second)]
        self._parents = [rooting.parents for rooting in rootings]
        self._depths = [rooting.depth.tolist() for rooting in rootings]
        self._names = plain_names(first), plain_names(second)
        self._claimed: tuple[set[int], set[int]] = (set(), set())
        self._numbers: dict[Pair, int] = {}
        self.clades: dict[Pair, int] = {}  # for each pair, the clade at it or below it
        self.edges: list[Pair] = []

    def add_forest(self, forest: Forest) -> None:
        """Pair the two vertices of each clade, and add the paths up to the paired clades above."""
        below: list[list[int]] = [[] for _ in forest.parents]
        for clade, parent in enumerate(forest.parents):
            if parent >= 0:
                below[parent].append(clade)
        for top in forest.tops:
            links, order = [], [(top, -1)]  # each clade, and the nearest above it that is paired
            for clade, above in order:
                if self._add_pair(forest.places[clade], clade):
                    links += [(clade, above)] * (above >= 0)
                    above = clade
                order += [(lower, above) for lower in below[clade]]
            for clade, above in links:
                self._add_path(forest.places[clade], forest.places[above])

    def add_stem(self, top: Pair, roots: Pair) -> None:
        """Add the path from the top of the piece that stays to the roots, if both have one."""
        if top in self.clades and self._add_pair(roots, self.clades[top]):
            self._add_path(top, roots)

    def _add_pair(self, pair: Pair, clade: int) -> bool:
        if any(vertex in claimed for vertex, claimed in zip(pair, self._claimed)):
            return False
        for vertex, claimed in zip(pair, self._claimed):
            claimed.add(vertex)
        self._numbers[pair], self.clades[pair] = len(self.clades), clade
        return True

    def _add_path(self, start: Pair, end: Pair) -> None:
        """Add a path between two pairs, and pair the names that lie along it in both trees."""
        ours, theirs = (self._between(side, start[side], end[side]) for side in (0, 1))
        if ours is None or theirs is None:
            return
        places = {self._names[1][vertex]: place for place, vertex in enumerate(theirs)}
        chain, last = [start], -1
        for vertex in ours:
            if (name := self._names[0][vertex]) and places.get(name, -1) > last:
                chain.append((vertex, theirs[last := places[name]]))
                self._add_pair(chain[-1], self.clades[start])
        self._claimed[0].update(ours)
        self._claimed[1].update(theirs)
        self.edges += [(self._numbers[a], self._numbers[b]) for a, b in pairwise([*chain, end])]

    def _between(self, side: int, a: int, b: int) -> list[int] | None:
        """The vertices on the way from a to b, or None if one of them is claimed."""
        parents, depths, up, down = self._parents[side], self._depths[side], [a], [b]
        while up[-1] != down[-1]:
            deeper = up if depths[up[-1]] > depths[down[-1]] else down
            deeper.append(parents[deeper[-1]])
            if deeper[-1] in self._claimed[side] and deeper[-1] not in (a, b):
                return None
        return (up + down[-2::-1])[1:-1]
