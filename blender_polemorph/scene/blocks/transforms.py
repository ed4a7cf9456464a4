"""Where an object is in the world, now and on other frames."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any

import bpy
import numpy as np
from bpy.types import Depsgraph, Object, Scene

from ... import compat
from .meshes import Array, fetch
from .ownership import checksum
from .temporary import scratch_scene, visible_copy

_TRANSFORMS = ("location", "rotation_", "scale", "delta_", "constraints")


def world_matrix(obj: Object) -> Array:
    """Give an object's world matrix, even if it is hidden or new and `matrix_world` is stale."""
    if stands_still(obj):
        return last_matrix(obj)
    with up_to_date(obj) as state:
        return np.array(state.matrix_world)


def scene_of(obj: Object) -> Scene:
    """Give the first scene that an object is in, or else the current one."""
    return next(iter(obj.users_scene), bpy.context.scene)


@contextmanager
def up_to_date(obj: Object) -> Iterator[Object]:
    """Yield the object with its present transform and pose, or a copy if it is hidden."""
    if obj.name in bpy.context.view_layer.objects and obj.visible_get():
        bpy.context.view_layer.update()
        yield obj
    else:  # Blender does not evaluate what is hidden
        scene = scene_of(obj)
        with closing(evaluated_on(obj, scene, [scene.frame_current])) as states:
            yield next(states)[0]


def last_matrix(obj: Object) -> Array:
    """Give an object's world matrix without having anything evaluated, which a panel may not."""
    if not stands_still(obj):
        return np.array(obj.matrix_world)
    matrix = np.eye(4)
    for link in _with_parents(obj):
        matrix = np.array(link.matrix_basis) @ matrix
        matrix = np.array(link.matrix_parent_inverse) @ matrix if link.parent else matrix
    return matrix


def evaluated_on(
    obj: Object, scene: Scene, frames: Iterable[int]
) -> Generator[tuple[Object, Depsgraph], None, None]:
    """Yield the object without modifiers, and the graph that evaluated it, on each frame in turn.

    This happens in a scratch scene, so the user's timeline and unkeyed changes stay as they are.
    """
    with scratch_scene(scene) as scratch:
        copy = visible_copy(obj, scratch)
        copy.modifiers.clear()
        for frame in frames:
            scratch.frame_set(frame)
            graph = scratch.view_layers[0].depsgraph
            yield copy.evaluated_get(graph), graph


def stands_still(obj: Object) -> bool:
    """Tell whether nothing animates, drives or constrains the place of an object or its parents."""
    return not any(map(_motion_sources, _with_parents(obj)))


def motion_digest(obj: Object) -> int:
    """Compute a checksum of how an object and its parents are animated or constrained."""
    return checksum(*(item for link in _with_parents(obj) for item in _motion_sources(link)))


def _motion_sources(obj: Object) -> list[Any]:
    """List the names and numbers of all that may move the object over time."""
    found: list[Any] = [f"{c.type} {c.mute}" for c in obj.constraints]
    if obj.parent and (obj.parent_type != "OBJECT" or obj.parent.type == "CURVE"):
        found.append(obj.parent_type)
    if animation := obj.animation_data:
        found += [(s.frame_start, s.frame_end) for t in animation.nla_tracks for s in t.strips]
        for curve in (*compat.fcurves(obj), *animation.drivers):
            if curve.data_path.startswith(_TRANSFORMS):
                found += [curve.data_path, fetch(curve.keyframe_points, "co", 2)]
                found += [curve.driver.expression if curve.driver else "", len(curve.modifiers)]
    return found


def _with_parents(obj: Object) -> Iterator[Object]:
    while obj:
        yield obj
        obj = obj.parent
