"""What still differs between trees whose vertices have been matched, and the notes that tell it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Ints
from ..base.errors import listed, quoted
from ..base.labels import plain_name
from ..comparison.agreement import labels_trade_places, must_match_by_tips
from ..comparison.shared import plain_names
from ..model.rooting import Rooting
from ..model.tree import Tree


class Differences(NamedTuple):
    """What differs between trees of one shape.

    `names` has a first and a later name for each vertex at which they differ, with "" for none.
    `are_other_trees` says that those names tell who is who, so that the shape alone is the same.
    """

    names: list[tuple[str, str]]
    are_other_trees: bool
    has_other_clades: bool
    root_moved: bool


def differences(trees: Sequence[Tree], cores: Sequence[Ints]) -> Differences:
    """Compare matched trees. `cores` has their corresponding vertices; the rest have degree 2."""
    first, ours = trees[0], cores[0]
    names, are_other_trees, has_other_clades, root_moved = [], False, False, False
    for tree, theirs in zip(trees, cores):
        if tree is first:
            continue
        before, after = plain_names(first), plain_names(tree)
        pairs = [(a, b) for a, b in zip(ours.tolist(), theirs.tolist()) if before[a] != after[b]]
        differing = [(before[a], after[b]) for a, b in pairs]
        differing += [(name, "") for name in np.delete(np.array(before, object), ours) if name]
        differing += [("", name) for name in np.delete(np.array(after, object), theirs) if name]
        if must_match_by_tips(first, tree):
            are_other_trees |= any(first.degrees[a] <= 1 and a != first.root for a, _ in pairs)
            has_other_clades |= bool(differing)
        elif "keyed" in (first.kind, tree.kind):
            has_more = len(differing) > len(pairs)
            are_other_trees |= has_more or labels_trade_places(first, tree, ours, theirs)
        else:
            are_other_trees |= bool(differing)
        names += differing
        if first.rooted and tree.rooted:
            root_moved |= _root_place(first, ours) != _root_place(tree, theirs)
    return Differences(list(dict.fromkeys(names)), are_other_trees, has_other_clades, root_moved)


def _root_place(tree: Tree, core: Ints) -> set[int]:
    """The root's index in the core or, if it is on an edge, those of the edge's ends."""
    assert tree.root is not None
    index = dict(zip(core.tolist(), range(len(core))))
    if tree.root in index:
        return {index[tree.root]}
    children, ends = Rooting(len(tree), tree.edges, tree.root).children, set()
    for vertex in children[tree.root]:
        while vertex not in index:
            vertex = children[vertex][0]
        ends.add(index[vertex])
    return ends


def changed_sides(trees: Sequence[Tree], cores: Sequence[Ints]) -> list[str]:
    """A note on the children in binary trees of one shape that go to their parents' other side."""
    sides = [tree.sides[core] for tree, core in zip(trees, cores) if tree.sides is not None]
    if len(sides) < len(trees):
        return []
    changed = cores[0][(np.array(sides) * sides[0] < 0).any(axis=0)].tolist()
    names = [quoted(trees[0].names[vertex] or trees[0].ids[vertex]) for vertex in changed]
    return [f"Left and right differ for {listed(names, 3)}."] if names else []


def differing_by_case(ours: Iterable[str], theirs: Iterable[str]) -> list[str]:
    """A note on names that only one tree has, but that the other has in another case."""
    folded = {plain_name(name).casefold(): name for name in ours}
    keyed = ((plain_name(name).casefold(), name) for name in theirs)
    pairs = [f"{quoted(folded[key])} and {quoted(name)}" for key, name in keyed if key in folded]
    note = f"Names that differ only by case are not matched: {listed(pairs, 3)}. Spell them alike."
    return [note] if pairs else []
