"""Captions that name the step under way, fixed in the camera's view."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np

from ..morph.keyframes import show_between
from ..morph.parts import add_part
from ..morph.record import Record
from ..morph.renewal import SLOT
from ..morph.timing import motions_of
from .materials import ink
from .palette import Theme, srgb

CAPTION_BAND = 0.14  # of the picture's height, kept free at the top

_EXPLANATIONS = {
    "Glide": "Each clade keeps its shape, and leaves the plane only to pass another.",
    "Step 1": "The heavy path stands up. Each light subtree travels with its vertex.",
    "Step 2: widen": "Each light subtree grows about the pole, to the radius of its annulus.",
    "Step 2: lift": "Each light subtree rises to its own plane, between its two cones.",
    "Step 4": "Each finished subtree goes round its annulus to the plane y = 0.",
    "Step 5": "Each subtree drops to its canonical height.",
    "Step 6": "Each subtree slides in beside the pole: the canonical drawing.",
}


def add_captions(scene: Any, obj: Any, record: Record, theme: Theme) -> None:
    strong, ground = srgb(theme.ink, theme.ground)
    for name, begins, ends in motions_of(record.step_names):
        first = record.departures[begins] + 1 if begins else scene.frame_start
        last = record.departures[ends]
        detail = next((text for key, text in _EXPLANATIONS.items() if key in name), "")
        if detail and name.endswith("reversed"):
            detail = "The end drawing's Canonize, played backwards."
        elif detail and "recurse" in name:
            detail = "Each light subtree does the same dance inside its own cylinder."
        lines = ((name, 0.05, 0.93, strong), (detail, 0.035, 0.88, 0.7 * strong + 0.3 * ground))
        for text, size, height, color in lines:
            if text:
                line = on_screen(scene, obj, f"{height} {name}", text, size, height, color)
                show_between(line, first, last)


def on_screen(
    scene: Any,
    obj: Any,
    slot: str,
    text: str,
    size: float,
    height: float,
    color: Any,
    across: float = 0.5,
) -> Any:
    """`size` and `height` are shares of the picture's height, `across` of its width."""
    camera = scene.camera
    corners = np.array(camera.data.view_frame(scene=scene))
    depth = 3 * camera.data.clip_start
    if camera.data.type == "ORTHO":
        corners[:, 2] = -depth
    else:
        corners *= depth / -corners[0, 2]
    (left, bottom, _), (right, top, _) = corners.min(axis=0), corners.max(axis=0)
    curve = bpy.data.curves.new("Caption", "FONT")
    curve.body, curve.align_x = text, "CENTER"
    line = add_part(obj, curve.name, curve, "caption")
    line[SLOT] = slot
    ink(line, color)
    line.scale = (size * min(top - bottom, (right - left) * 9 / 16),) * 3
    line.parent = camera
    line.location = (left + across * (right - left), bottom + height * (top - bottom), -depth)
    return line
