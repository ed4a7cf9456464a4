"""The panel's list of data tables, which a bake joins to the tree."""

from typing import Any

import bpy
from bpy.props import IntProperty
from bpy.types import Context, UILayout

from ... import engine
from ...compat import path_property
from ..jobs import Outcome


class PoleMorphTable(bpy.types.PropertyGroup):
    path: path_property("Table", "A CSV, TSV or Excel file with a row for each tip or named clade")


def read_tables(settings: Any) -> list[Any]:
    return [
        engine.read_data(bpy.path.abspath(table.path)) for table in settings.tables if table.path
    ]


class POLEMORPH_OT_add_table(bpy.types.Operator):
    """Add a table of data, which the next bake joins to the tips and named clades"""

    bl_idname = "polemorph.add_table"
    bl_label = "Add Table"
    bl_options = {"UNDO"}

    def execute(self, context: Context) -> Outcome:
        context.scene.polemorph.tables.add()  # type: ignore[attr-defined]
        return {"FINISHED"}


class POLEMORPH_OT_remove_table(bpy.types.Operator):
    """Take this table off the list"""

    bl_idname = "polemorph.remove_table"
    bl_label = "Remove Table"
    bl_options = {"UNDO"}

    index: IntProperty(name="Index", description="Its place in the list, from 0", min=0)

    def execute(self, context: Context) -> Outcome:
        context.scene.polemorph.tables.remove(self.index)  # type: ignore[attr-defined]
        return {"FINISHED"}


def draw_tables(layout: UILayout, settings: Any) -> None:
    for index, table in enumerate(settings.tables):
        row = layout.row(align=True)
        row.prop(table, "path", text="")
        row.operator("polemorph.remove_table", text="", icon="X").index = index
    row = layout.row(align=True)
    row.operator("polemorph.add_table", icon="ADD")
    if settings.tables:
        row.operator("polemorph.bake", text="Bake to Join", icon="FILE_REFRESH")


CLASSES = (PoleMorphTable, POLEMORPH_OT_add_table, POLEMORPH_OT_remove_table)
