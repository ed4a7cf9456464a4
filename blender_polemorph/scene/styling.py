"""Turning a picture into a baked object's look: all that can change without new shape keys."""

import json
from collections.abc import Set
from dataclasses import asdict, fields, replace
from functools import partial
from itertools import takewhile

import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene

from .. import engine
from ..engine import Picture, Style
from ..options import require_type
from .blocks.datablocks import all_or_nothing
from .blocks.meshes import mesh_of
from .blocks.temporary import require_no_render
from .blocks.transforms import scene_of, world_matrix
from .look.backgrounds import readable_style
from .look.fade import count_fades, set_fades
from .look.painting import is_repainted, paint_tree
from .look.shadow import add_shadow
from .look.tubes import (
    add_tubes,
    radii_digest,
    radii_on,
    set_bead,
    set_radii,
    suit_tubes,
    tube_setting,
)
from .look.tween import add_tween
from .marks import add_mark
from .morph.parts import finish_parts, leave_out, parts_of, renew_parts, slot_of
from .morph.proof import digest_of
from .morph.record import Record, baked_objects, record_of
from .morph.stored import morph_mesh_of
from .morph.timeline import frame_rate
from .morph.verdict import verdict_on
from .stage.backdrop import paint_ground, paint_sky
from .stage.camera import aspect_of
from .stage.setup import gets_our_sky, set_stage
from .text.captions import add_captions, faults_in_captions, title_for
from .text.glyphs import faults_in, measure
from .text.labels import add_labels, show_labels_to

_STYLE = "polemorph_style"  # on the object: the last one that was asked for


def picture_for(
    scene: Scene,
    obj: Object | None,
    mesh: engine.MorphMesh,
    wanted: Style,
    *,
    restores: bool = True,
    timing: engine.Timing | None = None,
    radii: engine.Radii | None = None,
) -> Picture:
    """Have the engine present a morph to suit a scene, without changing anything in the file.

    The theme differs from the `wanted` one if the user's world needs that. `obj` is the morph's
    object, if it has one yet. `restores` is as for `set_stage`.
    """
    require_no_render()
    notes: list[str] = []
    style = readable_style(scene, wanted, gets_our_sky(scene, wanted, restores), mesh.extent, notes)
    bead: Object | None = bpy.data.objects.get(style.bead)
    if style.bead and not (bead and bead.type in ("MESH", "CURVE", "FONT") and not record_of(bead)):
        raise engine.InputError(
            f"The vertices cannot be drawn as {style.bead!r}. Name a mesh or curve of your own."
        )
    earlier = map(record_of, takewhile(lambda other: other != obj, baked_objects(scene)))
    top, foot = np.max([(0, 0), *(other.bands for other in earlier if other)], axis=0).tolist()
    picture = engine.present(
        mesh,
        style,
        fps=frame_rate(scene),
        aspect=aspect_of(scene),
        first_frame=scene.frame_start,
        measure=partial(measure, font=style.font),
        matrix=world_matrix(obj) if obj else None,
        bands=(top, foot),
        timing=timing,
        radii=radii,
    )
    if picture.captions or any(mark.texts for mark in picture.marks):
        measure(["H"], "caption", style.font)  # an unreadable font must fail before any change
    faults = faults_in(list(picture.labels.texts), style.font) if picture.labels else []
    return replace(picture, notes=[*notes, *picture.notes, *faults])


def add_parts(obj: Object, record: Record, picture: Picture) -> None:
    """Add a picture's labels, shadow, tween and marks, beside old ones."""
    record.aspect, record.bands = picture.aspect, picture.bands
    record.look_notes = list(picture.notes)
    record.reaches = [bounds.tolist() for bounds in picture.label_bounds]
    add_labels(obj, picture)
    add_shadow(obj, picture)
    add_tween(obj, picture)
    for mark in picture.marks:
        add_mark(obj, mark, picture.style.font)


def style_mesh(mesh: Mesh, record: Record, picture: Picture, keep_paint: bool) -> None:
    """Give the morph's mesh the picture's colours and radii."""
    if keep_paint:
        note = "Your own paint was kept. Remove the attribute 'Color' to get ours again."
        record.look_notes.append(note)
    else:
        paint_tree(mesh, picture.colors.vertices, picture.colors.edges)
    set_fades(mesh, picture, keep_paint)
    set_radii(mesh, picture.radii, picture.mesh.is_vertex)


def fit_tubes(obj: Object, record: Record, picture: Picture) -> None:
    """Set the Tubes modifier to the picture's radius, and record whether the tubes stay apart."""
    radii = picture.radii
    add_tubes(obj, radii.radius, is_forced=bool(picture.style.radius))
    record.apart = [radii.radius, radii_digest(obj, digest_of(obj))] if radii.is_apart else None


def replace_parts(
    obj: Object, record: Record, old_parts: list[Object], deleted: Set[str] = frozenset()
) -> list[Object]:
    """Replace old parts by what `add_parts` made, except in the slots that the user `deleted`.

    Returns the old captions, whose successors wait for the camera.
    """
    captions = [part for part in old_parts if part.type == "FONT"]
    record.parts = leave_out(obj, deleted)
    record.notes += renew_parts(obj, [part for part in old_parts if part not in captions])
    return captions


def update_stages(
    scene: Scene, obj: Object, record: Record, picture: Picture, restores: bool
) -> None:
    """Set the scene's stage, and pass the theme on to the morphs that share its ground and sky."""
    style = picture.style
    record.store(obj)
    set_stage(scene, style, restores, {obj: picture.labels})
    for home in obj.users_scene:
        if home != scene:  # the morph's text shows there too
            paint_ground(home, style)
            paint_sky(home, style, first_time=False)
        is_shared = gets_our_sky(home, replace(style, stage=False), restores=False)
        for other in baked_objects(home) if is_shared else ():
            if other != obj and (old := style_of(other)) and old.theme != style.theme:
                try:
                    _restyle(home, other, replace(old, theme=style.theme), with_stage=False)
                except engine.InputError as error:
                    record.look_notes.append(f"{other.name!r} keeps the {old.theme} theme. {error}")


def finish_look(
    scene: Scene,
    obj: Object,
    record: Record,
    picture: Picture,
    wanted: Style,
    old_captions: list[Object],
    deleted: Set[str] = frozenset(),
) -> None:
    """Add captions and fade labels for the scene's camera, then store the record and the style."""
    style = picture.style
    if style.bead or ((before := style_of(obj)) and before.bead):  # else it is the user's choice
        set_bead(obj, bpy.data.objects.get(style.bead))
    if scene.camera and scene.camera.type == "CAMERA":
        for morph in baked_objects(scene) if style.stage else [obj]:
            show_labels_to(scene, morph)
        title = title_for(verdict_on(obj, record)) if picture.tween else ""
        add_captions(scene, obj, picture, title, old_captions)
        record.look_notes += faults_in_captions(picture)
    record.parts = sorted({*record.parts, *leave_out(obj, deleted)})
    record.notes += renew_parts(obj, old_captions)
    record.store(obj)
    obj[_STYLE] = json.dumps(asdict(wanted))
    finish_parts(obj)


def style_of(obj: Object) -> Style | None:
    """Read the style that a morph was last given. Those of the first release have none."""
    try:
        stored = json.loads(obj[_STYLE])
        bead = stored.get("bead") and tube_setting(obj, "Bead")  # under its name of today
        stored["bead"] = bead.name if bead else ""
        for name in ("radius", "duration"):  # earlier releases took 0 for "as suits"
            stored[name] = stored.get(name) or None
        return Style(**{f.name: stored[f.name] for f in fields(Style) if f.name in stored})
    except (KeyError, TypeError, ValueError, AttributeError):
        return None


def restyle(obj: Object, style: Style, *, scene: Scene | None = None) -> None:
    """Give a baked `obj` another `style`. Its keys, their timing and its proof stay as they are.

    The camera and the captions are fitted in `scene`, or else in the first that shows it.

    >>> restyle(bake(engine.plan(*engine.example("random", 20))), Style(theme="light"))
    """
    require_type(Object, obj=obj)
    require_type(Style, style=style)
    require_type(Scene | None, scene=scene)
    _restyle(scene or scene_of(obj), obj, style, with_stage=True)


def _restyle(scene: Scene, obj: Object, style: Style, with_stage: bool) -> None:
    """Restyle a morph, and `with_stage` also the scene's stage and the morphs that share it."""
    record, before = record_of(obj), style_of(obj)
    if not (record and before and obj.users_scene) or obj.library or obj.mode != "OBJECT":
        raise engine.InputError(
            f"The look of {obj.name!r} cannot change by itself, as it is linked, being edited, or "
            "not baked by this version. Bake it again."
        )
    mesh = morph_mesh_of(obj, record)
    if verdict_on(obj, record).state == "proved" and not record.tight:
        mesh.morph.report = engine.Report(None, record.of_keys["clearance"] or float("inf"), 0)
    is_resized = (style.radius, style.real_radii) != (before.radius, before.real_radii)
    restores = style.stage > before.stage or style.ground > before.ground
    radii, timing = None if is_resized else radii_on(obj), record.timing
    picture = picture_for(scene, obj, mesh, style, restores=restores, timing=timing, radii=radii)
    old_parts = parts_of(obj)
    deleted = set(record.parts) - set(map(slot_of, old_parts))
    with all_or_nothing():
        add_parts(obj, record, picture)
    if obj.data.users > 1 + obj.data.use_fake_user:  # a linked duplicate keeps its look
        obj.data = obj.data.copy()
    fades = count_fades(mesh_of(obj))
    style_mesh(mesh_of(obj), record, picture, is_repainted(mesh_of(obj)))
    obj.data.update()
    if is_resized:
        fit_tubes(obj, record, picture)
    elif count_fades(mesh_of(obj)) != fades:
        suit_tubes(obj)
    old_captions = replace_parts(obj, record, old_parts, deleted)
    if with_stage:
        update_stages(scene, obj, record, picture, restores)
    finish_look(scene, obj, record, picture, style, old_captions, deleted)
