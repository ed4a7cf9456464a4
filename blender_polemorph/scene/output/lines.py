"""Lines that can be read in a render: none is too thin, and gaps show which is in front.

Both depend on the camera and the resolution. So each tree has a stand-in for its mesh while a frame
renders, and the baked file and the exports have neither. A gap is a true one, and so suits any
background and engine.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy
import numpy as np
from bpy.types import Depsgraph, Mesh, Object, Scene

from ... import engine
from ..blocks.meshes import FIELDS, Array, edges_of, fetch, set_attribute
from ..blocks.nodes import version_of
from ..blocks.ownership import role_of
from ..blocks.temporary import overriding
from ..look.fade import color_attributes, count_fades, sizes_on
from ..look.tubes import IS_VERTEX, SIZE, THICKNESS, radii_on, tube_radius, tube_setting, tubes_of
from ..morph.growth import OF_EDGES, OF_VERTICES, growth_on
from .view import View

LEAST_WIDTH = 1.7  # pixels, of which 1.5 remain after the smoothing of some versions
_IN_FILL = 2e-3  # a talk hides the lines within its triangles by a share of the radius below this
_MOST_LINES = 5000  # more are too thin for gaps, and would slow each frame down
_UNSEEN = 1e-9  # as a share of 0 would count as 1
_THERE = ((-2e6, -1e6, 0), (1e6, 2e6, 0))  # frames in which to grow and shrink, so as to stay


@contextmanager
def readable_lines(scene: Scene) -> Iterator[None]:
    """Give the scene's trees stand-in meshes for the present frame, during the block."""
    # A stand-in does not move, so it would not blur.
    is_suited = getattr(scene.camera.data, "type", "") in ("PERSP", "ORTHO")
    is_suited = is_suited and not scene.render.use_motion_blur
    trees = list(filter(_has_plain_tubes, scene.objects)) if is_suited else []
    with ExitStack() as undo:
        for obj in trees:  # so that it evaluates to its bare edges
            undo.enter_context(overriding(obj, hide_viewport=False))
            for modifier in obj.modifiers:
                undo.enter_context(overriding(modifier, show_viewport=False))
        layer = scene.view_layers[0]
        layer.update()
        stand_ins = {}
        for obj in trees:
            if (evaluated := obj.evaluated_get(layer.depsgraph)).is_evaluated:
                mesh = stand_ins[obj] = bpy.data.meshes.new_from_object(evaluated)
                undo.callback(bpy.data.meshes.remove, mesh)
                _redraw(mesh, obj, scene, layer.depsgraph)
        for obj, mesh in stand_ins.items():
            for slot, material in enumerate(obj.data.materials):
                mesh.materials[slot] = material
            undo.callback(setattr, obj, "active_shape_key_index", obj.active_shape_key_index)
            undo.enter_context(overriding(obj, data=mesh))
        yield


def _has_plain_tubes(obj: Object) -> bool:
    """Tell whether an object renders tubes straight from its edges, each with its own radius."""
    first = next((modifier for modifier in obj.modifiers if modifier.show_render), None)
    tubes = tubes_of(obj)
    return bool(
        (obj.type, obj.mode, obj.hide_render) == ("MESH", "OBJECT", False)
        and role_of(obj) != "shadow"
        and tubes
        and tubes == first
        and version_of(tubes.node_group)  # the first release's have one radius
        and tube_radius(obj)
        and len(obj.data.edges)
    )


def _redraw(mesh: Mesh, obj: Object, scene: Scene, graph: Depsgraph) -> None:
    """Thicken the thinnest edges of an object's stand-in, and cut the gaps."""
    frame, (radius, thickness, sizes, _) = scene.frame_current_final, radii_on(obj)
    points, edges = fetch(mesh.vertices, "co", 3).astype(float), edges_of(mesh).copy()
    view = View(scene, graph, obj.evaluated_get(graph).matrix_world)
    units = radius * sizes_on(mesh, frame)  # of the thickness at each vertex
    scales = view.project(points)[2] * units
    # A tube with few sides is narrower from some directions.
    narrowest = 2 * np.cos(np.pi / max(tube_setting(obj, "Sides") or 3, 3))
    least = np.nan_to_num(LEAST_WIDTH / narrowest / scales)
    hidden = _IN_FILL if count_fades(mesh) else 0.0
    thickness = np.maximum(thickness, least[edges].max(axis=1) * (thickness > hidden))
    sizes = np.maximum(sizes, least * (sizes > hidden))

    ends, grown = edges, np.ones(len(edges))
    if growth := growth_on(mesh, OF_EDGES):
        ends, grown = growth.anchored(edges, frame), growth.at(frame)
    drawn = np.flatnonzero((grown > 0) & (thickness > hidden) & (scales[ends] > 0).all(axis=1))
    tips = _between(points[ends[drawn]], np.outer(grown[drawn], (0, 1)))
    widths = thickness[drawn] * scales[ends[drawn]].sum(axis=1)
    owners, shares, in_gaps = _pieces(ends[drawn], tips, widths, view)
    is_in_gap = np.isin(np.arange(len(points)), in_gaps)
    thickest = np.zeros(len(points))
    np.maximum.at(thickest, edges, thickness[:, None])
    sizes[is_in_gap & (sizes <= 1.05 * thickest)] = _UNSEEN  # it only filled a corner
    set_attribute(mesh, THICKNESS, "FLOAT", thickness, "EDGE")
    set_attribute(mesh, SIZE, "FLOAT", sizes)
    if len(owners):
        _put_pieces(mesh, drawn[owners], _between(tips[owners], shares))


def _pieces(ends: Array, tips: Array, widths: Array, view: View) -> tuple[Array, Array, Array]:
    """Have the engine cut the gaps, and give the pieces as shares of the lines' true lengths."""
    if len(ends) > _MOST_LINES:
        ends, tips, widths = ends[:0], tips[:0], widths[:0]
    pixels, depths, scales = view.project(tips)
    nearness = scales if view.has_perspective else 2 * depths.max(initial=0) - depths
    owners, shares, in_gaps = engine.cut_gaps(ends, pixels, nearness, widths)
    first, last = scales[owners, :1], scales[owners, 1:]
    return owners, shares * last / (first + shares * (last - first)), in_gaps


def _between(ends: Array, shares: Array) -> Array:
    return ends[:, :1] + shares[..., None] * np.diff(ends, axis=1)


def _put_pieces(mesh: Mesh, owners: Array, tips: Array) -> None:
    """Replace some edges by pieces with round ends. `owners` has the edge of each piece."""
    edges, points = edges_of(mesh), fetch(mesh.vertices, "co", 3)
    is_first = np.r_[True, owners[1:] != owners[:-1]]  # it takes its edge's place
    rows = np.where(is_first, owners, len(edges) + np.cumsum(~is_first) - 1)
    sources = {
        "EDGE": np.r_[np.arange(len(edges)), owners[~is_first]],
        "POINT": np.r_[np.arange(len(points)), edges[owners].ravel()],
    }
    layers: list[Any] = list(mesh.attributes)
    values = {
        layer.name: fetch(layer.data, *FIELDS[layer.data_type])[sources[layer.domain]]
        for layer in layers
        if layer.domain in sources and layer.data_type in FIELDS
        if layer.name != "position" and not layer.name.startswith(".")
    }
    caps = slice(len(points), None)
    values[THICKNESS][rows[(tips[:, 0] == tips[:, 1]).all(axis=1)]] = _UNSEEN
    for name, of_edge in ((SIZE, THICKNESS), *color_attributes(mesh)):
        if name in values and of_edge in values:
            values[name][caps] = values[of_edge][rows].repeat(2, axis=0)
    fixed = [(IS_VERTEX, 0), *zip(OF_VERTICES, _THERE), *zip(OF_EDGES, _THERE)]
    for name, value in fixed:
        if name in values:
            values[name][rows if name in OF_EDGES else caps] = value

    edges = edges[sources["EDGE"]]
    edges[rows] = len(points) + np.arange(2 * len(rows)).reshape(-1, 2)
    mesh.vertices.add(2 * len(rows))
    mesh.edges.add(len(edges) - len(mesh.edges))
    mesh.vertices.foreach_set("co", np.r_[points, tips.reshape(-1, 3)].astype(np.float32).ravel())
    mesh.edges.foreach_set("vertices", edges.astype(np.int32).ravel())
    for name, value in values.items():
        layer: Any = mesh.attributes[name]
        layer.data.foreach_set(FIELDS[layer.data_type][0], value.ravel())
    mesh.update()
