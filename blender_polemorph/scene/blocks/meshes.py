"""Building and reading meshes. All data moves in bulk."""

from typing import Any, Literal, cast

import bpy
import numpy as np
from bpy.types import Mesh, Object
from numpy.typing import ArrayLike, NDArray

from ... import compat

Array = NDArray[Any]
_Kind = Literal["INT", "FLOAT", "FLOAT_VECTOR", "FLOAT_COLOR"]
Domain = Literal["POINT", "EDGE"]
# By the type of an attribute: its field, and how many numbers of what kind.
FIELDS = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, np.bool_),
    "INT32_2D": ("value", 2, np.int32),
    "INT16_2D": ("value", 2, np.int32),
    "FLOAT2": ("vector", 2, np.float32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
}


def mesh_of(obj: Object) -> Mesh:
    return cast(Mesh, obj.data)


def new_mesh(name: str, points: ArrayLike, edges: ArrayLike = (), faces: ArrayLike = ()) -> Mesh:
    """Make a mesh from arrays. All `faces` have the same number of corners."""
    mesh = bpy.data.meshes.new(name)
    points, edges = np.asarray(points, dtype=np.float32), np.asarray(edges, dtype=np.int32)
    faces = np.asarray(faces, dtype=np.int32)
    mesh.vertices.add(len(points))
    mesh.vertices.foreach_set("co", points.ravel())
    mesh.edges.add(len(edges))
    mesh.edges.foreach_set("vertices", edges.ravel())
    if len(faces):
        mesh.loops.add(faces.size)
        mesh.loops.foreach_set("vertex_index", faces.ravel())
        mesh.polygons.add(len(faces))
        mesh.polygons.foreach_set("loop_start", np.arange(0, faces.size, faces.shape[1], np.int32))
        compat.set_face_sizes(mesh, faces.shape[1])
    mesh.update(calc_edges=bool(len(faces)), calc_edges_loose=True)
    return mesh


def halved(quads: Array) -> Array:
    """Cut each row of four corners into two triangles."""
    return quads[:, [(0, 1, 2), (0, 2, 3)]].reshape(-1, 3)


def set_attribute(
    mesh: Mesh, name: str, kind: _Kind, values: ArrayLike, domain: Domain = "POINT"
) -> None:
    field, _, dtype = FIELDS[kind]
    flat = np.asarray(values, dtype=dtype).ravel()
    if name in mesh.attributes:
        mesh.attributes.remove(mesh.attributes[name])
    attribute: Any = mesh.attributes.new(name, kind, domain)
    attribute.data.foreach_set(field, flat)


def fetch(items: Any, field: str, width: int, dtype: type = np.float32) -> Array:
    """Read one field of all items of a Blender collection, as rows of `width` numbers."""
    values: Array = np.empty(len(items) * width, dtype=dtype)
    items.foreach_get(field, values)
    return values.reshape(-1, width)


def edges_of(mesh: Mesh) -> Array:
    return fetch(mesh.edges, "vertices", 2, np.int32)


def values_of(mesh: Mesh, name: str, kind: str) -> Array | None:
    """Read a FLOAT or FLOAT_VECTOR attribute, or None if the user has removed or converted it."""
    attribute: Any = mesh.attributes.get(name)
    if not attribute or attribute.data_type != kind:
        return None
    values = fetch(attribute.data, *FIELDS[kind])
    return values[:, 0] if kind == "FLOAT" else values
