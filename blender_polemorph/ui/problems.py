"""Showing the user which edges of a mesh are at fault."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Context

from .. import engine
from ..scene import drawing_from_object
from ..scene.blocks.meshes import edges_of
from ..scene.blocks.temporary import is_rendering
from .settings import PoleMorphSettings


def faulty_mesh(settings: PoleMorphSettings) -> tuple[Any, tuple[int, ...]] | None:
    """The first mesh among the drawings that has edges at fault, and those edges."""
    for source in settings.sources():
        if source.kind == "OBJECT" and source.object and source.object.type == "MESH":
            try:
                engine.check_drawing(drawing_from_object(source.object))
            except engine.PoleMorphError as error:
                if edges := getattr(error, "edges", ()):
                    return source.object, edges
    return None


class POLEMORPH_OT_select_problem(bpy.types.Operator):
    """Enter Edit Mode with the edges selected that cross, form a cycle or are cut off"""

    bl_idname = "polemorph.select_problem"
    bl_label = "Select Offending Edges"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not is_rendering()

    def execute(self, context: Context) -> set[str]:
        found = faulty_mesh(context.scene.polemorph)
        if not found:
            self.report(
                {"INFO"}, "No mesh has edges at fault. Only those of a mesh can be selected."
            )
            return {"CANCELLED"}
        obj, edges = found
        if obj.library or obj.name not in context.view_layer.objects:
            self.report(
                {"ERROR"}, f"{obj.name!r} cannot be edited here. Add it to this view layer."
            )
            return {"CANCELLED"}
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        for other in context.selected_objects:
            other.select_set(False)
        obj.hide_viewport = False
        obj.hide_set(False)
        obj.select_set(True)
        context.view_layer.objects.active = obj

        mesh = obj.data
        ends = edges_of(mesh)[list(edges)]
        for items, chosen in ((mesh.vertices, ends), (mesh.edges, edges), (mesh.polygons, ())):
            items.foreach_set("select", np.isin(np.arange(len(items)), chosen))
        context.tool_settings.mesh_select_mode = (False, True, False)
        bpy.ops.object.mode_set(mode="EDIT")
        return {"FINISHED"}


CLASSES = (POLEMORPH_OT_select_problem,)
