"""Deciding which kind a tree is that has just been read, and the role of each of its labels."""

from contextlib import suppress
from typing import Any

import numpy as np

from ...base.arrays import Ints, frozen
from ...base.labels import are_numbers, inner_roles, role_of_name, supports_in
from ...model.rooting import Rooting
from ...model.tree import Tree

# Tags that hold a support, as PhyloXML, BEAST, MrBayes, NHX and FigTree call it.
_SUPPORT_TAGS = ("support", "confidence", "posterior", "prob", "bootstrap", "b")


def settle_roles(tree: Tree, wanted: str, may_be_keys: bool, notes: list[str]) -> None:
    """Settle the kind and the roles of a tree that has just been read, and note any doubt.

    `wanted` is one of INNER_LABELS. `may_be_keys` says that the format is meant for phylogenies,
    but is also used for data structures.
    """
    if wanted == "auto" and tree.kind != "phylogeny":
        return
    inner = np.flatnonzero((tree.degrees > 1) | (np.arange(len(tree)) == tree.root)).tolist()
    inner = inner if len(tree) > 1 else []
    labels = [tree.labels[vertex] for vertex in inner]
    roles = list(tree.roles)
    if wanted == "auto" and may_be_keys and any(labels):
        wanted = _guess_inner_labels(tree, inner, labels, notes)
    if wanted != "auto":
        for vertex, label in zip(inner, labels):
            role = role_of_name(label) if wanted in ("names", "keys") else wanted.removesuffix("s")
            roles[vertex] = role if label else roles[vertex]
    tree.roles = tuple(roles)
    if wanted == "keys" and tree.kind == "phylogeny":
        tree.kind, tree.rooted = "nested", tree.root is not None
        tree.sides = _search_tree_sides(tree)
    elif wanted in ("supports", "serials"):
        tree.kind = "phylogeny"
    if tree.kind == "phylogeny":
        _store_supports(tree, inner)


def _guess_inner_labels(tree: Tree, inner: list[int], labels: list[str], notes: list[str]) -> str:
    """Guess "keys" if the inner labels are keys, else "auto", and note if it could be either."""
    tips = [label for label, degree in zip(tree.labels, tree.degrees.tolist()) if degree == 1]
    roles = set(inner_roles(labels)) - {"none"}
    is_bare, is_full = tree.lengths is None, all(labels[1:])
    if is_full and are_numbers(tips) and are_numbers(labels):
        is_keys = bool(labels[0]) and (is_bare or _search_tree_sides(tree) is not None)
    elif is_full and is_bare and roles == {"name"}:
        # A trie has chains and repeats its letters. Clades do neither.
        has_chain = (tree.degrees[inner[1:]] == 2).any() or tree.degrees[inner[0]] == 1
        repeats = len(set(labels)) < len(labels) or not set(labels).isdisjoint(tips)
        is_keys = bool((has_chain and labels[0]) or repeats or _search_tree_sides(tree) is not None)
    elif roles == {"serial"}:
        is_keys = False
    else:
        return "auto"
    if is_keys:
        notes.append(
            "Took the inner labels for the names or keys of their vertices. "
            "In a phylogeny, say what they are: --inner-labels names, supports or serials."
        )
        return "keys"
    taken = {"name": "the names of clades", "serial": "serial numbers, which are not drawn"}
    notes.append(
        f"Took the inner labels for {taken.get(min(roles), 'supports')}. "
        "To match vertices by them, as in a search tree, use --inner-labels keys."
    )
    return "auto"


def _search_tree_sides(tree: Tree) -> Ints | None:
    """The side of each child, if the labels are in the order of a binary search tree."""
    if tree.root is None or not all(tree.labels):
        return None
    keys: list[Any] = list(tree.labels)
    with suppress(ValueError):
        keys = list(map(float, keys))
    rooting = Rooting(len(tree), tree.edges, tree.root)
    least, most, sides = list(keys), list(keys), np.zeros(len(tree), dtype=np.int8)
    for vertex in reversed(rooting.order):
        children, key = rooting.children[vertex], keys[vertex]
        if len(children) > 2:
            return None
        places = (-1, 1) if len(children) == 2 else [-1 if keys[c] < key else 1 for c in children]
        for child, side in zip(children, places):
            if most[child] > key if side < 0 else least[child] < key:
                return None
            sides[child] = side
            least[vertex] = min(least[vertex], least[child])
            most[vertex] = max(most[vertex], most[child])
    return frozen(sides)


def _store_supports(tree: Tree, inner: list[int]) -> None:
    """Store supports as attributes of the branch above their vertex, the main as "support"."""
    tags = [tag for tag in _SUPPORT_TAGS if tag in tree.attributes]
    found = {"support": dict(tree.attributes[tags[0]])} if tags else {}
    for vertex in inner:
        if tree.roles[vertex] == "support":
            label = tree.labels[vertex]
            for name, value in (supports_in(label) or {"support": label}).items():
                found.setdefault(name, {})[tree.ids[vertex]] = value
    tree.attributes |= found
    tree.branch_attributes = tuple(dict.fromkeys([*found, *tags]))
