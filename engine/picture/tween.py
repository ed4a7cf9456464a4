"""Side by side: the straight tween between the same drawings, with its crossings marked."""

from typing import NamedTuple

import numpy as np

from ..analysis.contact_marks import mark_crossings
from ..base.arrays import Floats, Ints
from ..base.errors import counted
from ..model.morph import Morph
from .marks import Dots, Mark
from .style import srgb
from .timing import Timing, frames_of

_MOST_CROSSINGS = 3000


class Tween(NamedTuple):
    """The straight tween, `shift` along x from the morph. Each mark shows within a frame of its."""

    morph: Morph
    timing: Timing
    shift: float
    title: str
    marks: Floats
    mark_frames: Ints
    mark_radius: float
    mark_color: Floats = srgb("ff2d3d")[0]


def tween_beside(
    morph: Morph, timing: Timing, ease: bool, label_bounds: list[Floats], radius: float
) -> Tween:
    """Place a morph's straight tween to the left of it and its labels, and find the crossings."""
    tween = Morph(morph.tree, morph.keyframes[list(morph.stops)])
    timing, across = timing.of_keyframes(morph.stops), morph.keyframes[..., 0]
    leftmost = min([across.min(), *(point[0] for points in label_bounds for point in points)])
    shift = leftmost - across.min() - 1.2 * (np.ptp(across) or np.ptp(morph.keyframes))
    frames = frames_of(timing)
    pairs, samples, marks = mark_crossings(tween, timing.times(frames, ease), _MOST_CROSSINGS)
    count = counted(pairs, "crossing")
    title = f"Straight tween: {count if pairs < _MOST_CROSSINGS else 'at least ' + count}"
    return Tween(tween, timing, float(shift), title, marks, frames[samples], 1.8 * radius)


def crossings_mark(tween: Tween) -> Mark:
    points, frames = tween.marks + np.array([tween.shift, 0, 0]), tween.mark_frames
    return Mark(
        "crossings",
        tween.timing.of_keyframes([0]),
        dots=Dots(points[None], tween.mark_radius, np.column_stack([frames - 1, frames + 1])),
        color=tween.mark_color,
        is_framed=False,
        role="marks",
    )
