"""From a morph to a finished, self-contained animation in a scene."""

from __future__ import annotations

import math
from typing import Any

import bpy
import numpy as np

from .. import engine
from ..options import Style
from .captions import add_captions
from .datablocks import add_object, all_or_nothing, parts_of, remove_object, remove_unused
from .keyframes import add_shape_keys
from .materials import painted
from .meshes import tree_mesh
from .palette import THEMES, paint_tree, vertex_colors
from .playback import keyframes_of, world_matrix
from .record import Record, baked_objects, record_of
from .stage import set_stage
from .teaching import add_guides
from .timing import schedule
from .tubes import add_tubes, default_radius, size_spheres

_LAST_END = "polemorph_frame_end"
_STARTUP_END = 250


def bake(
    morph: engine.Morph,
    style: Style | None = None,
    *,
    scene: Any = None,
    target: Any = None,
    name: str = "Morph",
) -> Any:
    """Keyframe a morph on a mesh object, and return that.

    `target` is an object baked before, to update in place: it keeps its name, placement,
    materials and modifiers. The object is recorded as proved only if the morph has a report.
    """
    style, scene = style or Style(), scene or bpy.context.scene
    previous = record_of(target)
    if isinstance(morph, engine.ExactMorph):
        raise engine.InputError("Blender cannot hold an exact morph. Plan it without --exact.")
    if target and not previous:
        raise engine.InputError(f"{target.name!r} is not a baked morph. Bake to a new object.")
    if target and target.mode != "OBJECT":
        raise engine.InputError(f"{target.name!r} is being edited. Switch it to Object Mode.")
    timing = schedule(morph, scene, style.duration, unhurried=style.guides)
    record = Record(list(morph.step_names), *timing, notes=list(morph.notes))
    if morph.report and morph.report.crossing_free:
        clearance = morph.report.clearance
        record.proved, record.tight = True, morph.report.tight
        record.clearance = clearance if math.isfinite(clearance) else None

    with all_or_nothing():
        mesh = tree_mesh(name, morph.tree, morph.keyframes[0])
        paint_tree(mesh, morph.tree, vertex_colors(morph, THEMES[style.theme], style.color_by))
        size_spheres(mesh, morph.tree)
        for kept in target.data.materials if target else [painted("Tree")]:
            mesh.materials.append(kept)
        obj = add_object(scene.collection, name, mesh, "morph")
        add_shape_keys(obj, morph.keyframes, morph.step_names, timing, style.ease)
        radius = style.radius or default_radius(morph, record.clearance or 0)
        add_tubes(target or obj, radius)
    # The new mesh is complete, and only now takes the old one's place.
    if target:
        bpy.data.objects.remove(obj)
        obj, old, target.data = target, target.data, mesh
        remove_unused(old)
    else:
        _place_beside_others(scene, obj)
    for part in parts_of(obj):
        remove_object(part)
    if style.guides:
        add_guides(obj, morph, timing, style, radius)
    _replace_markers(scene, record, previous)
    record.store(obj)
    _fit_frame_range(scene)
    if style.stage:
        set_stage(scene, style)
    if style.guides and scene.camera:
        add_captions(scene, obj, record, THEMES[style.theme])
    scene.frame_set(scene.frame_start)
    return obj


def _place_beside_others(scene: Any, obj: Any) -> None:
    def world_x(other: Any) -> Any:
        row = world_matrix(other)[0]
        return keyframes_of(other) @ row[:3] + row[3]

    if others := baked_objects(scene):
        own = world_x(obj)
        obj.location.x = max(world_x(o).max() for o in others) - own.min() + 0.15 * np.ptp(own)


def _replace_markers(scene: Any, record: Record, previous: Record | None) -> None:
    """Ours are those that still have the name and frame we gave them."""
    ours = [tuple(marker) for marker in previous.markers] if previous else []
    for marker in list(scene.timeline_markers):
        if (marker.name, marker.frame) in ours:
            ours.remove((marker.name, marker.frame))
            scene.timeline_markers.remove(marker)
    for name, frame in zip(record.step_names, record.departures):
        marker = scene.timeline_markers.new(name, frame=frame)
        marker.select = False
        record.markers.append((marker.name, frame))


def _fit_frame_range(scene: Any) -> None:
    """End with the longest morph, but never cut a range that the user has set."""
    last = max(record.departures[-1] for record in map(record_of, baked_objects(scene)) if record)
    if scene.frame_end < last or scene.frame_end == scene.get(_LAST_END, _STARTUP_END):
        scene.frame_end = scene[_LAST_END] = last
