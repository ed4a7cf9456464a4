"""Morph a File: from a file to a playing morph in one dialog."""

from typing import Any

import bpy
from bpy.props import EnumProperty, StringProperty

from .. import engine
from ..compat import PATH_OPTIONS
from .baking import plan_and_bake
from .jobs import JobOperator, Work
from .properties import METHODS
from .sources import LAYOUTS, READING_OPTIONS, ReadingOptions

# A script that leaves a choice out gets the panel's. The dialog starts with what suits the file.
_CHOICES = (
    ("panel", "As in the Panel", "As set in the panel. The start is the file's own drawing"),
    ("suited", "Suit the File", "A tree with branch lengths glides from phylogram to circular"),
)


def _choice(name: str, description: str, items: tuple[tuple[str, str, str], ...]) -> Any:
    own = [item for item in items if item[0] != "auto"]
    return EnumProperty(
        name=name, description=description, items=[*_CHOICES, *own], options={"SKIP_SAVE"}
    )


def _suited_to(drawing: engine.Drawing) -> dict[str, str]:
    if drawing.dims == 3:
        return {"to_layout": "phylogram", "method": "dance"}
    lengths = drawing.tree.lengths
    if not drawing.dims and lengths is not None and (lengths > 0).any():
        return {"from_layout": "phylogram", "to_layout": "circular", "method": "glide"}
    return {"to_layout": "auto"}


class POLEMORPH_OT_open_tree(JobOperator, ReadingOptions, bpy.types.Operator):
    """Pick a tree file as the start, bake its morph and play it"""

    bl_idname = "polemorph.open_tree"
    bl_label = "Morph a File"
    bl_options = {"UNDO"}

    filepath: StringProperty(
        name="File", description="The file with the tree", subtype="FILE_PATH", options=PATH_OPTIONS
    )
    method: _choice("Method", "How to plan the morph", METHODS)
    from_layout: _choice("From", "The first drawing", LAYOUTS)
    to_layout: _choice("To", "The last drawing", LAYOUTS)

    def invoke(self, context: Any, event: Any) -> set[str]:
        for name in ("method", "from_layout", "to_layout"):
            if not self.properties.is_property_set(name):
                setattr(self, name, "suited")
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Any) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        for name in ("method", "from_layout", "to_layout"):
            self.layout.prop(self, name)
        self.layout.separator()
        self.draw_reading_options(self.layout)
        self.layout.prop(context.scene.polemorph, "repair")

    def job(self, context: Any) -> Work:
        settings, (given, *others) = context.scene.polemorph, self.read_all(self.filepath)
        chosen = {name: getattr(self, name) for name in ("method", "from_layout", "to_layout")}
        suited = {"method": "glide"} if others else _suited_to(given)
        method, first, last = (
            suited.get(name) if value == "suited" else None if value == "panel" else value
            for name, value in chosen.items()
        )
        start = engine.layout(given, first) if first else given
        if others:  # in one layout, so that only what changes moves
            first = first or (None if last == "auto" else last)
            start, last = engine.layout(given, first) if first else given, "auto"
        elif last:
            end = engine.Drawing(given.tree) if last == "auto" else engine.layout(given, last)
        else:
            end = settings.end.laid_out(given, None, is_first=False, keep_root=False)
        overrides: dict[str, Any] = (
            {"method": method, "room": None, "c": None}
            if method not in (None, settings.method)
            else {}
        )
        yield from plan_and_bake(
            self,
            context,
            [start, *(others or [end])],
            False,
            is_new_tree=True,
            root=None,
            same_scale=False,
            changes=bool(others),
            **overrides,
        )

        # Only now, so that a failure or Esc leaves the panel as it was.
        settings.method, settings.same_scale = method or settings.method, False
        settings.start.kind, settings.start.path, settings.start.anew = (
            "FILE",
            self.filepath,
            bool(first),
        )
        for name in READING_OPTIONS:
            setattr(settings.start, name, getattr(self, name))
        for source, layout in ((settings.start, first), (settings.end, last)):
            if layout:
                source.layout, source.order, source.direction = layout, "given", "own"
        # Other drawings and the roots belong to the tree before.
        settings.end.kind, settings.root, settings.start.root, settings.end.root = (
            "LAYOUT",
            "",
            "",
            "",
        )
        settings.more.clear()
        screen = bpy.context.screen
        if screen and not (bpy.app.background or screen.is_animation_playing):
            bpy.ops.screen.animation_play()


CLASSES = (POLEMORPH_OT_open_tree,)
