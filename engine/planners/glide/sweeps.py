"""Distances between segments that move linearly in the plane. Points are complex numbers.

A moving point is a pair of rows: where it is at the start of a step, and at its end.
"""

import numpy as np

from ...base.arrays import Bools, Floats

_TINY = 1e-300


def least_distance(tails: Floats, heads: Floats, limit: Floats | float | None = None) -> Floats:
    """A moving segment's least distance from the origin, or past `limit` a lower bound on it."""
    if limit is None:
        return _least_distance(tails, heads)
    reach = np.maximum(np.abs(tails[1] - tails[0]), np.abs(heads[1] - heads[0]))
    found = _distance(tails.mean(axis=0), heads.mean(axis=0)) - reach / 2
    near = np.flatnonzero(found < limit)
    found[near] = _least_distance(tails[:, near], heads[:, near])
    return found


def _least_distance(tails: Floats, heads: Floats) -> Floats:
    """A moving segment's least distance from the origin in a step. It is at an end of the step,
    where an end of the segment is nearest, or about where its line is nearest or passes through.
    """
    tail, head = tails[0], heads[0]
    d_tail, d_head = tails[1] - tail, heads[1] - head
    a = _cross(d_tail, d_head)
    b = _cross(tail, d_head) + _cross(d_tail, head)
    c = _cross(tail, head)
    q = -(b + np.copysign(np.sqrt(np.maximum(b * b - 4 * a * c, 0)), b)) / 2
    parts = [q, c, -_dot(tail, d_tail), -_dot(head, d_head)]
    times = np.zeros((6, len(a)))
    times[1] = 1
    wholes = [a, q, _dot(d_tail, d_tail), _dot(d_head, d_head)]
    times[2:] = _share(np.array(parts), np.array(wholes))
    return _distance(tail + times * d_tail, head + times * d_head).min(axis=0)


def _distance(tail: Floats, head: Floats) -> Floats:
    """The distance from the origin to each segment."""
    along = head - tail
    return np.abs(tail + along * _share(-_dot(tail, along), _dot(along, along)))


def stay_apart(first: Floats, second: Floats, gaps: Floats) -> Bools:
    """Whether one direction shows that two moving segments keep their gap. A no may be wrong.

    Each has the shape (tail or head, time, pairs). The direction may turn with either segment.
    An offset's reach along it is then a quadratic in time, and no less than its three Bernstein
    coefficients.
    """
    apart = np.zeros(len(gaps), dtype=bool)
    left = np.arange(len(gaps))
    for _ in range(2):
        along = first[1] - first[0]
        lengths = np.abs(along) + _TINY
        offsets = second - first[0]
        ends = offsets * (along / lengths).conj()
        weighted = along.conj() / lengths.sum(axis=0)  # so it is along the segment at all times
        middles = offsets[:, 0] * weighted[1] + offsets[:, 1] * weighted[0]
        reach = np.concatenate([ends[0], ends[1], middles])
        middle_length = 2 * (along[0] * weighted[1]).real
        is_beside = (reach.imag.min(axis=0) > gaps) | (reach.imag.max(axis=0) < -gaps)
        behind = np.minimum(middle_length, 0)
        past_ends = (ends.real.min(axis=0) - lengths).min(axis=0)
        beyond = np.minimum(past_ends, middles.real.min(axis=0) - np.maximum(middle_length, 0))
        is_clear = is_beside | (reach.real.max(axis=0) < behind - gaps) | (beyond > gaps)
        apart[left[is_clear]] = True
        rest = np.flatnonzero(~is_clear)
        left, first, second, gaps = left[rest], second[..., rest], first[..., rest], gaps[rest]
    return apart


def come_near(first: Floats, second: Floats, gap: float) -> Bools:
    """Whether moving segments come within the gap: by crossing at the start, or with an end."""
    both_ways = (first, second), (second, first)
    sides = [_cross(a[1, 0] - a[0, 0], b[:, 0] - a[0, 0]) for a, b in both_ways]
    near = (sides[0].prod(axis=0) < 0) & (sides[1].prod(axis=0) < 0)
    rest = np.flatnonzero(~near)
    offsets = [a[..., rest] - b[end][..., rest] for a, b in both_ways for end in (0, 1)]
    near[rest] = least_distance(*np.concatenate(offsets, axis=-1)).reshape(4, -1).min(axis=0) < gap
    return near


def _share(part: Floats, whole: Floats) -> Floats:
    """part / whole, held to [0, 1]."""
    size = np.abs(whole)
    return np.minimum(np.maximum(part * np.sign(whole), 0), size) / (size + _TINY)


def _dot(a: Floats, b: Floats) -> Floats:
    return a.real * b.real + a.imag * b.imag


def _cross(a: Floats, b: Floats) -> Floats:
    return a.real * b.imag - a.imag * b.real
