"""A baked object as solids with morph targets, and the targets' weights on each frame."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..blocks.meshes import edges_of
from ..look.girth import girth_on
from ..look.tubes import tube_radius
from ..morph.growth import OF_EDGES, OF_VERTICES, grown, growth_on
from ..morph.playback import keyframes_of, times_of
from ..morph.plot import plot_of
from ..morph.record import record_of
from .solids import Solid, solid

MOST_TARGETS = 256  # what viewers promise to show
_EVERY = 3  # frames, while something grows, unless that makes too many


class Targets(NamedTuple):
    """The solid's `sources` count the whole mesh's vertices and edges."""

    solid: Solid
    names: list[str]
    weights: NDArray[Any]


def targets_of(obj: Any, frames: range, weights: NDArray[Any]) -> Iterator[Targets]:
    """`weights` are those of its shape keys. A tree that changes gives a solid for each leg."""
    mesh, keyframes, record = obj.data, keyframes_of(obj), record_of(obj)
    edges, girth = (
        edges_of(mesh),
        girth_on(mesh, tube_radius(obj) or 0.01),
    )
    radii, beads = girth.radius * girth.edges, girth.radius * girth.beads
    of_edges, of_vertices = growth_on(mesh, OF_EDGES), growth_on(mesh, OF_VERTICES)
    if of_edges is None or of_vertices is None or not record:
        each = np.ones((len(keyframes), 1))
        whole = solid(keyframes, keyframes[:, edges], each * radii, each * beads)
        yield Targets(whole, mesh.shape_keys.key_blocks.keys(), weights)
        return

    times = times_of(weights, bool(record.period))
    for copies in plot_of(obj, record).copies:
        vertices = copies[copies >= 0]
        own = np.flatnonzero(np.isin(edges[:, 0], vertices))
        spells = np.concatenate([of_vertices[:, vertices], of_edges[:, own]], axis=1)[..., :2]
        rows = _telling(np.unique(spells.reshape(-1, 2), axis=0), record.timing, frames) - frames[0]
        now = np.array(frames)[rows, None]
        points = np.tensordot(
            np.column_stack([1 - weights[rows].sum(axis=1), weights[rows]]),
            keyframes[:, vertices],
            1,
        )
        growth, segments = of_edges[:, own], points[:, np.searchsorted(vertices, edges[own])]
        shares = _shares(growth, now)
        anchors = np.where(now < growth[0, :, 1], growth[0, :, 2], growth[1, :, 2])
        feet = np.where((anchors == edges[own, 0])[..., None], segments[:, :, 0], segments[:, :, 1])
        segments = feet[:, :, None] + shares[..., None, None] * (segments - feet[:, :, None])
        sizes = _shares(of_vertices[:, vertices], now) * beads[vertices]
        part = solid(points, segments, (shares > 0) * radii[own], sizes)
        # Between two targets the solid moves as the keys do, or evenly where those stand still.
        clock = times + 1e-6 * np.arange(len(times))
        places = np.interp(clock, clock[rows], np.arange(len(rows)))
        yield Targets(
            part._replace(sources=np.r_[vertices, len(beads) + own][part.sources]),
            [f"Frame {frame}" for frame in now.ravel()],
            (1 - np.abs(places[:, None] - np.arange(1, len(rows)))).clip(0),
        )


def _shares(growth: NDArray[Any], frames: NDArray[Any]) -> NDArray[Any]:
    return grown(growth[:, None], frames)


def _telling(spells: NDArray[Any], timing: Any, frames: range) -> NDArray[Any]:
    """The frames that need a target: the keyframes, and enough of those in which things grow."""
    spells = spells.clip(frames[0], frames[-1])
    begins, ends = np.ceil(spells.T).astype(int)
    first, last = begins.min() - 1, ends.max()
    at_once = np.r_[ends[begins == ends], ends[begins == ends] - 1]
    needed = np.r_[first, last, at_once, np.ravel(timing)]
    for every in _EVERY * 2 ** np.arange(12):
        growing = [
            frame
            for begin, end in zip(begins, ends)
            for frame in range(begin + -begin % every, end, every)
        ]
        chosen = np.r_[needed, growing].clip(first, last)
        chosen = np.unique(np.round(chosen).astype(int).clip(frames[0], frames[-1]))
        if len(chosen) - 1 <= MOST_TARGETS:
            break
    return chosen
