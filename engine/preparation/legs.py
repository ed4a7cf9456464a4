"""Two drawings of different trees, cut into what leaves, the pieces that move, and what arrives."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..comparison.shared import Agreement
from ..model.rooting import Rooting
from ..model.tree import Tree
from .bending import Polylines, aligned
from .frames import Frame
from .stairs import matched_stairs


class LegEnd(NamedTuple):
    """A drawing's `tree`, that tree `subdivided` at its bends, and the latter's points."""

    tree: Tree
    subdivided: Tree
    points: Floats
    frame: Frame | None


class Side(NamedTuple):
    """The shared points in one drawing. Each is one of its `vertices`, or -1 if it is merely on an
    edge. `unshared` are the drawing's other edges.
    """

    points: Floats
    vertices: Ints
    unshared: Ints


class Leg(NamedTuple):
    """What two stops share: `edges` join the points in a forest, with a `piece` as in `found`."""

    found: Agreement
    piece: Ints
    edges: Ints
    start: Side
    end: Side


def leg_between(start: LegEnd, end: LegEnd, found: Agreement) -> Leg:
    """Find what two stops share. A shared edge is a path in each, its points matched as bends."""
    count, stops = len(found.piece), (start, end)
    paths = [_paths(s.subdivided, core[found.edges]) for s, core in zip(stops, found.vertices)]
    lines = [Polylines(starts, stop.points[rows]) for stop, (starts, rows, _) in zip(stops, paths)]
    growths = {stop.frame.growth if stop.frame else 0 for stop in stops}
    vertex_rows = [rows for _, rows, _ in paths]
    if len(found.edges) and len(growths) == 1 and (growth := growths.pop()):
        lines, vertex_rows = matched_stairs(lines, vertex_rows, growth)
    common, slots = aligned(lines) if len(found.edges) else (lines, [np.zeros(0, dtype=int)] * 2)

    starts, edge = common[0].starts, common[0].edge
    numbers = np.full(starts[-1], -1)
    numbers[starts[:-1]], numbers[starts[1:] - 1] = found.edges.T
    inner = np.flatnonzero(numbers < 0)
    numbers[inner] = count + np.arange(len(inner))
    sides = []
    for side, (stop, core, line, slot) in enumerate(zip(stops, found.vertices, common, slots)):
        rows, unshared = vertex_rows[side], paths[side][2]
        vertices = np.append(core, np.full(len(inner), -1))
        vertices[numbers[slot]] = rows
        points = np.concatenate([stop.points[core], line.points[inner]])
        sides.append(Side(points.astype(np.float32).astype(float), vertices, unshared))
    piece = np.append(found.piece, found.piece[found.edges].max(axis=1)[edge[inner]])
    edges = np.column_stack([numbers[:-1], numbers[1:]])[edge[:-1] == edge[1:]]
    return Leg(found, piece, edges, *sides)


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
    unused = tree.edges[~np.isin(rooting.lower_end, climbed)]
    return np.array(starts), np.array(rows, dtype=int), unused
