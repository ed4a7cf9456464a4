"""What surrounds the morphs of a scene: camera, lights, ground and sky."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Object, Scene, Screen, SpaceView3D, SunLight

from ... import compat
from ...engine import Labels, Style
from ..blocks.datablocks import add_object
from ..blocks.ownership import find_role, role_of, with_role
from ..look.playback import playback_of
from ..morph.parts import is_framed, parts_of
from ..morph.record import baked_objects, record_of
from ..text.labels import labels_of
from .backdrop import is_unset, lay_ground, paint_ground, paint_sky, will_show
from .camera import aspect_of, has_user_camera, place_camera

# Name, rotation, strength and angular size. With the sky, they light the ground to about its
# unlit colour, so the picture's background is the theme's. They are broad, as a sharp shadow would
# look like a second tree.
_SUNS = (("Key", (0.45, -0.3, 0.0), 1.45, 1.0), ("Fill", (1.15, 0.0, 0.6), 0.7, 1.0))
WRONG_ASPECT = "The picture has another shape than the morph was fitted to, so it may be cropped."


def morphs_to_refit(scene: Scene, size: tuple[int, int] | None = None) -> list[Object]:
    """List the morphs that were fitted to another aspect ratio than the scene's, or `size`'s."""
    aspect = aspect_of(scene)
    if size:
        aspect *= size[0] / size[1] * scene.render.resolution_y / scene.render.resolution_x
    fitted = ((obj, getattr(record_of(obj), "aspect", None)) for obj in baked_objects(scene))
    return [obj for obj, old in fitted if old and abs(old / aspect - 1) > 0.02]


def gets_our_sky(scene: Scene, style: Style, restores: bool) -> bool:
    """Tell whether the background will be the theme's, once `set_stage` has run."""
    is_staged = style.stage and not has_user_camera(scene)
    is_first = is_staged and role_of(scene.camera) != "camera"
    if ground := find_role(scene.objects, "ground"):
        has_ground = will_show(ground, style)
    else:
        has_ground = is_staged and style.ground and (restores or is_first)
    return has_ground or role_of(scene.world) == "sky" or (is_first and is_unset(scene.world))


def set_stage(
    scene: Scene, style: Style, restores: bool, labels: Mapping[Object, Labels | None]
) -> None:
    """Frame and light all morphs. A scene with a camera of the user's keeps it, and its world.

    Only if it `restores` do lights and a ground come back that the user has deleted. A morph gets
    room for its entry in `labels`, or else for the labels that it has.
    """
    morphs = baked_objects(scene)
    if not style.stage or has_user_camera(scene):  # what we made earlier still follows the theme
        paint_ground(scene, style)
        paint_sky(scene, style, first_time=False)
    if not style.stage:
        return
    # Whatever the scene's range is now, it may be widened again.
    spans = [curve.range()[:] for obj in morphs for curve in compat.fcurves(obj.data.shape_keys)]
    spans += [hold for record in map(record_of, morphs) if record for hold in record.holds]
    ends = np.ravel([(scene.frame_start, scene.frame_end), *spans]).round().astype(int)
    frames = np.arange(ends.min(), ends.max() + 1)
    extras = [part for obj in morphs for part in parts_of(obj) if is_framed(part)]
    playbacks = [
        replace(playback_of(obj, frames), labels=labels.get(obj) or labels_of(obj))
        for obj in morphs
    ]
    playbacks += [playback_of(obj, frames) for obj in extras]
    corners = [(p.world.min(axis=(0, 2)), p.world.max(axis=(0, 2))) for p in playbacks]
    points = np.concatenate(corners)
    collection = find_role(scene.collection.children_recursive, "stage")
    if not collection:
        collection = with_role(bpy.data.collections.new("PoleMorph Stage"), "stage")
        scene.collection.children.link(collection)
    first_time = role_of(scene.camera) != "camera"
    camera = place_camera(scene, collection, playbacks, style)
    if has_user_camera(scene):
        return
    scene.camera = camera
    for name, rotation, strength, angle in _SUNS:
        if (restores or first_time) and not find_role(scene.objects, name):
            light = cast(SunLight, bpy.data.lights.new(f"PoleMorph {name}", "SUN"))
            light.energy, light.angle = strength, angle
            sun = add_object(collection, light.name, light, name)
            sun.rotation_euler, sun.location = rotation, (0, 0, 5 * points[:, 2].max() + 20)
    if restores or first_time or find_role(scene.objects, "ground"):
        lay_ground(scene, collection, points, style)
    paint_sky(scene, style, first_time)
    view: Any = scene.view_settings  # the stubs lack the names of its choices
    if first_time and view.view_transform == compat.STARTUP_VIEW and view.look == "None":
        view.view_transform = "Standard"  # the others wash out the palette


def look_through_camera(screen: Screen) -> None:
    """Set a screen's viewports to show the morph as it will render: by camera, and in colour."""
    screen.use_play_properties_editors = True  # or the panel's step would not keep up
    for area in screen.areas:
        if area.type == "VIEW_3D":
            space = cast(SpaceView3D, area.spaces.active)
            shading, overlay = space.shading, space.overlay
            shading.color_type, shading.show_object_outline = "VERTEX", False
            if shading.type == "SOLID" and shading.light == "STUDIO":
                shading.studio_light = "paint.sl"
            overlay.show_relationship_lines = overlay.show_floor = False
            overlay.show_axis_x = overlay.show_axis_y = False
            if space.region_3d:
                space.region_3d.view_perspective = "CAMERA"
                space.region_3d.view_camera_zoom = 14
                space.region_3d.view_camera_offset = (0.045, 0)  # clear of the sidebar
