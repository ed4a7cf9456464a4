"""What changes between two stops of a morph, and how that is drawn."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, norms
from ..base.errors import counted, listed, quoted
from .connectivity import Components
from .tree import Tree

Names = tuple[str, ...]


class Change(NamedTuple):
    """How two trees differ: the names that `left` and `arrived`, and the pieces that `moved`.

    Without those, the two trees are the same, as rooted trees if both are rooted. `piece` has 0
    for each vertex that stays, the number of its piece from 1 if it moves, and else -1.
    `only_rerooted` says that the pieces moved only in that the root did. `resolved` and
    `collapsed` count polytomies, which move nothing.
    """

    left: Names
    arrived: Names
    moved: tuple[Names, ...]
    piece: Ints
    root: str = ""  # the new one, if it has a name
    root_moved: bool = False
    only_rerooted: bool = False
    resolved: int = 0
    collapsed: int = 0

    @property
    def pieces(self) -> int:
        return int(self.piece.max()) + 1

    def describe(self) -> str:
        lists = {"left": self.left, "arrived": self.arrived}
        parts = [f"{_quoted_names(names)} {verb}" for verb, names in lists.items() if names]
        clades = listed([*map(_clade_name, self.moved)], 3)
        pieces = f"{counted(len(self.moved), 'piece')} moved: {clades}"
        if self.moved and not self.only_rerooted:
            parts.append(pieces)
        for verb, count in (("resolved", self.resolved), ("collapsed", self.collapsed)):
            if count:
                subject = "a polytomy was" if count == 1 else f"{count:,} polytomies were"
                parts.append(f"{subject} {verb}")
        if self.root:
            parts.append(f"{quoted(self.root)} became the root")
        elif self.root_moved:
            parts.append(
                f"the root moved, so that {pieces}" if self.only_rerooted else "the root moved"
            )
        text = "; ".join(parts) or "the same tree"
        return f"{text[0].upper()}{text[1:]}."


class MovedClade(NamedTuple):
    """The `names` in a piece of a tree, and how many `times` it moved in a series of trees."""

    names: Names
    times: int

    def describe(self) -> str:
        return f"{_clade_name(self.names)} {counted(self.times, 'time')}"


def most_moved(changes: Iterable[Change]) -> tuple[MovedClade, ...]:
    """Count the moves of each piece, most first, except in a rerooting that moves several."""
    counting = (change for change in changes if len(change.moved) < 2 or not change.only_rerooted)
    moves = (names for change in counting for names in change.moved)
    counts = Counter(tuple(sorted(names)) for names in moves if names)
    order = sorted(counts, key=lambda names: (-counts[names], len(names), names))
    return tuple(MovedClade(names, counts[names]) for names in order)


def _quoted_names(names: Names) -> str:
    return listed([quoted(name) for name in names], 3)


def _clade_name(names: Names) -> str:
    return _quoted_names(names) if len(names) == 1 else f"({_quoted_names(names) or 'unnamed'})"


def change_between(
    union: Tree, spans: Ints, present: Bools, keyframes: Floats, first: int, last: int
) -> Change:
    """Infer the change between keyframes `first` and `last` from spans. The largest piece stays."""

    def edges_in(step: int) -> Ints:
        return union.edges[(spans[:, 0] <= step) & (step < spans[:, 1])]

    def names(chosen: Bools) -> tuple[str, ...]:
        return tuple(filter(None, (union.names[v] for v in np.flatnonzero(chosen).tolist())))

    # The pieces are what is there once all has left and nothing has arrived.
    def stillness_and_size(step: int) -> tuple[bool, int]:
        is_still = np.array_equal(*keyframes[step : step + 2][:, present[step]])
        return is_still, len(edges_in(step))

    middle = min(range(first, last), key=stillness_and_size)
    shared = np.flatnonzero(present[middle])
    piece = np.full(len(union), -1)
    if len(shared):
        parts = Components(len(shared), np.searchsorted(shared, edges_in(middle))).of
        sizes = np.bincount(parts, [bool(union.names[vertex]) for vertex in shared])
        piece[shared] = np.argsort(np.argsort(-sizes, kind="stable"))[parts]
    before, after = present[first], present[last - 1]
    left, arrived = names(before & ~after), names(after & ~before)
    both = set(left) & set(arrived)  # a name that has gone to another inner vertex
    left, arrived = (tuple(name for name in side if name not in both) for side in (left, arrived))
    moved = tuple(names(piece == number) for number in range(1, piece.max() + 1))
    return Change(left, arrived, moved, piece)


def growth_times(
    edges: Ints, spans: Ints, present: Bools, keyframes: Floats, roots: dict[int, int]
) -> Floats:
    """For each edge, the times at which its two ends appear, and then those at which they vanish.

    Where some edges end as others begin, they replace each other at once.
    """
    growth = np.repeat(spans, 2, axis=1).astype(float)
    swaps, steps = set(np.intersect1d(spans[:, 0], spans[:, 1]).tolist()), len(present)
    for side, direction in ((0, 1), (1, -1)):
        for keyframe in set(spans[:, side].tolist()) - swaps - {0, steps}:
            growing, step = np.flatnonzero(spans[:, side] == keyframe), keyframe - side
            there = edges[(spans[:, 0] <= step) & (step < spans[:, 1])]
            stays = present[step - direction]
            root = roots.get(keyframe + direction, -1)
            shares = _branch_shares(there, edges[growing], stays, keyframes[keyframe], root)
            growth[growing, 2 * side : 2 * side + 2] = keyframe + direction * shares
    return growth


def _branch_shares(tree: Ints, edges: Ints, stays: Bools, points: Floats, root: int) -> Floats:
    """How far along its growing branch each end of these `edges` of `tree` is, from 0 to 1.

    A branch grows from the vertex that stays and is nearest to the root.
    """
    around, incident = defaultdict(list), defaultdict(list)
    for a, b in tree.tolist():
        around[a].append(b)
        around[b].append(a)
    lengths = norms(points[edges[:, 0]] - points[edges[:, 1]].astype(float)).tolist()
    for index, (a, b) in enumerate(edges.tolist()):
        incident[a].append((index, 0, b))
        incident[b].append((index, 1, a))
    order = [root] if root in around else []
    seen = set(order)
    for vertex in order:
        order += [other for other in around[vertex] if other not in seen]
        seen.update(around[vertex])
    shares = np.full((len(edges), 2), np.nan)
    for anchor in sorted([*order, *incident], key=lambda vertex: not stays[vertex]):
        branch, waiting = [], [(anchor, 0.0)]
        for vertex, distance in waiting:
            for index, end, other in incident.pop(vertex, ()):
                if np.isnan(shares[index, 0]):
                    shares[index, [end, 1 - end]] = distance, distance + lengths[index]
                    branch.append(index)
                    waiting.append((other, distance + lengths[index]))
        if branch:
            shares[branch] /= shares[branch].max() or 1
    return shares
