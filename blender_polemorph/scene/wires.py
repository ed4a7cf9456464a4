"""A Geometry Nodes modifier that gives a mesh's edges a plain thickness."""

from __future__ import annotations

from typing import Any

import bpy

from .. import compat
from .datablocks import find
from .nodes import GeometryGroup


def add_wires(obj: Any, radius: float) -> None:
    modifier = obj.modifiers.new("Wires", "NODES")
    modifier.node_group = find(bpy.data.node_groups, "wires") or _wire_group()
    compat.set_modifier_input(modifier, "Radius", radius)


def _wire_group() -> Any:
    group = GeometryGroup("PoleMorph Wires", "wires")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the wires")
    circle = group.add("GeometryNodeCurvePrimitiveCircle", {"Resolution": 10, "Radius": radius})
    curves = group.add("GeometryNodeMeshToCurve", {"Mesh": group.geometry})
    wires = group.add("GeometryNodeCurveToMesh", {"Curve": curves, "Profile Curve": circle})
    return group.finish(group.join(wires))
