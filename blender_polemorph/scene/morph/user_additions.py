"""What the user adds to a mesh of ours, and how it gets through the next bake."""

from contextlib import suppress

import bmesh
import bpy
import numpy as np
from bpy.types import Mesh, Object

from ... import engine
from ..blocks.datablocks import clear_animation, remove_object, remove_unused
from ..blocks.drawings import store_tree, tree_of
from ..blocks.meshes import Array
from ..blocks.ownership import PREFIX, user_properties
from .growth import OF_EDGES

_BUILT_IN = ("position", "sharp_face", "sharp_edge", "material_index")


def copy_with_user_data(old: Mesh, tree: engine.Tree, points: Array) -> Mesh | None:
    """Copy the old mesh with all that the user added, at new points. None if its tree differs."""
    if OF_EDGES[0] in old.attributes:
        return None
    try:
        before = tree_of(old)
    except engine.InputError:
        return None
    index = {name: vertex for vertex, name in enumerate(tree.ids) if not tree.bends[vertex]}
    places = np.array([index.get(name, -1) for name in before.ids])
    if (places[~before.bends] < 0).any() or (~before.bends).sum() != len(index):
        return None
    places[before.bends] = len(index) + np.arange(before.bends.sum())
    ours, theirs = (e.min(1) * len(tree) + e.max(1) for e in (tree.edges, places[before.edges]))
    has_same_edges = np.array_equal(np.sort(ours), np.sort(theirs))
    if not (has_same_edges or tree.bends.any() or before.bends.any()):
        return None
    mesh = old.copy()
    keys = mesh.shape_keys
    clear_animation(keys)
    holder = bpy.data.objects.new("PoleMorph Holder", mesh)
    holder.shape_key_clear()
    bpy.data.objects.remove(holder)
    with suppress(ReferenceError):  # some versions leave them in the file, which then saves badly
        bpy.data.batch_remove([keys.id_data])
    if not has_same_edges:
        _renew_bends(mesh, places, tree)
    elif (ours != theirs).any() or (places != np.arange(len(tree))).any():
        _reorder(mesh, places, np.argsort(ours)[np.argsort(np.argsort(theirs))])
    mesh.vertices.foreach_set("co", points.ravel())
    mesh.edges.foreach_set("vertices", tree.edges.astype(np.int32).ravel())
    mesh.update(calc_edges_loose=True)
    store_tree(mesh, tree)
    return mesh


def swap_mesh(owner: Object, replacement: Object, lost: list[str]) -> list[str]:
    """Give the owner the replacement's mesh, and remove that object. Returns notes for the user.

    If the old mesh has something of the user's that the new one lacks, it stays in the file. `lost`
    names what the caller knows of that.
    """
    old, new = owner.data, replacement.data
    lost_groups = owner.vertex_groups[len(replacement.vertex_groups) :]
    lost = lost + [f"the vertex group {group.name!r}" for group in lost_groups]
    missing = sorted({*old.attributes.keys()} - {*new.attributes.keys(), *_BUILT_IN})
    lost += [f"the attribute {name!r}" for name in missing if not name.startswith((".", PREFIX))]
    for key in set(user_properties(old)) - set(new.keys()):
        new[key] = old[key]
    name, owner.data = old.name, new
    remove_object(replacement)
    if old.users:  # another object shares it
        where = old.name
    else:
        old.use_fake_user, old.name = bool(lost), f"{name} Before"
        where, new.name = old.name, name
        remove_unused(old)
    loss = f"{owner.name!r} could not keep {', '.join(lost)}."
    return [f"{loss} That is still in this file, as the mesh {where!r}."] if lost else []


def _renew_bends(mesh: Mesh, places: Array, tree: engine.Tree) -> None:
    """Replace a mesh's bends and edges by the tree's. Only the other vertices keep their data."""
    for name in [attribute.name for attribute in mesh.attributes if attribute.domain == "EDGE"]:
        if not name.startswith("."):
            mesh.attributes.remove(mesh.attributes[name])
    _reorder(mesh, places, np.arange(len(mesh.edges)))
    editing = bmesh.new()
    editing.from_mesh(mesh)
    bmesh.ops.delete(editing, geom=editing.edges[:], context="EDGES_FACES")
    bmesh.ops.delete(editing, geom=editing.verts[:][(~tree.bends).sum() :], context="VERTS")
    editing.to_mesh(mesh)
    editing.free()
    mesh.vertices.add(len(tree) - len(mesh.vertices))
    mesh.edges.add(len(tree.edges))


def _reorder(mesh: Mesh, vertex_places: Array, edge_places: Array) -> None:
    """Renumber a mesh's vertices and edges, through BMesh, which alone moves weights along."""
    editing = bmesh.new()
    editing.from_mesh(mesh)
    for items, places in ((editing.verts, vertex_places), (editing.edges, edge_places)):
        items.index_update()
        items.sort(key=lambda item: int(places[item.index]))
    editing.to_mesh(mesh)
    editing.free()
