"""The pieces that two trees share: by their vertices' names or, in phylogenies, by their tips'."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Ints
from ..model.connectivity import Components
from ..model.tree import Tree
from .pruning import agreement_forest

_ROOT = "\0"  # stands in for the name of a root that is a tip


class Agreement(NamedTuple):
    """Shared vertex i is `vertices[0][i]` in one tree and `vertices[1][i]` in the other.

    `edges` join shared vertices, and each is a path in both trees. `piece` numbers the parts of
    that forest, largest first. `names` has what each tree's vertices go by, or "".
    """

    vertices: tuple[Ints, Ints]
    edges: Ints
    piece: Ints
    names: tuple[list[str], list[str]]


def agreement(first: Tree, second: Tree) -> Agreement:
    """Neither tree has bends."""
    if _has_only_tip_names(first) or _has_only_tip_names(second):
        return _by_tips(first, second)
    options = [_by_names(first, second, list(first.ids), list(second.ids))]
    if all(all(tree.labels) and len(set(tree.labels)) == len(tree) for tree in (first, second)):
        options.append(_by_names(first, second, list(first.labels), list(second.labels)))
    return max(options, key=lambda found: (len(found.edges), len(found.piece)))


def unnamed(tree: Tree) -> Bools:
    """The vertices whose id was made up, and whose label is at most a support value."""
    made_up = ("#", "new vertex ") if tree.anonymous else ("new vertex ",)
    is_inner = (tree.degrees > 1).tolist()
    return np.array(
        [
            name.startswith(made_up) and not (any(map(str.isalpha, label)) if inner else label)
            for name, label, inner in zip(tree.ids, tree.labels, is_inner)
        ]
    )


def _has_only_tip_names(tree: Tree) -> bool:
    labelled, is_inner = np.array([bool(label) for label in tree.labels]), tree.degrees > 1
    if tree.anonymous:
        return bool((unnamed(tree).any() or len(set(tree.labels)) < len(tree)) and labelled.any())
    return bool(is_inner.any() and labelled[~is_inner].all() and not labelled[is_inner].any())


def _by_names(first: Tree, second: Tree, ours: list[str], theirs: list[str]) -> Agreement:
    index = {name: vertex for vertex, name in enumerate(theirs)}
    twin = np.array([index.get(name, -1) for name in ours])
    known = set(map(frozenset, second.edges.tolist()))
    is_shared = [frozenset(pair) in known for pair in twin[first.edges].tolist()]
    shared = np.flatnonzero(twin >= 0)
    edges = np.searchsorted(shared, first.edges[np.array(is_shared, dtype=bool)])
    return _with_pieces(shared, twin[shared], edges, (ours, theirs))


def _by_tips(first: Tree, second: Tree) -> Agreement:
    names = _tip_names(first), _tip_names(second)
    ours, theirs = (
        {name: vertex for vertex, name in enumerate(own) if name and tree.degrees[vertex] <= 1}
        for tree, own in zip((first, second), names)
    )
    tips = [(vertex, theirs[name]) for name, vertex in ours.items() if name in theirs]
    if all(names[0][vertex] == _ROOT for vertex, _ in tips):
        tips = []
    pairs, edges = agreement_forest(first, second, tips)
    for own in names:
        own[:] = [name.strip(_ROOT) for name in own]
    return _with_pieces(pairs[:, 0], pairs[:, 1], edges, names)


def _tip_names(tree: Tree) -> list[str]:
    """A name that several vertices have tells nothing."""
    is_inner, is_unnamed = (tree.degrees > 1).tolist(), unnamed(tree).tolist()
    names = [
        "" if blank else (label or ("" if inner else name)).replace("_", " ")
        for name, label, inner, blank in zip(tree.ids, tree.labels, is_inner, is_unnamed)
    ]
    if tree.root is not None and tree.degrees[tree.root] == 1:
        names[tree.root] = names[tree.root] or _ROOT
    uses = Counter(names)
    return [name if uses[name] == 1 else "" for name in names]


def _with_pieces(
    ours: Ints, theirs: Ints, edges: Ints, names: tuple[list[str], list[str]]
) -> Agreement:
    edges = edges.reshape(-1, 2)
    piece = Components(len(ours), edges).of if len(ours) else np.zeros(0, dtype=int)
    return Agreement((ours, theirs), edges, piece, names)
