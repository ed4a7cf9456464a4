"""The Geometry Nodes modifier that gives edges tubes and vertices beads."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bpy.types import Mesh, NodesModifier, NodeSocket, NodeTree, Object

from ... import compat
from ...engine import Radii
from ..blocks.meshes import Array, mesh_of, set_attribute, values_of
from ..blocks.nodes import GeometryGroup, add_modifier, group_for, modifier_of, output, switch_group
from ..blocks.ownership import checksum, is_unchanged, store_checksum
from ..morph.growth import OF_EDGES, OF_VERTICES
from ..morph.record import Record
from .fade import count_fades, faded_color, faded_size
from .painting import COLOR, EDGE_COLOR

_INDEX, IS_VERTEX = "polemorph_index", "polemorph_is_vertex"
THICKNESS, SIZE = "polemorph_thickness", "polemorph_size"  # of edges, and of beads


def set_radii(mesh: Mesh, radii: Radii, is_vertex: Array) -> None:
    set_attribute(mesh, THICKNESS, "FLOAT", np.maximum(radii.edges, 1e-9), "EDGE")
    set_attribute(mesh, SIZE, "FLOAT", np.maximum(radii.beads, 1e-9))
    set_attribute(mesh, IS_VERTEX, "FLOAT", is_vertex)


def radii_on(obj: Object) -> Radii:
    """Read an object's radii. As in the modifier, a share that is missing or 0 counts as 1."""
    mesh, shares = mesh_of(obj), []
    for name, count in ((THICKNESS, len(mesh.edges)), (SIZE, len(mesh.vertices))):
        given = values_of(mesh, name, "FLOAT")
        is_missing = given is None or len(given) != count
        shares.append(np.ones(count) if is_missing else given + (given == 0))
    return Radii(tube_radius(obj) or 0.01, shares[0], shares[1])


def add_tubes(obj: Object, radius: float, is_forced: bool = False) -> None:
    """Add or update the Tubes modifier. The user's settings stay, unless the radius `is_forced`."""
    existing = tubes_of(obj)
    modifier = existing or add_modifier(obj, "tubes", *_group_to_suit(obj))
    suit_tubes(obj)
    count = len(obj.data.vertices)
    inputs = {
        "Radius": radius,
        "Sides": 4 if count > 4000 else 6 if count > 400 else 12,
        "Roundness": 1 if count > 800 else 2 if count > 150 else 3,
    }
    for name in inputs.keys() & set(compat.input_names(modifier)):
        is_ours = not existing or is_unchanged(obj, name, compat.modifier_input(modifier, name))
        if is_ours or (is_forced and name == "Radius"):
            compat.set_modifier_input(modifier, name, inputs[name])
            store_checksum(obj, name, inputs[name])


def suit_tubes(obj: Object) -> None:
    """Give the Tubes modifier, if it is there, the nodes for the mesh's growth and fades."""
    if modifier := tubes_of(obj):
        switch_group(modifier, group_for("tubes", *_group_to_suit(obj)))


def _group_to_suit(obj: Object) -> tuple[Callable[[], NodeTree], str]:
    changes, fades = OF_EDGES[0] in obj.data.attributes, count_fades(mesh_of(obj))
    version = "changing" if changes else "tapered"
    if fades:
        version += f" with {fades} fades"
    return partial(_tube_group, changes, fades), version


def set_bead(obj: Object, bead: Object | None) -> None:
    if (modifier := tubes_of(obj)) and "Bead" in compat.input_names(modifier):
        compat.set_modifier_input(modifier, "Bead", bead)


def tube_setting(obj: Object, name: str) -> Any:
    """Read an input of the Tubes modifier, or None if the user has removed either."""
    modifier = tubes_of(obj)
    is_there = modifier and name in compat.input_names(modifier)
    return compat.modifier_input(modifier, name) if is_there else None


def tube_radius(obj: Object) -> float:
    return float(tube_setting(obj, "Radius") or 0)


def tubes_of(obj: Object) -> NodesModifier | None:
    return modifier_of(obj, "tubes")


def radii_digest(obj: Object, keys: int) -> int:
    """Compute a checksum of all that the gaps between tubes depend on, but their common radius."""
    return checksum(str(keys), *radii_on(obj)[1:3])


def are_apart(obj: Object, record: Record) -> bool:
    """Tell whether it is still known that no tubes or beads touch, unless they share a vertex."""
    radius, digest = record.apart or (0, 0)
    is_plain = 0 < tube_radius(obj) <= 1.001 * radius and not tube_setting(obj, "Bead")
    return is_plain and digest == radii_digest(obj, record.digest)


def _tube_group(changes: bool, fades: int) -> NodeTree:
    """Build the Tubes modifier's nodes. If the tree `changes`, its edges grow and shrink.

    With some `fades`, their colours and thickness change too.
    """
    kind = "Fading " if fades else "Growing " if changes else ""
    group = GeometryGroup(f"PoleMorph {kind}Tubes", "tubes")
    radius = group.input("Radius", "Float", min_value=0.0, description="Of the thickest tubes")
    sides = group.input("Sides", "Int", min_value=3, max_value=64, description="Sides of a tube")
    roundness = group.input(
        "Roundness", "Int", min_value=1, max_value=5, description="Subdivisions of a sphere"
    )
    bead = group.input("Bead", "Object", description="Draw each vertex as this object")
    thickness, size = _share(group, THICKNESS), _share(group, SIZE)
    color = faded_color(group, EDGE_COLOR, fades)
    if fades:
        thickness, size = faded_size(group, thickness), faded_size(group, size)
        now = faded_color(group, COLOR, fades)
        group.geometry = group.stored(group.geometry, COLOR, "FLOAT_COLOR", now)
    tubes = _tubes(group, radius, thickness, color, sides, changes)
    parts = tubes, _beads(group, group.math("MULTIPLY", size, radius), roundness, bead, changes)
    if changes:  # the bare edges would show as wires, absent or not
        group.geometry = group.add(
            "GeometryNodeDeleteGeometry", {0: group.geometry}, domain="EDGE", mode="EDGE_FACE"
        )
    return group.finish(group.join(*parts))


def _tubes(
    group: GeometryGroup,
    radius: NodeSocket,
    share: NodeSocket,
    color: NodeSocket,
    sides: NodeSocket,
    grows: bool,
) -> NodeSocket:
    """Add the nodes that make a tube of each edge."""
    curves = edge_curves(group, group.geometry, grows, color)
    circle = group.add("GeometryNodeCurvePrimitiveCircle", {"Resolution": sides, "Radius": radius})
    inputs = {
        "Curve": group.add("GeometryNodeSetCurveRadius", {"Curve": curves, "Radius": share}),
        "Profile Curve": circle,
        **({"Scale": share} if compat.CURVE_TO_MESH_TAKES_SCALE else {}),
    }
    return group.add("GeometryNodeCurveToMesh", inputs)


def edge_curves(
    group: GeometryGroup, mesh: NodeSocket, grows: bool, color: NodeSocket | None = None
) -> NodeSocket:
    """Add the nodes that make a curve of each edge, as far as it is there now."""
    if grows:
        mesh = group.stored(mesh, _INDEX, "FLOAT", group.add("GeometryNodeInputIndex"))
        is_absent = group.math("LESS_THAN", _grown(group, OF_EDGES), 1e-6)
        mesh = group.add("GeometryNodeDeleteGeometry", {0: mesh, 1: is_absent}, domain="EDGE")
    # One curve for each edge, as a curve that runs through a vertex pinches at sharp bends.
    mesh = group.add("GeometryNodeSplitEdges", {"Mesh": mesh})
    mesh = group.stored(mesh, COLOR, "FLOAT_COLOR", color) if color else mesh
    curves = group.add("GeometryNodeMeshToCurve", {"Mesh": mesh})
    return _trimmed(group, curves) if grows else curves


def _trimmed(group: GeometryGroup, curves: NodeSocket) -> NodeSocket:
    """Add the nodes that cut each edge's curve to its grown share, from its anchored end."""
    _, grown_on, grows_from = group.split(group.attribute(OF_EDGES[0], "FLOAT_VECTOR"))
    _, _, shrinks_to = group.split(group.attribute(OF_EDGES[1], "FLOAT_VECTOR"))
    first_point = group.math("MULTIPLY", group.add("GeometryNodeInputIndex"), 2)
    inputs = {"Index": first_point, "Value": group.attribute(_INDEX, "FLOAT")}
    start = group.add("GeometryNodeFieldAtIndex", inputs, data_type="FLOAT", domain="POINT")
    is_growing = group.math("LESS_THAN", group.frame(), grown_on)
    difference = group.math("SUBTRACT", grows_from, shrinks_to)
    anchor = group.math("MULTIPLY_ADD", is_growing, difference, shrinks_to)
    is_backwards = group.math("SUBTRACT", 1, group.math("COMPARE", start, anchor, 0.4))
    share = _grown(group, OF_EDGES)
    begin = group.math("MULTIPLY", is_backwards, group.math("SUBTRACT", 1, share))
    end = group.math("ADD", begin, share)
    return group.add("GeometryNodeTrimCurve", {"Curve": curves, "Start": begin, "End": end})


def _beads(
    group: GeometryGroup, size: NodeSocket, roundness: NodeSocket, bead: NodeSocket, grows: bool
) -> NodeSocket:
    """Add the nodes that put a sphere, or the user's `bead` object, on each vertex."""
    sphere = group.add("GeometryNodeMeshIcoSphere", {"Radius": 1, "Subdivisions": roundness})
    sphere = group.add("GeometryNodeSetShadeSmooth", {0: sphere})
    shape = output(group.add("GeometryNodeObjectInfo", {"Object": bead}), "Geometry")
    box = group.add("GeometryNodeBoundBox", {0: shape})
    diagonal = group.vector_math("DISTANCE", output(box, "Min"), output(box, "Max"))
    has_shape = group.math("GREATER_THAN", diagonal, 0)
    is_shaped = group.math("MULTIPLY", has_shape, group.attribute(IS_VERTEX, "FLOAT"))
    size = group.math("MULTIPLY", size, _grown(group, OF_VERTICES)) if grows else size
    kinds = [
        (sphere, group.math("SUBTRACT", 1, is_shaped), 1),
        (shape, is_shaped, group.math("DIVIDE", 6, diagonal)),  # larger, so that its form shows
    ]
    beads = []
    for instance, is_chosen, factor in kinds:
        is_drawn = group.math("GREATER_THAN", group.math("MULTIPLY", is_chosen, size), 0)
        inputs = {"Points": group.geometry, "Selection": is_drawn, "Instance": instance}
        inputs["Scale"] = group.math("MULTIPLY", size, factor)
        beads.append(group.add("GeometryNodeInstanceOnPoints", inputs))
    # Real geometry, unlike instances, keeps its colours in every renderer and exporter.
    joined = group.add("GeometryNodeJoinGeometry", {"Geometry": beads})
    return group.add("GeometryNodeRealizeInstances", {"Geometry": joined})


def _share(group: GeometryGroup, name: str) -> NodeSocket:
    """Add the nodes that read an attribute with shares of the radius, as 1 where it is missing."""
    share = group.attribute(name, "FLOAT")
    return group.math("ADD", share, group.math("LESS_THAN", share, 1e-12))


def _grown(group: GeometryGroup, names: tuple[str, str]) -> NodeSocket:
    """Add the nodes that tell how far each edge or vertex has grown now, from 0 to 1."""
    frame, passed = group.frame(), []
    for name in names:
        begin, end, _ = group.split(group.attribute(name, "FLOAT_VECTOR"))
        ramp = group.add("ShaderNodeMapRange", {0: frame, "From Min": begin, "From Max": end})
        is_over = group.math("SUBTRACT", 1, group.math("LESS_THAN", frame, end))
        passed.append(group.math("MAXIMUM", ramp, is_over))
    return group.math("SUBTRACT", *passed)
