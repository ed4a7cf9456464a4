"""The sidebar."""

from typing import Any

import bpy


class POLEMORPH_PT_main(bpy.types.Panel):
    bl_label = "PoleMorph"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "PoleMorph"

    def draw(self, context: Any) -> None:
        for source in (context.scene.polemorph.start, context.scene.polemorph.end):
            self.layout.prop(source, "kind", expand=True)
            self.layout.prop(
                source, {"OBJECT": "object", "FILE": "path", "LAYOUT": "layout"}[source.kind]
            )
            if source.kind == "FILE":
                source.draw_reading_options(self.layout)
        self.layout.operator("polemorph.bake")
        self.layout.operator("polemorph.add_example")


CLASSES = (POLEMORPH_PT_main,)
