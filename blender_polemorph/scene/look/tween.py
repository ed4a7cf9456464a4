"""Side by side: the straight tween between the same drawings, with its crossings marked."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import engine
from ...options import Style
from ...summary import plural
from ..blocks.meshes import new_mesh, set_attribute
from ..blocks.nodes import GeometryGroup, add_modifier
from ..morph.keyframes import add_shape_keys
from ..morph.parts import add_part
from ..morph.playback import Playback
from ..morph.plot import Plot
from ..morph.record import Record
from ..morph.timing import Timing
from .coloring import Colors
from .girth import Girth, set_girth
from .materials import ink, painted
from .palette import paint_tree, srgb
from .tubes import add_tubes

_MOST_CROSSINGS = 3000
_MARK = "ff2d3d"


def add_tween(
    obj: Any, plot: Plot, record: Record, style: Style, colors: Colors, girth: Girth
) -> str:
    """Left of the morph and its labels. Returns its title."""
    morph, stops, radius = plot.morph, list(plot.morph.stops), girth.radius
    tween = engine.Morph(morph.tree, morph.keyframes[stops])
    own = Timing(*([frames[stop] for stop in stops] for frames in record.timing))
    mesh = new_mesh("Straight Tween", tween.keyframes[0], tween.edges)
    paint_tree(mesh, colors.vertices, colors.edges)
    set_girth(mesh, plot, girth)
    mesh.materials.append(painted("Tree"))
    part = add_part(obj, mesh.name, mesh, "tween")
    part.visible_shadow = True
    across = morph.keyframes[..., 0]
    leftmost = min([across.min(), *(point[0] for points in record.reaches for point in points)])
    part.location.x = leftmost - across.min() - 1.2 * (np.ptp(across) or np.ptp(morph.keyframes))
    add_shape_keys(part, tween.keyframes, tween.step_names, own, style.ease)
    add_tubes(part, radius)

    frames = np.arange(own.arrivals[0], own.departures[-1] + 1)
    times = np.clip(list(map(Playback(part, frames).time, frames)), 0, tween.steps)
    marks = engine.mark_crossings(tween, times, _MOST_CROSSINGS)
    cloud = new_mesh("Crossings", marks.points)
    set_attribute(cloud, "frame", "FLOAT", frames[marks.samples])
    dots = add_part(obj, cloud.name, cloud, "marks")
    dots.location = part.location
    ink(dots, srgb(_MARK)[0])
    add_modifier(dots, "marks", _mark_group, Radius=1.8 * radius)
    at_least = "at least " * (marks.pairs == _MOST_CROSSINGS)
    return f"Straight tween: {at_least}{plural(marks.pairs, 'crossing')}"


def _mark_group() -> Any:
    """A ball on each point whose frame is about now, so that an instant can be seen."""
    group = GeometryGroup("PoleMorph Marks", "marks")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the marks")
    frame = group.frame()
    balls = group.add(
        "GeometryNodeInstanceOnPoints",
        {
            "Points": group.geometry,
            "Selection": group.math("COMPARE", group.attribute("frame", "FLOAT"), frame, 1.0),
            "Instance": group.add(
                "GeometryNodeMeshIcoSphere", {"Radius": radius, "Subdivisions": 2}
            ),
        },
    )
    return group.finish(group.join(group.add("GeometryNodeRealizeInstances", {"Geometry": balls})))
