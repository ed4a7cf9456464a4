"""Drawings as meshes of vertices and edges, and back. All data moves in bulk."""

from __future__ import annotations

import json
from typing import Any

import bpy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import compat, engine

# What a mesh cannot hold itself is kept as JSON. Each vertex has its row in that, counted from
# 1, as an attribute, which follows it through edits.
_FACTS = "polemorph_tree"
_ROW = "polemorph_row"
_VALUE_FIELDS = {"FLOAT_COLOR": "color", "FLOAT_VECTOR": "vector"}


def new_mesh(name: str, points: ArrayLike, edges: ArrayLike = (), faces: ArrayLike = ()) -> Any:
    """`faces` is an array with the same number of corners in each."""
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


def set_attribute(
    mesh: Any, name: str, kind: str, values: ArrayLike, domain: str = "POINT"
) -> None:
    flat = np.asarray(values, dtype=np.int32 if kind == "INT" else np.float32).ravel()
    attribute = mesh.attributes.new(name, kind, domain)
    attribute.data.foreach_set(_VALUE_FIELDS.get(kind, "value"), flat)


def fetch(items: Any, field: str, width: int, dtype: Any = np.float32) -> NDArray[Any]:
    values = np.empty(len(items) * width, dtype=dtype)
    items.foreach_get(field, values)
    return values.reshape(-1, width)


def tree_mesh(name: str, tree: engine.Tree, points: ArrayLike) -> Any:
    mesh = new_mesh(name, points, tree.edges)
    set_attribute(mesh, _ROW, "INT", np.arange(1, len(tree) + 1))
    facts = {
        "ids": tree.ids,
        "labels": tree.labels,
        "edges": tree.edges,
        "lengths": tree.lengths,
        "radii": tree.radii,
        "colors": tree.colors,
        "root": tree.root,
        "anonymous": tree.anonymous,
    }
    mesh[_FACTS] = json.dumps(facts, default=np.ndarray.tolist)
    return mesh


def object_from_drawing(drawing: engine.Drawing, name: str = "Tree", scene: Any = None) -> Any:
    """Add a drawing to the scene as an editable mesh. Without coordinates, it is laid out."""
    points = drawing.positions
    points = engine.layout(drawing.tree).positions if points is None else points
    assert points is not None
    obj = bpy.data.objects.new(name, tree_mesh(name, drawing.tree, points))
    (scene or bpy.context.scene).collection.objects.link(obj)
    return obj


def drawing_from_object(obj: Any) -> engine.Drawing:
    """A mesh object's vertices and edges in world space, with any edits under way."""
    if obj.type != "MESH":
        raise engine.InputError(f"{obj.name!r} is not a mesh. Pick a mesh of vertices and edges.")
    if obj.mode == "EDIT":
        obj.update_from_editmode()
    bpy.context.view_layer.update()  # matrix_world lags behind a change of location
    matrix = np.array(obj.matrix_world)
    mesh = obj.data.copy()  # in edit mode, attributes can be read only from a copy
    try:
        points = fetch(mesh.vertices, "co", 3) @ matrix[:3, :3].T + matrix[:3, 3]
        return engine.Drawing(tree_of(mesh), points)
    except engine.InputError as error:
        error.args = (f"{obj.name!r}: {error}",)
        raise
    finally:
        bpy.data.meshes.remove(mesh)


def tree_of(mesh: Any) -> engine.Tree:
    """Vertices are known by their index, unless the mesh was made from a drawing."""
    count, edges = len(mesh.vertices), fetch(mesh.edges, "vertices", 2, np.int32)
    if _FACTS not in mesh or _ROW not in mesh.attributes:
        return engine.Tree(range(count), edges)
    facts = json.loads(mesh[_FACTS])
    rows = fetch(mesh.attributes[_ROW].data, "value", 1, np.int32)[:, 0] - 1
    # Extruding copies a row and subdividing blends two: only its first holder is the original.
    original = np.zeros(count, dtype=bool)
    original[np.unique(rows, return_index=True)[1]] = True
    rows[~original | (rows >= len(facts["ids"])) | (rows < 0)] = -1

    def per_vertex(values: list[Any] | None, missing: Any) -> Any:
        return values and [values[row] if row >= 0 else missing for row in rows.tolist()]

    length_of = dict(zip(map(frozenset, facts["edges"]), facts["lengths"] or ()))
    roots = np.flatnonzero(rows == facts["root"])
    return engine.Tree(
        [
            f"new vertex {v}" if name is None else name
            for v, name in enumerate(per_vertex(facts["ids"], None))
        ],
        edges,
        root=int(roots[0]) if len(roots) else None,
        labels=per_vertex(facts["labels"], ""),
        lengths=[length_of.get(frozenset(pair), np.nan) for pair in rows[edges].tolist()],
        radii=per_vertex(facts["radii"], np.nan),
        colors=per_vertex(facts["colors"], [np.nan] * 3),
        anonymous=facts["anonymous"],
    )
