"""Where a camera must be, on each frame, to hold moving points in view. Plain geometry."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..look.views import axes_of
from ..morph.timing import eased

_FILL = 0.93  # of the picture's width and height


class Shot(NamedTuple):
    """`half_view` is the picture's half width and half height at distance 1. `bands` are the shares
    of its height to keep free at the top and the foot, and `ease_frames` is how far ahead it looks.
    """

    follow: bool
    half_view: NDArray[Any]
    bands: tuple[float, float]
    ease_frames: int
    tilts: NDArray[Any]
    turns: NDArray[Any]
    is_held: NDArray[Any]
    reaches: list[list[tuple[int, int, NDArray[Any]]]]  # each morph's holds, with labels' corners


def camera_path(
    frames: NDArray[Any], points_at: Callable[[int], NDArray[Any]], shot: Shot
) -> NDArray[Any]:
    """A location for each of these consecutive frames.

    `points_at` gives the rows x, y and z of what must be seen on a frame.
    """
    views, pivot = axes_of(shot.tilts, shot.turns), points_at(frames[0]).mean(axis=1)
    across = _FILL * shot.half_view[0]
    up, down = shot.half_view[1] * np.minimum(_FILL, 1 - 2 * np.array(shot.bands))

    # Each side of the view is a plane. Push it inward until it touches a point.
    sides = (
        np.array([[1, 0, across], [-1, 0, across], [0, 1, up], [0, -1, down], [0, 0, 1]]) @ views
    )

    def touching(row: int, points: NDArray[Any]) -> NDArray[Any]:
        return (sides[row] @ points).max(axis=1, initial=-np.inf) - sides[row] @ pivot

    limits = np.array([touching(row, points_at(frame)) for row, frame in enumerate(frames)])
    size = max(np.ptp(points_at(frame), axis=1).max() for frame in frames[::8]) or 1.0
    padding = np.zeros_like(limits)
    for holds in filter(None, shot.reaches):
        rows = np.clip([hold[0] - frames[0] for hold in holds], 0, len(frames) - 1)
        needs = [(touching(r, hold[2].T) - limits[r]).clip(0) for r, hold in zip(rows, holds)]
        knots = np.ravel([hold[:2] for hold in holds])
        own = [np.interp(frames, knots, side) for side in np.repeat(needs, 2, axis=0).T]
        padding = np.maximum(padding, np.transpose(own))
    # On the way, labels may swing out early. Seen at a slant, they are small and mostly faded.
    on_the_way = np.minimum(1.5 * padding, padding.max(axis=0)) * np.cos(shot.tilts)[:, None] ** 3
    padding += away_from(shot.is_held, 2 * shot.ease_frames)[:, None] * (on_the_way - padding)
    limits += padding + 0.008 * size

    reach = shot.ease_frames if shot.follow else 0
    eased = _envelope(limits, reach)
    if reach:  # the ease must not reach into a hold, where the drawing is to fill the picture
        eased = limits + away_from(shot.is_held, reach)[:, None] * (eased - limits)
    right, left, top, bottom, nearest = eased.T
    back = np.max(
        [(right + left) / (2 * across), (top + bottom) / (up + down), nearest + 0.3 * size], axis=0
    )
    local = np.column_stack([(right - left) / 2, (top - bottom + (down - up) * back) / 2, back])
    return pivot + np.einsum("fi,fij->fj", local, views)


def away_from(marks: NDArray[Any], frames: float) -> NDArray[Any]:
    """0 on the marked frames, rising smoothly to 1 at this distance from them."""
    rows = np.arange(len(marks))
    since = rows - np.maximum.accumulate(np.where(marks, rows, -np.inf))
    until = np.minimum.accumulate(np.where(marks, rows, np.inf)[::-1])[::-1] - rows
    return eased(np.minimum(since, until) / frames)


def _envelope(series: NDArray[Any], reach: int) -> NDArray[Any]:
    """A smooth curve that is never below each column. With no reach, its constant maximum.

    Every maximum that is averaged for a frame was taken over a window that holds that frame.
    """
    if not reach:
        return np.broadcast_to(series.max(axis=0), series.shape)
    return _smoothed(_windows(series, reach).max(axis=-1), reach)


def _smoothed(series: NDArray[Any], reach: int) -> NDArray[Any]:
    weights = np.hanning(2 * reach + 3)[1:-1]
    return _windows(series, reach) @ (weights / weights.sum())


def _windows(series: NDArray[Any], reach: int) -> NDArray[Any]:
    padded = np.pad(series, ((reach, reach), (0, 0)), mode="edge")
    return np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1, axis=0)
