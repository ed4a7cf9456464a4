"""The scene's morphs as animated geometry for other programs: glTF, Alembic and USD."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ... import compat, engine
from ...options import Output
from ..blocks.datablocks import add_object, remove_object
from ..blocks.meshes import fetch, new_mesh, tree_of
from ..look.palette import COLOR, EDGE_COLOR, paint
from ..look.tubes import coarse_spheres, sphere_sizes, tube_radius
from ..morph.keyframes import animate
from ..morph.playback import keyframes_of, world_matrix
from ..morph.record import baked_objects
from .rendering import Job, limited_to
from .solids import solid

_MOST_NORMALS = 1_000_000  # points times keyframes; past this, they would double a large file


def gltf(scene: Any, path: Path, output: Output) -> Job:
    """glTF animates only morph targets, so each morph is exported as a temporary solid copy."""
    yield "Exporting", 0.0
    with ExitStack() as stack:
        copies = [_solid_copy(scene, obj, stack) for obj in _morphs(scene)]
        size = sum(len(o.data.vertices) * len(o.data.shape_keys.key_blocks) for o in copies)
        with _exporting(scene, copies, path, output) as scratch, compat.old_numpy_names():
            compat.call(
                bpy.ops.export_scene.gltf,
                filepath=scratch,
                export_format="GLB",
                use_selection=True,
                use_active_scene=True,
                export_morph_normal=size <= _MOST_NORMALS,
                export_force_sampling=True,
                export_frame_range=True,
                export_optimize_animation_size=False,
                export_animation_mode="ACTIVE_ACTIONS",
                export_nla_strips=False,
            )


def alembic(scene: Any, path: Path, output: Output) -> Job:
    yield "Exporting", 0.0
    with _exporting(scene, _morphs(scene), path, output) as scratch:
        compat.call(
            bpy.ops.wm.alembic_export,
            filepath=scratch,
            start=scene.frame_start,
            end=scene.frame_end,
            selected=True,
            uvs=False,
            export_custom_properties=False,
            as_background_job=False,
        )


def usd(scene: Any, path: Path, output: Output) -> Job:
    yield "Exporting", 0.0
    with _exporting(scene, _morphs(scene), path, output) as scratch:
        compat.call(
            bpy.ops.wm.usd_export,
            filepath=scratch,
            selected_objects_only=True,
            export_animation=True,
            export_uvmaps=False,
            export_shapekeys=False,  # they would move only the bare vertices, not the tubes
            export_custom_properties=False,
            convert_world_material=False,
        )


def _morphs(scene: Any) -> list[Any]:
    morphs = [obj for obj in baked_objects(scene) if obj.visible_get()]
    if not morphs or bpy.context.mode != "OBJECT":
        raise engine.InputError("There is no morph to export. Bake one, and be in Object Mode.")
    return morphs


@contextmanager
def _exporting(scene: Any, objects: list[Any], path: Path, output: Output) -> Iterator[str]:
    """With only these objects selected. The user's selection and frame come back afterwards."""
    layer = bpy.context.view_layer
    selected, active, frame = (
        list(layer.objects.selected),
        layer.objects.active,
        scene.frame_current,
    )
    try:
        for obj in (*selected, *objects):
            obj.select_set(obj in objects)
        with engine.replacing(path) as scratch, limited_to(scene, output), ExitStack() as stack:
            for obj in objects:
                stack.enter_context(coarse_spheres(obj))
            yield str(scratch)
    finally:
        for obj in (*objects, *selected):
            obj.select_set(obj in selected)
        layer.objects.active = active
        scene.frame_set(frame)


def _solid_copy(scene: Any, obj: Any, cleanup: ExitStack) -> Any:
    source, radius = obj.data, tube_radius(obj) or 0.01
    tree = tree_of(source)
    keyframes, triangles, sources = solid(
        keyframes_of(obj), tree.edges, radius, radius * sphere_sizes(tree)
    )
    mesh = new_mesh(obj.name, keyframes[0], faces=triangles)
    copy = add_object(scene.collection, f"{obj.name} Tubes", mesh, "export")
    cleanup.callback(remove_object, copy)
    copy.matrix_world = world_matrix(obj).T
    mesh.polygons.foreach_set("use_smooth", np.ones(len(triangles), dtype=bool))
    colors = [fetch(source.attributes[name].data, "color", 4) for name in (COLOR, EDGE_COLOR)]
    paint(mesh, np.concatenate(colors)[sources])
    for material in source.materials[:1]:
        mesh.materials.append(material)
    curves = {curve.data_path: curve.keyframe_points for curve in compat.fcurves(source.shape_keys)}
    for original, points in zip(source.shape_keys.key_blocks, keyframes):
        key = copy.shape_key_add(name=original.name, from_mix=False)
        key.data.foreach_set("co", points.ravel())
        key.value = 0.0
        if keyed := curves.get(original.path_from_id("value")):
            animate(key, "value", fetch(keyed, "co", 2), keyed[0].interpolation)
    return copy
