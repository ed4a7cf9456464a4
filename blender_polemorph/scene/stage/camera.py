"""Our camera. It rides on an animated rig, so that a user's own adjustments stay as offsets."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ... import compat
from ...options import Style
from ..blocks.datablocks import add_object, clear_animation, remove_object
from ..blocks.meshes import fetch
from ..blocks.ownership import find, is_as_left, role_of, seal
from ..blocks.placement import world_matrix
from ..look.views import aspect_of
from ..morph.keyframes import animate
from ..morph.playback import Playback
from ..morph.record import record_of, serves_other_morphs
from ..morph.timing import frame_rate
from .framing import Shot, camera_path
from .tilting import views_of

_LENS, _SENSOR = 70.0, 36.0
_LOOK_AHEAD = 0.7  # seconds
_STARTUP_POSE = (7.3589, -6.9258, 4.9583, 1.1093, 0.0, 0.8149)


def has_own_camera(scene: Any) -> bool:
    """Whether the user has chosen a view. The untouched camera of a new file is no choice."""
    camera = scene.camera
    if not camera or camera == _our_camera(scene):
        return False
    pose = (*camera.location, *camera.rotation_euler)
    is_bound = any(marker.camera for marker in scene.timeline_markers)
    is_as_new = _is_plain(camera, lens=50) and not (camera.parent or camera.data.dof.use_dof)
    return is_bound or not (is_as_new and np.allclose(pose, _STARTUP_POSE, atol=1e-3))


def _our_camera(scene: Any) -> Any:
    """A scene that was copied from another has one of its own, directly in its collection."""
    return find(scene.collection.objects, "camera") or find(scene.objects, "camera")


def _is_plain(camera: Any, lens: float) -> bool:
    data = camera.data
    return (
        camera.type == "CAMERA"
        and (data.type, data.lens, data.shift_x, data.shift_y, data.sensor_width)
        == ("PERSP", lens, 0, 0, _SENSOR)
        and not (len(camera.constraints) or compat.fcurves(camera) or compat.fcurves(data))
    )


def _is_adjusted(camera: Any) -> bool:
    rig = camera.parent
    if role_of(rig) != "rig" or rig.parent or len(rig.constraints):
        return True
    is_in_place = np.allclose(camera.matrix_basis, np.eye(4))
    return not (is_in_place and _is_plain(camera, _LENS) and is_as_left(rig, "path", *_path(rig)))


def _path(rig: Any) -> list[Any]:
    """Its keys, and the values that have none."""
    curves = compat.fcurves(rig)
    keyed = {(curve.data_path, curve.array_index) for curve in curves}
    fields = product(("location", "rotation_euler", "scale"), range(3))
    fixed = [getattr(rig, field)[axis] for field, axis in fields if (field, axis) not in keyed]
    return [fixed, *(fetch(curve.keyframe_points, "co", 2) for curve in curves)]


def aim_camera(
    scene: Any,
    collection: Any,
    frames: NDArray[Any],
    cast: Sequence[Playback],
    style: Style,
    morphs: Sequence[Any],
) -> Any:
    """Add our camera or aim it anew, unless the user has adjusted it. `morphs` lead the `cast`."""
    camera = _our_camera(scene)
    if camera and _is_adjusted(camera):
        return camera
    if not camera or serves_other_morphs(scene, camera.users_scene):
        home = scene.collection if camera else collection
        if camera in home.objects.values():
            home.objects.unlink(camera)
        if scene.camera == camera:
            scene.camera = None
        data = bpy.data.cameras.new("PoleMorph")
        data.lens, data.sensor_width, data.sensor_fit = _LENS, _SENSOR, "HORIZONTAL"
        data.passepartout_alpha = 0.9
        for idle in [o for o in home.objects if role_of(o) == "rig" and not o.children]:
            remove_object(idle)  # its camera was deleted
        rig = add_object(home, "PoleMorph Rig", None, "rig")
        rig.empty_display_size = 0.01
        camera = add_object(home, "PoleMorph Camera", data, "camera", parent=rig)
    rig = camera.parent

    is_shown = np.array([actor.is_shown for actor in cast]).T

    def points_at(frame: int) -> NDArray[Any]:
        shown = np.flatnonzero(is_shown[frame - frames[0]]).tolist() or [0]
        return np.concatenate([cast[index].framed(frame) for index in shown], axis=1)

    shot = _shot(scene, frames, morphs, cast, style)
    locations = camera_path(frames, points_at, shot)
    rotations = np.column_stack([shot.tilts, 0 * shot.tilts, shot.turns])
    clear_animation(rig)
    rig.location, rig.rotation_euler = locations[0], rotations[0]
    for field, values in (("location", locations), ("rotation_euler", rotations)):
        for axis in np.flatnonzero(np.ptp(values, axis=0) > 1e-9).tolist():
            animate(rig, field, np.column_stack([frames, values[:, axis]]), "LINEAR", axis)
    seal(rig, "path", *_path(rig))
    distance = np.linalg.norm(locations[0] - points_at(frames[0]).mean(axis=1))
    data = camera.data
    if is_as_left(data, "clipping", data.clip_start, data.clip_end):
        data.clip_start, data.clip_end = distance / 100, distance * 100
        seal(data, "clipping", data.clip_start, data.clip_end)
    return camera


def _shot(
    scene: Any, frames: NDArray[Any], morphs: Sequence[Any], cast: Sequence[Playback], style: Style
) -> Shot:
    rate, views, reaches = frame_rate(scene), [], []
    bands, is_held = np.zeros(2), np.ones(len(frames), dtype=bool)
    for obj, playback in zip(morphs, cast):
        record, matrix = record_of(obj), world_matrix(obj)
        assert record
        views.append(views_of(obj, record, playback, frames, style, rate))
        corners = (
            np.reshape(own, (-1, 3)) @ matrix[:3, :3].T + matrix[:3, 3] for own in record.reaches
        )
        reaches.append([(*hold, own) for hold, own in zip(record.holds, corners)])
        bands = np.maximum(bands, record.bands)
        for (_, leaves), (arrives, _) in pairwise(record.holds):
            is_held[np.searchsorted(frames, leaves + 1) : np.searchsorted(frames, arrives)] = False
    return Shot(
        follow=style.camera != "still",
        half_view=_SENSOR / 2 / _LENS * np.array([1, 1 / aspect_of(scene)]),
        bands=(bands[0], bands[1]),
        ease_frames=max(1, round(_LOOK_AHEAD * rate)),
        tilts=np.max(views, axis=0)[0],
        turns=views[0][1],
        is_held=is_held,
        reaches=reaches,
    )
