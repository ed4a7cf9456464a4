"""Bundles: a group of parts as one thick moving segment that holds all of its members.

They part what boxes and strips cannot: the edges of a hub in space, and a path that stands up from
the plane, which is apart along different axes at the two ends of its step.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints
from .gaps import closest_offset, motion_of, rounding_bound, unproved


class Bundles:
    """One for each run of `size` rows of `ends`, of the shape (slots, tail or head, time, xyz).

    Every member's tail and head are within the radius of the axis's at both times. By
    convexity, the whole member is within it of the axis at all times.
    """

    def __init__(self, ends: Floats, size: int) -> None:
        groups = ends.reshape(-1, size, 2, 2, 3)
        low, high = np.fmin.reduce(groups, 1).astype(float), np.fmax.reduce(groups, 1).astype(float)
        axes = (low + high) / 2
        reach = np.maximum(high - axes, axes - low)
        self.radii: Floats = np.linalg.norm(reach, axis=-1).max(axis=(1, 2)) * (1 + 1e-12)
        self.axes: Floats = np.ascontiguousarray(axes.transpose(2, 1, 3, 0))

    def near(self, a: Ints, b: Ints, margin: float) -> Ints:
        """The indices of the pairs that may come within the margin."""
        motion = motion_of(np.concatenate([self.axes.take(a, -1), self.axes.take(b, -1)], axis=1))
        needed = margin + self.radii[a] + self.radii[b] + rounding_bound(motion)
        return unproved(motion, closest_offset((motion[0] + motion[1]) * 0.5), needed)
