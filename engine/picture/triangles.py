"""The filled triangles of a talk's collapsed clades."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from .growth import Growth
from .mesh import MorphMesh
from .timing import Timing, times_on_frames


class Triangle(NamedTuple):
    """A triangle in one `color`, with `keyframes` from the morph's keyframe `first_step` on.

    It has four points: its apex, a corner, the middle of its base and the other corner. `times`
    has its time among those keyframes on each frame of its `timing`. It shows on the frames from
    `shown[0]` to `shown[1]`.
    """

    first_step: int
    timing: Timing
    times: Floats
    keyframes: Floats
    color: Floats
    shown: tuple[int, int | None]


def triangles_of(mesh: MorphMesh, timing: Timing, ease: bool, colors: Floats) -> Iterator[Triangle]:
    """Yield each triangle once for each of its colours. `colors` are the mesh's vertices'."""
    keys = dict.fromkeys(key for stop in mesh.talk for key in stop.triangles)
    if not keys:
        return
    morph, timing = mesh.morph, Timing(*np.round(timing).astype(int).tolist())
    all_times, (growth, _) = times_on_frames(morph, timing, ease), Growth.of(mesh, timing)
    assert growth
    for key in keys:
        middles = [_middle(mesh, leg, key) for leg in range(len(mesh.copies))]
        tints = [() if middle < 0 else tuple(colors[middle].tolist()) for middle in middles]
        for color, run in groupby(range(len(tints)), tints.__getitem__):
            if not color:
                continue
            legs = list(run)
            first, last = morph.stops[legs[0]], morph.stops[legs[-1] + 1]
            frames = np.arange(timing.arrivals[first], timing.departures[last] + 1)
            times = all_times[frames - timing.arrivals[0]] - first
            keyframes = np.concatenate(
                [_keyframes(mesh, leg, key)[leg > legs[0] :] for leg in legs]
            )
            edges = np.flatnonzero(np.isin(mesh.edges, [middles[leg] for leg in legs]).any(axis=1))
            times = _with_its_edge(times, keyframes, growth.at(frames[:, None], edges).sum(axis=1))
            end = None if last == morph.steps else timing.departures[last]
            its_timing, shown = (
                timing.of_keyframes(range(first, last + 1)),
                (timing.departures[first] + 1, end),
            )
            yield Triangle(first, its_timing, times, keyframes, np.array(color), shown)


def _middle(mesh: MorphMesh, leg: int, key: str) -> int:
    """Find the mesh's vertex in the middle of a triangle's base in a leg, or -1."""
    old, new = (stop.triangles.get(key) for stop in mesh.talk[leg : leg + 2])
    return int(mesh.copies[leg][corners[2]]) if (corners := new or old) else -1


def _with_its_edge(times: Floats, keyframes: Floats, grown: Floats) -> Floats:
    """Retime the steps in which a triangle comes or goes, to keep up with its middle edge."""
    is_there: Ints = 1 * np.ptp(keyframes, axis=1).any(axis=1)
    steps = np.minimum(times.astype(int), len(keyframes) - 2)
    changes = np.diff(is_there)[steps] * (times % 1 > 0)
    return np.where(changes, steps + np.where(changes > 0, grown, 1 - grown).clip(0, 1), times)


def _keyframes(mesh: MorphMesh, leg: int, key: str) -> Floats:
    """Follow a triangle through a leg. It grows out of its apex, or shrinks into it."""
    morph, (first, last) = mesh.morph, mesh.morph.stops[leg : leg + 2]
    old, new = (stop.triangles.get(key) for stop in mesh.talk[leg : leg + 2])
    keyframes = morph.keyframes[first : last + 1][:, list(new or old or ())]
    if old:
        keyframes[0] = morph.keyframes[first, list(old)]
    if not (old and new):
        kinds = [name.kind for name in morph.step_names[first:last]]
        gone = slice(kinds.index("leave") + 1 if "leave" in kinds else 1, None)
        gone = gone if old else slice(-1)
        keyframes[gone] = keyframes[0 if old else -1, 0]
    return keyframes
