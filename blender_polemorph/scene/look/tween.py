"""Side by side: the straight tween between the same drawings."""

from bpy.types import Object

from ...engine import Picture
from ..blocks.meshes import new_mesh
from ..morph.keyframes import add_shape_keys
from ..morph.parts import add_part
from .materials import painted
from .painting import paint_tree
from .tubes import add_tubes, set_radii


def add_tween(obj: Object, picture: Picture) -> None:
    if not (tween := picture.tween):
        return
    morph = tween.morph
    mesh = new_mesh("Straight Tween", morph.keyframes[0], morph.edges)
    paint_tree(mesh, picture.colors.vertices, picture.colors.edges)
    set_radii(mesh, picture.radii, picture.mesh.is_vertex)
    mesh.materials.append(painted("Tree"))
    part = add_part(obj, mesh.name, mesh, "tween")
    part.visible_shadow, part.location.x = True, tween.shift
    add_shape_keys(part, morph.keyframes, morph.step_names, tween.timing, picture.style.ease)
    add_tubes(part, picture.radii.radius)
