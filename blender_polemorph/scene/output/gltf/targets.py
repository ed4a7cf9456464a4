"""A baked object as solids with morph targets, and the targets' weights on each frame."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ....engine import Timing
from ...blocks.meshes import Array, edges_of, mesh_of
from ...look.tubes import radii_on
from ...morph.growth import OF_EDGES, OF_VERTICES, growth_on
from ...morph.keyframes import keyframes_of, times_of
from ...morph.record import record_of
from ...morph.stored import morph_mesh_of
from .solids import Solid, solid

MOST_TARGETS = 256  # what viewers promise to show
_EVERY = 3  # frames, while something grows, unless that makes too many


class Targets(NamedTuple):
    """A solid with glTF morph targets. Its `sources` count the whole mesh's vertices and edges."""

    solid: Solid
    names: list[str]
    weights: Array


def targets_of(obj: Object, frames: range, weights: Array) -> Iterator[Targets]:
    """Turn a morph, with its keys' `weights`, into one solid, or one a leg if its tree changes."""
    mesh, keyframes, record = mesh_of(obj), keyframes_of(obj), record_of(obj)
    edges, (radius, edge_shares, bead_shares, _) = edges_of(mesh), radii_on(obj)
    radii, beads = radius * edge_shares, radius * bead_shares
    of_edges, of_vertices = growth_on(mesh, OF_EDGES), growth_on(mesh, OF_VERTICES)
    if of_edges is None or of_vertices is None or not record:
        each = np.ones((len(keyframes), 1))
        whole = solid(keyframes, keyframes[:, edges], each * radii, each * beads)
        yield Targets(whole, mesh.shape_keys.key_blocks.keys(), weights)
        return

    times = times_of(weights, bool(record.period))
    for copies in morph_mesh_of(obj, record).copies:
        vertices = copies[copies >= 0]
        leg = np.flatnonzero(np.isin(edges[:, 0], vertices))
        growth = np.array(of_edges)[:, leg]
        spans = np.concatenate([np.array(of_vertices)[:, vertices], growth], axis=1)[..., :2]
        spans = np.unique(spans.reshape(-1, 2), axis=0)
        rows = _target_frames(spans, record.timing, frames) - frames[0]
        now = np.array(frames)[rows, None]
        with_basis = np.column_stack([1 - weights[rows].sum(axis=1), weights[rows]])
        points = np.tensordot(with_basis, keyframes[:, vertices], 1)
        segments = points[:, np.searchsorted(vertices, edges[leg])]
        shares = of_edges.at(now, leg)
        anchors = np.where(now < growth[0, :, 1], growth[0, :, 2], growth[1, :, 2])
        is_from_first = (anchors == edges[leg, 0])[..., None]
        bases = np.where(is_from_first, segments[:, :, 0], segments[:, :, 1])
        segments = bases[:, :, None] + shares[..., None, None] * (segments - bases[:, :, None])
        sizes = of_vertices.at(now, vertices) * beads[vertices]
        part = solid(points, segments, (shares > 0) * radii[leg], sizes)
        # Between two targets the solid moves as the keys do, or evenly where those stand still.
        clock = times + 1e-6 * np.arange(len(times))
        places = np.interp(clock, clock[rows], np.arange(len(rows)))
        part = part._replace(sources=np.r_[vertices, len(beads) + leg][part.sources])
        of_targets = (1 - np.abs(places[:, None] - np.arange(1, len(rows)))).clip(0)
        yield Targets(part, [f"Frame {frame}" for frame in now.ravel()], of_targets)


def _target_frames(spans: Array, timing: Timing, frames: range) -> Array:
    """Pick the frames that need a target: the keyframes, and enough of those where things grow."""
    spans = spans.clip(frames[0], frames[-1])
    begins, ends = np.ceil(spans.T).astype(int)
    first, last = begins.min() - 1, ends.max()
    at_once = np.r_[ends[begins == ends], ends[begins == ends] - 1]
    needed = np.r_[first, last, at_once, np.ravel(timing)]
    for every in _EVERY * 2 ** np.arange(12):
        growing = [range(begin + -begin % every, end, every) for begin, end in zip(begins, ends)]
        chosen = np.concatenate([needed, *growing]).clip(first, last)
        chosen = np.unique(np.round(chosen).astype(int).clip(frames[0], frames[-1]))
        if len(chosen) - 1 <= MOST_TARGETS:
            break
    return chosen
