"""Fewer steps: jump ahead to the farthest keyframes that the verifier accepts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.progress import advance
from ..verifier.judge import StepJudge

_TRY_ALL = 120  # keyframes; in a longer morph, tries thin out beyond the near ones
_NEAR = 19
_SHORT_JUMP = 4

Version = Callable[[int], Floats]  # makes a keyframe on demand, so that they need not fit in memory


class _Waypoint(NamedTuple):
    """Keyframe `number` in one of its versions, linked to the waypoint that it is reached from."""

    number: int
    version: int
    positions: Floats
    previous: _Waypoint | None


def shortcut(
    edges: Ints, count: int, versions: Sequence[Version], margins: Sequence[float], beam: int = 1
) -> list[Floats]:
    """Find a short way through `count` keyframes, following the `beam` farthest ways at a time.

    `versions[0]` is the morph as planned, whose steps need no check here. Any others are mere
    suggestions. A jump keeps the first margin; where that allows only a short one, the next is
    tried.
    """
    judge = StepJudge(edges)

    def waypoint(number: int, version: int, previous: _Waypoint | None) -> _Waypoint:
        return _Waypoint(number, version, versions[version](number).astype(np.float32), previous)

    def reachable(front: list[_Waypoint], beyond: int, margin: float) -> Iterator[_Waypoint]:
        for number in _targets(beyond, count):
            for version in range(len(versions) if number < count - 1 else 1):
                target = waypoint(number, version, None)
                for here in front:
                    if judge.accepts(here.positions, target.positions, margin):
                        yield target._replace(previous=here)
                        break

    safe = waypoint(0, 0, None)  # the most advanced of the planned keyframes so far
    front = [safe]
    while safe.number < count - 1:
        advance("Finding shortcuts", safe.number / count)
        here, safe = safe, waypoint(safe.number + 1, 0, safe)
        found: list[_Waypoint] = []
        for margin in margins:
            found = list(islice(reachable(front, safe.number, margin), beam)) or found
            safe = next((way for way in found if way.version == 0), safe)
            if safe.number > here.number + _SHORT_JUMP:
                break
        front = [*found, *[safe] * all(way is not safe for way in found)]

    keyframes, way = [safe.positions], safe
    while way.previous:
        way = way.previous
        keyframes.append(way.positions)
    return keyframes[::-1]


def _targets(beyond: int, count: int) -> list[int]:
    """List the keyframes after `beyond` that are worth trying to jump to, the farthest first."""
    if count <= _TRY_ALL:
        return list(range(count - 1, beyond, -1))
    sparse = np.geomspace(_NEAR, count, 12).astype(int).tolist()
    tries = {beyond + ahead for ahead in (*range(1, _NEAR), *sparse)} | {*range(count - 4, count)}
    return sorted((there for there in tries if beyond < there < count), reverse=True)
