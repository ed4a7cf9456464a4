"""Side by side: the straight tween between the same drawings, with its crossings marked."""

from bpy.types import NodeTree, Object

from ...engine import Picture
from ..blocks.meshes import new_mesh, set_attribute
from ..blocks.nodes import GeometryGroup, add_modifier
from ..morph.keyframes import add_shape_keys
from ..morph.parts import add_part
from .materials import paint_unlit, painted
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

    cloud = new_mesh("Crossings", tween.marks)
    set_attribute(cloud, "frame", "FLOAT", tween.mark_frames)
    dots = add_part(obj, cloud.name, cloud, "marks")
    dots.location = part.location
    paint_unlit(dots, tween.mark_color)
    add_modifier(dots, "marks", _mark_group, Radius=tween.mark_radius)


def _mark_group() -> NodeTree:
    """Build the nodes that put a ball on each crossing whose frame is within one of now."""
    group = GeometryGroup("PoleMorph Marks", "marks")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the marks")
    frame = group.frame()
    is_now = group.math("COMPARE", group.attribute("frame", "FLOAT"), frame, 1.0)
    ball = group.add("GeometryNodeMeshIcoSphere", {"Radius": radius, "Subdivisions": 2})
    inputs = {"Points": group.geometry, "Selection": is_now, "Instance": ball}
    balls = group.add("GeometryNodeInstanceOnPoints", inputs)
    return group.finish(group.join(group.add("GeometryNodeRealizeInstances", {"Geometry": balls})))
