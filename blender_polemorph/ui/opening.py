"""Morph a File: from a file to a playing morph in one dialog."""

from typing import Any

import bpy
from bpy.props import EnumProperty
from bpy.types import Context, Event

from .. import engine
from ..compat import path_property
from .baking import bake_planned, planned
from .jobs import JobOperator, Outcome, Work
from .settings import settings_of
from .settings.planning import METHODS
from .sources import LAYOUTS, READING_OPTIONS, ReadingOptions

# A script that leaves a choice out gets the panel's. The dialog starts with what suits the file.
_CHOICES = (
    ("panel", "As in the Panel", "As set in the panel. The start is the file's own drawing"),
    ("suited", "Suit the File", "A tree with branch lengths glides from phylogram to circular"),
)


def _choice(name: str, description: str, items: tuple[tuple[str, str, str], ...]) -> Any:
    """Make an enum property of these items, with "As in the Panel" and "Suit the File" first."""
    choices = [*_CHOICES, *(item for item in items if item[0] != "auto")]
    return EnumProperty(name=name, description=description, items=choices, options={"SKIP_SAVE"})


class POLEMORPH_OT_open_tree(JobOperator, ReadingOptions, bpy.types.Operator):
    """Pick a tree file as the start, bake its morph and play it"""

    bl_idname = "polemorph.open_tree"
    bl_label = "Morph a File"
    bl_options = {"UNDO"}

    filepath: path_property("File", "The file with the tree")
    method: _choice("Method", "How to plan the morph", METHODS)
    from_layout: _choice("From", "The first drawing", LAYOUTS)
    to_layout: _choice("To", "The last drawing", LAYOUTS)

    def invoke(self, context: Context, event: Event) -> Outcome:
        for name in ("method", "from_layout", "to_layout"):
            if not self.properties.is_property_set(name):
                setattr(self, name, "suited")
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        for name in ("method", "from_layout", "to_layout"):
            self.layout.prop(self, name)
        self.layout.separator()
        self.draw_reading_options(self.layout)
        self.layout.prop(settings_of(context), "repair")

    def job(self, context: Context) -> Work:
        settings, (given, *others) = settings_of(context), self.read_all(self.filepath)
        first = None if self.from_layout == "panel" else self.from_layout
        last = None if self.to_layout == "panel" else self.to_layout
        if others:  # one layout goes for all
            first = next((name for name in (first, last) if name in engine.LAYOUTS), None)
            ends = list(map(engine.LayoutRequest, others))
        elif last:
            ends = [engine.LayoutRequest(given, last)]
        else:
            ends = [settings.end.request(given, keep_root=False)]
        drawings, method, layouts = engine.choose(
            [engine.LayoutRequest(given, first), *ends],
            settings.method if self.method == "panel" else self.method,
            changes=bool(others),
            usual_method=settings.method,
        )
        first, last = layouts[0], "auto" if others else last and (layouts[1] or "auto")
        options: dict[str, Any] = {"root": None, "same_scale": False, "changes": bool(others)}
        if method != settings.method:
            options |= {"method": method, "room": None, "c": None}
        planning = planned(self, settings, drawings, **options)
        yield from bake_planned(self, context, planning, as_new=False, is_new_tree=True)

        # Only now, so that a failure or Esc leaves the panel as it was.
        settings.method, settings.same_scale = method, False
        settings.start.kind, settings.start.path = "FILE", self.filepath
        settings.start.anew = bool(first)
        for name in READING_OPTIONS:
            setattr(settings.start, name, getattr(self, name))
        for source, layout in ((settings.start, first), (settings.end, last)):
            if layout:
                source.layout, source.order, source.direction = layout, "given", "own"
        # Other drawings, the steps, the tables and the roots belong to the tree before.
        settings.end.kind = "LAYOUT"
        settings.root = settings.start.root = settings.end.root = ""
        settings.more.clear()
        settings.steps.clear()
        settings.tables.clear()
        screen = bpy.context.screen
        if screen and not (bpy.app.background or screen.is_animation_playing):
            bpy.ops.screen.animation_play()


CLASSES = (POLEMORPH_OT_open_tree,)
