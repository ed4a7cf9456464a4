"""The panel's settings, kept with the scene."""

import bpy
from bpy.props import PointerProperty

from .sources import PoleMorphSource


class PoleMorphSettings(bpy.types.PropertyGroup):
    start: PointerProperty(name="Start", description="The first drawing", type=PoleMorphSource)
    end: PointerProperty(name="End", description="The second drawing", type=PoleMorphSource)


CLASSES = (PoleMorphSettings,)
