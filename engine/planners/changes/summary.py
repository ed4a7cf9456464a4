"""What a leg changes, as a record for the user and as notes on what may be a mistake."""

from collections import Counter

import numpy as np

from ...base.arrays import Ints
from ...base.errors import listed, quoted
from ...base.labels import plain_name
from ...comparison.shared import Agreement
from ...model.change import Change
from ...model.stop import Stop
from ...model.tree import Tree
from ...preparation.differences import differing_by_case


def change_of(
    found: Agreement, drawn: tuple[Tree, Tree], stops: tuple[Stop, Stop], piece: Ints
) -> Change:
    """Record what leaves, arrives and moves in a leg, with `piece` by the morph's vertices.

    What was `found` is about the `drawn` trees. What only goes out of view has not left the tree.
    """
    (first, second), (ours, _) = drawn, found.vertices
    # A phylogeny's pieces are named by their tips.
    moved: list[list[str]] = [[] for _ in range(found.piece.max(initial=0))]
    for vertex, number in sorted(zip(ours.tolist(), found.piece.tolist())):
        if number and first.names[vertex] and (found.by != "tips" or first.degrees[vertex] <= 1):
            moved[number - 1].append(first.names[vertex])
    before, after = (np.array(stop.tree.names, object) for stop in stops)
    # A shared vertex stays though it is renamed. But in a phylogeny or a talk, names count alone.
    if found.by != "tips" and not stops[1].view.action:
        before, after = map(np.delete, (before, after), found.vertices)
    is_new_root = found.root_moved and found.by != "tips" and second.root is not None
    return Change(
        left=_names_without(before.tolist(), after.tolist()),
        arrived=_names_without(after.tolist(), before.tolist()),
        moved=tuple(map(tuple, moved)),
        piece=piece,
        root=second.names[second.root or 0] if is_new_root else "",
        root_moved=found.root_moved,
        only_rerooted=found.only_rerooted,
        resolved=found.resolved,
        collapsed=found.collapsed,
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


def _names_without(names: list[str], others: list[str]) -> tuple[str, ...]:
    """The names that are left when each of the others has cancelled one."""
    spare, left = Counter(map(plain_name, others)), []
    for name in filter(None, names):
        spare[plain_name(name)] -= 1
        if spare[plain_name(name)] < 0:
            left.append(name)
    return tuple(left)
