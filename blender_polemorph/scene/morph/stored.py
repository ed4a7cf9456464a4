"""Getting the engine's morph back from a baked object."""

import base64
import tempfile
from pathlib import Path

import numpy as np
from bpy.types import Mesh, Object

from ... import engine
from ..blocks.drawings import tree_of
from ..blocks.meshes import edges_of, mesh_of
from .keyframes import keyframes_of
from .record import Record

_STORED = "polemorph_morph"  # a morph file, where the mesh and the record would not be enough


def store_morph(mesh: Mesh, morph: engine.Morph) -> None:
    """Keep the morph's file in a property of the mesh, if it has more than keys and record."""
    mesh.pop(_STORED, None)
    if isinstance(morph, engine.ChangingMorph) or _has_more_than_its_record(morph):
        with tempfile.TemporaryDirectory() as folder:
            morph.save(file := Path(folder, "morph.npz"))
            mesh[_STORED] = base64.b64encode(file.read_bytes()).decode()


def _has_more_than_its_record(morph: engine.Morph) -> bool:
    stops_differ = morph.roots or morph.stop_data or morph.stop_labels or morph.stop_colors
    return bool(stops_differ or morph.guides or morph.is_binary != (morph.tree.sides is not None))


def morph_mesh_of(obj: Object, record: Record) -> engine.MorphMesh:
    """Rebuild an object's morph from its keys as they are, or as baked if its tree changes."""
    stored, keyframes = _stored_morph(obj), keyframes_of(obj)
    if isinstance(stored, engine.ChangingMorph):
        mesh = engine.MorphMesh(stored, record.period)
        has_same_size = mesh.keyframes.shape[:2] == (len(keyframes), len(obj.data.vertices))
        if not has_same_size or not np.array_equal(mesh.edges, edges_of(mesh_of(obj))):
            raise engine.InputError(
                f"{obj.name!r} has other vertices, edges or keys than it was baked with, so it is "
                "unknown when each is there. Undo that, or bake again."
            )
        return mesh
    is_as_recorded = len(record.step_names) == len(keyframes) - 1
    morph = engine.Morph(tree_of(mesh_of(obj)), keyframes, record.steps if is_as_recorded else None)
    if is_as_recorded and record.stops:
        morph.stops, morph.decomposition = tuple(record.stops), record.decomposition
        morph.scales, morph.captions = dict(record.scales), dict(record.captions)
        morph.face_on, morph.layouts = tuple(record.face_on), dict(record.layouts)
        if stored and stored.keyframes.shape == keyframes.shape:
            morph.guides, morph.stop_data = stored.guides, stored.stop_data
            morph.stop_labels, morph.stop_colors = stored.stop_labels, stored.stop_colors
            morph.roots, morph.is_binary = stored.roots, stored.is_binary
    return engine.MorphMesh(morph)


def _stored_morph(obj: Object) -> engine.Morph | None:
    if obj.data.get(_STORED) is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "morph.npz")
        try:
            file.write_bytes(base64.b64decode(obj.data[_STORED]))
            return engine.load(file)
        except (TypeError, ValueError, engine.PoleMorphError):
            raise engine.InputError(
                f"The property {_STORED!r} of {obj.name!r} is damaged. Undo that, or bake again."
            ) from None
