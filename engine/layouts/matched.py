"""The order of children that stays nearest to another drawing's, which may be of another tree."""

import math

import numpy as np

from ..base.arrays import Ints
from ..comparison.agreement import agreement
from ..model.drawing import Drawing
from ..model.rooting import Rooting
from ..model.tree import Tree


def sort_like(tree: Tree, rooting: Rooting, like: Drawing) -> None:
    """Sort the children in `rooting` to follow the order of the drawing `like`.

    Each clade goes where its part of the largest shared piece was. What was grafted onto it from
    elsewhere is ignored, or one moved clade would turn all of its new ancestors around.
    """
    other = like.tree
    if like._layout:
        ranks = like._layout.ranks
    else:
        ranks = Rooting(len(other), other.edges, other.root or 0).preorder_rank()
    found = agreement(other, tree)
    # After a regraft the circular order may fit by chance, and the rest would swing round for it.
    is_one_tree = found.only_rerooted or not found.piece.any()
    if _sort_by_circular_order(tree, rooting, other, ranks, may_shift=is_one_tree):
        return
    # For each clade: its largest piece, and the sum and the number of that piece's ranks in it.
    best = [(math.inf, 0.0, 0)] * len(tree)
    for old, new, piece in zip(*(part.tolist() for part in (*found.vertices, found.piece))):
        if tree.names[new]:
            best[new] = (piece, float(ranks[old]), 1)
    for vertex in reversed(rooting.order):
        children, keys, key = rooting.children[vertex], {}, -math.inf
        for child in children:
            _, total, count = best[child]
            keys[child] = key = total / count if count else key  # what is new keeps its neighbour
        children.sort(key=keys.__getitem__)
        parts = [best[vertex], *(best[child] for child in children)]
        piece = min(parts)[0]
        parts = [part for part in parts if part[0] == piece]
        best[vertex] = (piece, sum(part[1] for part in parts), sum(part[2] for part in parts))


def _sort_by_circular_order(
    tree: Tree, rooting: Rooting, other: Tree, ranks: Ints, may_shift: bool
) -> bool:
    """Sort children by the tips' circular order in `other`; False unless each clade is an arc.

    If it `may_shift`, the list of tips may start elsewhere, as after a rerooting.
    """
    tips, old = np.flatnonzero(rooting.size == 1), np.flatnonzero(other.degrees == 1)
    place_of = {other.names[tip]: n for n, tip in enumerate(old[np.argsort(ranks[old])].tolist())}
    places = np.array([place_of.get(tree.names[tip], -1) for tip in tips.tolist()])
    if tree.kind != "phylogeny" or not np.array_equal(np.sort(places), np.arange(len(old))):
        return False
    # The list may start where one child of the root gives way to another. Shift it least.
    tops = np.flatnonzero(rooting.parent == rooting.root)
    top_of = rooting.sum_above(np.isin(np.arange(len(tree)), tops) * np.arange(len(tree)))
    around = top_of[tips[np.argsort(places)]]
    cuts = np.flatnonzero(around != np.roll(around, 1))
    cut = cuts[np.minimum(cuts, len(tips) - cuts).argmin()] if len(cuts) else 0
    if cut and not may_shift:
        return False
    lows, highs = [len(tips)] * len(tree), [-1] * len(tree)
    for tip, place in zip(tips.tolist(), ((places - cut) % len(tips)).tolist()):
        lows[tip] = highs[tip] = place
    for vertex in rooting.order[:0:-1]:
        parent = rooting.parents[vertex]
        lows[parent] = min(lows[parent], lows[vertex])
        highs[parent] = max(highs[parent], highs[vertex])
    if (np.subtract(highs, lows) + 1 != rooting.sum_below(1 * (rooting.size == 1))).any():
        return False
    for children in rooting.children:
        children.sort(key=lows.__getitem__)
    return True
