"""Curves and armatures as drawings. Splines or bones that meet at a point are joined there."""

from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Curve, Object

from ... import engine
from ...summary import plural
from .datablocks import remove_object
from .meshes import Array, edges_of, fetch
from .transforms import up_to_date

_TOUCHING = 1e-4  # of the extent


def of_curve(obj: Object) -> engine.Drawing:
    """Read a curve as a drawing: control points are vertices, and points between are bends."""
    points, edges = _outline(cast(Curve, obj.data))
    controls = [fetch(s.bezier_points, "co", 3) for s in obj.data.splines]
    controls += [fetch(s.points, "co", 4)[:, :3] for s in obj.data.splines if s.type == "POLY"]
    if not len(edges):
        raise engine.InputError("It has no spline of two points or more. Draw one.")
    group = _merge_by_distance(np.concatenate([points, *controls]), points)
    is_control = np.isin(group[: len(points)], group[len(points) :])
    is_end = np.bincount(edges.ravel(), minlength=len(points)) != 2
    _, firsts, number = np.unique(group[: len(points)], return_index=True, return_inverse=True)
    edges = number[edges]
    edges = edges[edges[:, 0] != edges[:, 1]]
    is_bend = np.bincount(number, is_control | is_end) == 0
    is_bend &= np.bincount(edges.ravel(), minlength=len(firsts)) == 2
    # Numbered along the splines and without the bends, an edited copy has the same ids.
    ids = np.char.add(
        np.where(is_bend, "#bend ", "#"),
        np.where(is_bend, np.cumsum(is_bend), np.cumsum(~is_bend) - 1).astype(str),
    )
    root = None if is_bend[0] else 0
    tree = engine.Tree(ids.tolist(), edges, root=root, anonymous=True, bends=is_bend)
    return engine.Drawing(tree, points[firsts])


def of_armature(obj: Object) -> engine.Drawing:
    """Read an armature, as it is posed, as a drawing. A bone's name goes to its tail."""
    if obj.mode == "EDIT":
        return _of_bones(obj, obj.data.edit_bones)
    if obj.data.pose_position != "POSE":
        return _of_bones(obj, obj.data.bones, "head_local", "tail_local")
    with up_to_date(obj) as state:
        return _of_bones(obj, state.pose.bones)


def _of_bones(obj: Object, bones: Any, head: str = "head", tail: str = "tail") -> engine.Drawing:
    """Make a drawing with an edge for each bone. `head` and `tail` name the fields to read."""
    names = bones.keys()
    if not names:
        raise engine.InputError("It has no bones. Add some.")
    points = np.concatenate([fetch(bones, tail, 3), fetch(bones, head, 3)])
    firsts, number = np.unique(_merge_by_distance(points, points), return_inverse=True)
    tails, heads = np.split(number, 2)
    loose = np.flatnonzero(~np.isin(heads, tails)).tolist()
    parents = {bone: bones[bone].parent for bone in loose}
    links = {(tails[bones.find(p.name)], heads[bone]) for bone, p in parents.items() if p}
    # Children that start where their parent does are joined to it already.
    links = {(a, b) for a, b in links if b not in heads[tails == a]}
    ids = [
        names[first] if first < len(names) else f"#{names[first - len(names)]}"
        for first in firsts.tolist()
    ]
    root = next((int(heads[bone]) for bone, parent in parents.items() if not parent), None)
    edges = [*zip(heads, tails), *sorted(links)]
    labels = [name if first < len(names) else "" for name, first in zip(ids, firsts.tolist())]
    tree = engine.Tree(ids, edges, root=root, labels=labels, anonymous=True)
    note = f"Linked {plural(len(links), 'loose bone')} of {obj.name!r} to the parent's tail."
    return engine.Drawing(tree, points[firsts], [note] if links else [])


def _outline(source: Curve) -> tuple[Array, Array]:
    """Give the points and edges that Blender draws for a curve's splines, without any bevel."""
    curve = source.copy()
    temporary = bpy.data.objects.new("PoleMorph Pen", curve)
    try:
        curve.use_fake_user, curve.bevel_object, curve.taper_object = False, None, None
        curve.bevel_depth = curve.extrude = curve.offset = 0
        if curve.dimensions == "2D":
            curve.fill_mode = "NONE"  # type: ignore[assignment]
        mesh = temporary.to_mesh()
        if not mesh:
            return np.zeros((0, 3)), np.zeros((0, 2), dtype=int)
        return fetch(mesh.vertices, "co", 3), edges_of(mesh)
    finally:
        remove_object(temporary)


def _merge_by_distance(points: Array, measure: Array) -> Array:
    """Give each point the index of the first that it touches, at the scale of `measure`.

    Two near points share a cell in at least one of four grids that are shifted diagonally.
    """
    cell = 4 * _TOUCHING * (float(np.ptp(measure, axis=0).max()) or 1.0)
    leader = np.arange(len(points))
    for shift in (0.125, 0.375, 0.625, 0.875) * 2:
        cells = np.unique(np.floor(points / cell + shift), axis=0, return_inverse=True)[1].ravel()
        least = np.full(len(points), len(points))
        np.minimum.at(least, cells, leader)
        leader = least[cells]
    return leader
