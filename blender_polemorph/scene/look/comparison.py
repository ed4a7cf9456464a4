"""Side by side: the straight tween between the same drawings, with its crossings marked."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import engine
from ...options import Style
from ...summary import plural
from ..blocks.meshes import new_mesh, set_attribute
from ..blocks.nodes import GeometryGroup, add_modifier, output
from ..morph.keyframes import add_shape_keys
from ..morph.parts import add_part, parts_of
from ..morph.playback import Playback
from ..morph.renewal import reword
from ..morph.timing import Timing
from ..morph.verdict import Verdict
from .captions import on_screen
from .materials import ink, painted
from .palette import THEMES, paint_tree, srgb
from .tubes import add_tubes, size_spheres

_MOST_CROSSINGS = 3000
_MARK = "ff2d3d"
_TITLES = {
    "proved": "PoleMorph: no crossings",
    "tight": "PoleMorph: no crossings, but tight",
    "crossing": "PoleMorph: edges cross",
    "void": "PoleMorph: not proved",
    "unverified": "PoleMorph",
}


def add_tween(
    obj: Any, morph: engine.Morph, paths: Any, timing: Timing, style: Style, radius: float
) -> str:
    """Left of the morph. Returns its title."""
    stops = list(morph.stops)
    tween = engine.Morph(morph.tree, morph.keyframes[stops])
    own = Timing(*([frames[stop] for stop in stops] for frames in timing))
    mesh = new_mesh("Straight Tween", tween.keyframes[0], tween.edges)
    paint_tree(mesh, morph.tree, paths, style)
    size_spheres(mesh, morph.tree)
    mesh.materials.append(painted("Tree"))
    part = add_part(obj, mesh.name, mesh, "tween")
    part.visible_shadow = True
    part.location.x = -1.2 * (np.ptp(morph.keyframes[..., 0]) or np.ptp(morph.keyframes))
    add_shape_keys(part, tween.keyframes, tween.step_names, own, style.ease)
    add_tubes(part, radius)

    frames = np.arange(own.arrivals[0], own.departures[-1] + 1)
    times = Playback(part, frames).times.clip(0, tween.steps)
    marks = engine.mark_crossings(tween, times, _MOST_CROSSINGS)
    cloud = new_mesh("Crossings", marks.points)
    set_attribute(cloud, "frame", "FLOAT", frames[marks.samples])
    dots = add_part(obj, cloud.name, cloud, "marks")
    dots.location = part.location
    ink(dots, srgb(_MARK)[0])
    add_modifier(dots, "marks", _mark_group, Radius=2.4 * radius)
    at_least = "at least " * (marks.pairs == _MOST_CROSSINGS)
    return f"Straight tween: {at_least}{plural(marks.pairs, 'crossing')}"


def add_titles(scene: Any, obj: Any, tween_title: str, verdict: Verdict, style: Style) -> None:
    height = 0.04 if style.guides else 0.9  # the step's caption has the top then
    for slot, title, across in (
        ("rival", tween_title, 0.26),
        ("verdict", title_for(verdict), 0.74),
    ):
        on_screen(scene, obj, slot, title, 0.05, height, srgb(THEMES[style.theme].ink)[0], across)


def title_for(verdict: Verdict) -> str:
    return _TITLES["tight" if verdict.tight else verdict.state]


def titles_of(obj: Any) -> list[Any]:
    """The captions that state the verdict. One that the user has reworded is theirs."""
    captions = (part for part in parts_of(obj) if part.type == "FONT")
    return [part for part in captions if part.data.body in _TITLES.values()]


def retitle(obj: Any, verdict: Verdict) -> None:
    for title in titles_of(obj):
        reword(title, title_for(verdict))


def _mark_group() -> Any:
    """A ball on each point whose frame is about now, so that an instant can be seen."""
    group = GeometryGroup("PoleMorph Marks", "marks")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the marks")
    frame = output(group.add("GeometryNodeInputSceneTime"), "Frame")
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
