"""How an object plays, read from its keys and curves without having Blender evaluate it."""

from dataclasses import replace

import numpy as np
from bpy.types import FCurve, Object

from ... import compat, engine
from ..blocks.meshes import Array, edges_of, mesh_of
from ..blocks.transforms import world_matrix
from ..morph.growth import OF_EDGES, OF_VERTICES, growth_on
from ..morph.keyframes import keyframes_of, times_of
from ..morph.record import record_of
from .tubes import radii_on, tube_radius


def playback_of(obj: Object, frames: Array) -> engine.Playback:
    """Describe a morph, or one of its parts with shape keys, on consecutive frames."""
    mesh, keyframes, record = mesh_of(obj), keyframes_of(obj), record_of(obj)
    ends = [[len(mesh.vertices), len(mesh.edges)]]
    takes_turns = bool(record and record.period == len(keyframes) and record.leg_ends[-1:] == ends)
    weights = np.zeros((len(frames), len(keyframes) - 1))
    columns = {key.path_from_id("value"): n for n, key in enumerate(mesh.shape_keys.key_blocks[1:])}
    for curve in compat.fcurves(mesh.shape_keys):
        if curve.data_path in columns:
            weights[:, columns[curve.data_path]] = _values(curve, frames)
    times, is_shown = times_of(weights, takes_turns), _is_shown(obj, frames)
    playback = engine.Playback(keyframes, frames, times, world_matrix(obj), is_shown)
    if not record:
        return playback
    return replace(
        playback,
        holds=record.holds,
        face_on=[stop in record.face_on for stop in record.stops[:-1]],
        edges=edges_of(mesh),
        radii=tube_radius(obj) * radii_on(obj).edges,
        edge_growth=growth_on(mesh, OF_EDGES),
        vertex_growth=growth_on(mesh, OF_VERTICES),
        label_bounds=record.reaches,
        bands=record.bands,
        stops=record.stops if takes_turns else [],
        leg_ends=record.leg_ends,
        fits_each_stop=record.is_talk,
    )


def _is_shown(obj: Object, frames: Array) -> Array | bool:
    """Mark the frames on which an object is rendered, or next to one on which it is."""
    curve = next((curve for curve in compat.fcurves(obj) if curve.data_path == "hide_render"), None)
    if not curve:
        return True
    hidden = _values(curve, np.arange(frames[0] - 1, frames[-1] + 2))
    return hidden[:-2] * hidden[1:-1] * hidden[2:] == 0


def _values(curve: FCurve, frames: Array) -> Array:
    """Evaluate an animation curve on each of these frames."""
    begin, end = curve.range()[:]
    values = np.where(frames <= begin, curve.evaluate(begin), curve.evaluate(end))
    changing = (begin < frames) & (frames < end)
    values[changing] = [curve.evaluate(frame) for frame in frames[changing].tolist()]
    return values
