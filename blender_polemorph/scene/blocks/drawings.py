"""Drawings as meshes of vertices and edges, and back."""

import json
from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene

from ... import engine
from ...options import require_type
from .curves_and_bones import of_armature, of_curve
from .datablocks import remove_unused
from .meshes import Array, edges_of, fetch, mesh_of, new_mesh, set_attribute
from .ownership import is_unchanged, store_checksum
from .transforms import world_matrix

DRAWABLE = ("MESH", "CURVE", "ARMATURE")

# What a mesh cannot hold itself is kept as JSON. Each vertex has its row in that, counted from
# 1, as an attribute, which follows it through edits. Subdividing blends two rows into a third,
# so a scrambled form of the row goes with it, which no blend matches.
_FACTS = "polemorph_tree"
_ROW = "polemorph_row"
_CHECK = "polemorph_check"
_CAPTION = "polemorph_caption"
_SCALE = "polemorph_scale"  # it holds until a vertex is moved


def store_tree(mesh: Mesh, tree: engine.Tree) -> None:
    """Keep a tree's ids, labels and other facts on its mesh, for `tree_of` to read back."""
    set_attribute(mesh, _ROW, "INT", np.arange(1, len(tree) + 1))
    set_attribute(mesh, _CHECK, "INT", _scrambled(np.arange(len(tree))))
    facts = {
        "ids": tree.ids,
        "labels": tree.labels,
        "edges": tree.edges,
        "lengths": tree.lengths,
        "radii": tree.radii,
        "colors": tree.colors,
        "root": tree.root,
        "anonymous": tree.anonymous,
        "bends": np.flatnonzero(tree.bends),
        "attributes": tree.attributes,
        "branch_attributes": tree.branch_attributes,
        "kind": tree.kind,
        "rooted": tree.rooted,
        "roles": tree.roles,
        "sides": tree.sides,
    }
    mesh[_FACTS] = json.dumps(facts, default=np.ndarray.tolist)


def object_from_drawing(
    drawing: engine.Drawing, name: str = "Tree", scene: Scene | None = None
) -> Object:
    """Add a `drawing` to `scene`, or the current one, as an editable mesh with this `name`.

    A drawing without coordinates is laid out first. Returns the new object.

    >>> object_from_drawing(engine.example("random", 20)[0], "Oak").name
    'Oak'
    """
    require_type(engine.Drawing, drawing=drawing)
    require_type(str, name=name)
    require_type(Scene | None, scene=scene)
    scale = None if drawing.positions is None else drawing.scale
    drawing = engine.layout(drawing.tree) if drawing.positions is None else drawing.subdivided()
    points = np.asarray(drawing.positions)
    obj = bpy.data.objects.new(name, new_mesh(name, points, drawing.tree.edges))
    store_tree(mesh_of(obj), drawing.tree)
    if scale:
        obj.data[_SCALE] = scale
        store_checksum(obj.data, "scale", points)
    if drawing.caption:
        obj[_CAPTION] = drawing.caption
    (scene or bpy.context.scene).collection.objects.link(obj)
    return obj


def drawing_from_object(obj: Object) -> engine.Drawing:
    """Read a drawing from `obj`: a mesh's edges, a curve's splines or an armature's bones.

    It is in world space, and includes changes that are under way in Edit Mode.

    >>> len(drawing_from_object(object_from_drawing(engine.example("random", 20)[0])).tree)
    20
    """
    require_type(Object, obj=obj)
    if obj.type not in DRAWABLE:
        raise engine.InputError(f"{obj.name!r} is no drawing. Pick a mesh, a curve or an armature.")
    if obj.mode == "EDIT":
        obj.update_from_editmode()
    matrix = world_matrix(obj)
    factors = np.linalg.svd(matrix[:3, :3])[1]
    try:
        if obj.type == "MESH":
            local = _of_mesh(mesh_of(obj), float(np.median(factors)))
        else:
            local = of_curve(obj) if obj.type == "CURVE" else of_armature(obj)
        points = local.positions @ matrix[:3, :3].T + matrix[:3, 3]
        drawing = engine.Drawing(local.tree, points, local.notes, caption=obj.get(_CAPTION, ""))
        is_to_scale = is_unchanged(obj.data, "scale", local.positions, default=False)
        if is_to_scale and np.allclose(factors, factors[0], rtol=1e-4, atol=0):
            drawing.scale = float(factors[0]) * obj.data.get(_SCALE, 0) or None
        return drawing
    except engine.InputError as error:
        error.args = (f"{obj.name!r}: {error}",)
        raise


def _of_mesh(source: Mesh, scale: float) -> engine.Drawing:
    mesh = source.copy()  # in edit mode, attributes can be read only from a copy
    try:
        return engine.Drawing(tree_of(mesh, scale), fetch(mesh.vertices, "co", 3))
    finally:
        mesh.use_fake_user = False
        remove_unused(mesh)


def tree_of(mesh: Mesh, scale: float = 1.0) -> engine.Tree:
    """Read a mesh's tree, with radii times `scale`. Ids are indices, unless a tree was stored."""
    count, edges = len(mesh.vertices), edges_of(mesh)
    if mesh.get(_FACTS) is None or _ROW not in mesh.attributes:
        return engine.Tree(range(count), edges)
    facts = json.loads(mesh[_FACTS])
    rows = _rows(mesh, edges, facts)

    def per_vertex(values: list[Any] | None, missing: object) -> Any:
        return values and [values[row] if row >= 0 else missing for row in rows.tolist()]

    length_of = dict(zip(map(frozenset, facts["edges"]), facts["lengths"] or ()))
    roots, radii = np.flatnonzero(rows == facts["root"]), per_vertex(facts["radii"], np.nan)
    ids = per_vertex(facts["ids"], None)
    return engine.Tree(
        [f"new vertex {vertex}" if name is None else name for vertex, name in enumerate(ids)],
        edges,
        root=int(roots[0]) if len(roots) else None,
        labels=per_vertex(facts["labels"], ""),
        lengths=[length_of.get(frozenset(pair), np.nan) for pair in rows[edges].tolist()],
        radii=radii and scale * np.array(radii),
        colors=per_vertex(facts["colors"], [np.nan] * 3),
        anonymous=facts["anonymous"],
        attributes=facts.get("attributes"),
        branch_attributes=facts.get("branch_attributes", ()),
        kind=facts.get("kind"),  # for a mesh of an earlier release, the tree works these out
        rooted=facts.get("rooted"),
        roles=per_vertex(facts.get("roles"), "none"),
        sides=per_vertex(facts.get("sides"), 0),
        bends=np.isin(rows, facts.get("bends", ()))
        & (np.bincount(edges.ravel(), minlength=count) == 2),
    )


def _rows(mesh: Mesh, edges: Array, facts: dict[str, Any]) -> Array:
    """Find each vertex's row in the stored facts, from 0, or -1 for one that the user made."""

    def numbers(name: str) -> Array:
        attribute: Any = mesh.attributes[name]
        return fetch(attribute.data, "value", 1, np.int32)[:, 0].astype(np.int64)

    def keys(pairs: Array) -> Array:
        return pairs.min(axis=1) * len(facts["ids"]) + pairs.max(axis=1)

    rows = numbers(_ROW) - 1
    rows[(rows < 0) | (rows >= len(facts["ids"]))] = -1
    is_stored = np.isin(keys(rows[edges]), keys(np.array(facts["edges"], int).reshape(-1, 2)))
    stored_edges = np.bincount(edges[is_stored].ravel(), minlength=len(rows))
    if _CHECK in mesh.attributes:
        rows[numbers(_CHECK) != _scrambled(rows)] = -1
    else:  # in a mesh of the first release, a blend is known by lying between its neighbours
        rises = np.sign(rows[edges[:, ::-1]] - rows[edges])
        is_between = np.bincount(edges.ravel(), rises.ravel(), len(rows)) == 0
        is_link = np.bincount(edges.ravel(), minlength=len(rows)) == 2
        rows[is_link & is_between & (stored_edges < 2)] = -1
    # Extruding copies a row. The original is the holder that has most of its edges still.
    best_first = np.argsort(-stored_edges, kind="stable")
    originals = best_first[np.unique(rows[best_first], return_index=True)[1]]
    return np.where(np.isin(np.arange(len(rows)), originals), rows, -1)


def _scrambled(rows: Array) -> Array:
    """Hash row numbers to below 2**23, as Blender may pass whole numbers through float32."""
    mixed = (rows.astype(np.int64) + 1) * 48_271 % 8_388_593
    return mixed * mixed % 8_388_593 * mixed % 8_388_593
