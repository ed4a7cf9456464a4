"""A drawn shadow, straight down. It shows height in the viewport and in drafts, where real
shadows are slow. Cycles casts its own and does not see this one.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...summary import own_count
from ..blocks.meshes import new_mesh, set_attribute
from ..blocks.nodes import GeometryGroup, add_modifier
from ..morph.growth import set_growth
from ..morph.parts import add_part
from ..morph.plot import Plot
from ..morph.timing import Timing
from .girth import Girth, set_girth
from .materials import ink
from .palette import EDGE_COLOR, Theme, paint, rgba, srgb
from .tubes import add_tubes

_MOST_VERTICES = 3000  # a larger tree's shadow is only a smudge


def add_shadow(obj: Any, plot: Plot, timing: Timing, theme: Theme, girth: Girth) -> None:
    # Far below a flat drawing, a shadow would look like a second tree.
    lowest = float(plot.keyframes[..., 2].min())
    is_grounded = max(rest.points[:, 2].max() for rest in plot.rests) - lowest < 0.05 * plot.extent
    # Seen from the front, it would only double the lines of a clade that turns.
    if plot.is_face_on or not is_grounded or own_count(plot.rests[0].tree) > _MOST_VERTICES:
        return
    mesh, color = new_mesh("Shadow", plot.keyframes[0], plot.edges), rgba(theme.shadow)
    set_girth(mesh, plot, girth._replace(beads=girth.beads.clip(0, girth.edges.max(initial=1))))
    set_growth(mesh, plot, timing)
    paint(mesh, color)
    set_attribute(mesh, EDGE_COLOR, "FLOAT_COLOR", np.tile(color, (len(plot.edges), 1)), "EDGE")
    part = add_part(obj, "Shadow", mesh, "shadow")
    part.visible_camera = part.visible_glossy = False
    ink(part, srgb(theme.shadow)[0])
    add_modifier(part, "shadow", _shadow_group, Morph=obj, Floor=lowest - 0.7 * girth.radius)
    add_tubes(part, 0.8 * girth.radius, is_rough=True)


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
