"""From a morph to a finished, self-contained animation in a scene."""

from itertools import chain

import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene
from numpy.typing import ArrayLike

from .. import engine
from ..engine import Style
from ..options import require_type
from ..summary import changes_in_words, most_moved_in_words
from . import styling
from .blocks.datablocks import add_object, all_or_nothing, remove_object
from .blocks.drawings import store_tree
from .blocks.meshes import Array, mesh_of, new_mesh
from .blocks.ownership import role_of
from .blocks.temporary import require_no_render
from .blocks.transforms import world_matrix
from .look.materials import painted
from .look.painting import is_repainted
from .morph.growth import set_growth
from .morph.keyframes import add_shape_keys, keyframes_of
from .morph.parts import leftover_parts, parts_of, remove_leftover_parts, unlink_from
from .morph.record import Record, baked_objects, record_of
from .morph.renewal import remove_or_release
from .morph.stored import store_morph
from .morph.timeline import leftover_markers, remove_leftover_markers, show_on_timelines
from .morph.user_additions import copy_with_user_data, swap_mesh
from .morph.verdict import record_verdict
from .stage.camera import has_user_camera


def bake(
    morph: engine.Morph,
    style: Style | None = None,
    *,
    scene: Scene | None = None,
    target: Object | None = None,
    name: str = "Morph",
) -> Object:
    """Keyframe a `morph` in a `style` on a mesh object with this `name`, and return the object.

    It goes into `scene`, or the current one. `target` is an object baked before, to update in
    place. It keeps all that the user gave it, or a note on its record says what not. It is recorded
    as proved only if the morph has a report.

    >>> bake(engine.plan(*engine.example("random", 20)), Style(camera="still"), name="Oak").name
    'Oak'
    """
    require_type(engine.Morph, morph=morph)
    require_type(Style | None, style=style)
    require_type(Scene | None, scene=scene)
    require_type(Object | None, target=target)
    require_type(str, name=name)
    style, scene = style or Style(), scene or _scene_of(target)
    previous = record_of(target)
    _require_bakeable(morph, scene, target, previous)
    picture = styling.picture_for(scene, target, engine.MorphMesh(morph), style)
    keyframes, timing = picture.mesh.keyframes, picture.timing
    record, old_parts = _new_record(picture.mesh, timing), parts_of(target) if target else []

    with all_or_nothing():  # all that can take long or fail is built first, beside what is there
        mesh, keeps_paint = _mesh(name, picture.mesh, target)
        set_growth(mesh, picture.mesh, timing)
        fresh = add_object(scene.collection, name, mesh, "morph")
        flows = picture.mesh.period or len(timing.markers(morph.step_names)) < morph.steps
        times = picture.times if flows else None
        add_shape_keys(fresh, keyframes, morph.step_names, timing, style.ease, times)
        record.key_names = mesh.shape_keys.key_blocks.keys()
        obj = target or fresh
        styling.add_parts(obj, record, picture)
        styling.style_mesh(mesh, record, picture, keeps_paint)
        if not target:
            styling.fit_tubes(obj, record, picture)

    if previous:
        keys = previous.added_keys(obj.data.shape_keys.key_blocks.keys())
        lost = [f"the shape key {key!r}" for key in keys]
        if is_repainted(mesh_of(obj)) and not keeps_paint:
            lost.append("your paint")
        record.notes += swap_mesh(obj, fresh, lost)
        styling.fit_tubes(obj, record, picture)
    old_captions = styling.replace_parts(obj, record, old_parts)
    record.notes += remove_leftovers(scene)
    if not target:
        _place(scene, obj, record, style)
    show_on_timelines(obj, record, previous)
    record_verdict(obj, record, morph)
    styling.update_stages(scene, obj, record, picture, restores=True)
    styling.finish_look(scene, obj, record, picture, style, old_captions)
    scene.frame_set(scene.frame_start)
    return obj


def remove(scene: Scene, obj: Object) -> list[str]:
    """Delete a morph from the scene, with its parts and markers. Returns notes for the user."""
    require_no_render()
    record, scenes = record_of(obj), obj.users_scene
    unlink_from(scene, obj)
    notes = remove_leftovers(scene)
    if not obj.users_collection:
        notes += [note for part in parts_of(obj) for note in remove_or_release(part)]
        for child in obj.children:  # they stay where they are
            child.matrix_basis, child.parent = world_matrix(child).T.tolist(), None
        remove_object(obj)
    for user in scenes:
        remove_leftover_markers(user, record)
    return notes


def has_leftovers(scene: Scene) -> bool:
    return bool(leftover_parts(scene) or leftover_markers(scene))


def remove_leftovers(scene: Scene) -> list[str]:
    """Remove the parts and markers that deleted morphs have left. Returns notes for the user."""
    remove_leftover_markers(scene)
    return remove_leftover_parts(scene)


def _scene_of(target: Object | None) -> Scene:
    """Pick the scene to bake in: the current one, unless the target is only in others."""
    here, homes = bpy.context.scene, target.users_scene if target else ()
    return homes[0] if homes and here not in homes else here


def _new_record(source: engine.MorphMesh, timing: engine.Timing) -> Record:
    morph = source.morph
    record = Record(
        [],
        *timing,
        notes=list(morph.notes),
        stops=list(morph.stops),
        decomposition=morph.decomposition,
        scales=list(morph.scales.items()),
        captions=list(morph.captions.items()),
        layouts=list(morph.layouts.items()),
        face_on=list(morph.face_on),
        changes=changes_in_words(morph),
        most_moved=most_moved_in_words(morph),
        is_talk=bool(source.talk),
        period=source.period,
        leg_ends=source.leg_ends.tolist() if source.period else [],
    )
    record.name_steps(morph.step_names)
    return record


def _mesh(name: str, source: engine.MorphMesh, target: Object | None) -> tuple[Mesh, bool]:
    """Make the morph's mesh with what the user added to the target's, and tell if it has paint."""
    tree, points = source.morph.tree, source.keyframes[0]
    old = mesh_of(target) if target else None
    mesh = copy_with_user_data(old, tree, points) if old and not source.changing else None
    is_painted = bool(mesh and is_repainted(old) and len(points) == len(old.vertices))
    if not mesh:
        mesh = new_mesh(name, points, source.edges if source.changing else tree.edges)
        if not source.changing:
            store_tree(mesh, tree)
        for material in old.materials if old else [painted("Tree")]:
            mesh.materials.append(material)
    store_morph(mesh, source.morph)
    return mesh, is_painted


def _require_bakeable(
    morph: engine.Morph, scene: Scene, target: Object | None, previous: Record | None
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


def _place(scene: Scene, obj: Object, record: Record, style: Style) -> None:
    """Move a new morph to the right of the others.

    The first moves clear of solid things, such as a new file's cube, unless the user has a camera.
    """

    def world_x(other: Object, points: ArrayLike) -> Array:
        row = world_matrix(other)[0]
        return np.asarray(points) @ row[:3] + row[3]

    def xs_of(other: Object, its_record: Record | None) -> Array:
        """Give the world x of an object's vertices on all keyframes, and of its labels."""
        labels = chain.from_iterable(its_record.reaches if its_record else ())
        return world_x(other, np.vstack([keyframes_of(other).reshape(-1, 3), *labels]))

    tweens = [xs_of(part, None) for part in parts_of(obj) if role_of(part) == "tween"]
    xs = np.concatenate([xs_of(obj, record), *tweens])
    width = float(np.ptp(xs))
    if others := baked_objects(scene):
        rightmost = max(xs_of(other, record_of(other)).max() for other in others)
        obj.location.x = rightmost - xs.min() + 0.15 * width
    elif style.stage and not has_user_camera(scene):
        solids = [o for o in scene.objects if o.type == "MESH" and o.data.polygons]
        spans = [world_x(o, o.bound_box) for o in solids if not (role_of(o) or o.hide_render)]
        in_the_way = [x.max() for x in spans if x.max() > xs.min() and x.min() < xs.max()]
        if in_the_way:
            obj.location.x = max(in_the_way) - xs.min() + 1.2 * width
