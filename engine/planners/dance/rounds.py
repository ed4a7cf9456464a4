"""One half of the dance: from a planar drawing to the canonical one, a round at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints, group_max, norms
from ...model.step_names import StepName
from ..flags import FlagShapes
from ..steps import Step
from .slabs import stack
from .zones import Zones

# Shares of the drawings' extent.
_FINAL_SPIN = 0.35
_FINAL_WIDTH = 0.7

_WANTED_PASS = 4  # margins, between a path's edge and the flag that it passes
_DUCKING = 0.7  # of the height of that edge above it, what a ducking flag may keep


class CanonicalBox(NamedTuple):
    """The canonical drawing's place: its centre on the ground, the inputs' extent, its height."""

    centre: Floats
    extent: float
    height: float


def canonical_in(box: CanonicalBox, shapes: FlagShapes) -> Floats:
    """The positions of the canonical drawing in this box, where both halves of a morph end."""
    x = _FINAL_WIDTH * box.extent * (shapes.column / max(shapes.column.max(), 1e-9) - 0.5)
    z = shapes.paths.rank * (box.height / (len(x) - 1))
    return box.centre + np.column_stack([x, 0 * x, z])


class Targets(NamedTuple):
    """Where each mover of a round has its pole and flags, before and after the tuck."""

    heads: Ints
    poles: Floats
    reach: Floats
    final_poles: Floats
    final_flags: Floats  # from the pole to the flag's far edge
    headings: Floats  # the angle of that direction


class RoundPlanner:
    """Plans the rounds from one planar drawing to the canonical one. The invariant: seen from
    above, the tree is part of its planar input, in which a finished subtree stands as a flag over
    its parent edge. So any vertical motion that keeps each flag upright is safe, and every round
    may choose all heights afresh.
    """

    def __init__(
        self, shapes: FlagShapes, ground: Floats, box: CanonicalBox, margin: float
    ) -> None:
        self._shapes, self._paths = shapes, shapes.paths
        self._ground, self._box, self._margin = ground, box, margin
        self._xy = ground.copy()  # where each vertex is now, seen from above
        self._flags = np.zeros(0, dtype=int)  # the tops of the flags that stand
        edges = norms(ground - ground[self._paths.parent])[self._paths.parent >= 0]
        self._tallest_row = max(0.5 * float(np.median(edges)), box.height / len(ground))
        self.finished = 0.0

    def steps(self) -> Iterator[Step]:
        paths, count = self._paths, len(self._ground)
        yield from self.rounds(paths.parent >= 0)
        heights = paths.rank * (self._box.height / (count - 1))
        yield from self._round(self._main_pole_targets(), heights, "main pole")

    def rounds(self, dancing: Bools) -> Iterator[Step]:
        """Yield steps until the `dancing` vertices, whole light subtrees, are all in flags."""
        paths, count = self._paths, len(self._ground)
        waiting = np.flatnonzero((paths.head == np.arange(count)) & dancing)
        # A leaf is a flag from the start.
        self._flags, waiting = waiting[paths.size[waiting] == 1], waiting[paths.size[waiting] > 1]
        number = 1
        while len(waiting):
            ready = np.setdiff1d(waiting, paths.head[paths.parent[waiting]])
            zones = Zones(self._shapes, self._ground, ready, self._box.extent, self._margin)
            bases = stack(paths, self._ground, zones, self._flags)
            moving = bases > 0
            rows = self._rows(ready[moving], bases[moving])
            # Only the main pole needs the full height, and a low dance fills the picture better.
            row = self._box.height * max(0.6 / rows.max(), 1 / count)
            heights = rows * min(row, self._tallest_row)
            targets = self._tuck_targets(ready[moving], zones.reach[moving])
            yield from self._round(targets, heights, f"round {number}")
            absorbed = zones.flags[moving[zones.flag_mover]]
            self._flags = np.union1d(np.setdiff1d(self._flags, absorbed), targets.heads)
            waiting = np.setdiff1d(waiting, targets.heads)
            self.finished = float(paths.size[self._flags].sum() / count)
            number += 1

    def _rows(self, heads: Ints, bases: Ints) -> Ints:
        """Each vertex's row, in canonical order: idle flags from the ground, movers in slabs."""
        rank = self._paths.rank
        rows = np.zeros(len(rank), dtype=int)
        for tops, lowest in ((self._flags, np.ones_like(self._flags)), (heads, bases)):
            vertices, owner = self._shapes.members(tops)
            rows[vertices] = rank[vertices] + (lowest - rank[tops])[owner]
        return rows

    def _tuck_targets(self, heads: Ints, reach: Floats) -> Targets:
        """The targets that make each mover a flag over the edge to its head."""
        poles = self._ground[heads]
        edges = poles - self._ground[self._paths.parent[heads]]
        flags = edges * (1 - self._shapes.pole_fraction(heads))[:, None]
        return Targets(heads, poles, reach, poles - flags, flags, _angles(edges))

    def _main_pole_targets(self) -> Targets:
        centre, extent = self._box.centre[:2], self._box.extent
        flag = np.array([[_FINAL_WIDTH * extent, 0.0]])
        root, reach = np.array([self._paths.root]), np.array([_FINAL_SPIN * extent])
        return Targets(root, centre[None], reach, centre - flag / 2, flag, np.zeros(1))

    def _round(self, targets: Targets, heights: Floats, title: str) -> Iterator[Step]:
        """Yield the steps of one round: lift, set the pole, spin and tuck."""

        def step(action: str, heights: Floats) -> Step:
            positions = np.column_stack([self._xy, heights + self._box.centre[2]])
            return Step(StepName(f"{action} ({title})"), positions)

        shapes, paths = self._shapes, self._paths
        vertices, mover = shapes.members(targets.heads)
        heads = targets.heads[mover]
        across = (shapes.column[vertices] - shapes.column[heads]) / shapes.width[heads].clip(1e-9)
        radii = across * targets.reach[mover]
        # A subtree is one run of ranks, so a vertex's flag is the last one to begin before it.
        begins = paths.head[paths.parent[vertices]] == heads
        tops = vertices[np.maximum.accumulate(np.where(begins, np.arange(len(vertices)), 0))]
        turns = _angles(self._ground[tops] - self._ground[paths.parent[tops]])
        turns = (turns - targets.headings[mover] + np.pi) % (2 * np.pi) - np.pi
        turns[across == 0] = 0

        def gather(share_of_turn: float) -> None:
            angles = targets.headings[mover] + share_of_turn * turns
            spokes = np.column_stack([np.cos(angles), np.sin(angles)])
            self._xy[vertices] = targets.poles[mover] + spokes * radii[:, None]

        flying = across > 0
        ducked = self._ducked(heights, vertices[flying], tops[flying], radii[flying])
        yield step("Lift", ducked)

        # Each flag has a separate range of heights. Only edges from its pole vertex pass
        # through that range, and they keep their directions, which differ from the flag's.
        gather(1)
        yield step("Set the pole", ducked)

        # A straight move through at most a right angle keeps the flags in their circular
        # order, so siblings share a half-plane only at the very end, nested canonically.
        if np.abs(turns).max() > np.pi / 2:
            gather(0.5)
            yield step("Spin", ducked)

        spokes = targets.final_flags[mover] * across[:, None]
        self._xy[vertices] = targets.final_poles[mover] + spokes
        yield step("Tuck", heights)

    def _ducked(self, heights: Floats, vertices: Ints, tops: Ints, radii: Floats) -> Floats:
        """The heights, with some flags pressed down until the path's next edge is above them.

        That edge ends upright. So if it starts below a flag, it passes it while the pole is set,
        when the flag has shrunk to its `radii`. At a narrow angle, that leaves almost no gap.
        Ducking has them pass in the lift, at full size. All flags of a vertex duck alike, which
        is an affine map, and so keeps them apart.
        """
        paths, ground, wanted = self._paths, self._ground, _WANTED_PASS * self._margin
        hubs = paths.parent[tops]
        nexts = self._shapes.heavy_child[hubs]
        edges = ground[nexts] - ground[hubs]
        angles = _angles(edges) - _angles(ground[tops] - ground[hubs])
        is_narrow = (np.cos(angles) > 0) & (radii * np.abs(np.sin(angles)) < wanted)
        rises = heights[vertices] - heights[hubs]
        slopes = (heights[nexts] - heights[hubs]) / norms(edges)
        room = _DUCKING * slopes * norms(self._xy[vertices] - ground[hubs])
        rows = rises / (paths.rank[vertices] - paths.rank[hubs])
        excess = np.minimum(rises / room, rows / wanted)  # the rows must stay apart too
        factors = group_max(hubs[is_narrow], excess[is_narrow], len(heights), initial=1)
        ducked = heights.copy()
        ducked[vertices] -= rises * (1 - 1 / factors[hubs])
        return ducked


def _angles(vectors: Floats) -> Floats:
    return np.arctan2(vectors[:, 1], vectors[:, 0])
