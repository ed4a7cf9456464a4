"""What changes between two stops of a morph, and how that is drawn. Both follow from its spans."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, norms
from ..base.errors import counted, listed, quoted
from .connectivity import Components
from .tree import Tree


class Change(NamedTuple):
    """The names of what `left` and `arrived`, and of what is in each piece that `moved`, which are
    all but the largest. `piece` numbers the piece of each vertex, or is -1.
    """

    left: tuple[str, ...]
    arrived: tuple[str, ...]
    moved: tuple[tuple[str, ...], ...]
    piece: Ints
    root: str = ""  # the new one, if it has a name

    @property
    def pieces(self) -> int:
        return int(self.piece.max()) + 1

    def describe(self) -> str:
        def named(names: tuple[str, ...]) -> str:
            return listed([quoted(name) for name in names], 3)

        def group(names: tuple[str, ...]) -> str:
            return named(names) if len(names) == 1 else f"({named(names) or 'unnamed'})"

        lists = {"left": self.left, "arrived": self.arrived}
        parts = [f"{named(names)} {verb}" for verb, names in lists.items() if names]
        if self.moved:
            parts.append(
                f"{counted(len(self.moved), 'piece')} moved: {listed([*map(group, self.moved)], 3)}"
            )
        parts += [f"{quoted(self.root)} became the root"] * bool(self.root)
        return f"{'; '.join(parts) or 'The same tree'}."


def change_between(
    union: Tree, spans: Ints, present: Bools, keyframes: Floats, first: int, last: int
) -> Change:
    def edges_in(step: int) -> Ints:
        return union.edges[(spans[:, 0] <= step) & (step < spans[:, 1])]

    def names(chosen: Bools) -> tuple[str, ...]:
        own = [v for v in np.flatnonzero(chosen).tolist() if not union.ids[v].startswith("#")]
        return tuple(union.labels[vertex] or union.ids[vertex] for vertex in own)

    # The pieces are what is there once all has left and nothing has arrived.
    def unshared(step: int) -> tuple[bool, int]:
        is_still = np.array_equal(*keyframes[step : step + 2][:, present[step]])
        return is_still, len(edges_in(step))

    middle = min(range(first, last), key=unshared)
    shared = np.flatnonzero(present[middle])
    piece = np.full(len(union), -1)
    if len(shared):
        parts = Components(len(shared), np.searchsorted(shared, edges_in(middle))).of
        sizes = np.bincount(parts, [not union.ids[vertex].startswith("#") for vertex in shared])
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
