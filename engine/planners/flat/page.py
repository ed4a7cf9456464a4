"""Turning a drawing over like a page. A plane figure shows no crossing, from whichever side."""

import math

import numpy as np

from ...base.arrays import Floats
from ...verifier.judge import StepJudge
from ..steps import in_steps
from .motion import flat_motion, least_margin
from .preorder import Preorder, in_plane, in_space

_LEAST_STEPS = 12
# The shape is fixed between these angles. A step that both turns and reshapes is not quite a plane
# figure, which would show when it is seen edge on. No keyframe is exactly edge on.
_EDGE_ON = np.radians([68, 83, 98, 112])


def page_turn(order: Preorder, ends: Floats, clearance: float, skip_steps: bool) -> Floats | None:
    """Keyframes that move within a plane to the end's mirror image, while that plane turns over."""
    start, centred = ends[0], ends[1] - ends[1].mean()
    # Of all mirror images, this one is most like the start.
    axis = np.exp(0.5j * np.angle(((start - start.mean()) * centred).sum()))
    mirrored = ends[1].mean() + axis**2 * centred.conj()
    flat = flat_motion(order, np.array([start, mirrored]), clearance, skip_steps)
    if flat is None:
        return None
    shapes = in_plane(in_steps(flat, max(len(flat) - 1, _LEAST_STEPS)))
    middle, last = len(shapes) // 2, len(shapes) - 1
    shapes = shapes[[*range(middle), *[middle] * len(_EDGE_ON), *range(middle + 1, last + 1)]]
    knots = [0, *(middle + np.arange(len(_EDGE_ON))), len(shapes) - 1]
    angles = np.interp(np.arange(len(shapes)), knots, [0, *_EDGE_ON, math.pi])
    keyframes = _turned(shapes, axis, angles)
    judge, margin = StepJudge(order.old_index[order.edges]), least_margin(ends, clearance) / 2
    if skip_steps or judge.accepts_all(keyframes, margin):
        return keyframes
    # One after the other is always safe: a step that only turns is an affine image of the shape.
    turning = np.interp(np.arange(12), [0, 4, 5, 6, 7, 11], [0, *_EDGE_ON, math.pi])
    return np.concatenate([flat[:-1], _turned(np.tile(mirrored, (12, 1)), axis, turning)])


def _turned(shapes: Floats, axis: complex, angles: Floats) -> Floats:
    """Tilt each keyframe of complex points out of the plane by its angle, about the `axis`."""
    centres = shapes.mean(axis=1, keepdims=True)
    local, angles = (shapes - centres) / axis, angles[:, None]
    seen = centres + axis * (local.real + 1j * local.imag * np.cos(angles))
    return in_space(seen, local.imag * np.sin(angles) * (angles < math.pi))
