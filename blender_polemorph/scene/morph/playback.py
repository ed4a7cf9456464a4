"""Where a baked object's vertices are on any frame, without asking Blender to evaluate it."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import compat
from ..blocks.meshes import fetch
from ..blocks.placement import world_matrix
from .record import record_of


def keyframes_of(obj: Any) -> NDArray[Any]:
    return np.array([fetch(key.data, "co", 3) for key in obj.data.shape_keys.key_blocks])


def times_of(weights: NDArray[Any], is_cyclic: bool) -> NDArray[Any]:
    """The times, as in `Morph.at`, for rows of weights of all shape keys but the Basis.

    If the keys are used in turn, the Basis also follows the last key. The times then count on from
    the first row, which is taken to be in the first round.
    """
    count = weights.shape[1] + 1
    times = weights @ np.arange(1, count)
    if not is_cyclic:
        return times
    times = np.where((weights[:, -1] > 0) & (weights[:, -2] == 0), count - weights[:, -1], times)
    return times + count * np.cumsum(np.diff(times, prepend=times[:1]) < -count / 2)


class Playback:
    """`keyframes` is in world space, with the shape (keyframes, xyz, vertices).

    `is_shown` tells on which of the frames the object is rendered, or is about to be.
    """

    def __init__(self, obj: Any, frames: NDArray[Any]) -> None:
        matrix = world_matrix(obj).astype(np.float32)
        self.keyframes = matrix[:3, :3] @ keyframes_of(obj).transpose(0, 2, 1) + matrix[:3, 3:]
        keys, record = obj.data.shape_keys, record_of(obj)
        self._legs = [[0, 0], [len(obj.data.vertices), len(obj.data.edges)]]
        self._turns: list[int] = []  # the frames on which one leg takes over from another
        self._stops: list[int] = []
        if (
            record
            and record.period == len(self.keyframes)
            and record.leg_ends[-1:] == self._legs[1:]
        ):
            self._legs[1:], self._stops = record.leg_ends, record.stops
            self._turns = [sum(hold) // 2 for hold in record.holds[1:-1]]

        index_of = {key.path_from_id("value"): index for index, key in enumerate(keys.key_blocks)}
        curves = [curve for curve in compat.fcurves(keys) if index_of.get(curve.data_path)]
        ranges = np.array([curve.range() for curve in curves] or [(0, 0)])
        span = np.clip([np.floor(ranges.min()), np.ceil(ranges.max())], frames[0], frames[-1])
        own = np.arange(int(span[0]), int(span[1]) + 1)  # before and after, nothing moves
        weights = np.zeros((len(own), len(index_of) - 1))
        for curve in curves:
            weights[:, index_of[curve.data_path] - 1] = _values(curve, own)
        self._first, self._times = int(own[0]), times_of(weights, bool(self._stops))
        self.is_shown = _shown_on(obj, frames)

    def time(self, frame: int) -> float:
        """As in `Morph.at`. Where keys are used in turn, it may be out by whole rounds."""
        return float(self._times[min(max(frame - self._first, 0), len(self._times) - 1)])

    def playing(self, frame: int) -> tuple[slice, slice]:
        """The vertices and the edges that mean something on a frame: those of its leg, or all."""
        leg = bisect_right(self._turns, frame)
        vertices, edges = map(slice, *self._legs[leg : leg + 2])
        return vertices, edges

    def at(self, frame: int) -> NDArray[Any]:
        """The points of the vertices that are `playing`."""
        keys, time = self.keyframes[..., self.playing(frame)[0]], self.time(frame)
        if not self._stops:
            time = min(max(time, 0), len(keys) - 1)
        before, after = keys[int(time) % len(keys)], keys[(int(time) + 1) % len(keys)]
        return before + (time % 1) * (after - before)

    def framed(self, frame: int) -> NDArray[Any]:
        """The points to keep in view. Those of all drawings count, so that a series is steady."""
        return np.concatenate([self.at(frame), self._corners], axis=1)

    @cached_property
    def _corners(self) -> NDArray[Any]:
        """Of the box around the drawings of the legs that take turns."""
        if not self._stops:
            return np.zeros((3, 0))
        drawings = [
            self.keyframes[stop % len(self.keyframes), :, first[0] : last[0]]
            for (first, last), stops in zip(pairwise(self._legs), pairwise(self._stops))
            for stop in stops
        ]
        points = np.concatenate(drawings, axis=1)
        return np.transpose(list(product(*zip(points.min(axis=1), points.max(axis=1)))))


def _shown_on(obj: Any, frames: NDArray[Any]) -> NDArray[Any]:
    curve = next((own for own in compat.fcurves(obj) if own.data_path == "hide_render"), None)
    if not curve:
        return np.ones(len(frames), dtype=bool)
    hidden = _values(curve, np.arange(frames[0] - 1, frames[-1] + 2))
    return hidden[:-2] * hidden[1:-1] * hidden[2:] == 0


def _values(curve: Any, frames: NDArray[Any]) -> NDArray[Any]:
    begin, end = curve.range()
    values = np.where(frames <= begin, curve.evaluate(begin), curve.evaluate(end))
    changing = (begin < frames) & (frames < end)
    values[changing] = [curve.evaluate(frame) for frame in frames[changing].tolist()]
    return values
