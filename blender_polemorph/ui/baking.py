"""The operators that make a morph."""

from typing import Any

import bpy

from .. import engine, scene
from .sources import drawings_from


class POLEMORPH_OT_bake(bpy.types.Operator):
    """Plan a crossing-free morph from Start to End, prove it, and keyframe it"""

    bl_idname = "polemorph.bake"
    bl_label = "Bake Morph"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Any) -> set[str]:
        settings = context.scene.polemorph
        try:
            start, end = drawings_from([settings.start, settings.end], None)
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
