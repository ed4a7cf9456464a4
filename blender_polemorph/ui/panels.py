"""The sidebar."""

from typing import Any

import bpy


class POLEMORPH_PT_main(bpy.types.Panel):
    bl_label = "PoleMorph"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "PoleMorph"

    def draw(self, context: Any) -> None:
        self.layout.prop(context.scene.polemorph, "start")
        self.layout.prop(context.scene.polemorph, "end")
        self.layout.operator("polemorph.bake")
        self.layout.operator("polemorph.add_example")


CLASSES = (POLEMORPH_PT_main,)
