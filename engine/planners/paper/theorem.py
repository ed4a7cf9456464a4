"""Theorem 4: Canonize the first drawing, then play the second's Canonize backwards."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, box_centre, extent
from ...base.progress import advance
from ...model.decomposition import Decomposition
from ..steps import Step, there_and_back
from .canonize import Call, StepKey, canonize
from .rational import minus
from .space import space

DEFAULT_C = Fraction(3, 2)  # the simplest value that keeps Step 4 to three linear steps


class Half(NamedTuple):
    keys: list[StepKey]
    steps: list[Step]


class Construction:
    """The exact morph between two drawings in the plane z = 0.

    The paper's unit of length is `unit` in the drawings' coordinates, and its origin is at
    `origin`. The unit makes the pole about as tall as the drawings are wide.
    """

    def __init__(
        self, paths: Decomposition, start: Floats, end: Floats, c: float | Fraction
    ) -> None:
        self._paths, self._c = paths, Fraction(c).limit_denominator(1000)
        drawings = np.array([start, end])
        self.size = max(extent(start), extent(end)) or 1.0
        self.unit = Fraction(2) ** round(math.log2(self.size / len(start)))
        # Floats are densest around zero, so the pole stands there if the drawings are near.
        centre = box_centre(drawings)
        foot = centre * (np.abs(centre) > self.size / 2) * (1, 1, 0)
        self.origin = as_fractions(foot + np.array([0, 0, start[0, 2]]))
        self.drawings = (as_fractions(drawings) - self.origin) / self.unit
        self.calls = []
        for half, drawing in enumerate(self.drawings):
            advance("Making space", half / 2)
            root = tuple(drawing[paths.root, :2])
            gamma = {v: minus(tuple(drawing[v, :2]), root) for v in np.argsort(paths.rank).tolist()}
            zero = Fraction(0)
            self.calls.append(Call(space(paths, gamma, self._c), (zero, zero, zero), 0))

    def halves(self) -> list[Half]:
        """Canonize both drawings, in the paper's coordinates. Step 1 also centres the root."""
        halves = []
        for index, (call, positions) in enumerate(zip(self.calls, self.drawings)):
            advance("Canonizing", index / 2)
            half = Half([], [])
            for key, moved in canonize(self._paths, call, self._c).items():
                if any(tuple(positions[v]) != position for v, position in moved.items()):
                    positions = positions.copy()
                    positions[list(moved)] = list(moved.values())
                    half.keys.append(key)
                    half.steps.append(Step(key.name, positions))
            halves.append(half)
        return halves

    def joined(self, halves: list[Half]) -> tuple[Floats, list[str]]:
        """All keyframes in the paper's coordinates, and the steps' names."""
        steps = there_and_back(halves[0].steps, self.drawings[1], halves[1].steps)
        keyframes = np.array([self.drawings[0], *(step.positions for step in steps)])
        return keyframes, [step.name for step in steps]


def as_fractions(numbers: Floats) -> Floats:
    return np.frompyfunc(Fraction, 1, 1)(np.asarray(numbers, dtype=float))
