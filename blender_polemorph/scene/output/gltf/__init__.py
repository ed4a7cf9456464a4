"""glTF animates only morph targets, so each morph is exported as a solid copy with shape keys.

Blender's exporter writes the shapes and materials. Its versions disagree on where an animation
starts and ends and on what a second is, so we add that to the file ourselves.
"""

from pathlib import Path

import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene
from mathutils import Matrix

from .... import compat, engine
from ....options import Output
from ...blocks.datablocks import add_object
from ...blocks.meshes import Array, edges_of, fetch, mesh_of, new_mesh
from ...blocks.temporary import as_active_scene, scratch_scene
from ...blocks.transforms import evaluated_on
from ...look.painting import COLOR, EDGE_COLOR, colors_of, paint
from ...look.tubes import tube_setting, tubes_of
from ...morph.timeline import frame_rate
from ..exporting import is_textured, shown_morphs
from ..rendering import Job, frame_range
from .glb import Tracks, add_animation
from .targets import MOST_TARGETS, Targets, targets_of

_MOST_NORMALS = 1_000_000  # points times keyframes; past this, they would double a large file
_Y_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


def gltf(scene: Scene, path: Path, output: Output) -> Job:
    """Export the scene's morphs as a .glb with morph targets, and note what that leaves out."""
    yield "Exporting", 0.0
    if "gltf" not in dir(bpy.ops.export_scene):
        raise engine.InputError(
            "This needs Blender's add-on glTF 2.0 format. Switch it on in Preferences > Add-ons."
        )
    frames, tracks, notes = frame_range(scene, output), {}, []
    with engine.replacing(path) as file, scratch_scene(scene) as scratch:
        for obj in shown_morphs(scene):
            matrices, weights = _sampled(obj, scene, frames)
            poses, shears = _poses(matrices)
            for targets in targets_of(obj, frames, weights):
                copy = _solid_copy(scratch, obj, targets, shears[0])
                tracks[copy.name] = {**poses, "weights": targets.weights}
                if (count := targets.weights.shape[1]) > MOST_TARGETS:
                    notes.append(
                        f"{obj.name!r} has {count} morph targets, and some viewers show only "
                        f"{MOST_TARGETS}. Alembic and USD have no such limit."
                    )
            if tube_setting(obj, "Bead"):
                notes.append(f"glTF holds the vertices of {obj.name!r} as spheres.")
            if not np.allclose(shears, shears[0], atol=1e-3):
                notes.append(f"glTF has no changing shear, so {obj.name!r} keeps its first.")
            if any(curve.data_path.startswith("modifiers") for curve in compat.fcurves(obj)):
                notes.append(f"glTF holds the tubes of {obj.name!r} as they are now, not animated.")
            if left_out := [m.name for m in obj.modifiers if m != tubes_of(obj) and m.show_render]:
                notes.append(
                    f"glTF holds {obj.name!r} without its modifiers {', '.join(left_out)}. "
                    "Alembic and USD would have them."
                )
        meshes = map(mesh_of, scratch.objects)
        size = sum(len(mesh.vertices) * len(mesh.shape_keys.key_blocks) for mesh in meshes)
        written = file.with_name("shapes.glb")  # the exporter would change some names
        with as_active_scene(scratch), compat.old_numpy_names():
            compat.call(
                bpy.ops.export_scene.gltf,
                filepath=str(written),
                export_format="GLB",
                use_active_scene=True,
                export_morph_normal=size <= _MOST_NORMALS,
                export_animations=False,
            )
        seconds = 1 / frame_rate(scene)
        file.write_bytes(add_animation(written.read_bytes(), tracks, seconds, scene.name))
    return notes


def _sampled(obj: Object, scene: Scene, frames: range) -> tuple[Array, Array]:
    """Read an object's world matrix and its keys' weights, as evaluated on each frame."""
    matrices, weights = [], []
    for state, graph in evaluated_on(obj, scene, frames):
        keys = obj.data.shape_keys.evaluated_get(graph).key_blocks
        matrices.append(np.array(state.matrix_world))
        values = (fetch(keys, "value", 1) * ~fetch(keys, "mute", 1, bool))[:, 0]
        pinned = np.arange(len(keys)) == obj.active_shape_key_index
        weights.append((1.0 * pinned if obj.show_only_shape_key else values)[1:])
    return np.array(matrices), np.array(weights)


def _poses(matrices: Array) -> tuple[Tracks, Array]:
    """Split matrices into glTF's translation, rotation and scale, and the shear that is left."""
    parts = [Matrix(matrix).decompose() for matrix in _Y_UP @ matrices @ _Y_UP.T]
    rebuilt = _Y_UP.T @ np.array([Matrix.LocRotScale(*pose) for pose in parts]) @ _Y_UP
    places, turns, scales = (np.array(column) for column in zip(*parts))
    # q and -q are one rotation. Neighbours must agree, or it would swing the long way round.
    turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
    is_whole = np.abs(scales).min(axis=1) > 1e-6 * np.abs(scales).max()
    shears = np.linalg.solve(rebuilt[is_whole], matrices[is_whole])[:, :3, :3]
    poses = {"translation": places, "rotation": np.roll(turns, -1, axis=1), "scale": scales}
    return poses, shears if len(shears) else np.eye(3)[None]


def _solid_copy(scratch: Scene, obj: Object, targets: Targets, shear: Array) -> Object:
    """Add to the scratch scene a mesh of a morph's tubes, with a shape key for each target."""
    keyframes, triangles, sources = targets.solid
    keyframes = keyframes @ shear.T.astype(np.float32)
    mesh = new_mesh(obj.name, keyframes[0], faces=triangles)
    copy = add_object(scratch.collection, f"{obj.name} Tubes", mesh, "export")
    mesh.polygons.foreach_set("use_smooth", np.ones(len(triangles), dtype=bool))
    paint(mesh, _colors(mesh_of(obj))[sources])
    for slot in obj.material_slots[:1]:
        mesh.materials.append(slot.material)
        if is_textured(slot.material):  # glTF demands coordinates; the tubes' are all zero
            mesh.uv_layers.new(do_init=False)
    for name, points in zip(targets.names, keyframes):
        key = copy.shape_key_add(name=name, from_mix=False)
        key.data.foreach_set("co", points.ravel())
        key.value = 0.0
    return copy


def _colors(mesh: Mesh) -> Array:
    """Read the colours of the vertices, then the edges. Either replaces the other if removed."""
    edges = edges_of(mesh)
    of_vertices, of_edges = colors_of(mesh, COLOR), colors_of(mesh, EDGE_COLOR)
    if of_vertices is None:
        of_vertices = np.ones((len(mesh.vertices), 4))
        if of_edges is not None:
            of_vertices[edges] = of_edges[:, None]
    return np.concatenate([of_vertices, of_vertices[edges[:, 1]] if of_edges is None else of_edges])
