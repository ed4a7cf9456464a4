"""The pieces that two trees share. Their kinds say whether ids, names or tips match vertices."""

import numpy as np

from ..base.arrays import Ints
from ..base.labels import plain_name
from ..model.connectivity import Components
from ..model.rooting import Rooting
from ..model.tree import Tree
from .name_matching import match_by_name
from .shared import Agreement
from .tips import agreement_by_tips


def agreement(first: Tree, second: Tree) -> Agreement:
    """What two trees without bends have in common."""
    if must_match_by_tips(first, second):
        return agreement_by_tips(first, second)
    if first.kind == second.kind == "keyed":
        index = {name: vertex for vertex, name in enumerate(second.ids)}
        partner = np.array([index.get(name, -1) for name in first.ids])
        shared = np.flatnonzero(partner >= 0)
        if len(shared) and not labels_trade_places(first, second, shared, partner[shared]):
            return _agreement_of_partners(first, second, partner, "ids")
    return _agreement_of_partners(first, second, match_by_name(first, second), "names")


def agreement_of_edited(first: Tree, second: Tree) -> Agreement:
    """What a tree shares with an edited copy: all with the same id, and the paths between."""
    index = {name: vertex for vertex, name in enumerate(second.ids)}
    ours = np.array([vertex for vertex, name in enumerate(first.ids) if name in index], dtype=int)
    theirs = np.array([index[first.ids[vertex]] for vertex in ours.tolist()], dtype=int)
    if not len(ours):
        return Agreement((ours, theirs), ours.reshape(0, 2), ours, "edits")
    above, also = _joined_above(first, ours), _joined_above(second, theirs)
    lower = np.flatnonzero((above == also) & (above >= 0))
    return Agreement((ours, theirs), np.column_stack([above[lower], lower]), 0 * ours, "edits")


def _joined_above(tree: Tree, shared: Ints) -> Ints:
    """For each shared vertex, find the next one towards the first, or -1 if their path forks."""
    rooting, number = Rooting(len(tree), tree.edges, int(shared[0])), np.full(len(tree), -1)
    number[shared] = np.arange(len(shared))
    leads_to_any = rooting.sum_below(1 * (number >= 0)) > 0
    ways = np.bincount(rooting.parent[leads_to_any & (rooting.parent >= 0)], minlength=len(tree))
    nearest, is_passed = number.tolist(), ((number < 0) & (ways == 1)).tolist()
    for vertex in rooting.order[1:]:
        if is_passed[vertex]:
            nearest[vertex] = nearest[rooting.parents[vertex]]
    return np.append(nearest, -1)[rooting.parent[shared]]


def must_match_by_tips(first: Tree, second: Tree) -> bool:
    """Whether two trees must be matched by their tips alone, as phylogenies are.

    A phylogeny that names every vertex can also be matched by name with another kind of tree.
    """
    phylogenies = [tree for tree in (first, second) if tree.kind == "phylogeny"]
    names = (name for tree in phylogenies for v, name in enumerate(tree.names) if v != tree.root)
    return len(phylogenies) == 2 or not all(names)


def labels_trade_places(first: Tree, second: Tree, ours: Ints, theirs: Ints) -> bool:
    """Whether a label moves to another vertex if vertex `ours[i]` is matched with `theirs[i]`.

    Then the ids only number places, as the rows of a heap's table do, and tell nobody apart.
    """
    pairs = ((first.labels[a], second.labels[b]) for a, b in zip(ours.tolist(), theirs.tolist()))
    changed = [(old, new) for old, new in pairs if old and new and old != new]
    if not changed:
        return False
    before, after = (set(map(plain_name, tree.labels)) for tree in (first, second))
    plain = ((plain_name(old), plain_name(new)) for old, new in changed)
    return any(old != new and (old in after or new in before) for old, new in plain)


def _agreement_of_partners(first: Tree, second: Tree, partner: Ints, by: str) -> Agreement:
    """The agreement of two trees, given each vertex's `partner` in the second tree, or -1.

    An edge that both trees have is kept, even if it turns around, as in a rotation. But in rooted
    trees, whatever gets another parent has moved.
    """
    shared = np.flatnonzero(partner >= 0)
    known = set(map(frozenset, second.edges.tolist()))
    is_shared = [frozenset(pair) in known for pair in partner[first.edges].tolist()]
    kept = first.edges[np.array(is_shared, dtype=bool)]
    edges, vertices = np.searchsorted(shared, kept), (shared, partner[shared])
    if not len(shared):
        return Agreement(vertices, edges, shared, by)
    if first.root is None or second.root is None or not (first.rooted and second.rooted):
        return Agreement(vertices, edges, Components(len(shared), edges).of, by)
    ours, theirs = (Rooting(len(t), t.edges, t.root or 0).parent for t in (first, second))
    a, b = kept.T
    is_alike = (ours[a] == b) == (theirs[partner[a]] == partner[b])
    piece = Components(len(shared), edges[is_alike]).of
    # What stays is the piece of the new root or, if that has only arrived, of the old one.
    stays = next(iter([*piece[partner[shared] == second.root], *piece[shared == first.root]]), 0)
    piece = np.where(piece == stays, 0, piece + (piece < stays))
    root_moved = bool(partner[first.root] != second.root)
    only_rerooted = root_moved and len(edges) == len(shared) - 1
    return Agreement(vertices, edges, piece, by, root_moved, only_rerooted)
