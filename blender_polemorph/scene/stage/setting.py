"""What surrounds the morphs of a scene: camera, lights, ground and sky."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ... import compat
from ...options import Style
from ..blocks.datablocks import add_object, find, mark, parts_of, remove_unused, role_of
from ..blocks.meshes import new_mesh
from ..blocks.nodes import Nodes
from ..look.labels import label_reach
from ..look.materials import painted
from ..look.palette import THEMES, paint, rgba
from ..morph.playback import Playback
from ..morph.record import baked_objects
from .camera import aim_camera, has_own_camera

# Name, rotation, strength and angular size. With the sky, they light the ground to about its
# own colour, so the picture's background is the theme's.
_SUNS = (("Key", (0.45, -0.3, 0.0), 1.45, 0.35), ("Fill", (1.15, 0.0, 0.6), 0.7, 1.0))
_SKY = 0.52
_GROUND_GAP = 0.015  # of the extent, so that tubes and spheres clear it
_FRAMED = ("guide", "tween")  # the parts of a morph that must be in view


def set_stage(scene: Any, style: Style) -> None:
    """Frame and light all morphs. A scene with a camera of the user's keeps it, and its world."""
    frames = np.arange(scene.frame_start, scene.frame_end + 1)
    morphs = baked_objects(scene)
    extras = [part for obj in morphs for part in parts_of(obj) if role_of(part) in _FRAMED]
    cast = [Playback(obj, frames) for obj in morphs + extras]
    corners = [(a.keyframes.min(axis=(0, 2)), a.keyframes.max(axis=(0, 2))) for a in cast]
    points = np.concatenate(corners)
    collection = find(scene.collection.children, "stage")
    if not collection:
        collection = mark(bpy.data.collections.new("PoleMorph Stage"), "stage")
        scene.collection.children.link(collection)
    camera = aim_camera(scene, collection, frames, cast, style, label_reach(morphs))
    if has_own_camera(scene):
        return
    first_time = scene.camera != camera
    scene.camera = camera
    for name, rotation, strength, angle in _SUNS:
        if not find(scene.objects, name):
            light = bpy.data.lights.new(f"PoleMorph {name}", "SUN")
            light.energy, light.angle = strength, angle
            sun = add_object(collection, light.name, light, name)
            sun.rotation_euler, sun.location = rotation, (0, 0, 5 * points[:, 2].max() + 20)
    _lay_ground(scene, collection, points, style)
    if first_time or role_of(scene.world) == "sky":
        _paint_sky(scene, style)
    if first_time:
        scene.view_settings.view_transform = "Standard"  # the others wash out the palette


def look_through_camera(screen: Any) -> None:
    """Show the morph as it will render: from the camera, and in its colours."""
    screen.use_play_properties_editors = True  # or the panel's step would not keep up
    for area in screen.areas:
        if area.type == "VIEW_3D":
            space = area.spaces.active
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


def _lay_ground(scene: Any, collection: Any, points: NDArray[Any], style: Style) -> None:
    size = float(np.ptp(points, axis=0).max()) or 1.0
    corners = 50 * size * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
    mesh = new_mesh("PoleMorph Ground", corners, faces=[[0, 1, 2, 3]])
    paint(mesh, rgba(THEMES[style.theme].ground))
    ground = find(scene.objects, "ground")
    if ground:
        old, ground.data = ground.data, mesh
        mesh.materials.append(old.materials[0] if old.materials else None)
        remove_unused(old)
    else:
        ground = add_object(collection, mesh.name, mesh, "ground")
        ground.hide_select, ground.display.show_shadows = True, False
        mesh.materials.append(painted("Ground"))
    ground.location = (*points.mean(axis=0)[:2], points[:, 2].min() - _GROUND_GAP * size)
    ground.hide_viewport = ground.hide_render = not style.ground


def _paint_sky(scene: Any, style: Style) -> None:
    """The sky lights in white, but shows the camera the theme's colour."""
    if role_of(scene.world) != "sky":
        if scene.world:
            scene.world.use_fake_user = True  # or the user's world would be lost on saving
        scene.world = mark(bpy.data.worlds.new("PoleMorph"), "sky")
    backdrop = rgba(THEMES[style.theme].ground)
    scene.world.color = backdrop[:3]
    nodes = Nodes(compat.node_tree_of(scene.world))
    light = nodes.add("ShaderNodeBackground", {"Color": (1, 1, 1, 1), "Strength": _SKY})
    seen = nodes.add("ShaderNodeBackground", {"Color": backdrop})
    sky = nodes.add("ShaderNodeMixShader", {0: nodes.add("ShaderNodeLightPath"), 1: light, 2: seen})
    nodes.add("ShaderNodeOutputWorld", {"Surface": sky})
    nodes.arrange()
