"""The sidebar."""

import textwrap
import time
from itertools import product
from typing import Literal

import bpy
from bpy.types import Context, Object, UILayout

from ..scene.baking import has_leftovers
from ..scene.blocks.temporary import is_rendering
from ..scene.look.tubes import are_apart, tube_radius
from ..scene.morph.record import Record, record_of
from ..scene.morph.verdict import KeyFacts, verdict_on
from ..scene.output.writing import available_suffixes
from ..scene.stage.setup import WRONG_ASPECT, morphs_to_refit
from ..scene.styling import style_of
from ..summary import TIGHT, plural
from .jobs import JobOperator
from .results import FORMATS
from .selection import current_morph
from .settings import PoleMorphSettings, settings_of
from .settings.tables import draw_tables
from .sources import PoleMorphSource
from .steps import draw_steps

_Icon = Literal["BLANK1", "CANCEL", "ERROR", "INFO", "MARKER_HLT", "TIME"]
_MOST_CHANGES = 8  # lines of a long sequence's summary
_keys: dict[tuple[str, int], tuple[float, KeyFacts]] = {}


class _Sidebar(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "PoleMorph"


class _Folded(_Sidebar):
    bl_options = {"DEFAULT_CLOSED"}


class POLEMORPH_PT_main(_Sidebar):
    bl_label = "PoleMorph"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context)
        quick = layout.column(align=True)
        quick.operator("polemorph.open_tree", text="Morph a File...", icon="FILEBROWSER")
        row = quick.row(align=True)
        row.operator("polemorph.add_example", icon="ADD")
        row.operator_menu_enum("polemorph.add_example", "example", text="", icon="DOWNARROW_HLT")

        sources = settings.sources()
        for index, source in enumerate(sources):
            title = "Start" if index == 0 else "End" if index == len(sources) - 1 else "Then"
            _draw_source(layout.box().column(align=True), source, title, index - 2)
        if settings.steps:
            draw_steps(layout, settings)
        else:
            row = layout.row()
            row.operator("polemorph.add_drawing")
            row.operator_menu_enum("polemorph.add_step", "action")

        if not (settings.steps and settings.suit_steps):
            buttons = layout.grid_flow(row_major=True, columns=3, even_columns=True, align=True)
            buttons.prop(settings, "method", expand=True)
        if settings.steps:
            _draw_fields(layout, settings, "duration")
        else:
            _draw_fields(layout, settings, "root", "duration")
            layout.prop(settings, "changes")
        if JobOperator.status:
            _paragraph(layout.box(), context, f"{JobOperator.status}. Esc cancels.", "TIME")
        else:
            row = layout.row(align=True)
            row.scale_y = 1.5
            row.operator("polemorph.bake", icon="KEYINGSET")
            if morph := current_morph(context):
                row.operator("polemorph.bake", text="", icon="DUPLICATE").as_new = True
                layout.label(text=f"Updates {morph.name}", icon="BLANK1", translate=False)
            if has_leftovers(context.scene):
                layout.operator("polemorph.sweep", icon="TRASH")
        if settings.problem:
            box = layout.box()
            _paragraph(box, context, settings.problem, "ERROR")
            if settings.problem_has_edges:
                box.operator("polemorph.select_problem", icon="EDGESEL")
            options = settings.problem_options.split()
            if "changes" in options:
                box.operator("polemorph.bake", text="Morph the Changes").allow_changes = True
            if "repair" in options:
                box.prop(settings, "repair")
            for source, option in product(sources, ("forest", "bends")):
                if source.kind == "FILE" and option in options:
                    box.prop(source, option)


class POLEMORPH_PT_result(_Sidebar):
    bl_label = "Result"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return current_morph(context) is not None

    def draw(self, context: Context) -> None:
        layout, obj = self.layout, current_morph(context)
        record = record_of(obj)
        steps = len(record.step_names)
        title = f"{obj.name}: {plural(steps, 'step')}"
        layout.label(text=title, icon="OUTLINER_OB_MESH", translate=False)
        _draw_verdict(layout, context, obj, record)
        if steps:
            step = record.timing.step_at(context.scene.frame_current)
            title = f"{step + 1}. {record.step_names[step]}"
            _paragraph(layout.box(), context, title, "MARKER_HLT")
        row = layout.row(align=True)
        row.operator("polemorph.jump", text="", icon="PREV_KEYFRAME").forward = False
        playing = context.screen and context.screen.is_animation_playing
        icon: Literal["PAUSE", "PLAY"] = "PAUSE" if playing else "PLAY"
        row.operator("screen.animation_play", text="Pause" if playing else "Play", icon=icon)
        row.operator("polemorph.jump", text="", icon="NEXT_KEYFRAME").forward = True
        row = layout.row(align=True)
        row.operator("polemorph.verify", icon="VIEWZOOM")
        row.operator("polemorph.remove", text="", icon="TRASH")
        if morphs_to_refit(context.scene):
            box = layout.box()
            _paragraph(box, context, WRONG_ASPECT, "ERROR")
            box.operator("polemorph.refit", icon="FULLSCREEN_ENTER")
        changes = record.changes[:_MOST_CHANGES] + record.most_moved
        for note in changes + record.notes + record.look_notes:
            _paragraph(layout, context, note, "INFO")


class POLEMORPH_PT_look(_Folded):
    bl_label = "Look"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context)
        colors = ["color_by", "column"] if settings.color_by == "column" else ["color_by"]
        labels = ["labels", "most_labels"] if settings.labels == "some" else ["labels"]
        of_tree = ["theme", *colors, "highlight", "radius", "nodes", "bead"]
        _draw_fields(layout, settings, *of_tree, *labels, "font", "camera")
        for name in ("italic", "real_radii", "stage", "ground", "guides", "compare", "ease"):
            layout.prop(settings, name)
        if is_rendering():
            _paragraph(layout, context, "Changes show once the render is over.", "TIME")
        if settings.look_problem:
            _paragraph(layout.box(), context, settings.look_problem, "ERROR")
        if morph := current_morph(context):
            style = style_of(morph)  # all shows at once but the timing
            if not style or (style.ease, style.duration or 0) != (settings.ease, settings.duration):
                layout.operator("polemorph.bake", text="Bake Again to Apply", icon="FILE_REFRESH")


class POLEMORPH_PT_data(_Folded):
    bl_label = "Data"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context)
        draw_tables(layout, settings)
        axis = ["axis", "latest_date"] if settings.axis == "date" else ["axis"]
        support = ["show_support", "least_support"] if settings.show_support else ["show_support"]
        _draw_fields(layout, settings, "label_by", "strips", "clades", *axis, *support)
        if settings.look_problem:
            _paragraph(layout.box(), context, settings.look_problem, "ERROR")


class POLEMORPH_PT_planning(_Folded):
    bl_label = "Planning and Files"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context)
        of_method = {"short": ["room"], "paper": ["constant"]}.get(settings.method, [])
        _draw_fields(layout, settings, "target", "decomposition", *of_method)
        layout.prop(settings, "fit")
        layout.prop(settings, "same_scale")
        layout.prop(settings, "repair")
        for source in settings.sources():
            if source.kind == "FILE":
                box = layout.box()
                title = bpy.path.basename(source.path) or "No file"
                box.label(text=title, icon="FILE", translate=False)
                source.draw_reading_options(box)


class POLEMORPH_PT_output(_Folded):
    bl_label = "Output"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, settings_of(context)
        layout.row().prop(settings, "quality", expand=True)
        for name in ("transparent", "loop", "use_range"):
            layout.prop(settings, name)
        if settings.use_range:
            _draw_fields(layout, settings, "first_frame", "last_frame")
        buttons, available = layout.column(align=True), available_suffixes()
        for suffix, name, _ in FORMATS:
            if suffix in available:
                buttons.operator("polemorph.export", text=f"{name}...").format = suffix


def _draw_source(column: UILayout, source: PoleMorphSource, title: str, extra_index: int) -> None:
    header = column.row()
    header.label(text=title)
    if extra_index >= 0:
        button = header.operator("polemorph.remove_drawing", text="", icon="X", emboss=False)
        button.index = extra_index
    column.row(align=True).prop(source, "kind", expand=True)
    field = {"OBJECT": "object", "FILE": "path", "LAYOUT": "layout"}[source.kind]
    column.prop(source, field, text="")
    if source.kind != "LAYOUT":
        column.prop(source, "anew")
        if source.anew:
            column.prop(source, "layout", text="")
    if source.kind == "LAYOUT" or source.anew:
        row = column.row(align=True)
        row.prop(source, "order", text="")
        row.prop(source, "direction", text="")
        column.prop(source, "root", text="", icon="DOT")
        if source.order == "shuffled":
            column.prop(source, "seed")


def _draw_verdict(layout: UILayout, context: Context, obj: Object, record: Record) -> None:
    verdict = verdict_on(obj, record, _recent_keys(obj, record) if obj.mode == "OBJECT" else None)
    if verdict.state != "proved":
        icon: _Icon = "CANCEL" if verdict.state == "crossing" else "ERROR"
        _paragraph(layout, context, verdict.text, icon)
        return
    column = layout.column(align=True)
    column.label(text=verdict.text, icon="CHECKMARK")
    if verdict.clearance is not None:
        column.label(text=f"Clearance {verdict.clearance:.3g}", icon="BLANK1")
        gap = record.of_keys["clearance"]  # the tubes are scaled along with it
        if verdict.tight:
            _paragraph(layout, context, TIGHT, "ERROR")
        elif are_apart(obj, record):
            _paragraph(layout, context, "Tubes and beads touch only where they meet.", "BLANK1")
        elif not record.changes and 2 * tube_radius(obj) > gap:
            text = f"Tubes are thick enough to touch. Below a radius of {gap / 2:.2g} they cannot."
            _paragraph(layout, context, text, "INFO")


def _recent_keys(obj: Object, record: Record) -> KeyFacts:
    """Give cached facts on a morph's keys, reading them for at most a fiftieth of the time."""
    key, now = (obj.name_full, record.digest), time.monotonic()
    if key not in _keys or _keys[key][0] < now:
        _keys.clear()
        keys = KeyFacts.of(obj)
        _keys[key] = (now + 50 * (time.monotonic() - now), keys)
    return _keys[key][1]


def _draw_fields(layout: UILayout, owner: PoleMorphSettings, *names: str) -> None:
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    for name in names:
        column.prop(owner, name)


def _paragraph(layout: UILayout, context: Context, text: str, icon: _Icon) -> None:
    """Draw wrapped text, guessing from the sidebar's width how many characters fit a label."""
    scale = context.preferences.system.ui_scale or 1
    pixels = context.region.width / scale if context.region else 280
    column = layout.column(align=True)
    column.scale_y = 0.85
    for number, line in enumerate(textwrap.wrap(text, max(12, int((pixels - 85) / 5.9)))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


CLASSES = (
    POLEMORPH_PT_main,
    POLEMORPH_PT_result,
    POLEMORPH_PT_look,
    POLEMORPH_PT_data,
    POLEMORPH_PT_planning,
    POLEMORPH_PT_output,
)
