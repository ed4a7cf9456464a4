"""A morph as relative shape keys: one for each keyframe, the first being the Basis.

During a step, one key falls from 1 to 0 while the next rises along the same curve. Their
weights sum to 1, so at every instant the mesh is on the segment that was proved.
"""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np
from bpy.types import Object, bpy_struct

from ... import compat
from ...engine import Timing
from ..blocks.meshes import Array, fetch


def add_shape_keys(
    obj: Object,
    keyframes: Array,
    names: Sequence[str],
    timing: Timing,
    ease: bool,
    times: Array | None = None,
) -> None:
    """Add a shape key for each keyframe, and animate the keys' weights by the timing.

    With `times`, one for each frame, they follow those and not an ease for each step. Then there
    may be fewer `keyframes` than the timing has, and the keys are used in turn.
    """
    obj.shape_key_add(name="Basis", from_mix=False)
    for index, name in enumerate(names[: len(keyframes) - 1], 1):
        turns = range(index, len(timing.arrivals), len(keyframes))
        name = name if len(keyframes) == len(timing.arrivals) else "In turn"
        key = obj.shape_key_add(name=f"{index} {name}"[:60], from_mix=False)
        key.data.foreach_set("co", keyframes[index].ravel())
        key.value = 0.0
        if times is None:
            # A sine ease never overshoots, and is the same change of timing for both keys.
            animate(key, "value", weight_curve(timing, index), "SINE" if ease else "LINEAR")
        else:
            curves = [_sampled_curve(timing, turn, times) for turn in turns]
            animate(key, "value", np.concatenate(curves), "LINEAR")


def _sampled_curve(timing: Timing, index: int, times: Array) -> Array:
    """List a keyframe's (frame, weight) on each frame, to follow the morph's `times`."""
    first, last = (weight_curve(timing, index)[end][0] for end in (0, -1))
    frames = np.arange(first, last + 1, dtype=int)
    sampled = np.round(times[frames - timing.arrivals[0]] * 2**16) / 2**16  # so two sum to 1
    return np.column_stack([frames, 1 - np.abs(sampled - index)])


def keyframes_of(obj: Object) -> Array:
    """Read an object's shape keys, as an array of shape (keyframes, vertices, 3)."""
    return np.array([fetch(key.data, "co", 3) for key in obj.data.shape_keys.key_blocks])


def times_of(weights: Array, is_cyclic: bool) -> Array:
    """Turn rows of weights of all shape keys but the Basis into times, as in `Morph.at`.

    If the keys are used in turn, the Basis also follows the last key. The times then count on from
    the first row, which is taken to be in the first round.
    """
    count = weights.shape[1] + 1
    times = weights @ np.arange(1, count)
    if not is_cyclic:
        return times
    times = np.where((weights[:, -1] > 0) & (weights[:, -2] == 0), count - weights[:, -1], times)
    return times + count * np.cumsum(np.diff(times, prepend=times[:1]) < -count / 2)


def show_between(obj: Object, first: int | None, last: int | None) -> None:
    """Keyframe an object to show only from one frame to another. None leaves that side open."""
    points = [] if first is None else [(first - 1, 1), (first, 0)]
    if last is not None:
        points += [(last + 1, 1)] if last == first else [(last, 0), (last + 1, 1)]
    for field in ("hide_viewport", "hide_render") if points else ():
        animate(obj, field, points, "CONSTANT")


def animate(
    owner: bpy_struct,
    field: str,
    points: Array | Sequence[tuple[float, float]],
    interpolation: str,
    index: int = 0,
) -> None:
    """Keyframe a property through (frame, value) points."""
    curve = compat.new_fcurve(owner.id_data, owner.path_from_id(field), index)
    keys, options = curve.keyframe_points, bpy.types.Keyframe.bl_rna.properties
    keys.add(len(points))
    keys.foreach_set("co", np.array(points, dtype=np.float32).ravel())
    for option, value in (("interpolation", interpolation), ("easing", "EASE_IN_OUT")):
        items = cast(bpy.types.EnumProperty, options[option]).enum_items
        keys.foreach_set(option, [items[value].value] * len(points))
    curve.update()


def weight_curve(timing: Timing, index: int) -> list[tuple[float, float]]:
    """List the (frame, weight) points of the shape key for one keyframe."""
    arrivals, departures = timing
    points: list[tuple[float, float]] = [(departures[index - 1], 0), (arrivals[index], 1)]
    if index + 1 < len(arrivals):
        if departures[index] > arrivals[index]:
            points.append((departures[index], 1))
        points.append((arrivals[index + 1], 0))
    return points
