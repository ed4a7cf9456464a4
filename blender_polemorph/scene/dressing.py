"""A baked object's look: all that can change without planning or keyframing again."""

from __future__ import annotations

import json
from collections.abc import Set
from dataclasses import asdict, fields, replace
from itertools import takewhile
from typing import Any, NamedTuple

import bpy
import numpy as np

from .. import engine
from ..options import Style
from .blocks.borrowing import require_no_render
from .blocks.datablocks import all_or_nothing
from .look.backgrounds import readable
from .look.coloring import Colors, colors_for
from .look.girth import Girth, girth_of, girth_on, set_girth
from .look.palette import THEMES, is_repainted, paint_tree
from .look.shadow import add_shadow
from .look.teaching import add_guides
from .look.tubes import add_tubes, girth_digest, set_bead, tube_radius, tube_setting
from .look.tween import add_tween
from .look.views import aspect_of
from .morph.parts import close_edition, leave_out, parts_of, renew_parts, slot_of
from .morph.plot import Plot, plot_of
from .morph.proof import digest_of
from .morph.record import Record, baked_objects, record_of
from .morph.verdict import verdict_on
from .stage.backdrop import paint_ground, paint_sky
from .stage.setting import gets_our_sky, set_stage
from .text.captions import (
    LINE_BAND,
    STEP_BAND,
    add_legend,
    add_names,
    add_step_captions,
    faults_in_captions,
)
from .text.fading import show_labels_to
from .text.labels import Setting, add_labels
from .text.rulers import add_rulers
from .text.titles import add_titles

_STYLE = "polemorph_style"  # on the object: the last one that it was dressed in


class Outfit(NamedTuple):
    """`style` is what is shown. Its theme differs from the `wanted` one if the world needs that."""

    wanted: Style
    style: Style
    colors: Colors
    girth: Girth
    bead: Any


def outfit_for(
    scene: Any,
    plot: Plot,
    wanted: Style,
    record: Record,
    girth: Girth | None = None,
    restores: bool = True,
) -> Outfit:
    """Changes nothing in the file, so that a bad choice costs nothing."""
    require_no_render()
    record.look_notes, record.aspect = [], aspect_of(scene)
    is_ours = gets_our_sky(scene, wanted, restores)
    style = readable(scene, wanted, is_ours, plot.extent, record.look_notes)
    bead = bpy.data.objects.get(style.bead) if style.bead else None
    if style.bead and not (bead and bead.type in ("MESH", "CURVE", "FONT") and not record_of(bead)):
        raise engine.InputError(
            f"The vertices cannot be drawn as {style.bead!r}. Name a mesh or curve of your own."
        )
    if style.compare and plot.changing:
        record.look_notes.append("Trees that differ have no straight tween to show alongside.")
    colors = colors_for(plot, style, record.look_notes)
    return Outfit(wanted, style, colors, girth or girth_of(plot, style, record.look_notes), bead)


def add_parts(scene: Any, obj: Any, mesh: Any, plot: Plot, record: Record, outfit: Outfit) -> str:
    """Those that need no camera, beside the old ones. Returns the title of a tween."""
    (_, style, colors, girth, _), timing = outfit, record.timing
    theme, has_tween = THEMES[style.theme], style.compare and not plot.changing
    record.bands = _lines(scene, obj, record, style, bool(colors.legend)).bands
    add_labels(obj, mesh, plot, record, Setting(style, aspect_of(scene), girth, colors.is_muted))
    add_rulers(obj, plot.morph, record, theme)
    if style.stage and style.ground:
        add_shadow(obj, plot, timing, theme, girth)
    if style.guides and not plot.changing:
        add_guides(obj, plot.morph, plot.rests[0].paths, timing, style, 0.7 * girth.radius)
    return add_tween(obj, plot, record, style, colors, girth) if has_tween else ""


class _Lines(NamedTuple):
    """In shares of the frame: the heights of two lines, and the bands at its top and foot."""

    names: float
    legend: float
    bands: tuple[float, float]


def _lines(scene: Any, obj: Any, record: Record, style: Style, has_legend: bool) -> _Lines:
    """They keep clear of those of the morphs before it."""
    earlier = map(record_of, takewhile(lambda other: other != obj, baked_objects(scene)))
    top, foot = np.max([(0, 0), *(other.bands for other in earlier if other)], axis=0).tolist()
    has_tween = style.compare and not record.changes
    top = max(top, STEP_BAND * (style.guides or has_tween))
    foot = max(foot, LINE_BAND * (style.guides and has_tween))
    below = top + LINE_BAND * bool(record.captions), foot + 0.85 * LINE_BAND * has_legend
    bands = min(below[0], 0.35), min(below[1], 0.35)
    return _Lines(1 - top - 0.7 * LINE_BAND, foot + 0.3 * LINE_BAND, bands)


def dress_mesh(mesh: Any, plot: Plot, record: Record, outfit: Outfit, keep_paint: bool) -> None:
    if keep_paint:
        note = "Your own paint was kept. Remove the attribute 'Color' to get ours again."
        record.look_notes.append(note)
    else:
        paint_tree(mesh, outfit.colors.vertices, outfit.colors.edges)
    set_girth(mesh, plot, outfit.girth)


def fit_tubes(obj: Any, record: Record, outfit: Outfit) -> None:
    girth = outfit.girth
    add_tubes(obj, girth.radius, insist=bool(outfit.style.radius))
    record.apart = [girth.radius, girth_digest(obj, digest_of(obj))] if girth.is_apart else None


def take_over(obj: Any, record: Record, old_parts: list[Any], deleted: Set[str]) -> list[Any]:
    """Replace these by what `add_parts` made. Returns the captions, which wait for the camera.

    No part comes back in the slots that are `deleted`.
    """
    captions = [part for part in old_parts if part.type == "FONT"]
    record.parts = leave_out(obj, deleted)
    record.notes += renew_parts(obj, [part for part in old_parts if part not in captions])
    return captions


def present(
    scene: Any,
    obj: Any,
    record: Record,
    outfit: Outfit,
    tween_title: str,
    old_captions: list[Any],
    deleted: Set[str] = frozenset(),
) -> None:
    """All that depends on the camera, once the stage is set. This ends a bake."""
    style, theme, legend = outfit.style, THEMES[outfit.style.theme], outfit.colors.legend
    if outfit.bead or ((before := style_of(obj)) and before.bead):  # else it is the user's choice
        set_bead(obj, outfit.bead)
    if scene.camera and scene.camera.type == "CAMERA":
        for morph in baked_objects(scene) if style.stage else [obj]:
            show_labels_to(scene, morph, record_of(morph) or record)
        lines = _lines(scene, obj, record, style, bool(legend))
        add_names(scene, obj, record, theme, lines.names)
        if legend:
            add_legend(scene, obj, legend, theme, lines.legend)
        if style.guides:
            add_step_captions(scene, obj, record, theme)
        if tween_title:
            add_titles(scene, obj, tween_title, verdict_on(obj, record), style)
        record.look_notes += faults_in_captions(record, legend)
    record.parts = sorted({*record.parts, *leave_out(obj, deleted)})
    record.notes += renew_parts(obj, old_captions)
    record.store(obj)
    obj[_STYLE] = json.dumps(asdict(outfit.wanted))
    close_edition(obj)


def stage(scene: Any, obj: Any, record: Record, style: Style, restores: bool) -> None:
    """The morphs of a scene share our ground and sky, so they all take their theme."""
    record.store(obj)
    set_stage(scene, style, restores)
    for home in obj.users_scene:
        if home != scene:  # the morph's ink shows there too
            paint_ground(home, style)
            paint_sky(home, style, first_time=False)
        is_shared = gets_our_sky(home, replace(style, stage=False), restores=False)
        for other in baked_objects(home) if is_shared else ():
            if other != obj and (own := style_of(other)) and own.theme != style.theme:
                try:
                    _restyle(home, other, replace(own, theme=style.theme), with_stage=False)
                except engine.InputError as error:
                    record.look_notes.append(f"{other.name!r} keeps the {own.theme} theme. {error}")


def style_of(obj: Any) -> Style | None:
    """None for a morph of the first release, which has too little on record to be dressed anew."""
    try:
        stored = json.loads(obj[_STYLE])
        bead = stored.get("bead") and tube_setting(obj, "Bead")  # under its name of today
        stored["bead"] = bead.name if bead else ""
        if isinstance(stored.get("highlight"), list):
            stored["highlight"] = tuple(stored["highlight"])
        return Style(**{f.name: stored[f.name] for f in fields(Style) if f.name in stored})
    except (KeyError, TypeError, ValueError, AttributeError, engine.InputError):
        return None


def restyle(obj: Any, style: Style, *, scene: Any = None) -> None:
    """Give a baked object another look. Its keys, their timing and its proof stay as they are."""
    _restyle(scene or next(iter(obj.users_scene), None), obj, style, with_stage=True)


def _restyle(scene: Any, obj: Any, style: Style, with_stage: bool) -> None:
    record, before = record_of(obj), style_of(obj)
    if not (record and before and obj.users_scene) or obj.library or obj.mode != "OBJECT":
        raise engine.InputError(
            f"The look of {obj.name!r} cannot change by itself, as it is linked, being edited, or "
            "not baked by this version. Bake it again."
        )
    plot = plot_of(obj, record)
    is_resized = (style.radius, style.real_radii) != (before.radius, before.real_radii)
    if verdict_on(obj, record).state == "proved" and not record.tight:
        plot.morph.report = engine.Report(None, record.of_keys["clearance"] or float("inf"), 0)
    girth = None if is_resized else girth_on(obj.data, tube_radius(obj) or 0.01)
    restores = style.stage > before.stage or style.ground > before.ground
    outfit, old_parts = outfit_for(scene, plot, style, record, girth, restores), parts_of(obj)
    deleted = set(record.parts) - set(map(slot_of, old_parts))
    with all_or_nothing():
        tween_title = add_parts(scene, obj, obj.data, plot, record, outfit)
    if obj.data.users > 1 + obj.data.use_fake_user:  # a linked duplicate keeps its look
        obj.data = obj.data.copy()
    dress_mesh(obj.data, plot, record, outfit, is_repainted(obj.data))
    obj.data.update()
    if is_resized:
        fit_tubes(obj, record, outfit)
    old_captions = take_over(obj, record, old_parts, deleted)
    if with_stage:
        stage(scene, obj, record, outfit.style, restores)
    present(scene, obj, record, outfit, tween_title, old_captions, deleted)
