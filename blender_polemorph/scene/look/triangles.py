"""The triangles of collapsed clades, as meshes that follow the morph by shape keys."""

import numpy as np
from bpy.types import Object

from ...engine import Picture
from ..blocks.meshes import new_mesh
from ..morph.keyframes import add_shape_keys, show_between
from ..morph.parts import add_part
from ..morph.renewal import SLOT
from .materials import paint_unlit


def add_triangles(obj: Object, picture: Picture) -> None:
    for number, fill in enumerate(picture.triangles):
        mesh = new_mesh(
            "Collapsed Clade", fill.keyframes[0], faces=np.array([(0, 1, 2), (0, 2, 3)])
        )
        part = add_part(obj, "Collapsed Clade", mesh, "triangles")
        part[SLOT] = f"triangles {number}"
        paint_unlit(part, fill.color)
        names = picture.mesh.morph.step_names[fill.first_step :]
        add_shape_keys(part, fill.keyframes, names, fill.timing, picture.style.ease, fill.times)
        show_between(part, *fill.shown)
