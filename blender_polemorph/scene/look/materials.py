"""Materials, made once and shared."""

from collections.abc import Callable

import bpy
from bpy.types import Material, NodeSocket, Object

from ... import compat
from ..blocks.meshes import Array
from ..blocks.nodes import Nodes, output
from ..blocks.ownership import find_role, with_role
from .painting import COLOR, linear

OPACITY = "polemorph_opacity"


def painted(kind: str) -> Material:
    """Give the material of this `kind`, which takes its colour from the mesh.

    "Tree" is glossy, "Ground" is matte, and "Ink" is unlit, as is "Fading Ink".
    """

    def shader(nodes: Nodes) -> NodeSocket:
        color = nodes.add("ShaderNodeVertexColor", layer_name=COLOR)
        if kind.endswith("Ink"):
            return _unlit(nodes, color, 1.0, kind != "Ink")
        if kind == "Ground":
            return nodes.add("ShaderNodeBsdfDiffuse", {"Color": color})
        return nodes.add("ShaderNodeBsdfPrincipled", {"Base Color": color, "Roughness": 0.45})

    material = _material(kind, shader)
    if kind.endswith("Ink"):
        material.blend_method = "OPAQUE" if kind == "Ink" else "HASHED"
        compat.cast_no_light(material)
    return material


def paint_unlit(obj: Object, srgb: Array, opacity: float = 1.0, fades: bool = False) -> None:
    """Give an object one unlit colour. One that `fades` has its opacity in an attribute."""
    color = (*linear(srgb)[:3].tolist(), opacity)
    code = bytes(round(255 * channel) for channel in (*srgb, opacity)).hex()
    role = f"Ink {code} fading" if fades else f"Ink {code}"
    material = _material(role, lambda nodes: _unlit(nodes, color, opacity, fades))
    material.blend_method = "BLEND" if opacity < 1 or fades else "OPAQUE"
    compat.cast_no_light(material)
    obj.data.materials.append(material)
    obj.color = material.diffuse_color = color  # Workbench reads one or the other, by version


def _unlit(nodes: Nodes, color: object, opacity: float, fades: bool) -> NodeSocket:
    glow = nodes.add("ShaderNodeEmission", {"Color": color})
    clear = nodes.add("ShaderNodeBsdfTransparent")
    faded = fades and output(nodes.add("ShaderNodeAttribute", attribute_name=OPACITY), 2)
    return nodes.add("ShaderNodeMixShader", {0: faded or opacity, 1: clear, 2: glow})


def _material(role: str, shader: Callable[[Nodes], NodeSocket]) -> Material:
    """Find our material of this role, or make it with this shader."""
    if not (material := find_role(bpy.data.materials, role)):
        material = with_role(bpy.data.materials.new(f"PoleMorph {role}"), role)
        nodes = Nodes(compat.node_tree_of(material))
        nodes.add("ShaderNodeOutputMaterial", {"Surface": shader(nodes)})
        nodes.arrange()
    return material
