"""Filling a glyph's contours. In a variable font they overlap, and Blender's fill goes wrong."""

from collections import defaultdict

import numpy as np
from mathutils.geometry import delaunay_2d_cdt

from ..blocks.meshes import Array


def filled(points: Array, edges: Array) -> tuple[Array, Array]:
    """Triangulate all that a glyph's contours wind round. Their points are numbered in order."""
    low, high = np.sort(edges, axis=1).T
    edges = np.where((high - low == 1)[:, None], np.c_[low, high], np.c_[high, low])
    found, _, faces, *_ = delaunay_2d_cdt(points.tolist(), edges.tolist(), [], 0, 1e-6, False)
    corners, triangles = np.array(found).reshape(-1, 2), np.array(faces, np.int32).reshape(-1, 3)
    rays = (points @ (1, 1j))[edges] - (corners @ (1, 1j))[triangles].mean(axis=1)[:, None, None]
    is_inside = np.abs(np.angle(rays[..., 1] * rays[..., 0].conj()).sum(axis=1)) > np.pi
    return corners, triangles[is_inside]


def contours_of(points: Array, triangles: Array) -> list[Array]:
    """Trace the border of what `filled` gave, clockwise round the ink. No contours overlap."""
    sides = {side for a, b, c in triangles.tolist() for side in ((b, a), (c, b), (a, c))}
    onward = defaultdict(list)
    for start, end in sorted(sides):
        if (end, start) not in sides:
            onward[start].append(end)
    contours = []
    for first, exits in list(onward.items()):
        path = [first]
        while exits or len(path) > 1:
            point = onward[path[-1]].pop()
            if point in path:  # not only at `first`, as contours may touch in a point
                place = path.index(point)
                contours.append(points[path[place:]])
                del path[place:]
            path.append(point)
    return contours
