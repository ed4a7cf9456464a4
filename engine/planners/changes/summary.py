"""What a leg changes, as a record for the user and as notes on what may be a mistake."""

from collections import Counter

import numpy as np

from ...base.arrays import Ints
from ...base.errors import listed, quoted
from ...comparison.shared import plain_name
from ...model.change import Change
from ...model.tree import Tree
from ...preparation.differences import differing_by_case
from ...preparation.legs import Leg


def change_of(leg: Leg, first: Tree, second: Tree, piece: Ints) -> Change:
    """Record what leaves, arrives and moves in a leg, with `piece` by the morph's vertices."""
    found, (ours, theirs) = leg.found, leg.found.vertices
    # A phylogeny's pieces are named by their tips.
    moved: list[list[str]] = [[] for _ in range(found.piece.max(initial=0))]
    for vertex, number in sorted(zip(ours.tolist(), found.piece.tolist())):
        if number and first.names[vertex] and (found.by != "tips" or first.degrees[vertex] <= 1):
            moved[number - 1].append(first.names[vertex])
    # A clade's name may go to another inner vertex. Then it has neither left nor arrived.
    before, after = (
        np.delete(np.array(tree.names, object), shared[: 0 if found.by == "tips" else None])
        for tree, shared in ((first, ours), (second, theirs))
    )
    is_new_root = found.root_moved and found.by != "tips" and second.root is not None
    return Change(
        names_without(before.tolist(), after.tolist()),
        names_without(after.tolist(), before.tolist()),
        tuple(map(tuple, moved)),
        piece,
        second.names[second.root or 0] * is_new_root,
        found.root_moved,
        found.only_rerooted,
        found.resolved,
        found.collapsed,
    )


def doubts_about(change: Change, title: str) -> list[str]:
    """Notes on what more likely comes from spelling than from the trees."""
    notes = differing_by_case(change.left, change.arrived)
    if not change.pieces:
        ours = listed(list(map(quoted, change.left)), 3) or "no names"
        theirs = listed(list(map(quoted, change.arrived)), 3) or "no names"
        notes.append(
            f"{title} have nothing in common, so all of one leaves ({ours}) and all of the other "
            f"arrives ({theirs}). If that is wrong, check that the files spell their names alike."
        )
    return notes


def names_without(names: list[str], others: list[str]) -> tuple[str, ...]:
    """The names that are left when each of the others has cancelled one."""
    spare, left = Counter(map(plain_name, others)), []
    for name in filter(None, names):
        spare[plain_name(name)] -= 1
        left += [name] * (spare[plain_name(name)] < 0)
    return tuple(left)
