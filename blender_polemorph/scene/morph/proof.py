"""Proving a baked object as it is now, after whatever the user has done to it."""

from __future__ import annotations

import math
import zlib
from typing import Any

import numpy as np

from ... import compat, engine
from ..blocks.meshes import fetch, tree_of
from .keyframes import weight_curve
from .playback import keyframes_of
from .record import Record, record_of
from .timing import Timing

# Interpolations that stay between their two keys, and are mirror images when rising and falling.
_SAFE = {"LINEAR", "SINE", "QUAD", "CUBIC", "QUART", "QUINT"}


def verify_object(obj: Any) -> engine.Report:
    """Verify the shape keys of a baked object, and record the verdict on it."""
    morph = morph_of(obj)
    report = engine.verify(morph, clearance=True)
    record_verdict(obj, morph)
    return report


def morph_of(obj: Any) -> engine.Morph:
    """Raises an InputError if Blender would not play its keys as straight steps, one by one."""
    record = record_of(obj)
    if not record:
        raise engine.InputError("This is not a baked morph. Bake one first.")
    if obj.mode != "OBJECT":
        raise engine.InputError(f"{obj.name!r} is being edited. Switch it to Object Mode.")
    if _timing_of(obj) is None:
        raise engine.InputError(
            f"The shape keys of {obj.name!r} no longer play as one straight step after another, "
            "so nothing can be proved. Undo the changes to their curves, or bake again."
        )
    keyframes = keyframes_of(obj)
    names = record.step_names if len(record.step_names) == len(keyframes) - 1 else None
    return engine.Morph(tree_of(obj.data), keyframes, names)


def record_verdict(obj: Any, morph: engine.Morph) -> None:
    record, timing = record_of(obj), _timing_of(obj)
    assert record and timing
    if morph.steps:
        record.step_names = list(morph.step_names)
        record.arrivals[1:], record.departures[:-1] = timing.arrivals[1:], timing.departures[:-1]
        record.departures[-1] = max(record.departures[-1], record.arrivals[-1])
    note_report(record, obj, morph)
    record.store(obj)


def note_report(record: Record, obj: Any, morph: engine.Morph) -> None:
    report = morph.report
    record.digest = digest_of(obj)
    record.proved = bool(report and report.crossing_free)
    record.tight = bool(report and record.proved and report.tight)
    measured = report and record.proved and math.isfinite(report.clearance)
    record.clearance = report.clearance if report and measured else None
    record.failure = report.crossing.describe(morph.tree) if report and report.crossing else ""


def digest_of(obj: Any) -> int:
    """A checksum of all that the proof rests on, to notice edits."""
    digest = zlib.crc32(fetch(obj.data.edges, "vertices", 2, np.int32).tobytes())
    digest = zlib.crc32(keyframes_of(obj).tobytes(), digest)
    return zlib.crc32(b"straight" if _timing_of(obj) else b"", digest)


def _timing_of(obj: Any) -> Timing | None:
    """Read from the curves. None unless, at all times, two neighbouring keys sum to 1."""
    keys = obj.data.shape_keys
    basis, *blocks = keys.key_blocks
    if not blocks:
        return Timing([0], [0])
    animation = keys.animation_data
    if not (keys.use_relative and animation) or animation.drivers or animation.nla_tracks:
        return None
    by_path = {curve.data_path: curve for curve in compat.fcurves(keys)}
    curves = [by_path.get(block.path_from_id("value")) for block in blocks]
    for block, curve in zip(blocks, curves):
        is_plain = block.relative_key == basis and not (block.mute or block.vertex_group)
        if not (is_plain and block.slider_min <= 0 and block.slider_max >= 1 and curve):
            return None
        if curve.mute or len(curve.modifiers) or curve.extrapolation != "CONSTANT":
            return None
    keyed = [curve.keyframe_points for curve in curves if curve]
    points = [fetch(own, "co", 2) for own in keyed]
    peaks = [own[own[:, 1] == 1, 0].tolist() for own in points]
    styles = {(key.interpolation, key.easing) for own in keyed for key in own}
    if not all(peaks) or len(styles) != 1 or styles.pop()[0] not in _SAFE:
        return None
    first = points[0][0, 0].item()
    timing = Timing([first, *(peak[0] for peak in peaks)], [first, *(peak[-1] for peak in peaks)])
    as_baked = (np.array_equal(own, weight_curve(timing, i)) for i, own in enumerate(points, 1))
    return timing if all(as_baked) else None
