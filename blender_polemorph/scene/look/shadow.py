"""A drawn shadow, straight down. It shows height in the viewport and in drafts, where real
shadows are slow. Cycles casts its own and does not see this one.
"""

from __future__ import annotations

from typing import Any

from ... import engine
from ...summary import own_count
from ..blocks.meshes import new_mesh
from ..blocks.nodes import GeometryGroup, add_modifier
from ..morph.parts import add_part
from .materials import ink
from .palette import Theme, srgb
from .wires import add_wires

_MOST_VERTICES = 3000  # a larger tree's shadow is only a smudge


def add_shadow(obj: Any, morph: engine.Morph, theme: Theme, radius: float) -> None:
    # Far below a flat drawing, a shadow would look like a second tree.
    is_grounded = morph.keyframes[[0, -1], :, 2].max() - morph.keyframes[..., 2].min() < 10 * radius
    if is_grounded and own_count(morph.tree) <= _MOST_VERTICES:
        part = add_part(
            obj, "Shadow", new_mesh("Shadow", morph.keyframes[0], morph.edges), "shadow"
        )
        part.visible_camera = part.visible_glossy = False
        ink(part, srgb(theme.shadow)[0])
        floor = float(morph.keyframes[..., 2].min()) - 1.5 * radius
        add_modifier(part, "shadow", _shadow_group, Morph=obj, Floor=floor)
        add_wires(part, 0.9 * radius, sides=4)


def _shadow_group() -> Any:
    group = GeometryGroup("PoleMorph Shadow", "shadow")
    morph = group.input("Morph", "Object", description="The baked object to follow")
    floor = group.input("Floor", "Float", description="The height of the shadow")
    above = group.vertex_of(morph, group.add("GeometryNodeInputIndex"))
    lowered = group.add("ShaderNodeCombineXYZ", {"Z": floor})
    point = group.vector_math("MULTIPLY_ADD", above, (1, 1, 0), lowered)
    return group.finish(
        group.add("GeometryNodeSetPosition", {"Geometry": group.geometry, "Position": point})
    )
