"""Which vertex of one tree is which of another."""

from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np

from ..base.arrays import Bools, Ints
from ..base.errors import MismatchError, counted, listed, quoted
from ..base.labels import plain_name
from ..comparison.shared import plain_names
from ..model.rooting import Rooting, centre
from ..model.subdivision import contracted
from ..model.tree import Tree, edge_name
from .differences import differing_by_case


def match(start: Tree, end: Tree) -> Ints:
    """For each vertex of `start`, its index in `end`.

    By id or by labels that are all distinct; and for trees that do not go by their ids, by shape
    and names, or else by shape and leaf labels. Whichever way, every edge has its counterpart.
    A way that keeps all names is preferred.
    """
    if start is end:
        return np.arange(len(start))
    found = []
    for names in product((start.ids, start.labels), (end.ids, end.labels)):
        option = _by_name(*names)
        if option is not None and not any(map(len, _unmatched_edges(start, end, option))):
            found.append(option)
    ours, theirs = plain_names(start), plain_names(end)

    def renamed(counterpart: Ints) -> int:
        return sum(name != theirs[other] for name, other in zip(ours, counterpart.tolist()))

    goes_by_ids = all(tree.kind == "keyed" and not tree.anonymous for tree in (start, end))
    if not goes_by_ids and all(map(renamed, found)):
        try:
            found.append(_by_shape(start, end))
        except MismatchError:
            if not found:
                raise
    if found:
        return min(found, key=renamed)
    if (counterpart := _by_name(start.ids, end.ids)) is None:
        raise _name_mismatch_error("vertex", "vertices", start.ids, end.ids)
    only_start, only_end = _unmatched_edges(start, end, counterpart)
    our_edges = [edge_name(start, edge) for edge in only_start]
    raise _mismatch_error("edge", "edges", our_edges, [edge_name(end, edge) for edge in only_end])


def match_cores(trees: Sequence[Tree]) -> list[Ints]:
    """For each tree, the vertices that all have, in the first one's order.

    Those are all, unless the trees differ by vertices of degree 2 that are unnamed, or are in a
    phylogeny. One that is rooted on a branch has one such vertex more than the unrooted one.
    """
    try:
        return [match(trees[0], tree) for tree in trees]
    except MismatchError as error:
        first_error = error
    for with_clades in (False, True):
        cores = [contracted(tree, _dispensable(tree, with_clades)) for tree in trees]
        try:
            return [core.kept[match(cores[0].tree, core.tree)] for core in cores]
        except MismatchError as error:  # a phylogeny's real differences show only in its core
            first_error = error if trees[0].kind == "phylogeny" else first_error
    raise first_error


def _dispensable(tree: Tree, with_clades: bool) -> Bools:
    """Mark the vertices of degree 2 that need no counterpart."""
    roles = np.array(tree.roles)
    is_unnamed = roles != "name" if tree.anonymous or tree.kind == "phylogeny" else roles == "none"
    return (tree.degrees == 2) & (is_unnamed | (with_clades and tree.kind == "phylogeny"))


def _by_name(ours: Sequence[str], theirs: Sequence[str]) -> Ints | None:
    """The index in `theirs` of each of `ours`, or None unless they match one to one."""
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
    """Match two trees by their shape and names, or else leaf names, or raise what differs."""
    leaf_names = [_leaf_names(tree) for tree in (start, end)]
    our_centre, their_centre = (centre(len(tree), tree.edges) for tree in (start, end))
    # An unrooted tree may be written from any vertex. It has one centre, or two adjacent ones.
    from_centre = Rooting(len(end), end.edges, their_centre)
    heights = from_centre.max_below(from_centre.depth)
    deepest = max(from_centre.children[their_centre], key=heights.__getitem__, default=their_centre)
    roots = [(our_centre, their_centre), (our_centre, deepest)]
    if start.root is not None and end.root is not None:
        roots.insert(0, (start.root, end.root))

    attempts = []
    all_names = [plain_names(start), plain_names(end)]
    for names, (our_root, their_root) in product((all_names, leaf_names), roots):
        known: dict[object, int] = {}
        ours = _Shapes(start, our_root, names[0], known)
        theirs = _Shapes(end, their_root, names[1], known)
        if ours.of[our_root] == theirs.of[their_root]:
            return theirs.sorted_vertices()[ours.rooting.preorder_rank()]
        attempts.append((ours, set(theirs.of)))

    named = [list(filter(None, names)) for names in all_names]
    if "phylogeny" not in (start.kind, end.kind) and Counter(named[0]) != Counter(named[1]):
        raise _name_mismatch_error("vertex", "vertices", *named)
    our_leaves, their_leaves = ([name for name in names if name] for names in leaf_names)
    if Counter(our_leaves) != Counter(their_leaves):
        raise _name_mismatch_error("leaf", "leaves", our_leaves, their_leaves)
    ours, their_shapes = attempts[len(roots)]
    size, rank = ours.rooting.size, ours.rooting.preorder_rank()
    unmatched = (v for v, shape in enumerate(ours.of) if shape not in their_shapes)
    lone = min(unmatched, key=size.__getitem__, default=ours.rooting.root)
    clade = ours.sorted_vertices()[rank[lone] : rank[lone] + size[lone]]
    leaves = sorted(quoted(leaf_names[0][v]) for v in clade if leaf_names[0][v])
    above = f"above {listed(leaves) or quoted(start.ids[lone])}"
    raise _mismatch_error("branching", "", [above], [], "for one thing, ")


def _leaf_names(tree: Tree) -> list[str]:
    fallbacks = ("",) * len(tree) if tree.anonymous else tree.ids
    names = (label or fallback for label, fallback in zip(tree.labels, fallbacks))
    return [plain_name(name) if is_leaf else "" for name, is_leaf in zip(names, tree.degrees <= 1)]


def _name_mismatch_error(
    noun: str, plural: str, ours: Sequence[str], theirs: Sequence[str]
) -> MismatchError:
    extra = Counter(ours) - Counter(theirs), Counter(theirs) - Counter(ours)
    only_start, only_end = ([quoted(name) for name in names.elements()] for names in extra)
    error = _mismatch_error(noun, plural, only_start, only_end)
    error.args = (" ".join([str(error), *differing_by_case(*extra)]),)
    return error


def _mismatch_error(
    noun: str, plural: str, only_start: list[str], only_end: list[str], lead: str = ""
) -> MismatchError:
    parts = [
        f"only the {side} has {counted(len(names), noun, plural)} ({listed(names)})"
        for side, names in (("start", only_start), ("end", only_end))
        if names
    ]
    return MismatchError(
        f"The drawings are of different trees: {lead}{', and '.join(parts)}. "
        "Give two drawings of the same tree, or allow the tree to change (--changes).",
        options=["changes"],
    )
