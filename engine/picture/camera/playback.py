"""Where the vertices of something that moves are on each frame."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..growth import Growth


@dataclass
class Playback:
    """Something as it plays in a scene, for a camera to frame and for labels to keep clear of.

    It passes through `keyframes`, which a 4 x 4 `matrix` puts into the world. For consecutive
    `frames`, `times` are as in `Morph.at`, and `is_shown` tells whether it is seen.

    A morph also has `holds`, the first and last frame on each drawing, and whether each leg is
    `face_on`. Its `edges`, their `radii`, `edge_growth`, `vertex_growth`, `label_bounds` and
    `bands` are as in a Picture. If its legs take turns, it has `stops` and `leg_ends`. If the view
    `fits_each_stop`, as in a talk, it holds only what is there, and else all that ever is.

    >>> keyframes = np.array([[[0, 0, 0]], [[2, 0, 0]]])
    >>> engine.Playback(keyframes, np.arange(2), np.array([0, 0.5])).at(1).ravel().tolist()
    [1.0, 0.0, 0.0]
    """

    keyframes: Floats
    frames: Ints
    times: Floats
    matrix: Floats = field(default_factory=lambda: np.eye(4))
    is_shown: Bools | bool = True
    holds: Sequence[tuple[int, int]] = ()
    face_on: Sequence[bool] = ()
    edges: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=int))
    radii: Floats = field(default_factory=lambda: np.zeros(0))
    edge_growth: Growth | None = None
    vertex_growth: Growth | None = None
    label_bounds: Sequence[Floats] = ()
    bands: tuple[float, float] = (0, 0)
    stops: Sequence[int] = ()
    leg_ends: Sequence[Sequence[int]] = ()
    fits_each_stop: bool = False

    @cached_property
    def world(self) -> Floats:
        """The keyframes in the world, with the shape (keyframes, xyz, vertices)."""
        matrix = self.matrix.astype(np.float32)
        return matrix[:3, :3] @ self.keyframes.transpose(0, 2, 1) + matrix[:3, 3:]

    def at(self, frame: int) -> Floats:
        """Give the rows x, y and z of the vertices on a `frame`: those of its leg, or all."""
        keys = self.world[..., self._leg_at(frame)[0]]
        time = float(self.times[min(max(frame - self.frames[0], 0), len(self.times) - 1)])
        if not self.stops:
            time = min(max(time, 0), len(keys) - 1)
        before, after = keys[int(time) % len(keys)], keys[(int(time) + 1) % len(keys)]
        return before + (time % 1) * (after - before)

    def _standing(self, frame: int) -> Floats:
        """Give the rows x, y and z of the vertices that are drawn on a frame, if any are."""
        points, growth = self.at(frame), self.vertex_growth
        if growth and (is_there := growth.at(frame, self._leg_at(frame)[0]) > 0).any():
            return points[:, is_there]
        return points

    def _in_view(self, frame: int) -> Floats:
        """Give the rows x, y and z of all that the camera is to hold on a frame."""
        if self.fits_each_stop:
            return self._standing(frame)
        return np.hstack([self.at(frame), self._series_corners])

    def _leg_at(self, frame: int) -> tuple[slice, slice]:
        """Pick the vertices and the edges that mean something on a frame."""
        if not self.stops:
            return slice(0, self.keyframes.shape[1]), slice(0, len(self.edges))
        leg = bisect_right(self.holds, frame, 1, len(self.holds) - 1, key=lambda h: sum(h) // 2)
        vertices, edges = map(slice, *[(0, 0), *self.leg_ends][leg - 1 : leg + 1])
        return vertices, edges

    @cached_property
    def _series_corners(self) -> Floats:
        """The corners of the box around all drawings, if legs take turns. They steady the view."""
        if not self.stops:
            return np.zeros((3, 0))
        legs = zip(pairwise([(0, 0), *self.leg_ends]), pairwise(self.stops))
        drawings = [
            self.world[stop % len(self.world), :, first[0] : last[0]]
            for (first, last), stops in legs
            for stop in stops
        ]
        points = np.concatenate(drawings, axis=1)
        return np.transpose(list(product(*zip(points.min(axis=1), points.max(axis=1)))))
