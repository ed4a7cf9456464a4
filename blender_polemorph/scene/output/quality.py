"""Render settings for draft and final quality."""

import ctypes.util
import sys
from typing import Any

import bpy
from bpy.types import Scene, bpy_struct

from ... import compat, engine
from ..stage.backdrop import plain_ground

SIZES = {"draft": (960, 540), "final": (1920, 1080)}


def quality_settings(scene: Scene, quality: str) -> list[tuple[bpy_struct, dict[str, Any]]]:
    """List which values to set on which struct for a quality: Workbench drafts, Cycles finals."""
    if quality == "draft" and _has_opengl():
        shading = {
            "light": "STUDIO",
            "studio_light": "paint.sl",
            "show_specular_highlight": False,
            "color_type": "VERTEX",
            "show_shadows": False,
            "show_cavity": False,
        }
        # The studio light would tint the ground as the view tilts, and no shadow falls on it.
        ground = plain_ground(scene)
        return [
            (scene.render, {"engine": "BLENDER_WORKBENCH", "dither_intensity": 0.0}),
            (scene.display, {"render_aa": "5"}),
            (scene.display.shading, shading),
            *([(ground, {"hide_render": True})] if ground else []),
        ]
    if not hasattr(scene, "cycles"):
        raise engine.InputError(
            "This quality needs the add-on Cycles Render Engine. "
            "Switch it on in Preferences > Add-ons."
        )
    denoise = quality == "final" and compat.can_denoise()
    cycles: dict[str, Any] = {
        "samples": 8 if quality == "draft" else 24 if denoise else 96,
        "use_denoising": denoise,
        "adaptive_threshold": 0.04 if denoise else 0.01,
        "adaptive_min_samples": 8,  # or the plain ground would get as many as the tree
        "max_bounces": 3,
        "transparent_max_bounces": 64,
    }
    # On smooth tubes, the quicker denoising looks the same.
    newer: dict[str, Any] = {"denoising_prefilter": "FAST", "denoising_quality": "BALANCED"}
    if _has_gpu():
        newer |= {"device": "GPU", "denoising_use_gpu": True}
    cycles |= {name: value for name, value in newer.items() if hasattr(scene.cycles, name)}
    render = {"engine": "CYCLES", "use_persistent_data": True}
    return [(scene.render, render), (scene.cycles, cycles)]


def cycles_preferences() -> Any:
    addon: Any = bpy.context.preferences.addons.get("cycles")
    return addon and addon.preferences


def _has_gpu() -> bool:
    """Tell whether a GPU is ticked in Preferences > System, and is there."""
    return bool(cycles_preferences() and cycles_preferences().has_active_device())


def _has_opengl() -> bool:
    """Tell whether Workbench can run. Without a display it needs EGL, or Blender aborts."""
    if not (bpy.app.background and sys.platform == "linux"):
        return True
    return any(ctypes.util.find_library(name) for name in ("EGL_mesa", "EGL_nvidia"))
