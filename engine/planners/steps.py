"""Steps, the named keyframes that every planner produces, and ways to join and resample them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..model.step_names import StepName, numbered, reversed_name


class Step(NamedTuple):
    """A linear step, given by the drawing that it ends in."""

    name: StepName
    positions: Floats


def there_and_back(forward: list[Step], end: Floats, backward: list[Step]) -> list[Step]:
    """Join two halves that reach the same drawing: one from the start, one from the `end`."""
    before = [end] + [step.positions for step in backward]
    undone = [Step(reversed_name(step.name), at) for step, at in zip(backward, before)]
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


def numbered_steps(name: StepName, steps: list[Step]) -> list[Step]:
    """Rename the steps as parts of one motion, as in "Glide 1 of 2" and "Glide 2 of 2"."""
    return [Step(part, step.positions) for part, step in zip(numbered(name, len(steps)), steps)]


def split_times(count: int, steps: int) -> Floats:
    """The keyframes' times when `count` steps are split into `steps`. Slow ends split most."""
    splits = np.full(count, steps // count)
    splits[np.argsort(-np.abs(np.arange(count) - count / 2), kind="stable")[: steps % count]] += 1
    return np.interp(np.arange(steps + 1), np.cumsum([0, *splits]), np.arange(count + 1))


def in_steps(keyframes: Floats, steps: int) -> Floats:
    """Resample a motion to this many steps, which are no fewer than it has."""
    times = split_times(len(keyframes) - 1, steps)
    before = np.minimum(times.astype(int), len(keyframes) - 2)
    shares = (times - before)[:, None, None]
    return (1 - shares) * keyframes[before] + shares * keyframes[before + 1]
