"""File > Import, drag and drop, and File > Export: a tree as an editable mesh."""

from pathlib import Path

import bpy
from bpy.props import CollectionProperty
from bpy.types import Context, Event, Menu, Object

from .. import compat, engine
from ..compat import path_property
from ..scene import drawing_from_object, object_from_drawing
from ..scene.blocks.temporary import is_rendering
from .dialogs import SaveDialog
from .jobs import Outcome
from .selection import deselect_all
from .settings import PoleMorphSettings, settings_of
from .sources import ReadingOptions


class POLEMORPH_OT_import_tree(ReadingOptions, bpy.types.Operator):
    """Bring a tree in as a mesh of vertices and edges, to edit and to morph"""

    bl_idname = "polemorph.import_tree"
    bl_label = "Import Tree"
    bl_options = {"UNDO"}

    filepath: path_property("File", "The file with the tree", options={"SKIP_SAVE"})
    directory: path_property(
        "Folder", "The folder of the files", subtype="DIR_PATH", options={"SKIP_SAVE"}
    )
    files: CollectionProperty(
        name="Files",
        description="Several files at once",
        type=bpy.types.OperatorFileListElement,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not is_rendering()

    def invoke(self, context: Context, event: Event) -> Outcome:
        if self.filepath or self.directory:  # dropped
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Context) -> None:
        self.draw_reading_options(self.layout)

    def execute(self, context: Context) -> Outcome:
        chosen = [str(Path(self.directory, file.name)) for file in self.files if file.name]
        paths = chosen or [self.filepath]
        try:
            drawings = [self.read(path) for path in paths]
        except engine.PoleMorphError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        deselect_all(context)
        for path, drawing in zip(paths, drawings):
            obj = object_from_drawing(drawing.fitted(), Path(path).stem, context.scene)
            obj.select_set(True)
            context.view_layer.objects.active = obj
            _use_as_start_or_end(settings_of(context), obj)
            for note in drawing.notes:
                self.report({"WARNING"}, note)
        return {"FINISHED"}


def _use_as_start_or_end(settings: PoleMorphSettings, obj: Object) -> None:
    """Make an object the panel's end if the start is a mesh of its size, and else the start."""
    start = settings.start.object if settings.start.kind == "OBJECT" else None
    if start and start.type == "MESH" and len(start.data.vertices) == len(obj.data.vertices):
        settings.end.kind, settings.end.object, settings.end.anew = "OBJECT", obj, False
    else:
        settings.start.kind, settings.start.object, settings.start.anew = "OBJECT", obj, False
        settings.end.kind, settings.end.root = "LAYOUT", ""


class POLEMORPH_OT_export_tree(SaveDialog, bpy.types.Operator):
    """Save the active mesh, curve or armature as a drawing, in JSON or GraphML by its suffix"""

    bl_idname = "polemorph.export_tree"
    bl_label = "Export Tree"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.view_layer.objects.active is not None

    def invoke(self, context: Context, event: Event) -> Outcome:
        stem = bpy.path.clean_name(context.view_layer.objects.active.name)
        return self.ask_for_path(context, stem + ".graphml")

    def execute(self, context: Context) -> Outcome:
        try:
            drawing = drawing_from_object(context.view_layer.objects.active)
            drawing.save(bpy.path.abspath(self.filepath))
        except engine.PoleMorphError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


def draw_export_entry(menu: Menu, context: Context) -> None:
    menu.layout.operator("polemorph.export_tree", text="Tree (.graphml, .json)")


def draw_import_entry(menu: Menu, context: Context) -> None:
    menu.layout.operator("polemorph.import_tree", text="Tree (Newick, SWC, GraphML, CSV, ...)")


CLASSES = (
    POLEMORPH_OT_import_tree,
    POLEMORPH_OT_export_tree,
    *compat.file_handlers("POLEMORPH_FH_tree", POLEMORPH_OT_import_tree, engine.TREE_SUFFIXES),
)
