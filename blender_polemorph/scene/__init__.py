"""Morphs in Blender scenes, as plain functions for scripts. Importing this imports bpy.

The names in `__all__` are the public interface. Submodules are private.
"""

from ..options import Output, Style
from .baking import bake
from .blocks.meshes import drawing_from_object, object_from_drawing
from .morph.proof import verify_object
from .output.writing import write

__all__ = [
    "Output",
    "Style",
    "bake",
    "drawing_from_object",
    "object_from_drawing",
    "verify_object",
    "write",
]
