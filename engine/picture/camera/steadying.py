"""A calm camera. On the legs that are seen from the front, it backs away only if it must.

A view is given by its *limits*: how far out its right, left, top and bottom planes are, and the
nearest point. They have a row for each frame.
"""

from itertools import pairwise

import numpy as np

from ...base.arrays import Floats, Ints
from ..timing import eased
from .playback import Playback

_STILL = 1.08  # how much farther off the camera may stand at a stop, in order not to move at all


def camera_places(limits: Floats, slopes: Floats) -> Floats:
    """Find the camera's right, up and back for rows of limits.

    `slopes` are those of the view's sides, top and bottom, and last the least distance to a point.
    """
    (right, left, top, bottom, nearest), (across, up, down, least) = limits.T, slopes
    back = np.max([(right + left) / (2 * across), (top + bottom) / (up + down), nearest + least], 0)
    return np.stack([(right - left) / 2, (top - bottom + (down - up) * back) / 2, back], axis=-1)


def legs_from_the_front(morph: Playback, axes: Floats) -> dict[int, Ints]:
    """Find the rows of each leg that is seen face on, and from one direction throughout."""
    rows, legs = (np.array(morph.holds) - morph.frames[0]).clip(0, len(axes) - 1), {}
    for leg, ((_, leaves), (arrives, _)) in enumerate(pairwise(rows.tolist())):
        is_face_on = leg < len(morph.face_on) and morph.face_on[leg]
        if is_face_on and leaves < arrives and np.allclose(axes[leaves], axes[arrives]):
            legs[leg] = np.arange(leaves, arrives + 1)
    return legs


def steadied(
    morph: Playback, legs: dict[int, Ints], limits: Floats, needs: Floats, slopes: Floats, ease: int
) -> Floats:
    """Take the view evenly from stop to stop over these legs, and widen it only for the `needs`.

    Stops share one view for as long as that costs little. It has room for their motions too, such
    as a lane, so the camera stands still.
    """
    holds = (np.array(morph.holds) - morph.frames[0]).clip(0, len(limits) - 1)
    alone = limits[holds[:, 0]]
    at_stops, distances, first = alone.copy(), camera_places(alone, slopes)[:, 2], 0
    for stop in range(1, len(holds)):
        moving = needs[legs[stop - 1]].max(axis=0) if stop - 1 in legs else np.full(5, np.inf)
        wider = np.max([at_stops[first], alone[stop], moving], axis=0)
        if (
            stop - 1 in legs
            and camera_places(wider, slopes)[2] <= _STILL * distances[first : stop + 1].min()
        ):
            at_stops[first : stop + 1] = wider
        else:
            first = stop
    gains = np.repeat(at_stops - alone, 2, axis=0)
    rows = np.arange(len(limits))
    limits = limits + np.transpose([np.interp(rows, holds.ravel(), side) for side in gains.T])

    # What a stop's view has to spare on two sides is there for the motion to use.
    x, y, back = camera_places(at_stops, slopes).T
    across, up, down, least = slopes
    sides = [x + across * back, across * back - x, y + up * back, down * back - y, back - least]
    whole = np.column_stack(sides)
    for leg, rows in legs.items():
        shares = (morph._progress[rows] - leg)[:, None]
        even = whole[leg] + shares * (whole[leg + 1] - whole[leg])
        excess = (needs[rows] - even).clip(0)
        freedom = eased(np.minimum(rows - rows[0], rows[-1] - rows) / ease)[:, None]
        limits[rows] = even + np.maximum(excess, freedom * envelope(excess, ease))
    return limits


def envelope(series: Floats, reach: int) -> Floats:
    """Find a smooth curve that is never below each column.

    Every maximum that is averaged for a frame was taken over a window that holds that frame.
    """
    weights = np.hanning(2 * reach + 3)[1:-1]
    return _windows(_windows(series, reach).max(axis=-1), reach) @ (weights / weights.sum())


def _windows(series: Floats, reach: int) -> Floats:
    padded = np.pad(series, ((reach, reach), (0, 0)), mode="edge")
    return np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1, axis=0)
