"""The methods, from a prepared pair of drawings to a morph that the verifier has passed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from ..base.arrays import Floats, is_far_from_origin
from ..base.errors import CertificationError, InputError
from ..geometry.planes import Plane, plane_of
from ..model.decomposition import Decomposition, rooting_of
from ..model.morph import ExactMorph, Morph
from ..model.step_names import GLIDE, HOLD, StepName
from ..model.tree import Tree
from ..preparation.faults import FIT_IT
from ..preparation.frames import may_slide
from ..preparation.pairs import Pair, PlanOptions
from ..verifier.keyframes import CLEARANCE_SHARE
from ..verifier.verdict import verify
from .dance.planar import dance
from .dance.short import shortened
from .flat.level import LevelPair, Proposal
from .flattening import flattened, with_given_ends
from .glide.planar import Glide
from .mobile.turning import MOST_WAVES, TooManyWaves, mobiles
from .paper.rescaling import HOPELESS_BITS, Rescaling, bits_needed
from .paper.theorem import DEFAULT_C, Construction
from .steps import Step, numbered_steps, without_idle
from .unfold.spatial import unfoldings

_DEFAULT_ROOM = 0.1
_NO_GLIDE = "No glide could be proved, so the whole tree fell back on the dance."
_NOT_FLAT = "Only flat drawings can glide or turn, so this is the weave, as for the method 'dance'."


@dataclass
class Methods:
    """Plans the morph between one pair of drawings of a tree, by any of the methods."""

    tree: Tree
    paths: Decomposition
    pair: Pair
    must_verify: bool

    def chosen(self, options: PlanOptions) -> Morph:
        """Plan by the method that the options name."""
        if options.method == "paper":
            return self.paper(DEFAULT_C if options.c is None else options.c, options.exact)
        if options.method == "short":
            return self.short(options.room)
        if options.method == "mobile":
            return self.mobile(options.most_waves or MOST_WAVES)
        return self.glide() if options.method == "glide" else self.dance()

    def hold(self) -> Morph:
        """Plan one step of standing still, so that two equal drawings are still two stops."""
        morph = self._from_steps(self.pair.start, [Step(HOLD, self.pair.end)])
        self._is_accepted(morph)
        return morph

    def dance(self, room: float = _DEFAULT_ROOM) -> Morph:
        """Plan the dance, or for 3D drawings the weave or the reel. Raise if none is proved."""
        for morph in self._dance_proposals(room):
            if self._is_accepted(morph):
                return morph
        assert morph.report and morph.report.crossing
        remedy = "Use drawings with more room between their edges, or a smaller tree"
        if is_far_from_origin(self.pair.start) or is_far_from_origin(self.pair.end):
            remedy = FIT_IT
        raise CertificationError(
            "No morph could be certified: the drawings leave too little room for float32. Once "
            f"rounded, {morph.report.crossing.describe(morph.tree)}. {remedy}."
        )

    def glide(self) -> Morph:
        """Plan a glide, or else the dance with a note."""
        start, end = self.pair.start, self.pair.end
        if len(self.tree) == 1 or np.array_equal(start, end):
            morph = self._from_keyframes([start, end], GLIDE)
            self._is_accepted(morph)
            return morph
        if self._planes and (proved := self._first_proved(Glide(self._level).proposals())):
            return proved
        morph = self.dance()
        morph.notes = (_NO_GLIDE if self._planes else _NOT_FLAT,)
        return morph

    def mobile(self, most_waves: int) -> Morph:
        """Plan a morph in which clades turn over, or else hop or dance, with a note."""
        if np.array_equal(self.pair.start, self.pair.end) or len(self.tree) < 3 or not self._planes:
            return self.glide()
        try:
            if turned := self._first_proved(mobiles(self._level, self.tree.bends, most_waves)):
                return turned
            reason = "No way was found to turn the clades"
        except TooManyWaves:
            reason = f"Turning the clades would take over {most_waves} waves"
        glide = Glide(self._level)
        in_front = (
            glide.in_front() if may_slide(self.pair.frames) else ()
        )  # so names keep their size
        hop = self._first_proved(chain(in_front, glide.hopping()))
        what, morph = ("hop over one another", hop) if hop else ("dance", self.dance())
        morph.notes = (f"{reason}, so they {what}, and cross on screen.", *morph.notes)
        return morph

    def slide(self) -> Morph | None:
        """Plan a glide that stays in the plane, or return None if there is none."""
        level = self._level
        if (flat := level.in_the_plane()) is None:
            return None
        return self._first_proved([Proposal(level.steps(flat, is_face_on=True), "", True)])

    def short(self, room: float | None) -> Morph:
        """Plan the fewest steps found that keep the share `room` of the dance's clearance."""
        straight = self._from_keyframes([self.pair.start, self.pair.end], StepName("Move straight"))
        report = verify(straight)
        is_clean = report.crossing_free and not report.tight
        if is_clean and room is None:
            return straight
        room = _DEFAULT_ROOM if room is None else room
        full = self.dance(room)
        if not self._planes:  # it has had its shortcuts
            return full
        margin = room * (full.report or verify(full)).clearance / CLEARANCE_SHARE
        frames = shortened(full, self.paths, margin)
        frames = Glide(self._level).fewer_than(frames, margin)
        morph = self._from_keyframes(frames, StepName("Move"))
        return morph if self._is_accepted(morph) else full

    def paper(self, c: float | Fraction, exact: bool) -> Morph:
        """Plan the paper's construction, with fractions if `exact`. Raise if float32 fails."""
        pair = self.pair
        if np.ptp([pair.start[:, 2], pair.end[:, 2]]):
            raise InputError(
                "The method 'paper' needs both drawings in one horizontal plane. "
                "Use the method 'dance', which takes any drawings."
            )
        construction = Construction(self.paths, pair.start, pair.end, c)
        bits = bits_needed(construction, min(pair.clearances))
        morph: Morph | None = None
        if exact:
            frames, names = construction.joined(construction.halves())
            morph = ExactMorph(self.tree, frames * construction.unit + construction.origin, names)
        elif bits < HOPELESS_BITS:
            rescaling = Rescaling(construction, construction.halves())
            morph = Morph(self.tree, rescaling.keyframes, rescaling.step_names)
            morph.guides = tuple(rescaling.guides())
        if morph and self._is_accepted(morph):
            return morph
        raise CertificationError(
            f"The paper's construction would need about {max(bits, 25):,} bits of precision here, "
            "and float32 has 24. The method 'dance' will work, "
            "and so will an exact export (--exact)."
        )

    @cached_property
    def _flat(self) -> Pair:
        """The pair that the planners work on, with shadows for nearly flat drawings."""
        return flattened(self.tree.edges, self.pair)

    @cached_property
    def _planes(self) -> list[Plane]:
        """The planes of both drawings, or none if either is not flat."""
        first, second = plane_of(self._flat.start), plane_of(self._flat.end)
        return [first, second] if first and second else []

    @cached_property
    def _level(self) -> LevelPair:
        return LevelPair(rooting_of(self.paths), self._flat, self._planes, self.must_verify)

    def _dance_proposals(self, room: float) -> Iterator[Morph]:
        start, end, clearances, _ = self._flat
        if self._planes:
            steps = dance(self.tree, self.paths, [start, end], self._planes, clearances)
            yield self._from_steps(start, without_idle(start, steps))
        else:
            for frames in unfoldings(rooting_of(self.paths), start, end, min(clearances), room):
                yield self._from_keyframes(frames, StepName("Unfold"))

    def _first_proved(self, proposals: Iterable[Proposal]) -> Morph | None:
        for steps, note, is_face_on in proposals:
            if self._is_accepted(morph := self._from_steps(self._flat.start, steps)):
                morph.notes = (note,) if note else ()
                morph.face_on = (0,) if is_face_on else ()
                return morph
        return None

    def _is_accepted(self, morph: Morph) -> bool:
        return not self.must_verify or verify(morph, clearance=True).crossing_free

    def _from_keyframes(self, frames: list[Floats], name: StepName) -> Morph:
        steps = without_idle(frames[0], (Step(name, frame) for frame in frames[1:]))
        return self._from_steps(frames[0], numbered_steps(name, steps))

    def _from_steps(self, start: Floats, steps: list[Step]) -> Morph:
        steps = with_given_ends(self.tree.edges, self.pair, start, steps)
        frames = [self.pair.start, *(step.positions for step in steps)]
        return Morph(self.tree, np.array(frames, dtype=np.float32), [step.name for step in steps])
