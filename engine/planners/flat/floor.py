"""The plane that a morph is planned in, and the way from there to the drawings' planes."""

import numpy as np

from ...base.arrays import Floats, box_centre, extent, norms, units
from ...geometry.planes import UP, Plane
from ..dance.planar import levelled


class Floor:
    """The plane half-way between those of two drawings. `flats` has them level in its axes."""

    def __init__(self, drawings: list[Floats], planes: list[Plane]) -> None:
        first, second = _normals(drawings, planes)
        floor = Plane.between(first, second)
        self._frame = frame = np.vstack([floor.axes, floor.normal])
        tilts = [Plane.across(frame @ normal) for normal in (first, second)]
        self._normals = np.array([tilt.normal for tilt in tilts])
        self._pivots = np.array([box_centre(at @ frame.T) for at in drawings])
        self.flats = np.array([levelled(at @ frame.T, tilt) for at, tilt in zip(drawings, tilts)])
        self.is_tilted = bool(self._normals[:, 2].min() < 1 - 1e-9)

    def level(self, keyframes: Floats) -> Floats:
        """Convert keyframes whose z is their height above the floor to world coordinates."""
        heights = _blend(self._pivots[:, 2:], _progress(keyframes)) * UP
        return (keyframes + heights[:, None]) @ self._frame

    def turning(self, keyframes: Floats) -> Floats:
        """Convert keyframes to the world, on a floor that turns between the planes. May cross."""
        if not self.is_tilted:
            return self.level(keyframes)
        progress = _progress(keyframes)
        pivots, normals = _blend(self._pivots, progress), units(_blend(self._normals, progress))
        turns = np.array([np.vstack([Plane(normal).axes, normal]) for normal in normals])
        return ((keyframes - (pivots * (1, 1, 0))[:, None]) @ turns + pivots[:, None]) @ self._frame


def _normals(drawings: list[Floats], planes: list[Plane]) -> list[Floats]:
    """Each drawing's normal. A straight drawing takes the one nearest to the other's."""
    normals = [plane.normal for plane in planes]
    lines = [_direction_if_straight(at) for at in drawings]
    if lines[0] is not None and lines[1] is not None and norms(np.cross(lines[0], lines[1])) > 1e-3:
        return [units(np.cross(lines[0], lines[1]))] * 2
    for index, line in enumerate(lines):
        other = normals[1 - index]
        if line is not None and abs(other @ line) < 0.999:
            normals[index] = units(other - (other @ line) * line)
    return normals


def _direction_if_straight(points: Floats) -> Floats | None:
    offsets = points - points[0]
    line = units(offsets[norms(offsets).argmax()])
    return line if norms(np.cross(offsets, line)).max() < 2e-6 * extent(points) else None


def _progress(keyframes: Floats) -> Floats:
    """Each keyframe's progress from 0 to 1, over the steps in which something moves sideways."""
    moves = np.cumsum([0, *np.diff(keyframes[..., :2], axis=0).any(axis=(1, 2))])
    return moves / moves[-1] if moves[-1] else np.linspace(0, 1, len(keyframes))


def _blend(ends: Floats, progress: Floats) -> Floats:
    return ends[0] + np.outer(progress, ends[1] - ends[0])
