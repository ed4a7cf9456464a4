"""The planners' common currency: named keyframes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats


class Step(NamedTuple):
    """A linear step, given by the drawing that it ends in."""

    name: str
    positions: Floats


def there_and_back(forward: list[Step], end: Floats, backward: list[Step]) -> list[Step]:
    """Join two halves that reach the same drawing: one from the start, one from the `end`."""
    before = [end] + [step.positions for step in backward]
    undone = [Step(f"{step.name}, reversed", at) for step, at in zip(backward, before)]
    return forward + undone[::-1]


def without_idle(start: Floats, steps: Iterable[Step]) -> list[Step]:
    """Round to float32, and drop the steps in which nothing then moves."""
    kept = []
    previous = start.astype(np.float32)
    for name, positions in steps:
        rounded = positions.astype(np.float32, copy=False)
        if not np.array_equal(rounded, previous):
            kept.append(Step(name, rounded))
            previous = rounded
    return kept
