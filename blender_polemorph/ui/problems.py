"""Showing the user which edges of a mesh are at fault."""

import bpy
import numpy as np
from bpy.types import Context, Object

from .. import engine
from ..scene import drawing_from_object
from ..scene.blocks.meshes import edges_of, mesh_of
from ..scene.blocks.temporary import is_rendering
from .jobs import Outcome
from .selection import deselect_all
from .settings import PoleMorphSettings, settings_of


def faulty_mesh(settings: PoleMorphSettings) -> tuple[Object, tuple[int, ...]] | None:
    """Find the first mesh among the panel's drawings that has edges at fault, and those edges."""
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

    def execute(self, context: Context) -> Outcome:
        if not (found := faulty_mesh(settings_of(context))):
            message = "No mesh has edges at fault. Only those of a mesh can be selected."
            self.report({"INFO"}, message)
            return {"CANCELLED"}
        obj, edges = found
        if obj.library or obj.name not in context.view_layer.objects:
            message = f"{obj.name!r} cannot be edited here. Add it to this view layer."
            self.report({"ERROR"}, message)
            return {"CANCELLED"}
        deselect_all(context)
        obj.hide_viewport = False
        obj.hide_set(False)
        obj.select_set(True)
        context.view_layer.objects.active = obj

        mesh = mesh_of(obj)
        ends = edges_of(mesh)[list(edges)]
        for items, chosen in ((mesh.vertices, ends), (mesh.edges, edges), (mesh.polygons, ())):
            items.foreach_set("select", np.isin(np.arange(len(items)), chosen))
        context.tool_settings.mesh_select_mode = (False, True, False)
        bpy.ops.object.mode_set(mode="EDIT")
        return {"FINISHED"}


CLASSES = (POLEMORPH_OT_select_problem,)
