"""Which morph the panel works on."""

import bpy
from bpy.types import Context, Object

from ..scene.morph.record import record_of


def current_morph(context: Context) -> Object | None:
    """Find the morph that the panel shows and acts on: the selected one, or else the target."""
    target = context.scene.polemorph.target  # type: ignore[attr-defined]
    # A deleted object lingers while we point at it.
    is_there = record_of(target) and context.scene in target.users_scene
    return selected_morph(context) or (target if is_there else None)


def selected_morph(context: Context) -> Object | None:
    active = context.view_layer.objects.active
    return active if record_of(active) and active.select_get() else None


def deselect_all(context: Context) -> None:
    """Go to Object Mode, and deselect every object."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    for obj in context.selected_objects:
        obj.select_set(False)
