"""Where a baked object's vertices are on any frame, without asking Blender to evaluate it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import compat
from ..blocks.meshes import fetch
from ..blocks.placement import world_matrix


def keyframes_of(obj: Any) -> NDArray[Any]:
    return np.array([fetch(key.data, "co", 3) for key in obj.data.shape_keys.key_blocks])


class Playback:
    """`keyframes` is in world space, with the shape (keyframes, xyz, vertices)."""

    def __init__(self, obj: Any, frames: NDArray[Any]) -> None:
        matrix = world_matrix(obj).astype(np.float32)
        self.keyframes = matrix[:3, :3] @ keyframes_of(obj).transpose(0, 2, 1) + matrix[:3, 3:]
        self._first = int(frames[0])
        self.times = np.zeros(len(frames))  # as in Morph.at
        keys = obj.data.shape_keys
        index_of = {key.path_from_id("value"): index for index, key in enumerate(keys.key_blocks)}
        for curve in compat.fcurves(keys):
            begin, end = curve.range()
            weights = np.where(frames <= begin, curve.evaluate(begin), curve.evaluate(end))
            changing = (begin < frames) & (frames < end)
            weights[changing] = [curve.evaluate(frame) for frame in frames[changing].tolist()]
            self.times += index_of.get(curve.data_path, 0) * weights
        self._hiding = next((c for c in compat.fcurves(obj) if c.data_path == "hide_render"), None)

    def shown(self, frame: int) -> bool:
        return not (
            self._hiding and all(self._hiding.evaluate(frame + near) for near in (-1, 0, 1))
        )

    def at(self, frame: int) -> NDArray[Any]:
        last = len(self.keyframes) - 1
        time = min(max(float(self.times[frame - self._first]), 0), last)
        before, after = self.keyframes[int(time)], self.keyframes[min(int(time) + 1, last)]
        return before + (time % 1) * (after - before)
