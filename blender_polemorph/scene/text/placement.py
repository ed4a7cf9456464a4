"""Where each label goes in one drawing, and how large they all are. Plain geometry.

The tips' labels keep to one house style, such as level and to the right, or in line with their
edges. Each style is tried at ever smaller sizes, and the one that reads best wins.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .boxes import Boxes, overlapping

FEW = 70  # labels; so many are all shown
_SIZES = 0.048 * 0.89 ** np.arange(13)  # of the picture's height
_SIZES_OF_MANY = np.array([0.028, 0.023, 0.019])
_SQUEEZED = 0.68  # of the others' size, for a label that fits in no other way
_COMPASS = np.arange(8) * np.pi / 4
_TURNED = 0.72  # turned text reads as well as level text of this size


class Poses(NamedTuple):
    """A label lies at a `bearing` from its vertex and a `gap` away, and runs along a `heading`."""

    bearing: NDArray[Any]
    heading: NDArray[Any]
    gap: NDArray[Any]
    size: NDArray[Any]

    def boxes(self, anchors: Any, halves: NDArray[Any]) -> Boxes:
        """Each touches the gap with the side or corner that faces its vertex, and is upright."""
        away, halves = np.exp(1j * (self.bearing - self.heading)), halves * self.size
        side = away / np.maximum(abs(away.real), abs(away.imag))
        centres = self.gap * away + side.real * halves.real + 1j * side.imag * halves.imag
        axes = np.exp(1j * self.heading)
        is_upright = (axes * np.exp(-1e-3j)).real > 0
        return Boxes(anchors + axes * centres, np.where(is_upright, axes, -axes), halves)


class Picture(NamedTuple):
    """A drawing as it is seen. `frame` is two corners of all that is in view with it."""

    points: NDArray[Any]
    parent: NDArray[Any]
    beads: NDArray[Any]
    ink: Boxes
    dots: NDArray[Any]  # the vertices that are no bends
    frame: NDArray[Any]
    aspect: float
    margin: float  # around each label, as a share of its size

    def height_with(self, points: NDArray[Any]) -> float:
        points = np.append(self.frame, points)
        height = max(np.ptp(points.imag), np.ptp(points.real) / self.aspect) / 0.9
        return float(height * min(self.aspect, 1) ** 0.5) or 1.0


def place(
    picture: Picture, vertices: NDArray[Any], halves: NDArray[Any], most: int
) -> tuple[float, Poses, NDArray[Any]]:
    """How well the labels of these vertices read, their poses, and which have room.

    They are in order of importance.
    """
    is_tip = ~np.isin(vertices, picture.parent)
    is_needed = (is_tip | (len(vertices) <= FEW)) & (is_tip.sum() <= most)
    is_needed &= len(picture.parent) - len(np.unique(picture.parent)) < FEW  # counts all its tips
    is_needed &= is_tip | (len(vertices) <= most)
    ranks = np.where(is_needed, ~is_tip, 2 + np.arange(len(vertices)))
    anchors, height = picture.points[vertices], picture.height_with(picture.frame)
    free, best = _free_bearings(picture)[vertices], None
    for size in height * (_SIZES if is_needed.any() else _SIZES_OF_MANY):
        if best and best[0] > size / height:
            break
        for bearing, is_turned in _house_styles(picture, vertices, is_tip, is_needed.any()):
            options = _options(
                np.where(is_tip, bearing, free), is_tip, is_turned, picture.beads[vertices], size
            )
            boxes = options.boxes(anchors[:, None], halves[:, None])
            is_free = _free(boxes, picture, vertices, size)
            is_free[is_tip & ~is_needed, 1:] = False  # in a crowd, it could be anyone's
            is_free[~is_needed, is_free.shape[1] // 2 :] = False
            choice = _choose(boxes.widened(picture.margin * size), is_free, size, ranks, most)
            is_shown, chosen = choice >= 0, (np.arange(len(choice)), choice.clip(0))
            kept = height / picture.height_with(boxes.take(chosen).take(is_shown).corners())
            seen = size / height * kept**2.4  # large labels leave less of the picture to the tree
            strays = (choice[is_tip] > 0).mean() if is_tip.any() else 0
            score = seen * (1 - 0.55 * strays**0.5) * (_TURNED if is_turned else 1)
            score *= (options.size[chosen] / size).mean() ** 3
            if is_needed.any():  # a missing name would mislead
                score *= 1 if is_shown[is_needed].all() else 0.05 * is_shown[is_needed].mean() ** 4
            else:
                score *= is_shown.mean()
            if not best or score > best[0]:
                best = score, Poses(*(column[chosen] for column in options)), is_shown
    assert best
    return best


def _house_styles(
    picture: Picture, vertices: NDArray[Any], is_tip: NDArray[Any], are_few: bool
) -> list[tuple[Any, bool]]:
    """The bearing of the tips' labels, and whether they are turned that way."""
    points, parent = picture.points, picture.parent
    along = np.angle(points[vertices] - points[parent[vertices]])
    outward = np.angle(points[vertices] - points[parent.argmin()])
    trend = np.exp(1j * along[is_tip]).mean() if is_tip.any() else 1
    if abs(trend) < 0.5:
        level = [(outward, False), (along, False)]
        return [*level[: 2 * int(are_few)], (along, True), (outward, True)]
    common = np.round(np.angle(trend) / (np.pi / 2)) * np.pi / 2
    if abs(np.sin(common)) < 0.5:
        return [(common, False)]
    return [(common, False), (common * 0.5, True), (common, True)]


def _free_bearings(picture: Picture) -> NDArray[Any]:
    """Away from each vertex's edges."""
    lower = np.flatnonzero(picture.parent >= 0)
    spokes = np.exp(1j * np.angle(picture.points[lower] - picture.points[picture.parent[lower]]))
    pull = np.full(len(picture.points), 0.01 + 0.01j)
    pull[lower] += spokes
    np.subtract.at(pull, picture.parent[lower], spokes)
    return np.angle(pull)


def _options(
    bearing: NDArray[Any], is_tip: NDArray[Any], is_turned: bool, beads: NDArray[Any], size: float
) -> Poses:
    """For each label a row of poses, the best first: the house style, level, turned, squeezed."""
    ranking = np.argsort(-np.cos(_COMPASS - bearing[:, None]) - 0.2 * np.cos(_COMPASS) ** 2, axis=1)
    around = _COMPASS[ranking]
    fan = bearing[:, None] + np.pi / 8 * np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])
    bearings = np.column_stack(
        [np.where(is_tip, bearing, around[:, 0]), around, around[:, :4], fan]
    )
    headings = np.zeros_like(bearings)
    headings[:, 0] = bearing * (is_tip & is_turned)
    headings[:, -fan.shape[1] :] = fan * (is_tip & is_turned)[:, None]
    gaps = beads[:, None] + size * np.repeat([0.35, 1.1, 0.35], [9, 4, fan.shape[1]])
    sizes = np.full_like(gaps, size)
    whole, squeezed = (
        (bearings, headings, gaps, sizes),
        (bearings, headings, gaps, _SQUEEZED * sizes),
    )
    return Poses(*map(np.hstack, zip(whole, squeezed)))


def _free(options: Boxes, picture: Picture, vertices: NDArray[Any], size: float) -> NDArray[Any]:
    """Which are clear of the tree. Out of the house style, one must also keep away from other
    vertices, or it would seem to be theirs.
    """
    flat, width = Boxes(*(column.ravel() for column in options)), options.centres.shape[1]
    is_free, dots = np.ones(len(flat.centres), dtype=bool), picture.points[picture.dots]
    is_free[overlapping(flat.widened(picture.margin * size), picture.ink)[0]] = False
    near, dot = overlapping(flat.widened(0.9 * size), Boxes.along(dots, dots, 0))
    is_free[near[(near % width > 0) & (picture.dots[dot] != vertices[near // width])]] = False
    return is_free.reshape(-1, width)


def _choose(
    options: Boxes, room: NDArray[Any], size: float, ranks: NDArray[Any], most: int
) -> NDArray[Any]:
    """Each in turn takes its first free option that is clear of the others, or -1."""
    (count, width), is_free, choice = room.shape, room.ravel(), np.full(len(room), -1)
    clear = np.flatnonzero(is_free)
    words = Boxes(*(column.ravel()[clear] for column in options))
    words = words._replace(halves=words.halves + 0.25 * size)  # a blank between two in a line
    ours, theirs = (clear[side] for side in overlapping(words, words))
    starts = np.searchsorted(ours, np.arange(count * width + 1))
    for label in np.lexsort((room.sum(axis=1), ~room[:, 0], ranks)).tolist():
        own = room[label]
        if most and own.any():
            choice[label], most = own.argmax(), most - 1
            taken = label * width + choice[label]
            is_free[theirs[starts[taken] : starts[taken + 1]]] = False
    return choice
