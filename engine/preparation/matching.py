"""Which vertex of one tree is which of another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import product

import numpy as np

from ..base.arrays import Ints
from ..base.errors import MismatchError, counted, listed, quoted
from ..comparison.agreement import unnamed
from ..model.rooting import Rooting, centre
from ..model.subdivision import contracted
from ..model.tree import Tree, edge_name


def match(start: Tree, end: Tree) -> Ints:
    """For each vertex of `start`, its index in `end`.

    By id; failing that, by labels that are all distinct; and for trees with made-up ids, by
    shape and leaf labels. Whichever way, every edge has its counterpart.
    """
    if start is end:
        return np.arange(len(start))
    for ours, theirs in product((start.ids, start.labels), (end.ids, end.labels)):
        counterpart = _by_name(ours, theirs)
        if counterpart is not None and not any(map(len, _unmatched_edges(start, end, counterpart))):
            return counterpart
    if start.anonymous or end.anonymous:
        return _by_shape(start, end)
    counterpart = _by_name(start.ids, end.ids)
    if counterpart is None:
        raise _name_differences("vertex", "vertices", start.ids, end.ids)
    only_start, only_end = _unmatched_edges(start, end, counterpart)
    names = (
        [edge_name(start, edge) for edge in only_start],
        [edge_name(end, edge) for edge in only_end],
    )
    raise _differences("edge", "edges", *names)


def match_cores(trees: Sequence[Tree]) -> list[Ints]:
    """For each tree, the vertices that all have, in the first one's order.

    Those are all, unless the trees differ by unnamed vertices of degree 2. A phylogeny that is
    rooted on a branch has one such vertex more than the unrooted one.
    """
    try:
        return [match(trees[0], tree) for tree in trees]
    except MismatchError:
        cores = [contracted(tree, unnamed(tree) & (tree.degrees == 2)) for tree in trees]
        with suppress(MismatchError):
            return [core.kept[match(cores[0].tree, core.tree)] for core in cores]
        raise


def _by_name(ours: Sequence[str], theirs: Sequence[str]) -> Ints | None:
    index = {name: vertex for vertex, name in enumerate(theirs)}
    if len(index) == len(ours) == len(theirs) and index.keys() == set(ours):
        return np.array([index[name] for name in ours])
    return None


def _unmatched_edges(start: Tree, end: Tree, counterpart: Ints) -> tuple[Ints, Ints]:
    ours, theirs = (
        e.min(axis=1) * len(start) + e.max(axis=1) for e in (counterpart[start.edges], end.edges)
    )
    return np.flatnonzero(~np.isin(ours, theirs)), np.flatnonzero(~np.isin(theirs, ours))


class _Shapes:
    """A number for each subtree, equal exactly when two are alike but for the order of children."""

    def __init__(self, tree: Tree, root: int, names: list[str], known: dict[object, int]) -> None:
        self.rooting = Rooting(len(tree), tree.edges, root)
        self.of = [0] * len(tree)
        for vertex in reversed(self.rooting.order):
            children = self.rooting.children[vertex]
            children.sort(key=self.of.__getitem__)
            shape = (names[vertex], *(self.of[child] for child in children))
            self.of[vertex] = known.setdefault(shape, len(known))

    def sorted_vertices(self) -> Ints:
        return np.argsort(self.rooting.preorder_rank())


def _by_shape(start: Tree, end: Tree) -> Ints:
    leaf_names = [_names(tree, leaves_only=True) for tree in (start, end)]
    our_centre, their_centre = (centre(len(tree), tree.edges) for tree in (start, end))
    # An unrooted tree may be written from any vertex. It has one centre, or two adjacent ones.
    from_centre = Rooting(len(end), end.edges, their_centre)
    heights = from_centre.max_below(from_centre.depth)
    deepest = max(from_centre.children[their_centre], key=heights.__getitem__, default=their_centre)
    roots = [(our_centre, their_centre), (our_centre, deepest)]
    if start.root is not None and end.root is not None:
        roots.insert(0, (start.root, end.root))

    attempts = []
    for names, (our_root, their_root) in product(([_names(start), _names(end)], leaf_names), roots):
        known: dict[object, int] = {}
        ours, theirs = (
            _Shapes(start, our_root, names[0], known),
            _Shapes(end, their_root, names[1], known),
        )
        if ours.of[our_root] == theirs.of[their_root]:
            return theirs.sorted_vertices()[ours.rooting.preorder_rank()]
        attempts.append((ours, set(theirs.of)))

    our_leaves, their_leaves = ([name for name in names if name] for names in leaf_names)
    if Counter(our_leaves) != Counter(their_leaves):
        raise _name_differences("leaf", "leaves", our_leaves, their_leaves)
    ours, their_shapes = attempts[len(roots)]
    size, rank = ours.rooting.size, ours.rooting.preorder_rank()
    lone = min(
        (v for v, shape in enumerate(ours.of) if shape not in their_shapes),
        key=size.__getitem__,
        default=ours.rooting.root,
    )
    clade = ours.sorted_vertices()[rank[lone] : rank[lone] + size[lone]]
    leaves = sorted(quoted(leaf_names[0][v]) for v in clade if leaf_names[0][v])
    raise _differences("branching", "", [f"above {listed(leaves) or quoted(start.ids[lone])}"], [])


def _names(tree: Tree, leaves_only: bool = False) -> list[str]:
    fallbacks = ("",) * len(tree) if tree.anonymous else tree.ids
    return [
        (label or fallback).replace("_", " ") if degree <= 1 or not leaves_only else ""
        for label, fallback, degree in zip(tree.labels, fallbacks, tree.degrees.tolist())
    ]


def _name_differences(
    noun: str, plural: str, ours: Sequence[str], theirs: Sequence[str]
) -> MismatchError:
    extra = Counter(ours) - Counter(theirs), Counter(theirs) - Counter(ours)
    only_start, only_end = ([quoted(name) for name in names.elements()] for names in extra)
    return _differences(noun, plural, only_start, only_end)


def _differences(
    noun: str, plural: str, only_start: list[str], only_end: list[str]
) -> MismatchError:
    parts = [
        f"only the {side} has {counted(len(names), noun, plural)} ({listed(names)})"
        for side, names in (("start", only_start), ("end", only_end))
        if names
    ]
    return MismatchError(
        f"The drawings are of different trees: {', and '.join(parts)}. "
        "Give two drawings of the same tree, or allow the tree to change (--changes)."
    )
