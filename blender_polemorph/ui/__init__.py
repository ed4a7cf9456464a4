"""The add-on's interface: thin operators and panels over `scene` and the engine."""

from __future__ import annotations

import bpy

from . import baking, panels, properties, sources

_CLASSES = (*sources.CLASSES, *properties.CLASSES, *baking.CLASSES, *panels.CLASSES)


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Scene.polemorph = bpy.props.PointerProperty(type=properties.PoleMorphSettings)


def unregister() -> None:
    del bpy.types.Scene.polemorph
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
