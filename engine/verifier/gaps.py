"""Floating-point proofs that two moving segments stay apart.

A *motion* has the shape (2 times, 3 vectors, xyz, pairs). The vectors are u = a1 - a0,
v = b1 - b0 and w = b0 - a0, so the offsets from one segment to the other fill the
parallelogram w + t v - s u. If some direction n is positive on its four corners, the segments
are at least min(n . corner) / |n| apart.

The direction may turn with the segments: n is a Bezier curve in time. Each n . corner is then
a polynomial that is no less than its least Bernstein coefficient. Any n gives a true bound, so
rounding in the choice of n is harmless; only the final products need an error bound.
"""

import numpy as np

from ..base.arrays import Floats

# Relative to a motion's largest component. Forming the vectors, cutting the time interval, the
# dot products and their blend round fewer than 20 times, on sums below 3 * sqrt(3) of it.
ROUNDING = 128 * 2.0**-53
_TINY = 1e-300


def motion_of(ends: Floats) -> Floats:
    """The vectors u, v, w of pairs, from float64 `ends` of shape (2, a0 a1 b0 b1, xyz, pairs)."""
    motion = np.empty((2, 3, *ends.shape[2:]), dtype=ends.dtype)
    for vector, (start, stop) in enumerate(((0, 1), (2, 3), (0, 2))):
        np.subtract(ends[:, stop], ends[:, start], out=motion[:, vector])
    return motion


def rounding_bound(motion: Floats) -> Floats:
    """For each pair, how far rounding can falsify a gap that is computed from its motion."""
    flat = motion.reshape(18, -1)
    return ROUNDING * np.maximum(flat.max(axis=0), -flat.min(axis=0)) + 1e-100


def closest_offset(vectors: Floats) -> Floats:
    """The shortest offset from the first segment to the second, at one instant."""
    return offset_at(vectors, *closest_shares(vectors))


def offset_at(vectors: Floats, s: Floats, t: Floats) -> Floats:
    """The offset from the point at share `s` of the first segment to that at `t` of the second."""
    u, v, w = vectors
    return w + t * v - s * u


def closest_shares(vectors: Floats) -> tuple[Floats, Floats]:
    """How far along each of two segments, from 0 to 1, their closest points are."""
    u, v, w = vectors
    uu, vv, uv, uw, vw = dot(u, u), dot(v, v), dot(u, v), dot(u, w), dot(v, w)
    s = _fraction(uw * vv - uv * vw, uu * vv - uv * uv)
    t = _fraction(uv * s - vw, vv)
    return _fraction(uv * t + uw, uu), t


def length(vector: Floats) -> Floats:
    return np.sqrt(dot(vector, vector))


def unproved(motion: Floats, offset: Floats, needed: Floats) -> Floats:
    """The indices of the pairs for which no gap above `needed` was proved.

    `offset` is the closest offset half-way through. Each direction is tried on the pairs
    that the ones before it left over.
    """
    left = np.arange(len(needed))
    for direction in (_fixed_direction, _across_first, _across_second, _across_both):
        failed = np.flatnonzero(~(_gap(motion, direction(motion, offset)) > needed))
        left = left[failed]
        if not len(left):
            break
        motion, offset, needed = motion.take(failed, -1), offset.take(failed, -1), needed[failed]
    return left


def _gap(motion: Floats, controls: list[Floats]) -> Floats:
    # A Bezier curve is never longer than its longest control vector.
    """The gap that a direction proves for each pair, given the direction's Bezier `controls`."""
    longest = np.maximum.reduce([length(control) for control in controls])
    scale = np.divide(1, longest, out=np.zeros_like(longest), where=longest > 1e-140)
    products = [np.einsum("tvcq,cq->tvq", motion, control * scale) for control in controls]
    degree = len(controls)
    coefficients = [products[0][0], products[-1][1]] + [
        (1 - i / degree) * products[i][0] + i / degree * products[i - 1][1]
        for i in range(1, degree)
    ]
    return np.minimum.reduce([w + np.minimum(v, 0) - np.maximum(u, 0) for u, v, w in coefficients])


def _fixed_direction(motion: Floats, offset: Floats) -> list[Floats]:
    return [offset]


def _across_first(motion: Floats, offset: Floats) -> list[Floats]:
    return _across(motion[:, 0], offset)


def _across_second(motion: Floats, offset: Floats) -> list[Floats]:
    return _across(motion[:, 1], offset)


def _across(segment: Floats, offset: Floats) -> list[Floats]:
    """A direction that stays at right angles to a turning segment, as when a flag spins."""
    axis = _cross(segment[0] + segment[1], offset)
    return [_cross(axis, segment[0]), _cross(axis, segment[1])]


def _across_both(motion: Floats, offset: Floats) -> list[Floats]:
    """Bezier controls of the common normal u x v of two skew segments."""
    (u0, v0, _), (u1, v1, _) = motion
    controls = [_cross(u0, v0), (_cross(u0, v1) + _cross(u1, v0)) / 2, _cross(u1, v1)]
    side = np.sign(dot(controls[0] + 2 * controls[1] + controls[2], offset))
    return [control * side for control in controls]


def _fraction(part: Floats, whole: Floats) -> Floats:
    """part / whole, held to [0, 1]."""
    return np.maximum(np.minimum(part, whole), 0) / np.maximum(whole, _TINY)


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("cq,cq->q", a, b)


def _cross(a: Floats, b: Floats) -> Floats:
    return np.array([a[i] * b[j] - a[j] * b[i] for i, j in ((1, 2), (2, 0), (0, 1))])
