"""Morphs in Blender scenes, as plain functions for scripts. Importing this imports bpy.

The names in `__all__` are the public interface. Submodules are private.
"""

import bpy  # noqa: F401  # its own modules, such as bmesh, can be imported only after it

from ..options import Output, Style
from .baking import bake
from .blocks.drawings import drawing_from_object, object_from_drawing
from .output.writing import write
from .styling import restyle
from .verifying import verify_object

__all__ = [
    "Output",
    "Style",
    "bake",
    "drawing_from_object",
    "object_from_drawing",
    "restyle",
    "verify_object",
    "write",
]
