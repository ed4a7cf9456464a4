"""Which frames would look just like the one before, and so need no render of their own.

The scene is the user's, and anything in it may move. A frame counts as held only if every keyed
value and all evaluated geometry stay the same. Where time can act in other ways, none does.
"""

import hashlib
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import Any

import bpy
import numpy as np
from bpy.types import ID, Object, Scene, ViewLayer

from ... import compat
from ..blocks.meshes import FIELDS, fetch

_PLAIN_OBJECTS = {"MESH", "CURVE", "FONT", "LIGHT", "CAMERA", "EMPTY"}


def maybe_held(scene: Scene, frames: Sequence[int]) -> list[bool]:
    """Tell for each frame whether its keyed values equal those of the one before it in the list."""
    if not changes_only_by_keys(scene):
        return [False] * len(frames)
    curves = [curve for block in _animated() for curve in compat.fcurves(block)]
    values = [[curve.evaluate(frame) for curve in curves] for frame in frames]
    return [False, *(now == before for before, now in pairwise(values))][: len(frames)]


def fingerprint(scene: Scene) -> bytes | None:
    """Hash the current frame's geometry, or give None if some of it cannot be read."""
    digest = hashlib.sha256()
    layer = scene.view_layers[0]
    layer.update()
    for obj in scene.objects:
        if obj.modifiers and not obj.hide_render and not _renders_as_shown(obj, layer):
            return None
    seen = set()
    for instance in layer.depsgraph.object_instances:
        obj = instance.object
        digest.update(np.array(instance.matrix_world).tobytes())
        if obj.type not in _PLAIN_OBJECTS:
            return None
        if obj.type != "MESH" or not len(obj.data.vertices) or obj.data.as_pointer() in seen:
            continue
        seen.add(obj.data.as_pointer())
        digest.update(fetch(obj.data.vertices, "co", 3).tobytes())  # no attribute before 3.5
        for attribute in sorted(obj.data.attributes, key=attrgetter("name")):  # 5.3 shuffles them
            if attribute.data_type not in FIELDS:
                return None
            digest.update(fetch(attribute.data, *FIELDS[attribute.data_type]).tobytes())
    return digest.digest()


def _renders_as_shown(obj: Object, layer: ViewLayer) -> bool:
    """Tell whether the viewport, whose geometry we can read, shows all that an object renders."""
    is_shown = obj.type == "MESH" and obj.visible_get(view_layer=layer)
    return is_shown and all(m.show_viewport or not m.show_render for m in obj.modifiers)


def changes_only_by_keys(scene: Scene) -> bool:
    """Tell whether only keyframes, and no driver, handler or the like, change the picture."""
    render, handlers, animated = scene.render, bpy.app.handlers, _animated()
    return not (
        any(block.animation_data.drivers or block.animation_data.nla_tracks for block in animated)
        or any(obj.particle_systems or obj.type not in _PLAIN_OBJECTS for obj in scene.objects)
        or any(image.source in ("SEQUENCE", "MOVIE") for image in bpy.data.images)
        or any(map(_depends_on_time, _blocks()))
        or handlers.frame_change_pre
        or handlers.frame_change_post
        or render.use_stamp
        or render.use_motion_blur
        or render.frame_map_old != render.frame_map_new
        or scene.background_set
        or any(marker.camera for marker in scene.timeline_markers)
        or len(scene.view_layers) > 1
        or (str(render.engine) == "CYCLES" and scene.cycles.use_animated_seed)
        or compat.is_post_processed(scene)
    )


def _depends_on_time(block: ID) -> bool:
    """Tell whether a node tree may change the picture in a way that its geometry does not show."""
    if not isinstance(block, bpy.types.NodeTree):
        return False
    kinds = {node.bl_idname for node in block.nodes}
    if isinstance(block, bpy.types.GeometryNodeTree):
        return "GeometryNodeIsViewport" in kinds
    return any("Time" in kind for kind in kinds)


def _animated() -> list[Any]:
    return [block for block in _blocks() if getattr(block, "animation_data", None)]


def _blocks() -> Iterator[ID]:
    """Yield all data-blocks, with the node trees that belong to materials, worlds and lights."""
    for prop in bpy.data.bl_rna.properties:
        for block in getattr(bpy.data, prop.identifier) if prop.type == "COLLECTION" else ():
            yield block
            if tree := getattr(block, "node_tree", None):
                yield tree
