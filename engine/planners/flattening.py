"""A drawing that is flat but for noise or rounding is morphed as its shadow.

On the way down to a plane, a drawing's shadow on it stays the same. Nothing is ever closer in
space than in the shadow, so if that is planar, the step is safe.
"""

import numpy as np

from ..base.arrays import Floats, Ints, box_centre, extent
from ..geometry.planes import UP, plane_of
from ..model.step_names import StepName
from ..preparation.pairs import Pair
from ..verifier.judge import StepJudge
from ..verifier.keyframes import check
from .steps import Step

# Shares of the extent.
_THICKEST = 0.02
_ROOMY = 3e-5  # a shadow with such gaps will do, however much room the drawing has


def flattened(edges: Ints, pair: Pair) -> Pair:
    """Replace each drawing that is nearly flat by its shadow, if that has no crossings."""
    start, first = _shadow(edges, pair.start, pair.clearances[0])
    end, second = _shadow(edges, pair.end, pair.clearances[1])
    return Pair(start, end, (first, second), pair.frames)


def with_given_ends(edges: Ints, given: Pair, start: Floats, steps: list[Step]) -> list[Step]:
    """Make steps from `start`, which may run between shadows, join the `given` drawings.

    Flattening is hardly seen, so it rides along with the step next to it, if that leaves room.
    """

    def is_roomy(before: Floats, after: Floats) -> bool:
        return StepJudge(edges).accepts(before, after, min(given.clearances) / 10)

    def differ(first: Floats, second: Floats) -> bool:
        return not np.array_equal(first.astype(np.float32), second.astype(np.float32))

    if differ(start, given.start) and not (steps and is_roomy(given.start, steps[0].positions)):
        steps = [Step(StepName("Flatten"), start), *steps]
    frames = [given.start, *(step.positions for step in steps)]
    if not differ(frames[-1], given.end):
        return steps
    if steps and is_roomy(frames[-2], given.end):
        return [*steps[:-1], Step(steps[-1].name, given.end)]
    return [*steps, Step(StepName("Flatten, reversed"), given.end)]


def _shadow(edges: Ints, points: Floats, clearance: float) -> tuple[Floats, float]:
    """A nearly flat drawing's shadow and its clearance, if it has room. Else those given."""
    if plane_of(points):
        return points, clearance
    size, centred = extent(points), points - box_centre(points)
    best = np.linalg.eigh(np.cov(centred.T))[1][:, 0]
    normal = min((UP, best), key=lambda axis: np.ptp(centred @ axis) * (1 if axis is UP else 2))
    heights = centred @ normal
    if np.ptp(heights) > _THICKEST * size:
        return points, clearance
    shadow = points - np.outer(heights - heights.mean(), normal)
    if normal is UP:
        shadow[:, 2] = shadow[0, 2]
    shadow = shadow.astype(np.float32).astype(float)
    room = check(edges, shadow[None], measure=True).clearance
    return (shadow, room) if room >= min(clearance / 2, _ROOMY * size) > 0 else (points, clearance)
