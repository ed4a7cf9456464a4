"""PoleMorph: crossing-free 3D morphs of tree drawings, keyframed in Blender.

Importing this package does not import bpy, so `from blender_polemorph import engine` works
without Blender.
"""

__version__ = "0.1.0"

# Read by Blender before 4.2, from the source text. Extensions delete it.
bl_info = {
    "name": "PoleMorph",
    "author": "The PoleMorph maintainers",
    "version": (0, 1, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > PoleMorph",
    "description": "Morph between two drawings of a tree, with no edges crossing",
    "category": "Animation",
}


def register() -> None:
    from . import ui

    ui.register()


def unregister() -> None:
    from . import ui

    ui.unregister()
