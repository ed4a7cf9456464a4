"""A picture as its camera sees it, worked out apart from the engine's own projection."""

import numpy as np


def on_screen(picture, frame, points):
    """From -1 to 1 across the picture, and up it."""
    matrix = picture.camera.matrices[frame - picture.frames[0]]
    local = (points - matrix[:3, 3]) @ matrix[:3, :3]
    return local[..., :2] / -local[..., 2:] / picture.camera.half_view


def points_on(picture, frame):
    mesh = picture.mesh
    return mesh.morph.at(picture.times[frame - picture.frames[0]])[mesh.origins]


def label_corners(picture, frame):
    """On screen, the four corners of each label that shows."""
    labels, row = picture.labels, frame - picture.frames[0]
    axes = picture.camera.matrices[row, :3, :3].T
    x, y, turn = labels.poses[row].T
    halves = labels.halves * labels.sizes[row]
    corners = np.array([halves, -halves.conj(), -halves, halves.conj()]) * np.exp(1j * turn)
    corners = (corners + x + 1j * y).T[..., None] * max(abs(axes[2, 2]), labels.least)
    anchors = points_on(picture, frame)[labels.anchors[row], None]
    world = anchors + corners.real * axes[0] + corners.imag * axes[1]
    return on_screen(picture, frame, world)[picture.label_opacity[row] > 0]


def meet(first, second):
    """Whether two convex polygons, or segments, overlap: no side of either parts them."""
    for shape in (first, second):
        for x, y in shape - np.roll(shape, 1, axis=0):
            ours, theirs = first @ (-y, x), second @ (-y, x)
            if ours.max() <= theirs.min() or theirs.max() <= ours.min():
                return False
    return True
