"""A camera that holds every keyframe, and so every frame, of the scene's morphs."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from .datablocks import add_object, clear_animation, find
from .keyframes import animate

_ELEVATION = np.radians(33)
_LENS, _SENSOR = 70.0, 36.0
_FILL = 0.93  # of the picture's width and height
_PLACED = "polemorph_placed"
_STARTUP_CAMERA = (7.3589, -6.9258, 4.9583)

# The camera's right, up and backward directions, as rows.
VIEW = np.array(
    [
        [1, 0, 0],
        [0, np.sin(_ELEVATION), np.cos(_ELEVATION)],
        [0, -np.cos(_ELEVATION), np.sin(_ELEVATION)],
    ]
)


def has_own_camera(scene: Any) -> bool:
    """Whether the user has chosen a view. The untouched camera of a new file is no choice."""
    camera = scene.camera
    if not camera or camera == find(scene.objects, "camera"):
        return False
    return not np.allclose(camera.location, _STARTUP_CAMERA, atol=1e-3)


def frame_points(scene: Any, collection: Any, points: NDArray[Any], orbit: bool) -> Any:
    """Add our camera or aim it anew, unless the user has moved it."""
    camera = find(scene.objects, "camera")
    if not camera:
        camera = add_object(
            collection, "PoleMorph Camera", bpy.data.cameras.new("PoleMorph"), "camera"
        )
    elif not np.allclose(_pose(camera), camera.get(_PLACED, 0), atol=1e-4):
        return camera
    pivot = find(scene.objects, "pivot") or add_object(collection, "PoleMorph Orbit", None, "pivot")
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    pivot.location, pivot.rotation_euler, pivot.empty_display_size = centre, (0, 0, 0), 0.01
    clear_animation(pivot)
    points = points - centre
    if orbit:
        turn = [(scene.frame_start, 0.0), (scene.frame_end, 2 * np.pi)]
        animate(pivot, "rotation_euler", turn, "SINE", index=2)
        points = _swept_around_z(points)

    camera.parent = pivot
    camera.location = _viewpoint(points, aspect(scene))
    camera.rotation_euler = (np.pi / 2 - _ELEVATION, 0, 0)
    data, distance = camera.data, camera.location.length
    data.lens, data.sensor_width, data.sensor_fit = _LENS, _SENSOR, "HORIZONTAL"
    data.clip_start, data.clip_end, data.passepartout_alpha = distance / 100, distance * 100, 0.9
    camera[_PLACED] = _pose(camera)
    return camera


def aspect(scene: Any) -> float:
    render = scene.render
    return render.resolution_y * render.pixel_aspect_y / render.resolution_x / render.pixel_aspect_x


def _pose(camera: Any) -> list[float]:
    return [*camera.location, *camera.rotation_euler, camera.data.lens]


def _viewpoint(points: NDArray[Any], height: float) -> NDArray[Any]:
    """Push the four sides of the view inward until each touches a point."""
    seen = points @ VIEW.T
    slopes = _FILL * _SENSOR / 2 / _LENS * np.array([1, height])
    plus, minus = ((side * seen[:, :2] / slopes + seen[:, 2:]).max(axis=0) for side in (1, -1))
    distance = max(((plus + minus) / 2).max(), seen[:, 2].max() + 0.3 * np.ptp(seen)) or 10.0
    return np.append(slopes * (plus - minus) / 2, distance) @ VIEW


def _swept_around_z(points: NDArray[Any], bands: int = 32) -> NDArray[Any]:
    """Points on circles that enclose all that the orbit brings into view."""
    low, band = points[:, 2].min(), np.ptp(points[:, 2]) / bands or 1.0
    radii = np.zeros(bands + 2)
    below = ((points[:, 2] - low) / band).astype(int)
    for level in (below, np.minimum(below + 1, below.max())):
        np.maximum.at(radii, level, np.hypot(points[:, 0], points[:, 1]))
    levels = np.arange(below.max() + 1)
    ring = np.outer(radii[levels], np.exp(2j * np.pi * np.arange(48) / 48))
    heights = np.repeat(low + band * levels, 48)
    return np.column_stack([ring.real.ravel(), ring.imag.ravel(), heights])
