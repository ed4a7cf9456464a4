"""Captions and legends, fixed in the camera's view."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np

from ..look.coloring import Legend
from ..look.materials import ink
from ..look.palette import Theme, srgb
from ..look.views import aspect_of
from ..morph.keyframes import show_between
from ..morph.parts import add_part
from ..morph.record import Record
from ..morph.renewal import PLACE, SLOT
from ..morph.timing import motions_of
from .fonts import caption_font, set_caption, suits_a_caption
from .glyphs import note_on, typeset
from .scripts import as_drawn, needs_shaping
from .wording import in_lines

STEP_BAND, LINE_BAND = 0.175, 0.1  # of the picture's height: for a step's caption, and for a line

_EXPLANATIONS = {
    "Glide": "Each clade keeps its shape, and leaves the plane only to pass another.",
    "Wave": "Clades turn about their branches, which changes the order but not the tree.",
    "Step 1": "The heavy path stands up. Each light subtree travels with its vertex.",
    "Step 2: widen": "Each light subtree grows about the pole, to the radius of its annulus.",
    "Step 2: lift": "Each light subtree rises to its own plane, between its two cones.",
    "Step 4": "Each finished subtree goes round its annulus to the plane y = 0.",
    "Step 5": "Each subtree drops to its canonical height.",
    "Step 6": "Each subtree slides in beside the pole: the canonical drawing.",
}


def add_step_captions(scene: Any, obj: Any, record: Record, theme: Theme) -> None:
    strong, ground = srgb(theme.ink, theme.ground)
    for name, begins, ends in motions_of(record.step_names):
        first = record.departures[begins] + 1 if begins else None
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


def add_names(scene: Any, obj: Any, record: Record, theme: Theme, height: float) -> None:
    """Each drawing's caption, from when the morph sets out for it until it leaves it."""
    captions, holds = dict(record.captions), record.holds
    for index, stop in enumerate(record.stops):
        if text := " ".join(in_lines(captions.get(stop, "")).split())[:120]:
            size = min(
                0.055,
                0.9
                * max(aspect_of(scene), 16 / 9)
                / max(typeset([text], caption_font())[0].width, 1),
            )
            line = on_screen(scene, obj, f"name {index}", text, size, height, srgb(theme.ink)[0])
            first = holds[index - 1][1] + 1 if index else None
            show_between(line, first, holds[index][1] if index + 1 < len(holds) else None)


def add_legend(scene: Any, obj: Any, legend: Legend, theme: Theme, height: float) -> None:
    """In one line at the foot, each entry in its colour."""
    texts = [
        "• " * (color is not None) + " ".join(in_lines(text).split())[:30] for text, color in legend
    ]
    widths = np.array([shape.width + 1.2 for shape in typeset(texts, caption_font())])
    room = max(aspect_of(scene), 16 / 9)  # the picture's width, in the unit of sizes
    size = min(0.04, 0.95 * room / widths.sum())
    places = 0.5 + size / room * (np.cumsum(widths) - widths / 2 - widths.sum() / 2)
    for index, (text, (_, color), across) in enumerate(zip(texts, legend, places)):
        color = srgb(theme.ink)[0] if color is None else color
        on_screen(scene, obj, f"legend {index}", text, size, height, color, across)


def faults_in_captions(record: Record, legend: Legend) -> list[str]:
    texts = [" ".join(text.split()) for text in (*dict(record.captions).values(), *dict(legend))]
    faulty = [
        text
        for text in texts
        if not text.isascii()
        and (needs_shaping(text) or not suits_a_caption("".join(as_drawn(text))))
    ]
    return note_on(faulty, "Blender may not draw all letters of the captions {} correctly.")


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
    curve.align_x = "CENTER"
    set_caption(curve, "".join(as_drawn(text)))
    line = add_part(obj, curve.name, curve, "caption")
    line[SLOT] = slot
    ink(line, color)
    line.scale = (size * min(top - bottom, (right - left) * 9 / 16),) * 3
    line.parent = camera
    line.location = (left + across * (right - left), bottom + height * (top - bottom), -depth)
    line[PLACE] = [*line.location, line.scale.x]
    return line
