"""A fresh Blender file for the command line to fill."""

from __future__ import annotations

from typing import Any

import bpy

from ...options import Output
from ..morph.record import baked_objects
from ..stage.setting import look_through_camera
from .quality import SIZES, apply_quality


def empty_scene(output: Output, fps: float) -> Any:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    render = scene.render
    render.resolution_x, render.resolution_y = output.size or SIZES[output.quality]
    render.fps, render.fps_base = round(fps), round(fps) / fps
    render.filepath = "//frames/"
    return scene


def prepare_for_saving(scene: Any, output: Output) -> None:
    """So that the file opens on the morph, and renders as asked without us."""
    apply_quality(scene, output.quality)
    for obj in baked_objects(scene):  # the panel shows the selected one
        obj.select_set(True)
        scene.view_layers[0].objects.active = obj
    for screen in bpy.data.screens:
        look_through_camera(screen)
