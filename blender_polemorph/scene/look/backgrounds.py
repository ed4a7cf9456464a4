"""Which theme can be read against a background that is the user's."""

from dataclasses import replace

import numpy as np
from bpy.types import Scene, World

from ...engine import Style
from ..blocks.nodes import input_value
from ..blocks.ownership import role_of

_LUMINANCE = (0.2126, 0.7152, 0.0722)
_MIDDLE_GREY = 0.18


def readable_style(
    scene: Scene, style: Style, gets_our_sky: bool, size: float, notes: list[str]
) -> Style:
    """Switch a style's theme, with a note, if the morph would be lost against the user's world."""
    is_seen = (scene.camera or style.stage) and not scene.render.film_transparent
    if gets_our_sky or not is_seen or _has_a_floor(scene, size):
        return style
    if (color := plain_color(scene.world)) is None:
        return style
    suited = "light" if np.dot(color, _LUMINANCE) > _MIDDLE_GREY else "dark"
    if suited != style.theme:
        notes.append(
            f"Your world is {suited}, so the morph has the {suited} theme's colours. For the "
            f"{style.theme} theme, change the world's colour or tick Film > Transparent, "
            "and bake again."
        )
    return replace(style, theme=suited)


def plain_color(world: World | None) -> tuple[float, ...] | None:
    """Give the colour that a camera sees of a world, or None if that is more than one."""
    if not world:
        return 0.0, 0.0, 0.0
    tree = world.node_tree
    nodes = [node for node in tree.nodes if node.type != "OUTPUT_WORLD"] if tree else []
    if not nodes or role_of(world) == "sky":
        return world.color[:]
    if [node.type for node in nodes] != ["BACKGROUND"]:
        return None
    color, strength = input_value(nodes[0], "Color"), input_value(nodes[0], "Strength")
    return tuple(strength * channel for channel in color[:3])


def _has_a_floor(scene: Scene, size: float) -> bool:
    """Tell whether a mesh of the user's is large enough to be the background of this `size`."""
    return any(
        obj.type == "MESH"
        and not (role_of(obj) or obj.hide_render)
        and len(obj.data.polygons)
        and np.ptp(obj.bound_box, axis=0).max() * max(map(abs, obj.scale[:])) > size / 2
        for obj in scene.objects
    )
