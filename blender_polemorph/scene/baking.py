"""From a morph to a finished, self-contained animation in a scene."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np

from .. import engine
from ..options import Style
from .blocks.datablocks import add_object, all_or_nothing, remove_object
from .blocks.drawings import tree_mesh
from .blocks.ownership import role_of
from .blocks.placement import world_matrix
from .look.captions import add_captions
from .look.comparison import add_titles, add_tween
from .look.labels import add_labels, face_labels_to
from .look.materials import painted
from .look.palette import THEMES, is_repainted, paint_tree
from .look.rulers import add_rulers
from .look.shadow import add_shadow
from .look.teaching import add_guides
from .look.tubes import add_tubes, default_radius, size_spheres
from .morph.additions import carried_over, swap_mesh
from .morph.keyframes import add_shape_keys, foreign_keys
from .morph.parts import (
    close_edition,
    leftover_parts,
    parts_of,
    remove_parts,
    renew_parts,
    sweep_parts,
    unlink_from,
)
from .morph.playback import keyframes_of
from .morph.record import Record, baked_objects, record_of
from .morph.timeline import (
    leftover_markers,
    show_on_timelines,
    sweep_markers,
)
from .morph.timing import motions_of, schedule, times_on_frames
from .morph.verdict import record_verdict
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

    `target` is an object baked before, to update in place. It keeps all that the user gave it,
    or a note on its record says what not. It is recorded as proved only if the morph has a report.
    """
    style, scene = style or Style(), scene or _scene_of(target)
    previous = record_of(target)
    _require_bakeable(morph, scene, target, previous)
    timing = schedule(morph, scene, style.duration, style.guides, style.ease)
    record = Record(list(morph.step_names), *timing, notes=list(morph.notes))
    clearance = morph.report.clearance if morph.report else 0
    radius = style.radius or default_radius(morph, clearance if np.isfinite(clearance) else 0)
    old_parts = parts_of(target) if target else []

    with all_or_nothing():  # all that can take long or fail is built first, beside what is there
        paths = engine.decompose(morph.tree, kind=morph.decomposition)
        mesh = _mesh(name, morph, paths, style, target, record.notes)
        fresh = add_object(scene.collection, name, mesh, "morph")
        flows = len(motions_of(morph.step_names)) < morph.steps
        times = times_on_frames(morph, timing, style.ease) if flows else None
        add_shape_keys(fresh, morph.keyframes, morph.step_names, timing, style.ease, times)
        obj = target or fresh
        add_labels(obj, morph, paths, timing, style)
        add_rulers(obj, morph, timing, THEMES[style.theme])
        if style.stage and style.ground:
            add_shadow(obj, morph, THEMES[style.theme], radius)
        if style.guides:
            add_guides(obj, morph, paths, timing, style, radius)
        tween_title = add_tween(obj, morph, paths, timing, style, radius) if style.compare else ""
        add_tubes(obj, radius, insist=bool(style.radius))

    if previous:
        lost = [f"the shape key {name!r}" for name in foreign_keys(obj)]
        lost += ["your paint"] * (is_repainted(obj.data) and not is_repainted(mesh))
        record.notes += swap_mesh(obj, fresh, lost)
    old_captions = [part for part in old_parts if part.type == "FONT"]  # they need the camera
    record.notes += renew_parts(obj, [part for part in old_parts if part.type != "FONT"])
    record.notes += sweep(scene)
    if not target:
        _place(scene, obj, style)
    show_on_timelines(obj, record, previous)
    verdict = record_verdict(obj, record, morph)
    if style.stage:
        set_stage(scene, style)
    if scene.camera and scene.camera.type == "CAMERA":
        face_labels_to(scene.camera, obj)
        if style.guides:
            add_captions(scene, obj, record, THEMES[style.theme])
        if style.compare:
            add_titles(scene, obj, tween_title, verdict, style)
    record.notes += renew_parts(obj, old_captions)
    record.store(obj)
    close_edition(obj)
    scene.frame_set(scene.frame_start)
    return obj


def remove(scene: Any, obj: Any) -> list[str]:
    """Delete a morph from the scene, with its parts and markers. Returns notes for the user."""
    record, scenes = record_of(obj), obj.users_scene
    unlink_from(scene, obj)
    notes = sweep(scene)
    if not obj.users_collection:
        notes += remove_parts(obj)
        for child in obj.children:  # they stay where they are
            child.matrix_basis, child.parent = world_matrix(child).T, None
        remove_object(obj)
    for user in scenes:
        sweep_markers(user, record)
    return notes


def has_leftovers(scene: Any) -> bool:
    return bool(leftover_parts(scene) or leftover_markers(scene))


def sweep(scene: Any) -> list[str]:
    """Take away what deleted morphs have left. Returns notes for the user."""
    sweep_markers(scene)
    return sweep_parts(scene)


def _scene_of(target: Any) -> Any:
    here, homes = bpy.context.scene, target.users_scene if target else ()
    return homes[0] if homes and here not in homes else here


def _mesh(
    name: str, morph: engine.Morph, paths: Any, style: Style, target: Any, notes: list[str]
) -> Any:
    mesh = target and carried_over(target.data, morph.tree, morph.keyframes[0])
    if mesh and is_repainted(target.data) and len(mesh.vertices) == len(target.data.vertices):
        notes.append("Your own paint was kept. Remove the attribute 'Color' to get ours again.")
    else:
        if not mesh:
            mesh = tree_mesh(name, morph.tree, morph.keyframes[0])
            for material in target.data.materials if target else [painted("Tree")]:
                mesh.materials.append(material)
        paint_tree(mesh, morph.tree, paths, style)
    size_spheres(mesh, morph.tree)
    return mesh


def _require_bakeable(
    morph: engine.Morph, scene: Any, target: Any, previous: Record | None
) -> None:
    if isinstance(morph, engine.ExactMorph):
        raise engine.InputError("Blender cannot hold an exact morph. Plan it without --exact.")
    if not target:
        return
    if not previous:
        raise engine.InputError(f"{target.name!r} is not a baked morph. Bake to a new object.")
    if target.library or target.override_library:
        raise engine.InputError(f"{target.name!r} is linked from another file. Bake a new object.")
    if scene not in target.users_scene:
        raise engine.InputError(f"{target.name!r} is not in {scene.name!r}. Bake to a new object.")
    if target.mode != "OBJECT":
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
