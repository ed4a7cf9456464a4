"""Two flat drawings, turned level for a planner, and its keyframes turned back into steps."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, extent
from ...geometry.planes import Plane
from ...model.rooting import Rooting
from ...model.step_names import GLIDE, StepName
from ...preparation.pairs import Pair
from ...verifier.judge import StepJudge
from ..steps import Step, numbered_steps, without_idle
from .bounds import FrameFit, kept_in_bounds
from .embedding import preorder_from_centroid
from .figures import travel
from .floor import Floor
from .motion import flat_motion
from .page import page_turn
from .preorder import Preorder, in_plane

_FAR = 2.5  # travel
_LARGE = 1000  # vertices


class Proposal(NamedTuple):
    """Unproved steps with a note. If `is_face_on`, they should show no crossing from the front."""

    steps: list[Step]
    note: str = ""
    is_face_on: bool = False


class LevelPair:
    """Two flat drawings turned level, as 3D points in `flats` and as complex numbers in `ends`."""

    def __init__(
        self, rooting: Rooting, pair: Pair, planes: list[Plane], will_verify: bool
    ) -> None:
        self._will_verify, drawings = will_verify, [pair.start, pair.end]
        self.rooting, self.drawings, self.clearance = rooting, drawings, min(pair.clearances)
        self.frames = pair.frames
        self._floor = Floor(drawings, planes)
        self.flats = self._floor.flats
        self.ends = in_plane(self.flats)
        self.judge = StepJudge(rooting.edges)

    @cached_property
    def order(self) -> Preorder:
        return preorder_from_centroid(self.rooting)

    def in_the_plane(self, skip_steps: bool = False) -> Floats | None:
        """Find keyframes that stay in the plane, if there are any. See `flat_motion`."""
        return flat_motion(self.order, self.ends, self.clearance, skip_steps, self.frames)

    def face_on(self) -> Iterator[Proposal]:
        """Yield proposals with no crossing on screen: a glide in the plane, or else a page turn.

        A path has the embedding of its mirror image, so it is turned over if that spares a detour.
        """
        # To judge a large tree's steps takes as long as to prove them, and they mostly pass.
        for skip_steps in (True, False)[not (self._will_verify and len(self.order) > _LARGE) :]:
            found = self.in_the_plane(skip_steps)
            if found is None or travel(found) > _FAR:
                page = page_turn(self.order, self.ends, self.clearance, skip_steps)
                if page is not None and (found is None or travel(page) < travel(found) / 1.5):
                    found = page
            if found is None:
                return
            yield Proposal(self.steps(found, is_face_on=True), is_face_on=True)

    def steps(
        self, keyframes: Floats, names: Sequence[StepName] = (), is_face_on: bool = False
    ) -> list[Step]:
        """Turn keyframes over the floor into steps in the world, numbered within each motion.

        A motion that `is_face_on` is kept within the drawings' frames, if those are known.
        """
        start, end = self.drawings
        names = names or [GLIDE] * (len(keyframes) - 1)
        world = self._floor.turning(keyframes)
        if self._floor.is_tilted and not self.judge.accepts_all(world, 0.25 * self.clearance):
            # It can always turn level first: the tree is then an affine image of one that lies
            # still, or only rises.
            world = self._floor.level(keyframes)
            is_sideways = np.diff(keyframes[[0, 1, -2, -1], :, :2], axis=0)[[0, 2]].any()
            if is_sideways or names[0].kind != "glide":
                world = np.concatenate([world[:1], world, world[-1:]])
                names = [GLIDE, *names, GLIDE]
        world[0], world[-1] = start, end
        # Rounding must not turn a keyframe that repeats a drawing into a step.
        for near, far in ((1, 0), (-2, -1)):
            if len(world) > 2 and np.abs(world[near] - world[far]).max() < 1e-5 * extent(world):
                world[near] = world[far]
        if is_face_on and self.frames:
            world = FrameFit(self.rooting.edges, self.frames).fitted(world)
        else:
            world = kept_in_bounds(world)[0]
        steps = without_idle(start, map(Step, names, world[1:]))
        motions = (list(run) for _, run in groupby(steps, lambda step: step.name.motion))
        return [step for run in motions for step in numbered_steps(run[0].name, run)]
