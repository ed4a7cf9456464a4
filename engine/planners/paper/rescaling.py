"""The exact morph rescaled to stay in view, for Blender.

Each keyframe has one factor for its radii and one for its heights. That changes the timing of the
horizontal and of the vertical motion within a step, and no step's proof depends on either: Steps 4
and 6 are horizontal, the lift and Step 5 vertical, and Step 1 and the widening rest on the order of
the heights alone. The verifier judges the rounded result all the same.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ...base.arrays import Floats
from ...model.guides import Guide
from .canonize import GO_LEFT, LIFT, ROTATE, SET_THE_POLE, WIDEN, Call, StepKey
from .rational import bit_size
from .theorem import Construction, Half

_RADIUS, _HEIGHT = Fraction(11, 20), Fraction(3, 5)  # of the drawings' extent
_STEADY = 2  # neighbouring keyframes whose factors differ by less share one, to steady the view
HOPELESS_BITS = 250  # past this, the inner radii fall out of float32's range altogether


def bits_needed(construction: Construction, clearance: float) -> int:
    """Estimate the bits of precision: log2 of the largest radius over the least gap, plus two."""
    radius = max(call.space.radius for call in construction.calls)
    gap = min(Fraction(1), Fraction(min(clearance, 1e30)) / construction.unit) or Fraction(1)
    return bit_size(max(radius / gap, Fraction(1))) + 2


class Rescaling:
    """The paper's morph as float `keyframes`, each scaled to about the drawings' size."""

    def __init__(self, construction: Construction, halves: list[Half]) -> None:
        self._construction, self._halves = construction, halves
        exact, self.step_names = construction.joined(halves)
        size = Fraction(construction.size)
        radii = [
            max(abs(x) + abs(y) - min(abs(x), abs(y)) / 2 for x, y, _ in frame) for frame in exact
        ]
        across = _factors([reach / (_RADIUS * size) for reach in radii], construction.unit)
        heights = [frame[:, 2].max() / (_HEIGHT * size) for frame in exact]
        self._factors = np.array([across, across, _factors(heights, construction.unit)]).T
        scaled = exact * self._factors[:, None] + construction.origin
        self.keyframes: Floats = scaled.astype(float)

    def guides(self) -> Iterator[Guide]:
        """Yield the poles, cones and other guides of each call, for the steps that use them."""
        last = len(self.step_names) - 1
        for index, (half, top) in enumerate(zip(self._halves, self._construction.calls)):
            calls = [top]
            for call in calls:
                calls.extend(call.recursive_calls())
                for kind, vertex, first_key, last_key, rims in _shapes(call):
                    steps = sorted(
                        last - step if index else step
                        for step, key in enumerate(half.keys)
                        if first_key.order <= key.order <= last_key.order
                        and (kind != "pole" or key.level == call.level)
                    )
                    for run in np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1):
                        if len(run):
                            yield Guide(kind, vertex, int(run[0]), self._rims(call, rims, run))

    def _rims(self, call: Call, rims: Floats, steps: Floats) -> Floats:
        """A guide's two rims as (x, y, z, radius), in each keyframe of these steps."""
        x, y, z = call.origin
        exact = np.array([[x, y, z + height, radius] for height, radius in rims])
        factors = self._factors[steps[0] : steps[-1] + 2, None, [0, 1, 2, 0]]
        return (exact * factors + np.append(self._construction.origin, 0)).astype(float)


def _factors(needs: list[Fraction], unit: Fraction) -> list[Fraction]:
    """Each keyframe's scale, from how many times too large it is. The two drawings keep theirs."""
    runs: list[list[Fraction]] = []
    for need in needs[1:-1]:
        if runs and max(*runs[-1], need) <= _STEADY * min(*runs[-1], need):
            runs[-1].append(need)
        else:
            runs.append([need])

    def factor(need: Fraction) -> Fraction:
        # A smaller keyframe is shown a little smaller, or scaling could undo a whole step.
        return Fraction(0.6 + 0.4 * float(need / max(needs)) ** 0.25) / need if need else unit

    factors = [factor(max(run)) for run in runs for _ in run]
    return [unit, *factors, unit][: len(needs)]


def _shapes(call: Call) -> Iterator[tuple[str, int, StepKey, StepKey, Floats]]:
    """Yield a call's guides: kind, vertex, first and last step, and two (height, radius) rims."""

    def key(action: int) -> StepKey:
        return StepKey(call.level, action)

    def rims(*pairs: tuple[Fraction | int, Fraction | int]) -> Floats:
        return np.array(pairs, dtype=object)

    root, last_turn = next(iter(call.space.pole)), StepKey(call.level, ROTATE, 1 << 20)
    if len(call.space.pole) > 1:
        whole = key(SET_THE_POLE), key(GO_LEFT)
        yield "pole", root, *whole, rims((0, 0), (max(call.space.pole.values()), 0))
        if call.level:
            radius = call.space.radius
            yield "cylinder", root, *whole, rims((0, radius), (call.space.height, radius))
    for u in call.space.light:
        inner, outer = u.annulus
        for kind, cone in (("inner cone", u.inner), ("outer cone", u.outer)):
            foot = max(cone.apex, Fraction(0))  # what is below the ground would not be seen
            ends = rims((foot, cone.radius_at(foot)), (u.plane, cone.radius_at(u.plane)))
            yield kind, u.vertex, key(WIDEN), key(LIFT), ends
        yield "plane", u.vertex, key(LIFT), key(LIFT), rims((u.plane, 0), (u.plane, outer))
        yield "annulus", u.vertex, key(ROTATE), last_turn, rims((u.plane, inner), (u.plane, outer))
