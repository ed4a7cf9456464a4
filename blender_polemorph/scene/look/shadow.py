"""A drawn shadow, straight down. It shows height in the viewport and in drafts, where real
shadows are slow. Cycles casts its own and does not see this one.
"""

import numpy as np
from bpy.types import NodeTree, Object

from ...engine import Picture
from ..blocks.meshes import new_mesh
from ..blocks.nodes import GeometryGroup, add_modifier
from ..morph.growth import set_growth
from ..morph.parts import add_part
from .materials import paint_unlit
from .painting import paint_tree
from .tubes import add_tubes, set_radii


def add_shadow(obj: Object, picture: Picture) -> None:
    if picture.shadow_height is None:
        return
    source, radii, color = picture.mesh, picture.radii, picture.theme.shadow
    mesh = new_mesh("Shadow", source.keyframes[0], source.edges)
    beads = radii.beads.clip(0, radii.edges.max(initial=1))
    set_radii(mesh, radii._replace(beads=beads), source.is_vertex)
    set_growth(mesh, source, picture.timing)
    paint_tree(mesh, color, np.tile(color, (len(source.edges), 1)))
    part = add_part(obj, "Shadow", mesh, "shadow")
    part.visible_camera = part.visible_glossy = False
    paint_unlit(part, color)
    add_modifier(part, "shadow", _shadow_group, Morph=obj, Floor=picture.shadow_height)
    add_tubes(part, 0.8 * radii.radius, is_rough=True)


def _shadow_group() -> NodeTree:
    """Build the nodes that put each vertex on the floor, straight below the morph's."""
    group = GeometryGroup("PoleMorph Shadow", "shadow")
    morph = group.input("Morph", "Object", description="The baked object to follow")
    floor = group.input("Floor", "Float", description="The height of the shadow")
    above = group.vertex_of(morph, group.add("GeometryNodeInputIndex"))
    lowered = group.add("ShaderNodeCombineXYZ", {"Z": floor})
    point = group.vector_math("MULTIPLY_ADD", above, (1, 1, 0), lowered)
    return group.finish(group.set_position(group.geometry, point))
