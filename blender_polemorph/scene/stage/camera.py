"""Our camera. It rides on an animated rig, so that a user's own adjustments stay as offsets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ...options import Style
from ..blocks.datablocks import add_object, clear_animation, find
from ..look.captions import CAPTION_BAND
from ..look.label_placement import STANDING
from ..morph.keyframes import animate
from ..morph.playback import Playback
from .framing import Shot, camera_path

_LENS, _SENSOR = 70.0, 36.0
_LOOK_AHEAD = 0.7  # seconds
_STARTUP_CAMERA = (7.3589, -6.9258, 4.9583)


def has_own_camera(scene: Any) -> bool:
    """Whether the user has chosen a view. The untouched camera of a new file is no choice."""
    camera = scene.camera
    if not camera or camera == find(scene.objects, "camera"):
        return False
    return not np.allclose(camera.location, _STARTUP_CAMERA, atol=1e-3)


def aim_camera(
    scene: Any,
    collection: Any,
    frames: NDArray[Any],
    cast: Sequence[Playback],
    style: Style,
    padding: NDArray[Any],
) -> Any:
    """Add our camera or aim it anew, unless the user has adjusted it."""
    camera = find(scene.objects, "camera")
    if not camera:
        data = bpy.data.cameras.new("PoleMorph")
        data.lens, data.sensor_width, data.sensor_fit = _LENS, _SENSOR, "HORIZONTAL"
        data.passepartout_alpha = 0.9
        camera = add_object(collection, "PoleMorph Camera", data, "camera")
    elif camera.data.lens != _LENS or not np.allclose(camera.matrix_basis, np.eye(4)):
        return camera
    rig = find(scene.objects, "rig") or add_object(collection, "PoleMorph Rig", None, "rig")
    camera.parent, rig.empty_display_size = rig, 0.01

    def points_at(frame: int) -> NDArray[Any]:
        return np.concatenate([actor.at(frame) for actor in cast if actor.shown(frame)], axis=1)

    render = scene.render
    aspect = (
        render.resolution_y * render.pixel_aspect_y / render.resolution_x / render.pixel_aspect_x
    )
    shot = Shot(
        follow=style.camera != "still",
        orbit=style.camera == "orbit",
        half_view=_SENSOR / 2 / _LENS * np.array([1, aspect]),
        headroom=CAPTION_BAND * (style.guides or style.compare),
        padding=padding,
        elevation=17 if style.guides else STANDING,  # from lower down, the planes' heights show
        ease_frames=max(1, round(_LOOK_AHEAD * render.fps / render.fps_base)),
    )
    locations, rotations = camera_path(frames, points_at, shot)
    clear_animation(rig)
    rig.location, rig.rotation_euler = locations[0], rotations[0]
    for field, values in (("location", locations), ("rotation_euler", rotations)):
        for axis in np.flatnonzero(np.ptp(values, axis=0) > 1e-9).tolist():
            animate(rig, field, np.column_stack([frames, values[:, axis]]), "LINEAR", axis)
    distance = np.linalg.norm(locations[0] - points_at(frames[0]).mean(axis=1))
    camera.data.clip_start, camera.data.clip_end = distance / 100, distance * 100
    return camera
