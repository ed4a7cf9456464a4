"""Keeping a motion in view. A winding tree straightens as it unwinds, and would grow far out."""

import numpy as np

from ...base.arrays import Floats, Ints, extent
from ...geometry.proximity import loners
from ...model.canvas import TURNED_NAME
from ...preparation.frames import Frames
from .preorder import in_plane, in_space

_CUBE_SIDE = 1.48  # times the drawings' extent
_IN_MOTION = 1.02  # times the part of the frame that a drawing takes at rest
_LEVEL_HEIGHT = 0.15  # of a level name, against its length
_HIGHEST = 0.42  # of half the frame's width; what is higher would swell out of it in perspective
_LEAST_SCALE, _HALVINGS = 0.25, 9


def kept_in_bounds(keyframes: Floats) -> tuple[Floats, Floats]:
    """Shrink and shift the keyframes into one cube, and return them with each one's factor.

    Neither can make a crossing: between two scaled keyframes, the tree is at each instant a scaled
    copy of what it was at some other instant of that step.
    """
    side = _CUBE_SIDE * extent(keyframes[[0, -1]]) or 1.0
    lows, highs = keyframes.min(axis=1), keyframes.max(axis=1)
    scales = side / np.maximum((highs - lows).max(axis=1, keepdims=True), side)
    pivots = keyframes.mean(axis=1)
    pivots[:, 2:] = lows[:, 2:]  # what stands on the floor stays on it
    lows, highs = (pivots + scales * (corner - pivots) for corner in (lows, highs))
    # The cube is centred on where the tree would go, as far as it still holds both drawings.
    centred = (lows.min(axis=0) + highs.max(axis=0) - side) / 2
    corner = np.clip(centred, highs[[0, -1]].max(axis=0) - side, lows[[0, -1]].min(axis=0))
    shifts = np.maximum(corner - lows, 0) + np.minimum(corner + side - highs, 0)
    bounded = scales[:, None] * (keyframes - pivots[:, None]) + (pivots + shifts)[:, None]
    bounded[[0, -1]] = keyframes[[0, -1]]
    return bounded, scales[:, 0]


class FrameFit:
    """Fits a level motion, names and all, into a frame that goes evenly from one to the other.

    A name lies in line with its tip's edge, unless it is a loner in rows, and keeps its size.
    """

    def __init__(self, edges: Ints, frames: Frames) -> None:
        self._frames, count = frames, len(frames[0].names)
        self._neighbours = np.arange(count)
        self._neighbours[edges] = edges[:, ::-1]
        self._is_tip = np.bincount(edges.ravel(), minlength=count) == 1

    def scales(self, points: Floats, shares: Floats) -> Floats:
        """Find how far each row of complex `points` must shrink, at these shares of the way."""
        offsets = points - points.mean(axis=1, keepdims=True)
        names, half = self._names(points, shares), self._halves(shares)
        low, high = np.full(len(points), _LEAST_SCALE), np.ones(len(points))
        for attempt in range(_HALVINGS):
            scales = (low + high) / 2 if attempt else high
            corner, other = _corners(scales[:, None] * offsets, names)
            excess = other - corner - 2 * half
            fits = np.maximum(excess.real, excess.imag) <= 0
            low, high = np.where(fits, scales, low), np.where(fits, high, scales)
        return low

    def fitted(self, keyframes: Floats) -> Floats:
        """Shrink and shift the keyframes as little as will do. `kept_in_bounds` says why it may."""
        points, shares = in_plane(keyframes), np.linspace(0, 1, len(keyframes))
        scales = 1 - gently_above(1 - self.scales(points, shares))[:, None]
        pivots = points.mean(axis=1, keepdims=True)
        shrunk = pivots + scales * (points - pivots)
        corner, other = _corners(shrunk, self._names(points, shares))
        first, last = (frame.centre for frame in self._frames)
        centres, half = first + shares * (last - first), self._halves(shares)
        least, most = centres - half - corner, centres + half - other
        for part, axis in ((np.real, 1), (np.imag, 1j)):
            gentle = gently_above(part(least).clip(0)) - gently_above(-part(most).clip(None, 0))
            middle = part(least + most) / 2  # for what is too large even now
            shifts = gentle.clip(np.minimum(part(least), middle), np.maximum(part(most), middle))
            shrunk += axis * shifts[:, None]
        heights, highest = scales * keyframes[..., 2], _HIGHEST * half.real.min()
        result = in_space(shrunk, heights * highest / max(np.abs(heights).max(), highest))
        result[[0, -1]] = keyframes[[0, -1]]
        return result

    def _halves(self, shares: Floats) -> Floats:
        first, last = (frame.half for frame in self._frames)
        return _IN_MOTION * (first + shares * (last - first))

    def _names(self, points: Floats, shares: Floats) -> Floats:
        first, last = self._frames
        ways = np.exp(1j * np.angle(points - points[:, self._neighbours]))
        lengths = first.names + shares[:, None] * (last.names - first.names)
        if first.growth == last.growth and first.growth.real:
            named = np.flatnonzero(self._is_tip & (first.names + last.names > 0))
            level = named[loners(points[len(points) // 2, named])]
            ways[:, level] = ways[:, level].real + _LEVEL_HEIGHT * 1j * ways[:, level].imag
        names = lengths * np.where(self._is_tip, ways, first.growth)
        highest = TURNED_NAME * 2 * self._halves(shares).imag[:, None]
        return names.real + 1j * names.imag.clip(-highest, highest)


def gently_above(needs: Floats) -> Floats:
    """Round off a motion's needs at its keyframes, without going below any. The ends stay 0."""
    smooth = needs.copy()
    smooth[[0, -1]] = 0
    for _ in range(len(needs) // 2):
        smooth[1:-1] = np.maximum(needs[1:-1], (smooth[:-2] + 2 * smooth[1:-1] + smooth[2:]) / 4)
    return smooth


def _corners(points: Floats, names: Floats) -> tuple[Floats, Floats]:
    """Give the lower left and the upper right of the box around each row, with its names."""
    around = np.hstack([points, points + names])
    x, y = around.real, around.imag
    return x.min(axis=1) + 1j * y.min(axis=1), x.max(axis=1) + 1j * y.max(axis=1)
