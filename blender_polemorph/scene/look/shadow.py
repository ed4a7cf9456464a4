"""A drawn shadow, straight down. It shows height in the viewport and in drafts, where real
shadows are slow. Cycles casts its own and does not see this one.

Workbench cannot blur, so it is made of faint bands, one within the other. They widen as an edge
rises, and an edge that rests on the ground has none.
"""

from functools import partial

import numpy as np
from bpy.types import NodeSocket, NodeTree, Object

from ... import compat
from ...engine import Picture
from ..blocks.meshes import new_mesh
from ..blocks.nodes import GeometryGroup, add_modifier
from ..morph.growth import OF_EDGES, set_growth
from ..morph.parts import add_part
from .materials import paint_unlit
from .tubes import edge_curves

_WIDTH, _DEGREE = "polemorph_width", "polemorph_degree"
_MOST_ROUNDED = 150  # vertices; round tips are slow to draw, and lost in a larger shadow
_HALF_TURN = {"Start Angle": -np.pi / 2, "Sweep Angle": np.pi}


def add_shadow(obj: Object, picture: Picture) -> None:
    if picture.shadow_height is None:
        return
    source, bands = picture.mesh, picture.shadow_bands
    mesh = new_mesh("Shadow", source.keyframes[0], source.edges)
    set_growth(mesh, source, picture.timing)
    part = add_part(obj, "Shadow", mesh, "shadow")
    part.visible_camera = part.visible_glossy = False
    reach, opacity = bands[0]
    # The bands of edges that are close together add up.
    first = source.drawings[0]
    length = np.linalg.norm(np.diff(first.points[first.tree.edges], axis=1), axis=2).sum()
    crowding = max(2 * reach * float(length) / source.extent**2, 1)
    paint_unlit(part, picture.theme.shadow, max(opacity / crowding, 0.01))
    grows = OF_EDGES[0] in mesh.attributes
    inputs = {"Floor": picture.shadow_height, "Rest": picture.radii.radius, "Reach": reach}
    inputs["Round"] = float(len(first.points) <= _MOST_ROUNDED)
    build, version = partial(_shadow_group, len(bands), grows), "soft changing" if grows else "soft"
    add_modifier(part, "shadow", build, version, Morph=obj, **inputs)


def _shadow_group(bands: int, grows: bool) -> NodeTree:
    """Build the nodes that lay bands on the floor, straight below the morph's edges."""
    group = GeometryGroup("PoleMorph Growing Shadow" if grows else "PoleMorph Shadow", "shadow")
    morph = group.input("Morph", "Object", description="The baked object to follow")
    floor = group.input("Floor", "Float", description="The height of the shadow")
    rest = group.input("Rest", "Float", description="What is this near the floor has no shadow")
    reach = group.input("Reach", "Float", description="The most that it spreads to either side")
    is_round = group.input("Round", "Float", description="1 for round tips, or 0")
    above = group.vertex_of(morph, group.add("GeometryNodeInputIndex"))
    height = group.math("SUBTRACT", group.split(above)[2], group.math("ADD", floor, rest))
    # As wide as it is far from its edge, it does not part from that as a line of its own.
    spread = group.add("ShaderNodeClamp", {"Value": height, "Max": reach})
    lowered = group.add("ShaderNodeCombineXYZ", {"Z": floor})
    point = group.vector_math("MULTIPLY_ADD", above, (1, 1, 0), lowered)
    mesh = group.set_position(group.stored(group.geometry, _WIDTH, "FLOAT", spread), point)
    shapes = _bands(group, mesh, is_round, bands, grows)
    group.geometry = group.add(
        "GeometryNodeDeleteGeometry", {0: mesh}, domain="EDGE", mode="EDGE_FACE"
    )
    return group.finish(group.join(*shapes))


def _bands(
    group: GeometryGroup, mesh: NodeSocket, is_round: NodeSocket, count: int, grows: bool
) -> list[NodeSocket]:
    """Add the nodes that lay strips along each edge, and half discs around each tip."""
    width = group.attribute(_WIDTH, "FLOAT")
    degree = group.add("GeometryNodeInputMeshVertexNeighbors")
    mesh = group.stored(mesh, _DEGREE, "FLOAT", degree)
    curves = edge_curves(group, mesh, grows)
    curves = group.add("GeometryNodeSetCurveRadius", {"Curve": curves, "Radius": width})
    shares = [(band + 1) / count for band in range(count)]
    across = [
        group.add("GeometryNodeCurvePrimitiveLine", {"Start": (-share, 0, 0), "End": (share, 0, 0)})
        for share in shares
    ]
    inputs = {
        "Curve": curves,
        "Profile Curve": group.add("GeometryNodeJoinGeometry", {"Geometry": across}),
        **({"Scale": width} if compat.CURVE_TO_MESH_TAKES_SCALE else {}),
    }
    strips = group.add("GeometryNodeCurveToMesh", inputs)

    arcs = [
        group.add("GeometryNodeCurveArc", {"Resolution": 7, "Radius": share, **_HALF_TURN})
        for share in shares
    ]
    discs = [group.add("GeometryNodeFillCurve", {0: arc}) for arc in arcs]
    side = group.math("MULTIPLY_ADD", group.add("GeometryNodeSplineParameter"), 2, -1)
    x, y, _ = group.split(group.scaled(group.add("GeometryNodeInputTangent"), side))
    is_tip = group.math("LESS_THAN", group.attribute(_DEGREE, "FLOAT"), 1.01)
    inputs = {
        "Points": curves,
        "Selection": group.math("MULTIPLY", is_tip, is_round),
        "Instance": group.add("GeometryNodeJoinGeometry", {"Geometry": discs}),
        "Rotation": group.add("ShaderNodeCombineXYZ", {"Z": group.math("ARCTAN2", y, x)}),
        "Scale": width,
    }
    tips = group.add("GeometryNodeInstanceOnPoints", inputs)
    return [strips, group.add("GeometryNodeRealizeInstances", {"Geometry": tips})]
