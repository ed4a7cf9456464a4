"""Which still segments are near which, for the planners. The verifier does not use this."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, dots, norms, units
from ..base.progress import heartbeat

_BATCH = 16_384

# Given indices of queries and of members, says which of these pairs count.
PairFilter = Callable[[Ints, Ints], Bools]

_MOST_COMPARED, _LONELY = 150, 2.2  # points; and times the usual distance


class Capsules(NamedTuple):
    """Segments in the plane or in space, each thickened by a radius."""

    tails: Floats
    heads: Floats
    radii: Floats

    @classmethod
    def thin(cls, tails: Floats, heads: Floats) -> Capsules:
        return cls(tails, heads, np.zeros(len(tails)))

    def take(self, indices: Ints) -> Capsules:
        return Capsules(*(column.take(indices, 0) for column in self))

    def gaps(self, other: Capsules) -> Floats:
        """The distance from each capsule to its counterpart in `other`; below 0 if they overlap."""
        offsets = closest_points(self.tails, self.heads, other.tails, other.heads)[2]
        return norms(offsets) - self.radii - other.radii


def closest_points(a0: Floats, a1: Floats, b0: Floats, b1: Floats) -> tuple[Floats, Floats, Floats]:
    """How far along segments a and b their closest points are, and the offset between those."""
    a, b, start = a1 - a0, b1 - b0, b0 - a0
    aa, ab, bb = dots(a, a), dots(a, b), dots(b, b)
    on_a, on_b = dots(start, a), dots(start, b)

    def along(distance: Floats, full: Floats) -> Floats:
        return np.clip(distance, 0, full.clip(0)) / (np.abs(full) + 1e-300)

    along_b = along(along(on_a * bb - on_b * ab, aa * bb - ab * ab) * ab - on_b, bb)
    along_a = along(on_a + along_b * ab, aa)
    return along_a, along_b, start + along_b[:, None] * b - along_a[:, None] * a


class CapsuleTree:
    """A hierarchy of capsules around capsules. Unlike boxes, it stays tight on slanted fans."""

    def __init__(self, members: Capsules) -> None:
        self._count = len(members.radii)
        height = max(self._count - 1, 0).bit_length()
        self._order = _spatial_order(np.hstack([members.tails, members.heads]), height)
        ordered = members.take(self._order)
        self._levels = [ordered] + [enclosing(ordered, 2 << level) for level in range(height)]

    def touching(self, queries: Capsules) -> tuple[Ints, Ints]:
        """The (query, member) pairs that touch or overlap."""
        batches = self._search(queries, np.zeros(len(queries.radii)), None)
        found = [(np.zeros(0, dtype=int),) * 2, *(batch[:2] for batch in batches)]
        asked, members = map(np.concatenate, zip(*found))
        return asked, members

    def nearest(self, queries: Capsules, limits: Floats, counts: PairFilter) -> Floats:
        """For each query, the gap to the nearest member that counts, or its limit if less."""
        best = np.array(limits, dtype=float)
        for asked, members, gaps in self._search(queries, best, counts):
            valid = counts(asked, members)
            np.minimum.at(best, asked[valid], gaps[valid])
        return best

    def _search(
        self, queries: Capsules, reach: Floats, tighten: PairFilter | None
    ) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Yield (queries, members, gaps) within `reach`, which pairs that pass `tighten` lower."""
        everyone = np.arange(len(reach) if self._count else 0)
        stack = [(len(self._levels) - 1, everyone, np.zeros_like(everyone))]
        while stack:
            heartbeat()
            level, asked, groups = stack.pop()
            if len(asked) > _BATCH:
                stack.append((level, asked[_BATCH:], groups[_BATCH:]))
                asked, groups = asked[:_BATCH], groups[:_BATCH]
            gaps = queries.take(asked).gaps(self._levels[level].take(groups))
            near = np.flatnonzero(gaps <= reach[asked])
            asked, groups = asked[near], groups[near]
            if level == 0:
                yield asked, self._order[groups], gaps[near]
            elif len(near):
                if tighten:  # any one member of a group bounds the nearest from above
                    samples = groups << level
                    valid = np.flatnonzero(tighten(asked, self._order[samples]))
                    gaps = queries.take(asked[valid]).gaps(self._levels[0].take(samples[valid]))
                    np.minimum.at(reach, asked[valid], gaps)
                children = np.add.outer(2 * groups, (0, 1)).ravel()
                exists = children < len(self._levels[level - 1].radii)
                stack.append((level - 1, np.repeat(asked, 2)[exists], children[exists]))


def _spatial_order(points: Floats, height: int) -> Ints:
    """An order in which each aligned block of 2**k rows is split along its widest column."""
    order = np.arange(len(points))
    for level in range(height, 1, -1):
        starts = np.arange(0, len(points), 1 << level)
        rows = points.take(order, 0)
        widths = np.maximum.reduceat(rows, starts) - np.minimum.reduceat(rows, starts)
        keys = np.full((len(starts), 1 << level), np.inf)
        index = np.arange(len(points))
        keys.ravel()[: len(points)] = rows[index, widths.argmax(axis=1)[index >> level]]
        by_key = keys.argsort(axis=1, kind="stable") + starts[:, None]
        order = order[by_key.ravel()[: len(points)]]
    return order


def enclosing(members: Capsules, size: int) -> Capsules:
    """One capsule around each run of `size` members, along their mean direction."""
    starts = np.arange(0, len(members.radii), size)
    tails, heads = members.tails, members.heads
    run = np.arange(len(tails)) // size
    origins = np.add.reduceat(tails + heads, starts) / (2 * np.bincount(run))[:, None]
    axes = units(np.add.reduceat(heads - tails, starts))
    offsets = np.array([tails, heads]) - origins.take(run, 0)
    axis = axes.take(run, 0)
    along = dots(offsets, axis)
    across = norms(offsets - along[..., None] * axis).max(axis=0) + members.radii
    backs = origins + axes * np.minimum.reduceat(along.min(axis=0), starts)[:, None]
    fronts = origins + axes * np.maximum.reduceat(along.max(axis=0), starts)[:, None]
    return Capsules(backs, fronts, np.maximum.reduceat(across, starts) * (1 + 1e-9))


def loners(points: Floats) -> Bools:
    """Mark those of a few complex points that are much farther from the next than most are.

    Their names need not turn with their edges to keep clear of the others.
    """
    if not 2 < len(points) <= _MOST_COMPARED:
        return np.zeros(len(points), dtype=bool)
    nearest = np.sort(np.abs(points - points[:, None]), axis=1)[:, 1]
    return nearest > _LONELY * np.median(nearest)
