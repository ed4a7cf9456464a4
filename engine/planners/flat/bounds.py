"""Keeping a motion in view. A winding tree straightens as it unwinds, and would grow far out."""

import numpy as np

from ...base.arrays import Floats, extent

_CUBE_SIDE = 1.48  # times the drawings' extent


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
