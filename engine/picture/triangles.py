"""The filled triangles of a talk's collapsed clades."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..base.arrays import Floats, Ints
from .colors.coloring import Colors
from .fill import Fill
from .growth import Growth
from .mesh import MorphMesh, stops_in
from .timing import Timing


def triangles_of(
    mesh: MorphMesh, timing: Timing, times: Floats, growth: Growth | None, colors: Colors
) -> Iterator[Fill]:
    """Yield each triangle once for each of its colours. `times` and `growth` are the edges'."""
    keys = dict.fromkeys(key for stop in stops_in(mesh) for key in stop.view.triangles)
    for number, key in enumerate(keys):
        assert growth
        morph, (fade,) = mesh.morph, colors.fades
        middles = [_middle(mesh, leg, key) for leg in range(len(mesh.copies))]
        tints = [() if v < 0 else tuple(colors.vertices[v].tolist()) for v in middles]
        for color, run in groupby(range(len(tints)), tints.__getitem__):
            if not color:
                continue
            legs = list(run)
            first, last = morph.stops[legs[0]], morph.stops[legs[-1] + 1]
            frames = np.arange(timing.arrivals[first], timing.departures[last] + 1)
            keyframes = _keyframes(mesh, legs[0], key)
            keyframes = np.vstack([keyframes, *(_keyframes(mesh, n, key)[1:] for n in legs[1:])])
            edges = np.flatnonzero(np.isin(mesh.edges, [middles[leg] for leg in legs]).any(axis=1))
            grown = growth.at(frames[:, None], edges).sum(axis=1)
            until = timing.departures[last] if last < morph.steps else None
            yield Fill(
                kind="triangle",
                slot=f"triangle {number} in leg {legs[0]}",
                timing=timing.of_keyframes(range(first, last + 1)),
                times=_with_its_edge(times[frames - timing.arrivals[0]] - first, keyframes, grown),
                keyframes=keyframes,
                quads=np.arange(4)[None],
                colors=np.array([color]),
                before=fade.vertices[[middles[legs[0]]]],
                fade=tuple(fade.frames[middles[legs[0]]].tolist()),
                shown=(timing.departures[first] + 1, until),
            )


def _middle(mesh: MorphMesh, leg: int, key: str) -> int:
    """Find the mesh's vertex in the middle of a triangle's base in a leg, or -1."""
    old, new = (stop.view.triangles.get(key) for stop in stops_in(mesh)[leg : leg + 2])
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
    old, new = (stop.view.triangles.get(key) for stop in stops_in(mesh)[leg : leg + 2])
    keyframes = morph.keyframes[first : last + 1][:, list(new or old or ())]
    if old:
        keyframes[0] = morph.keyframes[first, list(old)]
    if not (old and new):
        kinds = [name.kind for name in morph.step_names[first:last]]
        gone = slice(kinds.index("leave") + 1 if "leave" in kinds else 1, None)
        gone = gone if old else slice(-1)
        keyframes[gone] = keyframes[0 if old else -1, 0]
    return keyframes
