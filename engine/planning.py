"""From two drawings to a proved morph: prepare, plan, verify."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from . import morph as morphs
from .arrays import Floats
from .decomposition import Decomposition, decompose, rooting_of
from .drawing import Drawing
from .errors import CertificationError, InputError, require_choice
from .morph import ExactMorph, Morph
from .planes import plane_of
from .planners.dance.planar import dance
from .planners.dance.short import shortened
from .planners.paper.staging import HOPELESS_BITS, Staging, bits_needed
from .planners.paper.theorem import DEFAULT_C, Construction
from .planners.steps import Step, without_idle
from .planners.unfold.spatial import unfoldings
from .preparation import Pair, prepare
from .progress import Progress, reporting_to
from .tree import Tree, rerooted
from .verifier.keyframes import CLEARANCE_SHARE

METHODS = ("dance", "short", "paper")
_DEFAULT_ROOM = 0.1


def plan(
    start: Drawing,
    end: Drawing | None = None,
    method: str = "dance",
    *,
    root: str | None = None,
    decomposition: str = "strahler",
    fit: bool = True,
    verify: bool = True,
    repair: bool = False,
    room: float | None = None,
    c: float | Fraction | None = None,
    exact: bool = False,
    progress: Progress | None = None,
) -> Morph:
    """A crossing-free morph from `start` to `end`, with the vertices in `start`'s order.

    A drawing without coordinates, or a missing `end`, gets a layout. Unless `verify` is off,
    the result is proved, and a CertificationError is raised in place of one that fails.
    `repair` lifts the crossings of a drawing into bridges.

    For the method "short", `room` is the share of the dance's clearance to keep. For "paper",
    `c` is its global constant, and `exact` asks for an ExactMorph.
    """
    require_choice("method", method, METHODS)
    for option, given, owner in (
        ("room", room, "short"),
        ("c", c, "paper"),
        ("exact", exact or None, "paper"),
    ):
        if given is not None and method != owner:
            raise InputError(f"The option {option} belongs to the method '{owner}'. Choose that.")
    if room is not None and not 0 <= room <= 1:
        raise InputError(f"The room is a share from 0 to 1, not {room}. The default is 0.1.")
    with reporting_to(progress):
        paths = decompose(start.tree, root, decomposition)
        pair = prepare(start, end, root, fit, repair)
        job = _Job(rerooted(start.tree, paths.root), paths, pair, method, decomposition, verify)
        if method == "paper":
            return job.paper(DEFAULT_C if c is None else c, exact)
        return job.short(room) if method == "short" else job.dance(_DEFAULT_ROOM)


@dataclass
class _Job:
    tree: Tree
    paths: Decomposition
    pair: Pair
    method: str
    decomposition: str
    verify: bool

    def dance(self, room: float) -> Morph:
        """The first proposal that the verifier passes."""
        for morph in self._proposals(room):
            if self._passes(morph):
                return morph
        assert morph.report and morph.report.crossing
        raise CertificationError(
            "No morph could be certified: the drawings leave too little room for float32. Once "
            f"rounded, {morph.report.crossing.describe(morph.tree)}. Use drawings with more room "
            "between their edges, or a smaller tree."
        )

    def short(self, room: float | None) -> Morph:
        straight = self._numbered([self.pair.start, self.pair.end], "Move straight")
        report = morphs.verify(straight)
        is_clean = report.crossing_free and not report.tight
        if is_clean and room is None:
            return straight
        room = _DEFAULT_ROOM if room is None else room
        full = self.dance(room)
        if not self._is_flat:  # it has had its shortcuts
            return full
        margin = room * (full.report or morphs.verify(full)).clearance / CLEARANCE_SHARE
        frames = shortened(full, self.paths, margin)
        morph = self._numbered(frames, "Move")
        return morph if self._passes(morph) else full

    def paper(self, c: float | Fraction, exact: bool) -> Morph:
        pair = self.pair
        if np.ptp([pair.start[:, 2], pair.end[:, 2]]):
            raise InputError(
                "The method 'paper' needs both drawings in one horizontal plane. "
                "Use the method 'dance', which takes any drawings."
            )
        construction = Construction(self.paths, pair.start, pair.end, c)
        bits = bits_needed(construction, min(pair.clearances))
        morph = None
        if exact:
            frames, names = construction.joined(construction.halves())
            morph = self._morph(frames * construction.unit + construction.origin, names, ExactMorph)
        elif bits < HOPELESS_BITS:
            staging = Staging(construction, construction.halves())
            morph = self._morph(staging.keyframes, staging.step_names)
            morph.guides = tuple(staging.guides())
        if morph and self._passes(morph):
            return morph
        raise CertificationError(
            f"The paper's construction would need about {max(bits, 25):,} bits of precision here, "
            "and float32 has 24. The method 'dance' will work, "
            "and so will an exact export (--exact)."
        )

    @property
    def _is_flat(self) -> bool:
        return all(map(plane_of, (self.pair.start, self.pair.end)))

    def _proposals(self, room: float) -> Iterator[Morph]:
        start, end, clearances, _ = self.pair
        planes = [plane for plane in map(plane_of, (start, end)) if plane]
        if len(planes) == 2:
            yield self._of_steps(dance(self.tree, self.paths, [start, end], planes, clearances))
        else:
            for frames in unfoldings(rooting_of(self.paths), start, end, min(clearances), room):
                yield self._numbered(frames, "Unfold")

    def _passes(self, morph: Morph) -> bool:
        return not self.verify or morphs.verify(morph, clearance=True).crossing_free

    def _numbered(self, frames: list[Floats], name: str) -> Morph:
        steps = without_idle(frames[0], (Step(name, frame) for frame in frames[1:]))
        if len(steps) > 1:
            steps = [Step(f"{name} {i} of {len(steps)}", at) for i, (_, at) in enumerate(steps, 1)]
        return self._of_steps(steps)

    def _of_steps(self, steps: list[Step]) -> Morph:
        steps = without_idle(self.pair.start, steps)
        frames = [self.pair.start.astype(np.float32), *(step.positions for step in steps)]
        return self._morph(frames, [step.name for step in steps])

    def _morph(
        self, frames: Floats | list[Floats], names: list[str], kind: type[Morph] = Morph
    ) -> Morph:
        return kind(
            self.tree,
            frames,
            names,
            method=self.method,
            decomposition=self.decomposition,
            notes=self.pair.notes,
        )
