"""The glide between two flat drawings: which motion to propose first, and what to fall back on."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, extent
from ...base.errors import counted
from ...geometry.planes import Plane
from ...model.rooting import Rooting
from ...verifier.judge import StepJudge
from ..steps import Step, without_idle
from .demands import TooManyPasses
from .floor import Floor
from .folding import Folding
from .hops import Hop, Hops
from .stage import on_stage

_LARGE = 3000  # vertices
_MOST_FOLDINGS = 5
_MOST_COARSE_STEPS = 6


class Proposal(NamedTuple):
    steps: list[Step]
    note: str = ""


class Glide:
    def __init__(
        self, rooting: Rooting, drawings: list[Floats], planes: list[Plane], clearance: float
    ) -> None:
        self._rooting, self._drawings, self._clearance = rooting, drawings, clearance
        self._floor = Floor(drawings, planes)
        self._flats = self._floor.flats
        self._ends = self._flats[..., 0] + 1j * self._flats[..., 1]
        self._hops = Hops(rooting.parent, self._ends, clearance)
        self._judge = StepJudge(rooting.edges)

    @cached_property
    def _motions(self) -> list[Floats]:
        return self._hops.motions()

    def in_the_plane(self) -> Proposal | None:
        flat = self._hops.in_the_plane(self._motions)
        return flat and self._proposal(flat.keyframes)

    def proposals(self) -> Iterator[Proposal]:
        """The best first. Those that are not as easy to follow as we want wait for the others."""
        if flat := self.in_the_plane():
            yield flat
        found = []
        for hop in self._candidates(self._motions):
            if hop.strain <= 1:
                yield self._proposal(hop.keyframes)
            else:
                found.append(hop)
        for hop in sorted(found, key=lambda hop: hop.strain):
            if not len(hop.stuck):
                yield self._proposal(hop.keyframes)
        if stuck := [hop.strays for hop in found if len(hop.stuck)]:
            yield from self._folded(min(stuck, key=lambda clades: self._rooting.size[clades].sum()))

    def fewer_than(self, keyframes: list[Floats], margin: float) -> list[Floats]:
        """Those keyframes, or fewer that keep the margin: a lift, a coarse glide and a descent."""
        judge = self._judge
        for steps in range(1, min(len(keyframes) - 2, _MOST_COARSE_STEPS + 1)):
            for hop in self._lifted(self._hops, self._hops.motions(steps), tall=True):
                if len(hop.stuck):
                    continue
                own = [self._drawings[0], *(at for _, at in self._proposal(hop.keyframes).steps)]
                # The lift may ride along with the first move, and the descent with the last.
                if len(own) > 2 and judge.accepts(own[0], own[2], margin):
                    del own[1]
                if len(own) > 2 and judge.accepts(own[-3], own[-1], margin):
                    del own[-2]
                if len(own) < len(keyframes) and all(
                    judge.accepts(a, b, margin) for a, b in pairwise(own)
                ):
                    return own
        return keyframes

    def _candidates(self, motions: list[Floats]) -> Iterator[Hop]:
        hops, best = self._hops, math.inf
        for number, limbs in enumerate(motions):
            if 1 < best < 3 and len(self._rooting) > _LARGE:
                return  # a better one is not worth the wait
            if best <= 1 or hops.least_strain(limbs) < 0.9 * best:  # or that one was not proved
                for hop in self._lifted(hops, [limbs]):
                    best = min(best, hop.strain)
                    yield hop
            if not number and (page := hops.page_turn()):
                yield page

    def _lifted(self, hops: Hops, motions: list[Floats], tall: bool = False) -> Iterator[Hop]:
        with suppress(TooManyPasses):
            yield from (hops.over(limbs, tall) for limbs in motions)

    def _folded(self, clades: Ints) -> Iterator[Proposal]:
        """Fold what strays. If that is not enough, fold the whole clades that are still stuck."""
        for attempt in range(_MOST_FOLDINGS):
            folding = Folding(self._rooting, clades)
            if not len(folding.tops):
                return
            hops = Hops(folding.parent, self._ends[:, folding.kept], self._clearance, folding.bulk)
            tried = []
            for hop in self._lifted(hops, hops.motions()):
                if not len(hop.stuck):
                    yield self._with_dances(folding, hop)
                    return
                tried.append(folding.kept[hop.stuck if attempt > 1 else hop.strays])
            more = min(tried, key=lambda own: self._rooting.size[own].sum(), default=clades)
            clades = np.union1d(clades, more)

    def _with_dances(self, folding: Folding, hop: Hop) -> Proposal:
        floors = self._flats[:, 0, 2]
        level = self._flats - floors[:, None, None] * np.array([0, 0, 1])
        folds, unfolds = (folding.dance(level, half, self._clearance) for half in (0, 1))
        # The first and last of the hop's keyframes only lie flat, which flags cannot.
        middle = folding.with_flags(hop.keyframes[1:-1], hop.gap)
        note = (
            f"{counted(int(folding.is_folded.sum()), 'vertex', 'vertices')} in "
            f"{counted(len(folding.tops), 'clade')} could not glide, and fell back on the dance."
        )
        rows = [
            level[0],
            *(at for _, at in folds),
            *middle,
            *(at for _, at in unfolds[::-1]),
            level[1],
        ]
        names = [name for name, _ in folds], [f"{name}, reversed" for name, _ in unfolds[::-1]]
        return self._proposal(np.array(rows), *names)._replace(note=note)

    def _proposal(
        self, keyframes: Floats, before: Sequence[str] = (), after: Sequence[str] = ()
    ) -> Proposal:
        """From keyframes over the floor to steps. All but those that are named are the glide."""
        start, end = self._drawings
        names = [*before, *["Glide"] * (len(keyframes) - 1 - len(before) - len(after)), *after]
        world = self._floor.turning(keyframes)
        if self._floor.is_tilted and not all(
            self._judge.accepts(a, b, 0.25 * self._clearance) for a, b in pairwise(world)
        ):
            # It can always turn level first, while it is lifted: the tree is then an affine
            # image of one that only rises.
            world = self._floor.level(keyframes)
            if len(before) or any(
                np.ptp(keyframes[pair, :, :2], axis=0).any() for pair in ([0, 1], [-1, -2])
            ):
                world, names = (
                    np.concatenate([world[:1], world, world[-1:]]),
                    ["Glide", *names, "Glide"],
                )
        world[0], world[-1] = start, end
        # Rounding must not turn a keyframe that repeats a drawing into a step.
        for near, far in ((1, 0), (-2, -1)):
            if len(world) > 2 and np.abs(world[near] - world[far]).max() < 1e-5 * extent(world):
                world[near] = world[far]
        steps = without_idle(start, map(Step, names, on_stage(world)[0][1:]))
        total, numbers = sum(name == "Glide" for name, _ in steps), count(1)
        if total > 1:
            steps = [
                Step(f"Glide {next(numbers)} of {total}", at) if name == "Glide" else Step(name, at)
                for name, at in steps
            ]
        return Proposal(steps)
