"""What changes between two stops of a morph, and how that is drawn."""

from __future__ import annotations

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
    """The names of what `left` and `arrived`, and of what is in each piece that `moved`.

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
        parts = [f"{_named(names)} {verb}" for verb, names in lists.items() if names]
        pieces = (
            f"{counted(len(self.moved), 'piece')} moved: {listed([*map(_group, self.moved)], 3)}"
        )
        parts += [pieces] * bool(self.moved and not self.only_rerooted)
        for verb, count in (("resolved", self.resolved), ("collapsed", self.collapsed)):
            subject = "a polytomy was" if count == 1 else f"{count:,} polytomies were"
            parts += [f"{subject} {verb}"] * bool(count)
        if self.root:
            parts.append(f"{quoted(self.root)} became the root")
        elif self.root_moved:
            parts.append("the root moved" + f", so that {pieces}" * self.only_rerooted)
        text = "; ".join(parts) or "the same tree"
        return f"{text[0].upper()}{text[1:]}."


class MovedClade(NamedTuple):
    """A piece with these `names` moved in so many legs of a series."""

    names: Names
    times: int

    def describe(self) -> str:
        return f"{_group(self.names)} {counted(self.times, 'time')}"


def most_moved(changes: Iterable[Change]) -> tuple[MovedClade, ...]:
    """Each piece that ever moves, the most frequent first. What a root passes on a long way does
    not count.
    """
    moves = (n for own in changes if len(own.moved) < 2 or not own.only_rerooted for n in own.moved)
    counts = Counter(tuple(sorted(names)) for names in moves if names)
    order = sorted(counts, key=lambda names: (-counts[names], len(names), names))
    return tuple(MovedClade(names, counts[names]) for names in order)


def _named(names: Names) -> str:
    return listed([quoted(name) for name in names], 3)


def _group(names: Names) -> str:
    return _named(names) if len(names) == 1 else f"({_named(names) or 'unnamed'})"


def change_between(
    union: Tree, spans: Ints, present: Bools, keyframes: Floats, first: int, last: int
) -> Change:
    """As far as the spans tell, for a morph that has no record of it. The largest piece stays."""

    def edges_in(step: int) -> Ints:
        return union.edges[(spans[:, 0] <= step) & (step < spans[:, 1])]

    def names(chosen: Bools) -> tuple[str, ...]:
        return tuple(filter(None, (union.names[v] for v in np.flatnonzero(chosen).tolist())))

    # The pieces are what is there once all has left and nothing has arrived.
    def unshared(step: int) -> tuple[bool, int]:
        is_still = np.array_equal(*keyframes[step : step + 2][:, present[step]])
        return is_still, len(edges_in(step))

    middle = min(range(first, last), key=unshared)
    shared = np.flatnonzero(present[middle])
    piece = np.full(len(union), -1)
    if len(shared):
        parts = Components(len(shared), np.searchsorted(shared, edges_in(middle))).of
        sizes = np.bincount(parts, [bool(union.names[vertex]) for vertex in shared])
        piece[shared] = np.argsort(np.argsort(-sizes, kind="stable"))[parts]
    before, after = present[first], present[last - 1]
    left, arrived = names(before & ~after), names(after & ~before)
    both = set(left) & set(arrived)  # a name that has gone to another inner vertex
    return Change(
        tuple(name for name in left if name not in both),
        tuple(name for name in arrived if name not in both),
        tuple(names(piece == number) for number in range(1, piece.max() + 1)),
        piece,
    )


def growth_of(
    edges: Ints, spans: Ints, present: Bools, keyframes: Floats, roots: dict[int, int]
) -> Floats:
    """Where some edges end as others begin, they stand in for each other, and at once."""
    growth = np.repeat(spans, 2, axis=1).astype(float)
    swaps, steps = set(np.intersect1d(spans[:, 0], spans[:, 1]).tolist()), len(present)
    for side, direction in ((0, 1), (1, -1)):
        for keyframe in set(spans[:, side].tolist()) - swaps - {0, steps}:
            own, step = np.flatnonzero(spans[:, side] == keyframe), keyframe - side
            there = edges[(spans[:, 0] <= step) & (step < spans[:, 1])]
            stays = present[step - direction]
            root = roots.get(keyframe + direction, -1)
            shares = _outward(there, edges[own], stays, keyframes[keyframe], root)
            growth[own, 2 * side : 2 * side + 2] = keyframe + direction * shares
    return growth


def _outward(tree: Ints, edges: Ints, stays: Bools, points: Floats, root: int) -> Floats:
    """For both ends of these edges of a tree, how far along their branch they are, from 0 to 1.

    A branch grows from the vertex that stays and is nearest to the root.
    """
    around, own = defaultdict(list), defaultdict(list)
    for a, b in tree.tolist():
        around[a].append(b)
        around[b].append(a)
    lengths = norms(points[edges[:, 0]] - points[edges[:, 1]].astype(float)).tolist()
    for index, (a, b) in enumerate(edges.tolist()):
        own[a].append((index, 0, b))
        own[b].append((index, 1, a))
    order = [root] if root in around else []
    seen = set(order)
    for vertex in order:
        order += [other for other in around[vertex] if other not in seen]
        seen.update(around[vertex])
    shares = np.full((len(edges), 2), np.nan)
    for anchor in sorted([*order, *own], key=lambda vertex: not stays[vertex]):
        branch, waiting = [], [(anchor, 0.0)]
        for vertex, distance in waiting:
            for index, end, other in own.pop(vertex, ()):
                if np.isnan(shares[index, 0]):
                    shares[index, [end, 1 - end]] = distance, distance + lengths[index]
                    branch.append(index)
                    waiting.append((other, distance + lengths[index]))
        if branch:
            shares[branch] /= shares[branch].max() or 1
    return shares
