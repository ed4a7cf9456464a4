"""Changing the user's settings for a while, and scratch scenes that spare us that."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import bpy
from bpy.types import Object, Scene, bpy_struct

from ... import engine
from .datablocks import remove_object


def is_rendering() -> bool:
    """Tell whether a render runs in the window. It would crash if the scene changed meanwhile."""
    return bool(bpy.app.is_job_running("RENDER"))


def require_no_render() -> None:
    if is_rendering():
        raise engine.InputError("Blender is rendering. Wait for that, or stop it with Esc.")


@contextmanager
def overriding(owner: bpy_struct, **values: object) -> Iterator[None]:
    """Set attributes for the length of the block.

    What one of them means can depend on an earlier one, so they are undone in reverse.
    """
    with ExitStack() as undo:
        for name, value in values.items():
            before = getattr(owner, name)
            if before != value:
                is_array = hasattr(before, "__len__") and not isinstance(before, str)
                undo.callback(setattr, owner, name, tuple(before) if is_array else before)
                setattr(owner, name, value)
        yield


@contextmanager
def preserving(struct: bpy_struct) -> Iterator[None]:
    """Put back every setting of a struct, and of the structs within it, that the block changes."""
    before = list(_settings(struct))
    try:
        yield
    finally:
        for _ in range(3):  # one setting may allow, or reset, another that comes before it
            for owner, name, value in before:
                if getattr(owner, name) != value:
                    with suppress(TypeError):
                        setattr(owner, name, value)


def _settings(struct: bpy_struct | None) -> Iterator[tuple[bpy_struct, str, object]]:
    """Yield (owner, name, value) for each plain setting of a struct and the structs within it."""
    for prop in struct.bl_rna.properties if struct else ():
        name = prop.identifier
        if prop.type == "POINTER" and name != "rna_type":
            yield from _settings(getattr(struct, name))
        elif not (prop.is_readonly or getattr(prop, "is_array", False)):
            yield struct, name, getattr(struct, name)


@contextmanager
def scratch_scene(like: Scene) -> Iterator[Scene]:
    """Yield an empty scene with another's frame rate and units, then delete it and its objects."""
    scene = bpy.data.scenes.new("PoleMorph Scratch")
    try:
        for name in ("fps", "fps_base", "frame_map_old", "frame_map_new"):
            setattr(scene.render, name, getattr(like.render, name))
        for name in ("system", "scale_length"):
            setattr(scene.unit_settings, name, getattr(like.unit_settings, name))
        yield scene
    finally:
        for obj in list(scene.objects):
            remove_object(obj)
        bpy.data.scenes.remove(scene)


def visible_copy(obj: Object, scratch: Scene) -> Object:
    """Add to a scene a visible copy that shares the object's data, parent and motion."""
    copy = obj.copy()
    scratch.collection.objects.link(copy)
    copy.hide_viewport = copy.hide_render = copy.hide_select = False
    return copy


@contextmanager
def as_active_scene(scene: Scene) -> Iterator[None]:
    """Make a scene the one that operators work on."""
    context = bpy.context
    if scene == context.scene:
        yield
        return
    window = context.window or next(iter(context.window_manager.windows), None)
    with ExitStack() as undo:
        if window:
            undo.callback(setattr, window, "view_layer", window.view_layer)
            undo.enter_context(overriding(window, scene=scene))
        layer = scene.view_layers[0]
        undo.enter_context(context.temp_override(window=window, scene=scene, view_layer=layer))
        yield
