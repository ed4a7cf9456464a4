"""Tubes and spheres as real geometry for each keyframe, for formats without Geometry Nodes."""

from typing import NamedTuple

import numpy as np

from ...blocks.meshes import Array


class Solid(NamedTuple):
    """The triangle mesh of a tree's tubes and spheres, with its points on each keyframe.

    `sources` tells what each point belongs to, counting the tree's vertices and then its edges.
    """

    keyframes: Array
    triangles: Array
    sources: Array


def solid(keyframes: Array, segments: Array, radii: Array, sphere_radii: Array) -> Solid:
    """Build a sphere for each vertex and a tube for each segment, on every keyframe.

    `segments` are both ends of each tube. It and the radii have a row for each keyframe. Spheres
    and ends stay centred on their points at all times, but a tube that turns may get thinner.
    """
    count, tube_count = keyframes.shape[1], segments.shape[1]
    sides = 12 if count <= 200 else 6
    ball, ball_faces = _sphere(sides)
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)[:, None, None]
    frames, across = [], np.tile([0.36, 0.48, 0.8], (tube_count, 1))
    for points, ends, radius, sphere_radius in zip(keyframes, segments, radii, sphere_radii):
        along = _unit(ends[:, 1] - ends[:, 0] + np.array([0, 0, 1e-12]))
        # Each ring turns as little as it can from the keyframe before, so tubes do not twist.
        beside = _unit(np.cross(along, across + np.array([1e-4, -2e-4, 1e-4])))
        across = np.cross(beside, along)
        ring = (np.cos(angles) * across + np.sin(angles) * beside).transpose(1, 0, 2)
        spheres = points[:, None] + sphere_radius[:, None, None] * ball
        tubes = ends[:, :, None] + (radius[:, None, None] * ring)[:, None]
        frames.append(np.vstack([spheres.reshape(-1, 3), tubes.reshape(-1, 3)]).astype(np.float32))
    first_tube = count * len(ball)
    of_balls = ball_faces + len(ball) * np.arange(count)[:, None, None]
    of_tubes = _bands(2, sides) + first_tube + 2 * sides * np.arange(tube_count)[:, None, None]
    faces = np.concatenate([of_balls.reshape(-1, 3), of_tubes.reshape(-1, 3)])
    point_counts = [len(ball)] * count + [2 * sides] * tube_count
    sources = np.repeat(np.arange(count + tube_count), point_counts)
    return Solid(np.array(frames), faces, sources)


def _sphere(sides: int) -> tuple[Array, Array]:
    """Give the points and triangles of a unit sphere."""
    rings = sides // 2 - 1
    latitudes = np.linspace(-np.pi / 2, np.pi / 2, rings + 2)[1:-1]
    circles = np.outer(np.cos(latitudes), np.exp(2j * np.pi * np.arange(sides) / sides)).ravel()
    points = np.column_stack([circles.real, circles.imag, np.repeat(np.sin(latitudes), sides)])
    here, after = np.arange(sides), np.roll(np.arange(sides), -1)
    south, top = np.full(sides, len(points)), len(points) - sides
    base = np.column_stack([after, here, south])
    lid = np.column_stack([top + here, top + after, south + 1])
    return np.vstack([points, (0, 0, -1), (0, 0, 1)]), np.vstack([_bands(rings, sides), base, lid])


def _bands(rings: int, sides: int) -> Array:
    """List the triangles between consecutive rings of points."""
    here = np.arange((rings - 1) * sides).reshape(-1, sides)
    after = np.roll(here, -1, axis=1)
    corners = [here, after, after + sides, here, after + sides, here + sides]
    return np.stack(corners, axis=-1).reshape(-1, 3)


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-30)
