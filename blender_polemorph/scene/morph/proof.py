"""A baked object's shape keys as a morph to prove, after whatever the user has done to them."""

import zlib

import numpy as np
from bpy.types import Object

from ... import compat, engine
from ...engine import Timing
from ..blocks.meshes import Array, edges_of, fetch, mesh_of
from .growth import OF_EDGES, OF_VERTICES, growth_on
from .keyframes import keyframes_of, times_of, weight_curve
from .record import record_of
from .stored import morph_mesh_of

# Interpolations that stay between their two keys, and are mirror images when rising and falling.
_SAFE = {"LINEAR", "SINE", "QUAD", "CUBIC", "QUART", "QUINT"}


def morph_of(obj: Object) -> engine.Morph:
    """Read a baked object's shape keys as a morph. `timing_of` tells if Blender plays them so."""
    if not (record := record_of(obj)):
        raise engine.InputError("This is not a baked morph. Bake one first.")
    if obj.mode != "OBJECT":
        raise engine.InputError(f"{obj.name!r} is being edited. Switch it to Object Mode.")
    mesh = morph_mesh_of(obj, record)
    return mesh.edited(keyframes_of(obj)) if mesh.changing else mesh.morph


def digest_of(obj: Object) -> int:
    """Compute a checksum of all that an object's proof rests on, to notice edits."""
    digest = zlib.crc32(edges_of(mesh_of(obj)).tobytes())
    digest = zlib.crc32(keyframes_of(obj).tobytes(), digest)
    timing = timing_of(obj)
    for names in (OF_EDGES, OF_VERTICES):
        if (
            growth := growth_on(mesh_of(obj), names)
        ) is not None:  # it must keep time with the keys
            frames = np.array(growth).tobytes() + np.array(timing or (), float).tobytes()
            digest = zlib.crc32(frames, digest)
    return zlib.crc32(b"straight" if timing else b"", digest)


def timing_of(obj: Object) -> Timing | None:
    """Read the timing from the keys' curves, or None unless two neighbours always sum to 1."""
    keys = obj.data.shape_keys
    basis, *blocks = keys.key_blocks
    if not blocks:
        return Timing([0], [0])
    animation = keys.animation_data
    if not (keys.use_relative and animation) or animation.drivers or animation.nla_tracks:
        return None
    if animation.action_influence != 1 or animation.action_blend_type != "REPLACE":
        return None
    by_path = {curve.data_path: curve for curve in compat.fcurves(keys)}
    curves = [by_path.get(block.path_from_id("value")) for block in blocks]
    for block, curve in zip(blocks, curves):
        is_plain = block.relative_key == basis and not (block.mute or block.vertex_group)
        if not (is_plain and block.slider_min <= 0 and block.slider_max >= 1 and curve):
            return None
        is_muted = curve.mute or (curve.group and curve.group.mute)
        if is_muted or len(curve.modifiers) or curve.extrapolation != "CONSTANT":
            return None
    keyed = [curve.keyframe_points for curve in curves if curve]
    points = [fetch(curve_keys, "co", 2) for curve_keys in keyed]
    peaks = [rows[rows[:, 1] == 1, 0].tolist() for rows in points]
    styles = {(key.interpolation, key.easing) for curve_keys in keyed for key in curve_keys}
    if not all(peaks) or len(styles) != 1 or (style := styles.pop()[0]) not in _SAFE:
        return None
    if (record := record_of(obj)) and record.period:
        is_sound = style == "LINEAR" and len(points) == record.period - 1
        return _timing_of_turns(points, len(record.step_names)) if is_sound else None
    first = points[0][0, 0].item()
    timing = Timing([first, *(peak[0] for peak in peaks)], [first, *(peak[-1] for peak in peaks)])
    as_baked = (np.array_equal(rows, weight_curve(timing, i)) for i, rows in enumerate(points, 1))
    return timing if all(as_baked) or (style == "LINEAR" and _linear_times(points, False)) else None


def _timing_of_turns(curves: list[Array], steps: int) -> Timing | None:
    """Read the timing of shape keys that are used in turn, or None if they skip a keyframe."""
    if not (found := _linear_times(curves, is_cyclic=True)):
        return None
    frames, times = found
    if times[0] != 0 or times[-1] != steps:
        return None
    firsts = np.searchsorted(times, np.arange(steps + 1), "left")
    ends = np.searchsorted(times, np.arange(steps + 1), "right")
    return Timing(frames[firsts].tolist(), frames[ends - 1].tolist())


def _linear_times(curves: list[Array], is_cyclic: bool) -> tuple[Array, Array] | None:
    """Give the frames of all keys of linear weight curves, and the times then, as in `Morph.at`.

    None unless the curves only ever move forward along one step.
    """
    frames, count = np.unique(np.concatenate([points[:, 0] for points in curves])), len(curves) + 1
    weights = np.column_stack([np.interp(frames, *points.T) for points in curves])
    times = times_of(weights, is_cyclic)
    gaps = times[:, None] - np.arange(1, count)
    gaps = (gaps + 1) % count - 1 if is_cyclic else gaps
    is_forward = (times[:-1] <= times[1:]) & (times[1:] <= np.floor(times[:-1]) + 1)
    is_straight = np.array_equal(weights, np.maximum(1 - np.abs(gaps), 0))
    return (frames, times) if is_straight and is_forward.all() and times[0] >= 0 else None
