"""The poses that an edge may take in a weave's keyframes, and what they cost."""

import numpy as np

from ...base.arrays import Floats, dots, norms, units

# A pose is a share of the edge's length, and a tilt from its ideal direction.
# The smallest share stands for the shortest that the edge may be.
_TURNS = np.exp(2j * np.pi * np.arange(5) / 5)
_POSES = [(share, 0j) for share in (1, 0.6, 0.3, 0.1, 0.02)] + [
    (share, tilt * turn) for share, tilt in ((1, 0.7), (0.45, 0.7), (0.02, 1.4)) for turn in _TURNS
]
_SHARE, _TILT = map(np.array, zip(*_POSES))
_DIRECTIONS = units(np.column_stack([np.ones(len(_POSES)), _TILT.real, _TILT.imag]))
_OFFSETS = _SHARE[:, None] * _DIRECTIONS
_CHANGE = norms(_OFFSETS[:, None] - _OFFSETS)
_IS_SMOOTH = (_CHANGE < 0.72) | np.outer(_TILT == 0, _TILT == 0)

# Of a step from one pose to another. Pose 0 is the ideal one.
COSTS = np.where(_IS_SMOOTH, 0.7 * _CHANGE**2, np.inf) + norms(_OFFSETS - _OFFSETS[0]) ** 2


def swings(old: Floats, new: Floats, times: Floats, lengths: Floats, shortest: Floats) -> Floats:
    """Each edge's vector by keyframe and pose, given its ideal `lengths` in each keyframe."""
    first, last = units(old), units(new)
    # Turn at a steady rate. The old direction's normal decides the way round a half turn.
    spare = np.cross(first, np.eye(3)[np.abs(first).argmin(axis=1)])
    toward = units(last - dots(last, first)[:, None] * first + 1e-9 * spare)
    angles = np.outer(np.arctan2(dots(last, toward), dots(last, first)), times)[..., None]
    ahead = np.cos(angles) * first[:, None] + np.sin(angles) * toward[:, None]
    side = np.broadcast_to(np.cross(first, toward)[:, None], ahead.shape)
    directions = _DIRECTIONS @ np.stack([ahead, side, np.cross(ahead, side)], axis=2)
    least = np.minimum(shortest[:, None], lengths)[..., None]
    reach = np.maximum(lengths[..., None] * np.where(_SHARE < 0.1, 0, _SHARE), least)
    return directions * reach[..., None]
