"""From where a drawing is best seen. A view is a tilt from straight above, and a turn about z."""

import numpy as np

from ...base.arrays import Floats
from ..style import Style

_FLAT = 0.02  # of the width; a bridge over a crossing leaves a drawing flat


def depth_tilt(style: Style) -> float:
    """Give the tilt that shows depth. From lower down, the heights of the paper's planes show."""
    return float(np.radians(73 if style.guides else 59))


def view_of(points: Floats, style: Style) -> tuple[float, float]:
    """Find the tilt and turn that show a drawing best: face on, if it is flat."""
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


def still_tilt(keyframes: Floats, style: Style, is_face_on: bool) -> float:
    """Find one tilt for a camera that never moves. The last axis of `keyframes` is xyz."""
    if is_face_on:
        return view_of(keyframes[0], style)[0]
    spans = np.ptp(keyframes.reshape(-1, 3), axis=0)
    return depth_tilt(style) * min(float(spans[2] / (0.25 * spans.max() or 1)), 1)


def axes_of(tilts: Floats | float, turns: Floats | float) -> Floats:
    """Give each view the camera's right, up and backward directions as rows."""
    right = np.stack([np.cos(turns), np.sin(turns), 0 * turns], axis=-1)
    up = np.stack(
        [-np.sin(turns) * np.cos(tilts), np.cos(turns) * np.cos(tilts), np.sin(tilts)], axis=-1
    )
    return np.stack([right, up, np.cross(right, up)], axis=-2)
