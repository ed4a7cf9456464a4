"""Materials. Each reads the mesh's colour attribute, so one serves every theme and morph."""

from __future__ import annotations

from typing import Any

import bpy

from .. import compat
from .datablocks import find, mark
from .nodes import Nodes
from .palette import COLOR


def material(kind: str) -> Any:
    """ "Tree" is glossy, "Ground" is matte, and "Ink" is unlit."""
    existing = find(bpy.data.materials, kind)
    if existing:
        return existing
    made = mark(bpy.data.materials.new(f"PoleMorph {kind}"), kind)
    nodes = Nodes(compat.node_tree_of(made))
    color = nodes.add("ShaderNodeVertexColor", layer_name=COLOR)
    if kind == "Tree":
        shader = nodes.add("ShaderNodeBsdfPrincipled", {"Base Color": color, "Roughness": 0.45})
    else:
        shader = nodes.add(
            "ShaderNodeEmission" if kind == "Ink" else "ShaderNodeBsdfDiffuse", {0: color}
        )
    nodes.add("ShaderNodeOutputMaterial", {"Surface": shader})
    nodes.arrange()
    return made
