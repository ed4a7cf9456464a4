"""A fresh Blender file for the command line to fill."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

import bpy
from bpy.types import Scene

from ...options import Output
from ..morph.record import baked_objects
from ..stage.setup import look_through_camera
from .quality import SIZES, cycles_preferences, quality_settings


def empty_scene(output: Output, fps: float) -> Scene:
    """Replace the open file by an empty one, and set its scene up for this output."""
    with _keeping_gpu() if output.quality == "final" else nullcontext():
        bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    render = scene.render
    render.resolution_x, render.resolution_y = output.size or SIZES[output.quality]
    render.fps, render.fps_base = round(fps), round(fps) / fps
    render.filepath = "//frames/"
    return scene


def prepare_for_saving(scene: Scene, output: Output) -> None:
    """Set the file up to open on the morph, and to render as asked without the add-on."""
    for owner, values in quality_settings(scene, output.quality):
        for name, value in values.items():
            setattr(owner, name, value)
    for obj in baked_objects(scene):  # the panel shows the selected one
        obj.select_set(True)
        scene.view_layers[0].objects.active = obj
    for screen in bpy.data.screens:
        look_through_camera(screen)


@contextmanager
def _keeping_gpu() -> Iterator[None]:
    """Keep the user's choice of Cycles devices while the block loads the factory settings."""
    is_module = not bpy.app.binary_path  # which starts without them
    if is_module and Path(bpy.utils.user_resource("CONFIG"), "userpref.blend").exists():
        with suppress(RuntimeError):
            bpy.ops.wm.read_userpref()
    cycles = cycles_preferences()
    kind = cycles.compute_device_type if cycles else ""
    devices = [(d.id, d.name, d.type, d.use) for d in cycles.devices] if cycles else []
    yield
    if kind and (cycles := cycles_preferences()):
        cycles.compute_device_type = kind
        cycles.devices.clear()
        for values in devices:
            device = cycles.devices.add()
            device.id, device.name, device.type, device.use = values
