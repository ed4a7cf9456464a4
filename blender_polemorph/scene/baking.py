"""From a morph to a finished, self-contained animation in a scene."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np

from .. import engine
from ..options import Style
from .blocks.datablocks import (
    add_object,
    all_or_nothing,
    hand_over,
    parts_of,
    remove_object,
    role_of,
)
from .blocks.meshes import tree_mesh
from .look.captions import add_captions
from .look.comparison import add_titles, add_tween
from .look.labels import add_labels, face_labels_to
from .look.materials import painted
from .look.palette import THEMES, paint_tree
from .look.shadow import add_shadow
from .look.teaching import add_guides
from .look.tubes import add_tubes, default_radius, size_spheres
from .morph.keyframes import add_shape_keys
from .morph.playback import keyframes_of, world_matrix
from .morph.proof import note_report
from .morph.record import Record, baked_objects, record_of
from .morph.timeline import add_markers, fit_frame_range, remove_markers
from .morph.timing import schedule
from .stage.camera import has_own_camera
from .stage.setting import set_stage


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
    previous, theme = record_of(target), THEMES[style.theme]
    _require_bakeable(morph, target, previous)
    timing = schedule(morph, scene, style.duration, unhurried=style.guides)
    record = Record(list(morph.step_names), *timing, notes=list(morph.notes))
    paths = engine.decompose(morph.tree, kind=morph.decomposition)
    old_parts = parts_of(target) if target else []

    # All that can take long or fail is built first, beside what is there.
    with all_or_nothing():
        mesh = tree_mesh(name, morph.tree, morph.keyframes[0])
        paint_tree(mesh, morph.tree, paths, style)
        size_spheres(mesh, morph.tree)
        for material in target.data.materials if target else [painted("Tree")]:
            mesh.materials.append(material)
        fresh = add_object(scene.collection, name, mesh, "morph")
        add_shape_keys(fresh, morph.keyframes, morph.step_names, timing, style.ease)
        note_report(record, fresh, morph)
        obj = target or fresh
        radius = style.radius or default_radius(morph, record.clearance or 0)
        add_labels(obj, morph, paths, timing, style)
        if style.stage and style.ground:
            add_shadow(obj, morph, theme, radius)
        if style.guides:
            add_guides(obj, morph, paths, timing, style, radius)
        tween_title = add_tween(obj, morph, paths, timing, style, radius) if style.compare else ""
        add_tubes(obj, radius)

    for part in old_parts:
        remove_object(part)
    if target:
        hand_over(fresh, target)
    else:
        _place(scene, obj, style)
    if previous:
        remove_markers(scene, previous)
    add_markers(scene, record)
    record.store(obj)
    fit_frame_range(scene)
    if style.stage:
        set_stage(scene, style)
    if scene.camera:
        face_labels_to(scene.camera, obj)
        if style.guides:
            add_captions(scene, obj, record, theme)
        if style.compare:
            add_titles(scene, obj, tween_title, record, style)
    scene.frame_set(scene.frame_start)
    return obj


def remove(scene: Any, obj: Any) -> None:
    """A baked object with its labels, guides and markers, which Blender's Delete leaves behind."""
    if record := record_of(obj):
        remove_markers(scene, record)
    for part in (*parts_of(obj), obj):
        remove_object(part)


def _require_bakeable(morph: engine.Morph, target: Any, previous: Record | None) -> None:
    if isinstance(morph, engine.ExactMorph):
        raise engine.InputError("Blender cannot hold an exact morph. Plan it without --exact.")
    if target and (not previous or target.library):
        raise engine.InputError(f"{target.name!r} is not a baked morph. Bake to a new object.")
    if target and target.mode != "OBJECT":
        raise engine.InputError(f"{target.name!r} is being edited. Switch it to Object Mode.")


def _place(scene: Any, obj: Any, style: Style) -> None:
    """To the right of the other morphs. The first also steps clear of solid things in its way,
    such as a new file's cube, unless the user has composed a view.
    """

    def world_x(other: Any, points: Any) -> Any:
        row = world_matrix(other)[0]
        return np.asarray(points) @ row[:3] + row[3]

    cast = [obj, *(part for part in parts_of(obj) if role_of(part) == "tween")]
    own = np.concatenate([world_x(actor, keyframes_of(actor)).ravel() for actor in cast])
    width = float(np.ptp(own))
    if others := baked_objects(scene):
        obj.location.x = (
            max(world_x(o, keyframes_of(o)).max() for o in others) - own.min() + 0.15 * width
        )
    elif style.stage and not has_own_camera(scene):
        solids = [
            o for o in scene.objects if o.type == "MESH" and o.data.polygons and not role_of(o)
        ]
        spans = [world_x(o, o.bound_box) for o in solids if not o.hide_render]
        in_the_way = [x.max() for x in spans if x.max() > own.min() and x.min() < own.max()]
        if in_the_way:
            obj.location.x = max(in_the_way) - own.min() + 1.2 * width
