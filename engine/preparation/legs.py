"""Two drawings of different trees, cut into what leaves, the pieces that move, and what arrives."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import MismatchError, listed, quoted
from ..comparison.agreement import agreement
from ..model.rooting import Rooting
from ..model.tree import Tree
from .bending import Trails, aligned


class Stop(NamedTuple):
    """A drawing's `own` tree, that `tree` with its bends, and the latter's points."""

    own: Tree
    tree: Tree
    points: Floats


class Side(NamedTuple):
    """The shared points in one drawing. Each is one of its `vertices`, or -1 if it is merely on an
    edge. `rest` are the drawing's other edges, and `names` what its own vertices go by.
    """

    points: Floats
    vertices: Ints
    rest: Ints
    names: list[str]


class Leg(NamedTuple):
    """`edges` join the shared points into a forest."""

    edges: Ints
    start: Side
    end: Side


def leg_between(start: Stop, end: Stop, title: str) -> Leg:
    """A shared edge is a path in each drawing. Its inner points are matched like bends."""
    found = agreement(start.own, end.own)
    count = len(found.piece)
    if not count:
        ours, theirs = (
            listed([quoted(name) for name in own if name], 3) or "no names" for own in found.names
        )
        raise MismatchError(
            f"{title} have nothing in common: one has {ours}, and the other {theirs}. "
            "Check the files, and that they spell their names alike."
        )
    paths = [
        _paths(stop.tree, core[found.edges]) for stop, core in zip((start, end), found.vertices)
    ]
    trails = [
        Trails(starts, stop.points[rows]) for stop, (starts, rows, _) in zip((start, end), paths)
    ]
    common, slots = aligned(trails) if len(found.edges) else (trails, [np.zeros(0, dtype=int)] * 2)

    starts, edge = common[0].starts, common[0].edge
    numbers = np.full(starts[-1], -1)
    numbers[starts[:-1]], numbers[starts[1:] - 1] = found.edges.T
    inner = np.flatnonzero(numbers < 0)
    numbers[inner] = count + np.arange(len(inner))
    sides = []
    for stop, core, (_, rows, rest), trail, own, names in zip(
        (start, end), found.vertices, paths, common, slots, found.names
    ):
        vertices = np.append(core, np.full(len(inner), -1))
        vertices[numbers[own]] = rows
        points = np.concatenate([stop.points[core], trail.points[inner]])
        sides.append(Side(points.astype(np.float32).astype(float), vertices, rest, names))
    return Leg(np.column_stack([numbers[:-1], numbers[1:]])[edge[:-1] == edge[1:]], *sides)


def _paths(tree: Tree, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """The starts and the vertices of the paths between these ends, and the edges on none."""
    rooting = Rooting(len(tree), tree.edges, 0)
    parents, depths = rooting.parents, rooting.depth.tolist()
    starts, rows, climbed = [0], list[int](), list[int]()
    for a, b in ends.tolist():
        up, down = [a], [b]
        while up[-1] != down[-1]:
            deeper = up if depths[up[-1]] > depths[down[-1]] else down
            climbed.append(deeper[-1])
            deeper.append(parents[deeper[-1]])
        rows += up + down[-2::-1]
        starts.append(len(rows))
    return (
        np.array(starts),
        np.array(rows, dtype=int),
        tree.edges[~np.isin(rooting.lower_end, climbed)],
    )
