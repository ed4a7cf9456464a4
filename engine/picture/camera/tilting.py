"""Which way our camera looks: face on to each flat drawing, and tilted while there is depth.

A leg that was planned to be seen from the front gets no tilt.
"""

from itertools import pairwise

import numpy as np

from ...base.arrays import Floats
from ..style import Style
from ..timing import eased
from .playback import Playback
from .views import depth_tilt, still_tilt, view_of

_TILTING = 1.8  # seconds
_FASTEST = np.radians(33)  # on average, in a second
_TALL = 0.22  # of the width: a tree this high gets the full tilt


def views_of(playback: Playback, style: Style, rate: float) -> Floats:
    """Find the rows of tilts and of turns that suit one morph, at `rate` frames a second."""
    frames, face_on = playback.frames, playback.face_on or [False]
    if style.camera == "still":
        tilt = still_tilt(playback.world.transpose(0, 2, 1), style, all(face_on))
        return np.outer([tilt, 0], np.ones(len(frames)))
    holds = np.clip(playback.holds, frames[0], frames[-1])

    def standing(frame: int) -> Floats:
        return playback._standing(frame).T

    at_stops = np.array([view_of(standing(frame), style) for frame in holds[:, 0]])
    orbits = np.arange(len(at_stops)) * (style.camera == "orbit")
    at_stops[:, 1] = np.unwrap(at_stops[:, 1]) + 2 * np.pi * orbits
    views = at_stops[np.searchsorted(holds[1:, 0], frames, side="right")].T
    size = np.ptp(playback.world[:, :2], axis=2).max() or 1.0
    legs = zip(pairwise(holds), np.diff(at_stops, axis=0), face_on)
    for ((_, leaves), (arrives, _)), change, is_face_on in legs:
        rows = slice(leaves - frames[0], arrives - frames[0])
        now, leg_views = frames[rows], views[:, rows]
        leg_views += np.outer(change, eased((now - leaves) / max(arrives - leaves, 1)))
        if is_face_on:
            continue
        heights = np.array([np.ptp(standing(f)[:, 2]) for f in range(leaves, arrives + 1)]) / size
        if len(raised := leaves + np.flatnonzero(heights > 0.004)):
            first, last = max(raised[0] - rate, leaves), min(raised[-1] + rate, arrives)
            ramp = max(min(_TILTING * rate, (last - first) / 2), 1)
            share = min(heights.max() / _TALL, 1, _FASTEST * ramp / rate / depth_tilt(style))
            bump = eased(np.minimum(now - first, last - now) / ramp)
            leg_views[0] += share * bump * (depth_tilt(style) - leg_views[0])
    return views
