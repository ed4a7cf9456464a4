"""From where a drawing is best seen. A view is a tilt from straight above, and a turn about z."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...options import Style

_FLAT = 0.02  # of the width; a bridge over a crossing leaves a drawing flat


def depth_tilt(style: Style) -> float:
    """The tilt that shows depth. From lower down, the heights of the paper's planes show."""
    return float(np.radians(73 if style.guides else 59))


def view_of(points: NDArray[Any], style: Style) -> tuple[float, float]:
    """Face on to a flat drawing."""
    points = points[:: 1 + len(points) // 5000].astype(float)
    points = points - points.mean(axis=0)
    allowed = _FLAT * np.ptp(points, axis=0).max()
    if np.ptp(points[:, 2]) <= allowed:
        return 0.0, 0.0
    for normal in (np.array([0, -1.0, 0]), np.linalg.eigh(points.T @ points)[1][:, 0]):
        if np.ptp(points @ normal) <= allowed:
            x, y, z = normal * (-1 if normal[2] < -1e-6 else 1)
            return float(np.arccos(min(abs(z), 1))), float(np.arctan2(x, -y))
    return depth_tilt(style), 0.0


def still_tilt(keyframes: NDArray[Any], style: Style, is_face_on: bool) -> float:
    """For a camera that never moves. `keyframes` ends in x, y and z."""
    if is_face_on:
        return view_of(keyframes[0], style)[0]
    spans = np.ptp(keyframes.reshape(-1, 3), axis=0)
    return depth_tilt(style) * min(float(spans[2] / (0.25 * spans.max() or 1)), 1)


def axes_of(tilts: Any, turns: Any) -> NDArray[Any]:
    """For each view, the camera's right, up and backward directions as rows."""
    right = np.stack([np.cos(turns), np.sin(turns), 0 * turns], axis=-1)
    up = np.stack(
        [-np.sin(turns) * np.cos(tilts), np.cos(turns) * np.cos(tilts), np.sin(tilts)], axis=-1
    )
    return np.stack([right, up, np.cross(right, up)], axis=-2)


def aspect_of(scene: Any) -> float:
    """The picture's width over its height."""
    render = scene.render
    return render.resolution_x * render.pixel_aspect_x / render.resolution_y / render.pixel_aspect_y
