"""The ground and the sky. Once they exist, only what is still as we left it is changed."""

import bpy
import numpy as np
from bpy.types import Collection, Object, Scene, World
from numpy.typing import ArrayLike

from ... import compat
from ...engine import THEMES, Style
from ..blocks.datablocks import add_object
from ..blocks.meshes import Array, fetch, mesh_of, new_mesh
from ..blocks.nodes import Nodes, input_value
from ..blocks.ownership import find_role, is_unchanged, role_of, store_checksum, with_role
from ..look.materials import painted
from ..look.painting import COLOR, colors_of, paint, rgba
from ..morph.record import serves_other_morphs

_SKY = 0.52
_GROUND_GAP = 0.05  # of the extent, so that the shadow of a flat drawing is a blur
_STARTUP_GREY = 0.05


def lay_ground(scene: Scene, collection: Collection, points: Array, style: Style) -> None:
    """Add our ground below these points, or move it there unless the user has changed it."""
    size = float(np.ptp(points, axis=0).max()) or 1.0
    corners = 50 * size * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], np.float32)
    ground = find_role(scene.objects, "ground")
    if ground and (ground.type != "MESH" or serves_other_morphs(scene, ground.users_scene)):
        return
    if is_new := not ground:
        mesh = new_mesh("PoleMorph Ground", corners, faces=[[0, 1, 2, 3]])
        mesh.materials.append(painted("Ground"))
        paint(mesh, rgba(THEMES[style.theme].ground))
        ground = add_object(collection, mesh.name, mesh, "ground")
        ground.hide_select, ground.display.show_shadows = True, False
    mesh = mesh_of(ground)
    if mesh.users == 1 and is_unchanged(ground, "place", *_place_of(ground), default=is_new):
        mesh.vertices.foreach_set("co", corners.ravel())
        mesh.update()
        ground.location = (*points.mean(axis=0)[:2], points[:, 2].min() - _GROUND_GAP * size)
        store_checksum(ground, "place", *_place_of(ground))
    paint_ground(scene, style)


def paint_ground(scene: Scene, style: Style) -> None:
    """Give our ground, if there is one, the theme's colour, and show or hide it by the style."""
    ground = find_role(scene.objects, "ground")
    if not ground or ground.type != "MESH" or serves_other_morphs(scene, ground.users_scene):
        return
    if ground.data.users == 1 and _is_theme_color(colors_of(mesh_of(ground), COLOR)):
        paint(mesh_of(ground), rgba(THEMES[style.theme].ground))
        ground.data.update()
    if not is_unchanged(ground, "wanted", style.ground, default=False):
        ground.hide_viewport = ground.hide_render = not style.ground
        store_checksum(ground, "wanted", style.ground)


def will_show(ground: Object, style: Style) -> bool:
    """Tell whether the ground will render. Only a changed style overrules the user's hiding."""
    is_same = is_unchanged(ground, "wanted", style.ground, default=False)
    return not ground.hide_render if is_same else style.ground


def plain_ground(scene: Scene) -> Object | None:
    """Find our ground if it still has our sky's colour, so that a draft can leave it out."""
    ground, world = find_role(scene.objects, "ground"), scene.world
    if not (ground and ground.type == "MESH" and role_of(world) == "sky"):
        return None
    colors = colors_of(mesh_of(ground), COLOR)
    is_plain = colors is not None and np.allclose(colors[:, :3], world.color[:], atol=1e-4)
    return ground if is_plain and not len(ground.modifiers) else None


def paint_sky(scene: Scene, style: Style, first_time: bool) -> None:
    """Give our sky the theme's colour, adding it the `first_time`. Its light stays white."""
    backdrop, world = rgba(THEMES[style.theme].ground), scene.world
    if role_of(world) != "sky" or world.library:
        if first_time and is_unset(world):
            if world:
                world.use_fake_user = True  # or it would be lost on saving
            scene.world = _new_sky(backdrop)
        return
    sharers = [other for other in bpy.data.scenes if other.world == world]
    if serves_other_morphs(scene, sharers) and not np.allclose(world.color[:], backdrop[:3]):
        world = scene.world = world.copy()
    if _is_theme_color(world.color[:]):
        world.color = backdrop[:3]
    for node in world.node_tree.nodes:
        if node.type == "BACKGROUND" and _is_theme_color(input_value(node, "Color")):
            node.inputs["Color"].default_value = backdrop  # type: ignore[attr-defined]


def _new_sky(backdrop: tuple[float, ...]) -> World:
    world = with_role(bpy.data.worlds.new("PoleMorph"), "sky")
    world.color = backdrop[:3]
    nodes = Nodes(compat.node_tree_of(world))
    light = nodes.add("ShaderNodeBackground", {"Color": (1, 1, 1, 1), "Strength": _SKY})
    seen = nodes.add("ShaderNodeBackground", {"Color": backdrop})
    sky = nodes.add("ShaderNodeMixShader", {0: nodes.add("ShaderNodeLightPath"), 1: light, 2: seen})
    nodes.add("ShaderNodeOutputWorld", {"Surface": sky})
    nodes.arrange()
    return world


def is_unset(world: World | None) -> bool:
    """Tell whether there is no world, or only the dark grey one of a new file."""
    if not world:
        return True
    nodes = list(world.node_tree.nodes) if world.node_tree else []
    backgrounds = [node for node in nodes if node.type == "BACKGROUND"]
    colors = [world.color[:], *(input_value(node, "Color")[:3] for node in backgrounds)]
    is_plain = len(nodes) <= 2 and all(input_value(node, "Strength") == 1 for node in backgrounds)
    return is_plain and np.allclose(colors, _STARTUP_GREY, atol=2e-3)


def _is_theme_color(colors: ArrayLike | None) -> bool:
    return colors is not None and any(
        np.allclose(np.array(colors)[..., :3], rgba(theme.ground)[:3], atol=1e-4)
        for theme in THEMES.values()
    )


def _place_of(ground: Object) -> tuple[object, ...]:
    """Give the ground's transform, corners and lack of a parent, for a checksum."""
    return ground.matrix_basis, fetch(ground.data.vertices, "co", 3), ground.parent is None
