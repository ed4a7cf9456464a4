"""A Geometry Nodes modifier that gives a mesh's edges a plain thickness."""

from __future__ import annotations

from typing import Any

from ..blocks.nodes import GeometryGroup, add_modifier


def add_wires(obj: Any, radius: float) -> None:
    add_modifier(obj, "wires", _wire_group, Radius=radius, Sides=10)


def _wire_group() -> Any:
    group = GeometryGroup("PoleMorph Wires", "wires")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the wires")
    sides = group.input("Sides", "Int", min_value=3, description="Sides of a wire")
    circle = group.add("GeometryNodeCurvePrimitiveCircle", {"Resolution": sides, "Radius": radius})
    curves = group.add("GeometryNodeMeshToCurve", {"Mesh": group.geometry})
    wires = group.add("GeometryNodeCurveToMesh", {"Curve": curves, "Profile Curve": circle})
    return group.finish(group.join(wires))
