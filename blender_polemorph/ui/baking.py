"""The operators that make a morph."""

from typing import Any

import bpy

from .. import engine, scene


class POLEMORPH_OT_bake(bpy.types.Operator):
    """Plan a crossing-free morph from Start to End, prove it, and keyframe it"""

    bl_idname = "polemorph.bake"
    bl_label = "Bake Morph"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Any) -> set[str]:
        settings = context.scene.polemorph
        try:
            if not (settings.start and settings.end):
                raise engine.InputError("Pick a mesh for both Start and End.")
            start, end = map(scene.drawing_from_object, (settings.start, settings.end))
            scene.bake(engine.plan(start, end))
        except engine.PoleMorphError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class POLEMORPH_OT_add_example(bpy.types.Operator):
    """Bake the morph of a generated tree, ready to play"""

    bl_idname = "polemorph.add_example"
    bl_label = "Add Example"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Any) -> set[str]:
        scene.bake(engine.plan(*engine.example()))
        return {"FINISHED"}


CLASSES = (POLEMORPH_OT_bake, POLEMORPH_OT_add_example)
