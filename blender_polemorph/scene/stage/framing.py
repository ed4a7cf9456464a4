"""Where a camera must be, on each frame, to hold moving points in view. Plain geometry."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..look.label_placement import OVERHEAD

_FILL = 0.9  # of the picture's width and height


class Shot(NamedTuple):
    """`half_view` is the picture's half width and half height at distance 1. `headroom` is the
    share of its height to keep free at the top, and `ease_frames` how far ahead it looks.
    """

    follow: bool
    orbit: bool
    half_view: NDArray[Any]
    headroom: float
    ease_frames: int
    padding: NDArray[Any]  # room beside the points and above and below them, for labels
    elevation: float  # in degrees, once the tree stands up


def camera_path(
    frames: NDArray[Any], points_at: Callable[[int], NDArray[Any]], shot: Shot
) -> tuple[NDArray[Any], NDArray[Any]]:
    """A location and an Euler rotation for each of these consecutive frames.

    `points_at` gives the rows x, y and z of what must be seen on a frame.
    """
    reach = shot.ease_frames if shot.follow else 0
    spans = np.array([np.ptp(points_at(frame), axis=1) for frame in frames])
    size = spans.max() or 1.0
    standing = _standing(np.clip(spans[:, 2:] / (0.22 * size), 0, 1), reach)
    tilts = np.radians(90 - OVERHEAD + (OVERHEAD - shot.elevation) * standing)
    turns = np.pi * (1 - np.cos(np.linspace(0, np.pi, len(frames)))) * shot.orbit
    views = _views(tilts, turns)

    # Each side of the view is a plane. Push it inward until it touches a point.
    (across, down), pivot = _FILL * shot.half_view, points_at(frames[0]).mean(axis=1)
    up = down * (1 - 2 * shot.headroom)
    sides = np.array([[1, 0, across], [-1, 0, across], [0, 1, up], [0, -1, down], [0, 0, 1]])
    limits = np.array(
        [
            (normals @ points_at(frame)).max(axis=1) - normals @ pivot
            for frame, normals in zip(frames, sides @ views)
        ]
    )
    right, left, top, bottom, nearest = _envelope(
        limits + 0.012 * size + np.append(np.repeat(shot.padding, 2), 0), reach
    ).T
    back = np.max(
        [(right + left) / (2 * across), (top + bottom) / (up + down), nearest + size], axis=0
    )
    local = np.column_stack([(right - left) / 2, (top - bottom + (down - up) * back) / 2, back])
    return pivot + np.einsum("fi,fij->fj", local, views), np.column_stack([tilts, 0 * tilts, turns])


def _standing(heights: NDArray[Any], reach: int) -> NDArray[Any]:
    """From 0 while the tree is flat to 1 while it stands. It rises once and falls once."""
    if not reach:
        return np.full(len(heights), heights.max())
    rising, falling = np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1]
    return _smoothed(np.minimum(rising, falling), 2 * reach)[:, 0]


def _views(tilts: NDArray[Any], turns: NDArray[Any]) -> NDArray[Any]:
    """Per frame, the camera's right, up and backward directions as rows."""
    right = np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    up = np.column_stack(
        [-np.sin(turns) * np.cos(tilts), np.cos(turns) * np.cos(tilts), np.sin(tilts)]
    )
    return np.stack([right, up, np.cross(right, up)], axis=1)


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
