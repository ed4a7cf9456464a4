"""Filling a glyph's contours. In a variable font they overlap, and Blender's fill goes wrong."""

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
