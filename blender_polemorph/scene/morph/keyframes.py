"""A morph as relative shape keys: one for each keyframe, the first being the Basis.

During a step, one key falls from 1 to 0 while the next rises along the same curve. Their
weights sum to 1, so at every instant the mesh is on the segment that was proved.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ... import compat
from .timing import Timing


def add_shape_keys(
    obj: Any, keyframes: Any, names: Sequence[str], timing: Timing, ease: bool, times: Any = None
) -> None:
    """With `times`, one for each frame, the keys follow those and not an ease for each step.

    Then there may be fewer `keyframes` than the timing has, and the keys are used in turn.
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


def _sampled_curve(timing: Timing, index: int, times: Any) -> Any:
    first, last = (weight_curve(timing, index)[end][0] for end in (0, -1))
    frames = np.arange(first, last + 1, dtype=int)
    own = np.round(times[frames - timing.arrivals[0]] * 2**16) / 2**16  # so two sum to exactly 1
    return np.column_stack([frames, 1 - np.abs(own - index)])


def foreign_keys(obj: Any) -> list[str]:
    """The names of shape keys that the user added. Ours begin with their number."""
    return [
        name for name in obj.data.shape_keys.key_blocks.keys()[1:] if not re.match(r"\d+ ", name)
    ]


def show_between(obj: Any, first: int | None, last: int | None) -> None:
    """None leaves that side open."""
    points = [] if first is None else [(first - 1, 1), (first, 0)]
    points += [] if last is None else [(last, 0)] * (last != first) + [(last + 1, 1)]
    for field in ("hide_viewport", "hide_render") if points else ():
        animate(obj, field, points, "CONSTANT")


def animate(
    owner: Any,
    field: str,
    points: Any,
    interpolation: str,
    index: int = 0,
) -> None:
    """Keyframe a property through (frame, value) points."""
    curve = compat.new_fcurve(owner.id_data, owner.path_from_id(field), index)
    keys, options = curve.keyframe_points, bpy.types.Keyframe.bl_rna.properties
    keys.add(len(points))
    keys.foreach_set("co", np.array(points, dtype=np.float32).ravel())
    for option, value in (("interpolation", interpolation), ("easing", "EASE_IN_OUT")):
        keys.foreach_set(option, [options[option].enum_items[value].value] * len(points))
    curve.update()


def weight_curve(timing: Timing, index: int) -> list[tuple[float, float]]:
    arrivals, departures = timing
    points: list[tuple[float, float]] = [(departures[index - 1], 0), (arrivals[index], 1)]
    if index + 1 < len(arrivals):
        if departures[index] > arrivals[index]:
            points.append((departures[index], 1))
        points.append((arrivals[index + 1], 0))
    return points
