"""The teaching view's shapes, as objects that show while they are in use."""

from bpy.types import NodeTree, Object

from ...engine import Picture
from ..blocks.meshes import new_mesh
from ..blocks.nodes import GeometryGroup, add_modifier
from ..morph.keyframes import add_shape_keys, show_between
from ..morph.parts import add_part
from .materials import paint_unlit


def add_guides(obj: Object, picture: Picture) -> None:
    for guide in picture.guides:
        mesh = new_mesh(guide.kind.capitalize(), guide.keyframes[0], guide.edges, guide.quads)
        mesh.polygons.foreach_set("use_smooth", [True] * len(guide.quads))
        part = add_part(obj, mesh.name, mesh, "guide" if guide.is_framed else "cone")
        paint_unlit(part, guide.color, guide.opacity)
        names = picture.mesh.morph.step_names[guide.first_step :]
        add_shape_keys(part, guide.keyframes, names, guide.timing, picture.style.ease)
        show_between(part, guide.timing.departures[0] + 1, guide.timing.departures[-1])
        if guide.radius:
            add_modifier(part, "wires", _wire_group, Radius=guide.radius, Sides=10)


def _wire_group() -> NodeTree:
    """Build the nodes that give a mesh's edges a plain thickness."""
    group = GeometryGroup("PoleMorph Wires", "wires")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the wires")
    sides = group.input("Sides", "Int", min_value=3, description="Sides of a wire")
    circle = group.add("GeometryNodeCurvePrimitiveCircle", {"Resolution": sides, "Radius": radius})
    curves = group.add("GeometryNodeMeshToCurve", {"Mesh": group.geometry})
    wires = group.add("GeometryNodeCurveToMesh", {"Curve": curves, "Profile Curve": circle})
    return group.finish(group.join(wires))
