"""Where the vertices of something that moves are on each frame."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..growth import Growth
from ..label_table import Labels, corners_on
from ..timing import eased


@dataclass
class Playback:
    """Something as it plays in a scene, for a camera to frame and for labels to keep clear of.

    It passes through `keyframes`, which a 4 x 4 `matrix` puts into the world. For consecutive
    `frames`, `times` are as in `Morph.at`, and `is_shown` tells whether it is seen.

    A morph also has `holds`, the first and last frame on each drawing, and whether each leg is
    `face_on`. Its `edges`, their `radii`, `edge_growth`, `vertex_growth`, `label_bounds` and
    `bands` are as in a Picture. If its legs take turns, it has `stops` and `leg_ends`. If the view
    `fits_each_stop`, as in a talk, it holds only what is there, and else all that ever is. With
    its `labels`, the view holds those in motion too.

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
    labels: Labels | None = None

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

    def _with_labels(self, frame: int, axes: Floats, highest: float) -> Floats:
        """Give what is drawn on a frame with the corners of its labels, as seen along `axes`.

        A label counts only as far as the `highest` above or below its vertex.
        """
        if not self.labels:
            return self._standing(frame)
        anchors, offsets = corners_on(self.labels, frame)
        offsets, points = offsets * np.linalg.norm(self.matrix[:3, :3], 2), self.at(frame)
        columns = (anchors - self._leg_at(frame)[0].start).clip(0, points.shape[1] - 1)
        corners = points[:, columns] + axes[:2].T @ [
            offsets.real,
            offsets.imag.clip(-highest, highest),
        ]
        return np.hstack([self._standing(frame), corners])

    @cached_property
    def _progress(self) -> Floats:
        """The number of legs that are done on each frame. A leg advances only while things move."""
        progress, last_row = np.zeros(len(self.frames)), len(self.frames) - 1
        for (_, leaves), (arrives, _) in pairwise(self.holds):
            rows = np.clip([leaves - self.frames[0], arrives - self.frames[0]], 0, last_row)
            times = self.times[rows[0] : rows[1] + 1]
            if self.stops:  # a time that is read from shape keys goes round with them
                times = np.unwrap(times, period=len(self.keyframes))
            keys = np.arange(round(times[0]), round(times[-1]) + 1)
            points = self.keyframes[:, self._leg_at(leaves)[0]][keys % len(self.keyframes)]
            done = np.cumsum([0, *np.diff(points, axis=0).any(axis=(1, 2))])
            shares = eased(np.linspace(0, 1, len(times)))
            progress[rows[0] : rows[1] + 1] += (
                np.interp(times, keys, done / done[-1]) if done[-1] else shares
            )
            progress[rows[1] + 1 :] += 1
        return progress

    def _tips_in(self, leg: int) -> tuple[Ints, Ints]:
        """List the tips while things move in a leg, and their neighbours, as columns of `at`."""
        frames = np.arange(self.holds[leg][1], self.holds[leg + 1][0] + 1)
        vertices, edges = self._leg_at(frames[0])
        ends = self.edges[edges] - vertices.start
        if self.edge_growth:
            middle = np.abs(self._progress[frames - self.frames[0]] - leg - 0.5).argmin()
            ends = ends[self.edge_growth.at(frames[middle], edges) > 0]
        is_tip = np.bincount(ends.ravel())[ends] == 1
        return ends[is_tip], ends[:, ::-1][is_tip]

    @cached_property
    def _squeezes(self) -> Floats:
        """How long the tips' branches are on each frame, against an even change from stop to stop.

        Whatever stands in line beyond uneven tips must draw in by as much, to stay in line.
        """
        squeezes = np.ones(len(self.frames))
        for leg in np.flatnonzero(self.face_on).tolist():
            rows = np.arange(self.holds[leg][1], self.holds[leg + 1][0] + 1) - self.frames[0]
            tips, tails = self._tips_in(leg)
            spans = (
                np.diff(self.at(frame)[:, [tails, tips]], axis=1) for frame in self.frames[rows]
            )
            totals = np.array([np.linalg.norm(span, axis=0).sum() for span in spans])
            even = totals[0] + (self._progress[rows] - leg) * (totals[-1] - totals[0])
            squeezes[rows] = np.minimum((totals + 1e-9) / (even + 1e-9), 1)
        return squeezes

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
