"""Captions and legends, as text objects that are children of the camera."""

from typing import cast

import bpy
import numpy as np
from bpy.types import Object, Scene, TextCurve

from ...engine import VERDICT_TITLES, Picture
from ..blocks.ownership import is_unchanged
from ..look.materials import paint_unlit
from ..morph.keyframes import show_between
from ..morph.parts import add_part, parts_of
from ..morph.renewal import PLACE, SLOT, reworded_text
from ..morph.verdict import Verdict
from .glyphs import faults_in, is_centred, note_on
from .packing import packed_font
from .scripts import as_drawn


def add_captions(
    scene: Scene, obj: Object, picture: Picture, verdict_title: str, old_captions: list[Object]
) -> None:
    """Add a picture's captions just before the camera, with this title for the verdict."""
    if not picture.captions:
        return
    bodies = [
        "".join(as_drawn(verdict_title if slot == "verdict" else text))
        for slot, text, *_ in picture.captions
    ]
    # The font also serves later verdicts, and the captions that the user has reworded.
    others = [*VERDICT_TITLES.values(), *map(reworded_text, old_captions)]
    font = packed_font("".join(bodies + others), picture.style.font)
    camera = scene.camera
    corners, depth = np.array(camera.data.view_frame(scene=scene)), 3 * camera.data.clip_start
    corners *= 1 if camera.data.type == "ORTHO" else depth / -corners[0, 2]
    (left, bottom, _), (width, height, _) = corners.min(axis=0), np.ptp(corners, axis=0)
    for body, (slot, _, size, x, y, color, first, last) in zip(bodies, picture.captions):
        curve = cast(TextCurve, bpy.data.curves.new("Caption", "FONT"))
        curve.body, curve.font, curve.align_x = body, font, "CENTER"
        curve.resolution_u = 1  # the font's outlines are straight
        line = add_part(obj, curve.name, curve, "caption")
        paint_unlit(line, color)
        line.parent, line.scale = camera, (size * min(height, width * 9 / 16),) * 3
        line.location = (left + x * width, bottom + y * height, -depth)
        line[SLOT], line[PLACE] = slot, [*line.location[:], line.scale.x]
        show_between(line, first, last)


def _states_verdict(caption: Object) -> bool:
    if not caption.get(SLOT):  # the first release gave captions no slots
        return caption.data.body in VERDICT_TITLES.values()
    return caption[SLOT] == "verdict" and is_unchanged(caption, "text", caption.data.body)


def faults_in_captions(picture: Picture) -> list[str]:
    """Write a note on the user's captions and legend entries that Blender may draw wrongly."""
    legends = [
        text for title, entries, _ in picture.colors.legends for text in (title, *dict(entries))
    ]
    given = [*picture.mesh.morph.captions.values(), *legends]
    accented = list(filter(_has_loose_accent, given))
    return [
        *faults_in(given, picture.style.font, "captions"),
        *note_on(accented, "Blender may misplace accents in the captions {}."),
    ]


def _has_loose_accent(text: str) -> bool:
    """Tell whether a text has an accent that labels centre, which a text object cannot do."""
    return any(is_centred(mark) for letter in as_drawn(text) for mark in letter[1:])


def title_for(verdict: Verdict) -> str:
    return VERDICT_TITLES["tight" if verdict.tight else verdict.state]


def verdict_captions(obj: Object) -> list[Object]:
    """Find the captions that state a morph's verdict. One that the user has reworded is theirs."""
    return [part for part in parts_of(obj) if part.type == "FONT" and _states_verdict(part)]
