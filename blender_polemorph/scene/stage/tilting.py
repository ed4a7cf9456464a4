"""Which way our camera looks: face on to each flat drawing, and tilted while there is depth.

A leg that was planned to be seen from the front gets no tilt.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...options import Style
from ..look.views import depth_tilt, still_tilt, view_of
from ..morph.growth import OF_VERTICES, grown, growth_on
from ..morph.playback import Playback
from ..morph.record import Record
from ..morph.timing import eased

_TILTING = 1.8  # seconds
_FASTEST = np.radians(33)  # on average, in a second
_TALL = 0.22  # of the width: a tree this high gets the full tilt


def views_of(
    obj: Any, record: Record, playback: Playback, frames: NDArray[Any], style: Style, rate: float
) -> NDArray[Any]:
    """The tilts and the turns that suit one morph, on each frame."""
    if style.camera == "still":
        tilt = still_tilt(playback.keyframes.transpose(0, 2, 1), style, all(record.legs_face_on))
        return np.outer([tilt, 0], np.ones(len(frames)))
    holds, growth = np.clip(record.holds, frames[0], frames[-1]), growth_on(obj.data, OF_VERTICES)

    def standing(frame: int) -> NDArray[Any]:
        points, own = playback.at(frame).T, playback.playing(frame)[0]
        if growth is None:
            return points
        is_there = grown(growth[:, own], frame) > 0
        return points[is_there] if is_there.any() else points

    rests = np.array([view_of(standing(frame), style) for frame in holds[:, 0]])
    rests[:, 1] = np.unwrap(rests[:, 1]) + 2 * np.pi * np.arange(len(rests)) * (
        style.camera == "orbit"
    )
    views = rests[np.searchsorted(holds[1:, 0], frames, side="right")].T
    size = np.ptp(playback.keyframes[:, :2], axis=2).max() or 1.0
    legs = zip(pairwise(holds), np.diff(rests, axis=0), record.legs_face_on)
    for ((_, leaves), (arrives, _)), change, is_face_on in legs:
        rows = slice(leaves - frames[0], arrives - frames[0])
        now, own = frames[rows], views[:, rows]
        own += np.outer(change, eased((now - leaves) / max(arrives - leaves, 1)))
        if is_face_on:
            continue
        heights = np.array([np.ptp(standing(f)[:, 2]) for f in range(leaves, arrives + 1)]) / size
        if len(raised := leaves + np.flatnonzero(heights > 0.004)):
            first, last = max(raised[0] - rate, leaves), min(raised[-1] + rate, arrives)
            ramp = max(min(_TILTING * rate, (last - first) / 2), 1)
            share = min(heights.max() / _TALL, 1, _FASTEST * ramp / rate / depth_tilt(style))
            bump = eased(np.minimum(now - first, last - now) / ramp)
            own[0] += share * bump * (depth_tilt(style) - own[0])
    return views
