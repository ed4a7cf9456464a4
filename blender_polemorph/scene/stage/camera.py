"""Our camera. It is the child of an animated rig, so the user's adjustments stay as offsets."""

from itertools import product
from typing import cast

import bpy
import numpy as np
from bpy.types import Camera, Collection, Object, Scene

from ... import compat, engine
from ..blocks.datablocks import add_object, clear_animation, remove_object
from ..blocks.meshes import fetch
from ..blocks.ownership import find_role, is_unchanged, role_of, store_checksum
from ..morph.keyframes import animate
from ..morph.record import serves_other_morphs
from ..morph.timeline import frame_rate

_LENS, _SENSOR = 70.0, 36.0  # the view that `engine.aim_camera` frames
_STARTUP_POSE = (7.3589, -6.9258, 4.9583, 1.1093, 0.0, 0.8149)


def aspect_of(scene: Scene) -> float:
    """Give the width of the scene's picture over its height."""
    render = scene.render
    return render.resolution_x * render.pixel_aspect_x / render.resolution_y / render.pixel_aspect_y


def has_user_camera(scene: Scene) -> bool:
    """Tell whether the user has chosen a view. The untouched camera of a new file is no choice."""
    camera = scene.camera
    if not camera or camera == _our_camera(scene):
        return False
    pose = camera.location[:] + camera.rotation_euler[:]
    is_bound = any(marker.camera for marker in scene.timeline_markers)
    is_as_new = _is_plain(camera, lens=50) and not (camera.parent or camera.data.dof.use_dof)
    return is_bound or not (is_as_new and np.allclose(pose, _STARTUP_POSE, atol=1e-3))


def _our_camera(scene: Scene) -> Object | None:
    """Find our camera, preferring one directly in the scene's collection, as in a copied scene."""
    return find_role(scene.collection.objects, "camera") or find_role(scene.objects, "camera")


def _is_plain(camera: Object, lens: float) -> bool:
    """Tell whether a camera is a perspective one with this lens, unshifted and not animated."""
    data = camera.data
    return (
        camera.type == "CAMERA"
        and (data.type, data.lens, data.shift_x, data.shift_y, data.sensor_width)
        == ("PERSP", lens, 0, 0, _SENSOR)
        and not (len(camera.constraints) or compat.fcurves(camera) or compat.fcurves(data))
    )


def _is_adjusted(camera: Object) -> bool:
    """Tell whether the user has changed our camera or its rig."""
    rig = camera.parent
    if role_of(rig) != "rig" or rig.parent or len(rig.constraints):
        return True
    is_in_place = np.allclose(np.array(camera.matrix_basis), np.eye(4))
    return not (is_in_place and _is_plain(camera, _LENS) and is_unchanged(rig, "path", *_path(rig)))


def _path(rig: Object) -> list[object]:
    """List the keys of a rig's transform, and the values that have none, for a checksum."""
    curves = compat.fcurves(rig)
    keyed = {(curve.data_path, curve.array_index) for curve in curves}
    fields = product(("location", "rotation_euler", "scale"), range(3))
    fixed = [getattr(rig, field)[axis] for field, axis in fields if (field, axis) not in keyed]
    return [fixed, *(fetch(curve.keyframe_points, "co", 2) for curve in curves)]


def place_camera(
    scene: Scene, collection: Collection, playbacks: list[engine.Playback], style: engine.Style
) -> Object:
    """Add our camera or aim it anew at the playbacks, unless the user has adjusted it."""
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
    path = engine.aim_camera(playbacks, style, frame_rate(scene), aspect_of(scene))
    rig, locations, rotations = camera.parent, path.matrices[:, :3, 3], path.angles
    clear_animation(rig)
    rig.location, rig.rotation_euler = locations[0], rotations[0]
    for field, values in (("location", locations), ("rotation_euler", rotations)):
        for axis in np.flatnonzero(np.ptp(values, axis=0) > 1e-9).tolist():
            animate(rig, field, np.column_stack([path.frames, values[:, axis]]), "LINEAR", axis)
    store_checksum(rig, "path", *_path(rig))
    data = cast(Camera, camera.data)
    if is_unchanged(data, "clipping", data.clip_start, data.clip_end):
        data.clip_start, data.clip_end = path.distance / 100, path.distance * 100
        store_checksum(data, "clipping", data.clip_start, data.clip_end)
    return camera
