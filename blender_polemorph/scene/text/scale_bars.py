"""Scale bars, as meshes that grow and shrink by shape keys."""

import numpy as np
from bpy.types import Object

from ...engine import Picture
from ..blocks.meshes import new_mesh
from ..look.materials import paint_unlit
from ..morph.keyframes import add_shape_keys, show_between
from ..morph.parts import add_part
from ..morph.renewal import SLOT
from .glyphs import typeset


def add_scale_bars(obj: Object, picture: Picture) -> None:
    for bar in picture.scale_bars:
        (number,), corners = typeset([bar.text]), bar.rectangles.reshape(-1, 3)
        digits = bar.text_at + bar.text_size * np.pad(number.points, ((0, 0), (0, 1)))
        keyframes = bar.keyframes(np.concatenate([corners, digits]))
        halves = (4 * np.arange(3)[:, None, None] + [(0, 1, 2), (0, 2, 3)]).reshape(-1, 3)
        triangles = np.concatenate([halves, number.triangles + len(corners)])
        mesh = new_mesh("Scale Bar", keyframes[0], faces=triangles)
        part = add_part(obj, "Scale Bar", mesh, "ruler")
        part[SLOT] = bar.slot
        paint_unlit(part, picture.theme.ink)
        add_shape_keys(part, keyframes, ["Shown", "Gone"], bar.timing, ease=True)
        show_between(part, *bar.shown)
