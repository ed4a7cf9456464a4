"""When moving segments first touch, decided exactly and without the engine.

Two segments meet when the origin is in the hull of the four offsets between their ends. That is
a formula in the signs of a few polynomials in time, so it can first hold only at 0 or at a root
of one of them. Roots are isolated by Descartes' rule, and signs there come from common divisors
and bisection. The engine has other cases, and uses Sturm sequences.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, zip_longest
from math import comb, lcm

import numpy as np

TRIANGLES = ((0, 1, 2), (1, 2, 3))
SIDES = ((0, 1), (0, 2), (1, 2), (1, 3), (2, 3))


def first_touches(edges, keyframes):
    """{(step, edge, edge): time} for all edges that touch, of float32 or Fraction keyframes."""
    names, corners = [], []
    for (i, e), (j, f) in combinations(enumerate(edges.tolist()), 2):
        only_e, only_f = set(e) - set(f), set(f) - set(e)
        tests = [e + f] if len(only_e) == 2 else [[*only_e] * 2 + f, [*only_f] * 2 + e]
        corners += tests
        names += [(i, j)] * len(tests)
    corners, found = np.array(corners, dtype=int).reshape(-1, 4), {}
    for step in range(len(keyframes) - 1):
        frames = keyframes[step : step + 2]
        for pair in _doubtful(frames.astype(float)[:, corners]):
            time = first_touch(frames[:, corners[pair]])
            if time is not None:
                key = (step, *names[pair])
                found[key] = min(time, found.get(key, 1))
    return found


def _doubtful(ends):
    """Of the pairs (2 times, pairs, 4, 3), those that no plane parts by a million roundings."""
    offsets = ends[:, :, [2, 3, 2, 3]] - ends[:, :, [0, 0, 1, 1]]
    slack = 1e-10 * np.abs(ends).max(initial=0)
    rows = np.ascontiguousarray(offsets.transpose(0, 2, 3, 1)).reshape(8, 3, -1)
    pairs = np.flatnonzero(~((rows.min(0) > slack) | (rows.max(0) < -slack)).any(0))
    before, after = offsets[:, pairs]
    for _ in range(9):
        if not len(pairs):
            break
        middle = (before + after) / 2
        starts = middle[:, [0, 0, 3, 3]]
        sides = middle[:, [1, 2, 1, 2]] - starts
        shares = -(starts * sides).sum(-1) / np.maximum((sides * sides).sum(-1), 1e-300)
        nearest = starts + np.clip(shares, 0, 1)[..., None] * sides
        normal = np.cross(sides[:, :1], sides[:, 1:2])
        normals = np.concatenate([nearest, normal, -normal], axis=1)
        heights = (normals @ np.concatenate([before, after], axis=1).transpose(0, 2, 1)).min(-1)
        left = ~(heights > slack * np.abs(normals).sum(-1) + 1e-300).any(1)
        pairs = np.tile(pairs[left], 2)
        before, after = (
            np.concatenate([before[left], middle[left]]),
            np.concatenate([middle[left], after[left]]),
        )
    return np.unique(pairs)


def first_touch(ends):
    """The time to 60 bits, or None. `ends` has the shape (2 times, a0 a1 b0 b1, xyz)."""
    numbers = [Fraction(x) for x in ends.ravel().tolist()]
    scale = lcm(*(x.denominator for x in numbers))
    before, after = np.array([int(x * scale) for x in numbers], dtype=object).reshape(2, 4, 3)
    offsets = [
        [_trim([q - p, (s - r) - (q - p)]) for p, q, r, s in zip(*axes)]
        for a in (0, 1)
        for b in (2, 3)
        for axes in [(before[a], before[b], after[a], after[b])]
    ]
    areas = {
        (i, j): [
            _sum(
                _product(offsets[i][k - 2], offsets[j][k - 1]),
                _product(offsets[i][k - 1], offsets[j][k - 2]),
                -1,
            )
            for k in range(3)
        ]
        for i, j in SIDES
    }
    volume = ()
    for area, height in zip(areas[0, 1], offsets[2]):
        volume = _sum(volume, _product(area, height))

    def holds(sign):
        if sign(volume):
            return False
        for i, j in SIDES:
            between = all(sign(p) * sign(q) <= 0 for p, q in zip(offsets[i], offsets[j]))
            if between and not any(map(sign, areas[i, j])):
                return True
        return any(
            {sign(areas[i, j][axis]), sign(areas[j, k][axis]), -sign(areas[i, k][axis])} - {0}
            in ({1}, {-1})
            for i, j, k in TRIANGLES
            for axis in range(3)
        )

    if holds(lambda p: _sign(p, 0)):
        return 0.0
    deciding = {volume} if volume else {p for row in (*offsets, *areas.values()) for p in row}
    roots = {root for p in deciding for root in _roots(p)}
    times = [
        _refined(*root) for root in roots if holds(cache(lambda p, at=root: _sign_at_root(p, *at)))
    ]
    return min(times, default=None)


def _roots(p):
    """Those in (0, 1], as (f, low, high): f changes sign just once between, or low is high."""
    if len(p) < 2:
        return
    p = _divide(p, _gcd(p, tuple(i * c for i, c in enumerate(p))[1:]))[0]
    if len(p) == 2:
        root = -p[0] / p[1]
        yield from [((), root, root)] * (0 < root <= 1)
        return
    if not _sign(p, 1):
        yield (), 1, 1
    intervals = [(Fraction(0), Fraction(1))]
    for low, high in intervals:
        moved = ()
        for c in reversed(p):
            moved = _sum(_product(moved, (low, high - low)), (c,))
        n = len(p) - 1
        terms = [sum(c * comb(n - i, k) for i, c in enumerate(moved)) for k in range(n + 1)]
        signs = [term > 0 for term in terms if term]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1 and terms[0] and terms[-1]:
            yield p, low, high
        elif changes:
            middle = (low + high) / 2
            if not _sign(p, middle):
                yield (), middle, middle
            intervals += [(low, middle), (middle, high)]


def _sign_at_root(p, f, low, high):
    if low < high:
        common = _gcd(f, p)
        if _sign(common, low) != _sign(common, high):
            return 0
        steepest = sum(i * abs(c) for i, c in enumerate(p))
        while low < high and abs(_value(p, low)) <= steepest * (high - low):
            low, high = _halved(f, low, high)
    return _sign(p, low)


def _refined(f, low, high):
    while (high - low) * 2**60 > high:
        low, high = _halved(f, low, high)
    return float(high)


def _halved(f, low, high):
    middle = (low + high) / 2
    side = _sign(f, middle) * _sign(f, low)
    return (middle if side >= 0 else low), (middle if side <= 0 else high)


def _value(p, t):
    value = 0
    for c in reversed(p):
        value = value * t + c
    return value


def _sign(p, t):
    value = _value(p, t)
    return (value > 0) - (value < 0)


def _trim(p):
    return tuple(p[: max((i + 1 for i, c in enumerate(p) if c), default=0)])


def _sum(p, q, factor=1):
    return _trim([a + factor * b for a, b in zip_longest(p, q, fillvalue=0)])


def _product(p, q):
    total = ()
    for power, c in enumerate(p):
        total = _sum(total, (0,) * power + q, c)
    return total


def _divide(p, q):
    quotient = ()
    while len(p) >= len(q):
        term = (0,) * (len(p) - len(q)) + (Fraction(p[-1]) / q[-1],)
        quotient, p = _sum(quotient, term), _sum(p, _product(term, q), -1)
    return quotient, p


def _gcd(p, q):
    while q:
        p, q = q, _divide(p, q)[1]
    return p


def distances(ends, samples=33):
    """How near each pair (2 times, pairs, 4, 3) is seen to come: never less than the truth."""
    before, after = np.asarray(ends, dtype=float)
    pairs, centre, reach = np.arange(len(before)), np.full(len(before), 0.5), 0.5
    for _ in range(5):  # close in on the nearest sample
        times = np.clip(centre + np.linspace(-reach, reach, samples)[:, None], 0, 1)
        gaps = _gaps(before + times[..., None, None] * (after - before))
        centre, reach = times[gaps.argmin(0), pairs], reach * 2 / (samples - 1)
    return gaps.min(0)


def _gaps(ends):
    a0, a1, b0, b1 = np.moveaxis(ends, -2, 0)
    u, v, w = a1 - a0, b1 - b0, b0 - a0

    def share(vector, along):
        square = np.maximum((along * along).sum(-1), 1e-300)
        return np.clip((vector * along).sum(-1) / square, 0, 1)[..., None]

    normal = np.cross(u, v)
    places = [(s, share(s * u - w, v)) for s in (0, 1)] + [(share(w + t * v, u), t) for t in (0, 1)]
    places.append((share(np.cross(w, v), normal), share(np.cross(w, u), normal)))
    return np.min([np.linalg.norm(w + t * v - s * u, axis=-1) for s, t in places], axis=0)


def unrelated(edges):
    """The ends a0, a1, b0, b1 of all that the clearance is about."""
    edges = edges.tolist()
    pairs = [e + f for e, f in combinations(edges, 2) if not set(e) & set(f)]
    return np.array(
        pairs + [[v, v, *e] for e in edges for v in range(len(edges) + 1) if v not in e]
    )
