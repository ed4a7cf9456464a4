"""The teaching view: the paper's cones, planes, annuli and cylinders, while they are in use."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import engine
from ...options import Style
from ..blocks.meshes import new_mesh
from ..morph.keyframes import add_shape_keys, show_between
from ..morph.parts import add_part
from ..morph.timing import Timing
from .coloring import by_path
from .corners import own_sizes
from .materials import ink
from .palette import THEMES, srgb
from .wires import add_wires

_SEGMENTS = 64
_OPACITY = {
    "pole": 0.12,
    "inner cone": 0.1,
    "outer cone": 0.03,
    "plane": 0.03,
    "annulus": 0.1,
    "cylinder": 0.06,
}


def add_guides(
    obj: Any, morph: engine.Morph, paths: Any, timing: Timing, style: Style, radius: float
) -> None:
    """Each shape has its subtree's colour. Those that look and move alike share an object."""
    theme = THEMES[style.theme]
    colors = by_path(paths, own_sizes(morph.tree, paths), theme)
    groups = defaultdict(list)
    for kind, vertex, first, rims in morph.guides:
        color = srgb(theme.ink)[0] if kind == "pole" else colors[vertex]
        groups[kind, first, len(rims), tuple(color)].append(rims)

    for (kind, first, count, tint), members in groups.items():
        own = Timing(*(frames[first : first + count] for frames in timing))
        rims = np.stack(members, axis=1)  # keyframe, shape, rim, (x, y, z, radius)
        for points, edges, faces, opacity, thickness in _pieces(kind, rims):
            keyframes = points.reshape(count, -1, 3).astype(np.float32)
            mesh = new_mesh(kind.capitalize(), keyframes[0], edges, faces)
            mesh.polygons.foreach_set("use_smooth", [True] * len(faces))
            # Cones are far larger than the drawing until it has widened, so they are not framed.
            part = add_part(obj, mesh.name, mesh, "cone" if "cone" in kind else "guide")
            ink(part, tint, min(opacity * theme.veil, 0.85))
            add_shape_keys(part, keyframes, morph.step_names[first:], own, style.ease)
            show_between(part, own.departures[0] + 1, own.departures[-1])
            if thickness:
                add_wires(part, thickness * radius)


def _pieces(kind: str, rims: NDArray[Any]) -> list[tuple[Any, Any, Any, float, float]]:
    """Points, edges, faces, opacity, and the edges' thickness in tube radii."""
    if kind == "pole":
        axes = np.arange(2 * rims.shape[1]).reshape(-1, 2)
        return [(rims[..., :3], axes, (), _OPACITY[kind], 2.2)]
    circles, edges, faces = _bands(rims)
    return [(circles, (), faces, _OPACITY[kind], 0), (circles, edges, (), 0.7, 0.2)]


def _bands(rims: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Both circles of every shape: their points, their edges, and the quads between them."""
    angles = np.linspace(0, 2 * np.pi, _SEGMENTS, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    points = rims[..., None, :3] + rims[..., None, 3:] * circle
    here = np.arange(points[0].size // 3).reshape(-1, 2, _SEGMENTS)
    after = np.roll(here, -1, axis=2)
    edges = np.stack([here, after], axis=-1).reshape(-1, 2)
    faces = np.stack([here[:, 0], after[:, 0], after[:, 1], here[:, 1]], axis=-1).reshape(-1, 4)
    return points, edges, faces
