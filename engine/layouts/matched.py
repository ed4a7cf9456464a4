"""The order of children that stays nearest to another drawing's, which may be of another tree."""

from __future__ import annotations

import math

from ..comparison.agreement import agreement
from ..model.drawing import Drawing
from ..model.rooting import Rooting
from ..model.tree import Tree


def sort_like(tree: Tree, rooting: Rooting, like: Drawing) -> None:
    """Each clade goes where its part of the largest shared piece was. What was grafted onto it
    from elsewhere has no say, or one moved clade would turn all of its new ancestors around.
    """
    theirs = like.tree
    ranks = (
        like._recipe.ranks
        if like._recipe
        else Rooting(len(theirs), theirs.edges, theirs.root or 0).preorder_rank()
    )
    found = agreement(theirs, tree)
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
        own = [best[vertex], *(best[child] for child in children)]
        piece = min(own)[0]
        own = [part for part in own if part[0] == piece]
        best[vertex] = (piece, sum(part[1] for part in own), sum(part[2] for part in own))
