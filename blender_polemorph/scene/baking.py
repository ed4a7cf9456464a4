"""From a morph to a finished, self-contained animation in a scene."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np

from .. import engine
from ..options import Style
from ..summary import changes_in_words, most_moved_in_words
from .blocks.borrowing import require_no_render
from .blocks.datablocks import add_object, all_or_nothing, remove_object
from .blocks.drawings import tree_mesh
from .blocks.meshes import new_mesh
from .blocks.ownership import role_of
from .blocks.placement import world_matrix
from .dressing import add_parts, dress_mesh, fit_tubes, outfit_for, present, stage, take_over
from .look.materials import painted
from .look.palette import is_repainted
from .morph.additions import carried_over, swap_mesh
from .morph.growth import set_growth
from .morph.keyframes import add_shape_keys, foreign_keys
from .morph.parts import (
    leftover_parts,
    parts_of,
    remove_parts,
    sweep_parts,
    unlink_from,
)
from .morph.playback import keyframes_of
from .morph.plot import Plot, period_for, store_morph
from .morph.record import Record, baked_objects, record_of
from .morph.timeline import (
    leftover_markers,
    show_on_timelines,
    sweep_markers,
)
from .morph.timing import Timing, frame_rate, motions_of, schedule, times_on_frames
from .morph.verdict import record_verdict
from .stage.camera import has_own_camera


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
    plot = Plot(morph, period_for(morph))
    record = _record(plot, timing)
    outfit, old_parts = outfit_for(scene, plot, style, record), parts_of(target) if target else []

    seconds = (timing.departures[-1] - timing.arrivals[0]) / frame_rate(scene)
    if style.duration and seconds > 1.1 * style.duration:
        record.look_notes.append(f"It takes {seconds:.3g} seconds, as each step needs two frames.")

    with all_or_nothing():  # all that can take long or fail is built first, beside what is there
        mesh, has_own_paint = _mesh(name, plot, target)
        dress_mesh(mesh, plot, record, outfit, has_own_paint)
        set_growth(mesh, plot, timing)
        fresh = add_object(scene.collection, name, mesh, "morph")
        flows = plot.period or len(motions_of(morph.step_names)) < morph.steps
        times = times_on_frames(morph, timing, style.ease) if flows else None
        add_shape_keys(fresh, plot.keyframes, morph.step_names, timing, style.ease, times)
        obj = target or fresh
        tween_title = add_parts(scene, obj, mesh, plot, record, outfit)
        if not target:
            fit_tubes(obj, record, outfit)

    if previous:
        lost = [f"the shape key {name!r}" for name in foreign_keys(obj)]
        lost += ["your paint"] * (is_repainted(obj.data) and not has_own_paint)
        record.notes += swap_mesh(obj, fresh, lost)
        fit_tubes(obj, record, outfit)
    old_captions = take_over(obj, record, old_parts, set())
    record.notes += sweep(scene)
    if not target:
        _place(scene, obj, record, style)
    show_on_timelines(obj, record, previous)
    record_verdict(obj, record, morph)
    stage(scene, obj, record, outfit.style, restores=True)
    present(scene, obj, record, outfit, tween_title, old_captions)
    scene.frame_set(scene.frame_start)
    return obj


def remove(scene: Any, obj: Any) -> list[str]:
    """Delete a morph from the scene, with its parts and markers. Returns notes for the user."""
    require_no_render()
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


def _record(plot: Plot, timing: Timing) -> Record:
    morph = plot.morph
    return Record(
        list(morph.step_names),
        *timing,
        notes=list(morph.notes),
        stops=list(morph.stops),
        decomposition=morph.decomposition,
        scales=list(morph.scales.items()),
        captions=list(morph.captions.items()),
        face_on=list(morph.face_on),
        changes=changes_in_words(morph),
        most_moved=most_moved_in_words(morph),
        period=plot.period,
        leg_ends=plot.ends.tolist() if plot.period else [],
    )


def _mesh(name: str, plot: Plot, target: Any) -> tuple[Any, bool]:
    """With what the user gave the target's, if it is of the same tree; and whether with paint."""
    tree, points = plot.morph.tree, plot.keyframes[0]
    mesh = target and not plot.changing and carried_over(target.data, tree, points)
    is_painted = mesh and is_repainted(target.data) and len(points) == len(target.data.vertices)
    if not mesh:
        mesh = (
            new_mesh(name, points, plot.edges) if plot.changing else tree_mesh(name, tree, points)
        )
        for material in target.data.materials if target else [painted("Tree")]:
            mesh.materials.append(material)
    store_morph(mesh, plot.morph)
    return mesh, bool(is_painted)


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


def _place(scene: Any, obj: Any, record: Record, style: Style) -> None:
    """To the right of the other morphs. The first also steps clear of solid things in its way,
    such as a new file's cube, unless the user has composed a view.
    """

    def world_x(other: Any, points: Any) -> Any:
        row = world_matrix(other)[0]
        return np.asarray(points) @ row[:3] + row[3]

    def reach_of(other: Any, own: Record | None) -> Any:
        labels = np.reshape([p for points in (own.reaches if own else ()) for p in points], (-1, 3))
        return world_x(other, np.concatenate([keyframes_of(other).reshape(-1, 3), labels]))

    cast = [obj, *(part for part in parts_of(obj) if role_of(part) == "tween")]
    own = np.concatenate([reach_of(actor, record if actor == obj else None) for actor in cast])
    width = float(np.ptp(own))
    if others := baked_objects(scene):
        rightmost = max(reach_of(other, record_of(other)).max() for other in others)
        obj.location.x = rightmost - own.min() + 0.15 * width
    elif style.stage and not has_own_camera(scene):
        solids = [
            o for o in scene.objects if o.type == "MESH" and o.data.polygons and not role_of(o)
        ]
        spans = [world_x(o, o.bound_box) for o in solids if not o.hide_render]
        in_the_way = [x.max() for x in spans if x.max() > own.min() and x.min() < own.max()]
        if in_the_way:
            obj.location.x = max(in_the_way) - own.min() + 1.2 * width
