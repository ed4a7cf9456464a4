"""The panel's settings, kept with the scene."""

from typing import Any

import bpy
from bpy.props import PointerProperty


def _is_mesh(_: Any, obj: Any) -> bool:
    return obj.type == "MESH"


class PoleMorphSettings(bpy.types.PropertyGroup):
    start: PointerProperty(
        name="Start", description="The first drawing", type=bpy.types.Object, poll=_is_mesh
    )
    end: PointerProperty(
        name="End", description="The last drawing", type=bpy.types.Object, poll=_is_mesh
    )


CLASSES = (PoleMorphSettings,)
