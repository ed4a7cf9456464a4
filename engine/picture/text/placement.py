"""Where each label goes in one drawing, and how large they all are. Plain geometry.

The tips' labels keep to one arrangement, such as level and to the right, or in line with their
edges. Each is tried at ever smaller sizes, and the one that reads best wins.
"""

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..boxes import Boxes, overlapping
from ..data.margin import Margin
from .seen import SeenDrawing

FEW = 70  # labels; so many are all shown
_SIZES = 0.048 * 0.89 ** np.arange(21)  # of the picture's height
_SMALLEST, _READABLE = 0.0115, 0.022
_SIZES_OF_MANY = np.array([0.028, 0.023, 0.019])
_SQUEEZED = 0.68  # of the others' size, for a label that fits in no other way
_COMPASS = np.arange(8) * np.pi / 4
_FEW_AROUND = 16  # tips, whose labels may follow the circle
_LEAST_TREE = 0.76  # of the picture's height, for a round tree of many tips
_TURNED = 0.8  # turned text reads as well as level text of this size
# How a trial's score falls.
_SQUEEZING_POWER = 7  # of the labels' mean size: a few small ones among the rest look like a fault
_MISSING_NAME, _MISSING_POWER = 0.05, 4  # so steep that any legible size with all names wins
_MISPLACED = 0.55  # lost if no tip's label keeps to the arrangement
_MUDDLED, _MUDDLED_FROM = 0.2, 12  # kept if, of more tips than so many, most labels stray
# Distances, in the labels' size.
_NEAR, _FAR = 0.35, 1.1  # from a vertex to its label
_FROM_OTHERS = 0.8  # from a stray label to another vertex
_BLANK, _LINE_GAP, _ONE_LINE = 0.25, 0.45, 0.75  # between labels; and half the height of one line
_SIDEWAYS = 0.2  # how much a label prefers the left or right of its vertex, where it reads best


class Poses(NamedTuple):
    """Where labels lie: at a `bearing` and a `gap` from their vertices, along a `heading`."""

    bearing: Floats
    heading: Floats
    gap: Floats
    size: Floats

    def boxes(
        self, anchors: Floats | float, halves: Floats, is_centred: Bools | bool = False
    ) -> Boxes:
        """Make the labels' upright boxes, each touching the gap with the side facing its vertex.

        One that `is_centred` has its centre at the gap instead.
        """
        away, halves = np.exp(1j * (self.bearing - self.heading)), halves * self.size
        side = away / np.maximum(abs(away.real), abs(away.imag)) * np.logical_not(is_centred)
        centres = self.gap * away + side.real * halves.real + 1j * side.imag * halves.imag
        axes = np.exp(1j * self.heading)
        is_upright = (axes * np.exp(-1e-3j)).real > 0
        return Boxes(anchors + axes * centres, np.where(is_upright, axes, -axes), halves)


def place(
    seen: SeenDrawing, vertices: Ints, halves: Floats, most: int, margin: Margin | None
) -> tuple[float, Poses, Bools]:
    """Place the labels of these vertices, which are in order of importance, up to `most` of them.

    With a `margin`, the tips' labels go into it. Returns their size as a share of the picture's
    height, their poses, and which have room.
    """
    placer = _Placer(seen, vertices, halves, most, margin)
    sizes = _SIZES[_SMALLEST * min(seen.aspect / 1.3, 1) <= _SIZES]
    trials = [
        placer.with_tips(size * placer.height, *arrangement)
        for size in (sizes if placer.is_needed.any() else _SIZES_OF_MANY)
        for arrangement in placer.arrangements
    ]
    # Finding other places for those that did not fit takes longest, and can only lower a score.
    best = None
    for trial in sorted(trials, key=lambda trial: -trial.score):
        if best and best.score >= trial.score:
            break
        trial = placer.with_all(trial)
        best = trial if not best or trial.score > best.score else best
    assert best
    return placer.legibility(best), best.poses(), best.choice >= 0


class _Trial(NamedTuple):
    """One arrangement at one size. `choice` is each label's column in `options`, or -1."""

    size: float
    is_turned: bool
    options: Poses
    choice: Ints
    score: float = 0.0

    def poses(self) -> Poses:
        chosen = np.arange(len(self.choice)), self.choice.clip(0)
        return Poses(*(column[chosen] for column in self.options))


class _Placer:
    """Tries out and scores arrangements of one drawing's labels."""

    def __init__(
        self, seen: SeenDrawing, vertices: Ints, halves: Floats, most: int, margin: Margin | None
    ) -> None:
        self._seen, self._vertices, self._halves, self._most = seen, vertices, halves, most
        self._anchors, self._free = seen.points[vertices], free_bearings(seen)[vertices]
        self.height = seen.height_with(seen.frame)
        self.is_tip = ~np.isin(vertices, seen.parent)
        tips = len(seen.parent) - len(np.unique(seen.parent)) + 1
        has_few_tips = tips <= FEW and self.is_tip.sum() <= most
        self.is_needed = (self.is_tip | (len(vertices) <= min(most, FEW))) & has_few_tips
        self._is_vital = self.is_needed & (self.is_tip | seen.needs_inner_names)
        self._order = np.lexsort((~(self.is_needed & self.is_tip), ~self.is_needed))
        self.arrangements: list[tuple[Any, ...]]  # of arguments for `with_tips`
        self.arrangements = _arrangements(seen, vertices, self.is_tip, bool(self.is_needed.any()))
        self._margin, self._gaps = margin, seen.beads[vertices]
        if margin:
            bearings, reaches = np.zeros((2, len(seen.points)))
            bearings[margin.row.tips] = margin.row.bearings
            reaches[margin.row.tips] = margin.reaches
            self._gaps = np.maximum(self._gaps, reaches[vertices])
            is_round = margin.row.shape != "line"
            self.arrangements = []
            if not is_round or (has_few_tips and not margin.has_bars):
                self.arrangements.append((bearings[vertices], False))
            if is_round or abs(np.sin(margin.row.bearings[0])) > 0.01:
                self.arrangements.append((bearings[vertices], True))
            if margin.row.shape == "circle" and len(margin.row.tips) <= _FEW_AROUND:
                self.arrangements.append((bearings[vertices], True, np.pi / 2))
        # A sample of names must not make a round tree small, so it keeps to the sides.
        self._tallest = np.inf
        bearings = np.broadcast_to(self.arrangements[-1][0], len(vertices))
        if not self.is_needed.any() and abs(np.exp(1j * bearings).mean()) < 0.9:
            tree = np.ptp(seen.frame.imag) * max(seen.room / _LEAST_TREE, 1) / 2
            rings = margin.outline(np.zeros(0), 0) if margin else np.zeros(0)
            self._tallest = abs(rings.imag).max(initial=tree)

    def with_tips(
        self, size: float, bearing: Floats | float, is_turned: bool, slant: float = 0
    ) -> _Trial:
        """Begin a trial with the tips' labels that fit, turned by a `slant` from their bearing."""
        bearings = np.where(self.is_tip, bearing, self._free)
        options = _options(bearings, self.is_tip, is_turned, self._gaps, size)
        options.heading[self.is_tip, 0] += slant
        for column in options[:3] if self._margin else ():  # there, a tip's label has one place
            column[self.is_tip] = column[self.is_tip, :1]
        trial = _Trial(size, is_turned, options, np.full(len(bearings), -1))
        self._place_in_turn(trial, self._order[(self.is_tip & self.is_needed)[self._order]], 1)
        return trial._replace(score=self._score(trial))

    def with_all(self, trial: _Trial) -> _Trial:
        """Finish a trial: find places for the labels that are left, and score it anew."""
        width, is_open = trial.options.size.shape[1], (trial.choice < 0)[self._order]
        is_needed, is_tip = self.is_needed[self._order], self.is_tip[self._order]
        self._place_in_turn(trial, self._order[is_open & is_needed], width)
        self._place_in_turn(trial, self._order[~is_needed & ~is_tip], width // 2)
        # A sampled tip's label has one place only. Elsewhere, it could be anyone's.
        self._place_in_turn(trial, self._order[~is_needed & is_tip], 1)
        is_shown = trial.choice >= 0
        score = self._score(trial) * (trial.poses().size / trial.size).mean() ** _SQUEEZING_POWER
        if not self.is_needed.any():
            score *= is_shown.sum() / min(len(is_shown), self._most)
        elif not is_shown[self._is_vital].all():  # a missing name would mislead
            score *= _MISSING_NAME * is_shown[self.is_needed].mean() ** _MISSING_POWER
        else:
            score *= is_shown[self.is_needed].mean()
        return trial._replace(score=score)

    def legibility(self, trial: _Trial) -> float:
        """Give the labels' size in shares of the picture's height, less if names are missing."""
        size = trial.size / self._height_with(trial)
        return size if (trial.choice >= 0)[self._is_vital].all() else size / 2

    def _height_with(self, trial: _Trial) -> float:
        corners = self._placed(trial).corners().ravel()
        outline = self._margin.outline(corners, trial.size) if self._margin else corners
        return self._seen.height_with(outline)

    def _placed(self, trial: _Trial) -> Boxes:
        return trial.poses().boxes(self._anchors, self._halves).take(trial.choice >= 0)

    def _score(self, trial: _Trial) -> float:
        """Rate a trial by how large its labels and its tree are, and how tidy it looks."""
        kept = self.height / self._height_with(trial)
        is_misplaced = (trial.choice != 0)[self.is_tip & self.is_needed]
        misplaced = is_misplaced.mean() if len(is_misplaced) else 0
        # Around a circle, level labels that are out of place are hard to tell apart.
        bearings = trial.options.bearing[self.is_tip, 0]
        is_round = not trial.is_turned and (bearings != bearings[:1]).any()
        is_muddled = len(is_misplaced) > _MUDDLED_FROM and misplaced > (0 if is_round else 0.5)
        tidiness = (1 - _MISPLACED * misplaced**0.5) * (_MUDDLED if is_muddled else 1)
        size = trial.size / self.height
        size *= min(size * kept / _READABLE, 1)
        return size * kept**2 * tidiness * (_TURNED if trial.is_turned else 1)

    def _place_in_turn(self, trial: _Trial, labels: Ints, width: int) -> None:
        """Give each label in turn the first of `width` options that is clear of all else."""
        if not len(labels):
            return
        seen, size, left = self._seen, trial.size, self._most - (trial.choice >= 0).sum()
        options = Poses(*(column[labels, :width] for column in trial.options))
        boxes = options.boxes(self._anchors[labels, None], self._halves[labels, None])
        boxes = Boxes(*(column.ravel() for column in boxes))
        is_free = abs(np.array(boxes.bounds())[:, 1]).max(axis=0) < self._tallest
        is_free[overlapping(boxes.widened(seen.padding * size), seen.drawn)[0]] = False
        clear = np.flatnonzero(is_free)
        if width > 1:  # out of the arrangement, a label near another vertex would seem to be its
            dots = seen.points[seen.dots]
            reaches = boxes.take(clear).widened(_FROM_OTHERS * size)
            near, dot = overlapping(reaches, Boxes.along(dots, dots, 0))
            is_other = seen.dots[dot] != self._vertices[labels[clear[near] // width]]
            is_free[clear[near[is_other]]] = False

        def spaced(boxes: Boxes) -> Boxes:
            """Widen boxes by a blank, and by a gap above and below those of several lines."""
            gaps = size * (_BLANK + 1j * _LINE_GAP * (boxes.halves.imag > _ONE_LINE * size))
            return boxes._replace(halves=boxes.halves + gaps).widened(seen.padding * size)

        covering, _ = overlapping(spaced(boxes.take(clear)), spaced(self._placed(trial)))
        is_free[clear[covering]] = False
        rooms = is_free.reshape(-1, width).sum(axis=1)
        order = np.argsort(rooms * self.is_needed[labels], kind="stable")
        trial.choice[labels] = choose_in_turn(spaced(boxes), is_free, order, left)


def choose_in_turn(options: Boxes, is_free: Bools, order: Ints, most: int) -> Ints:
    """Give at `most` so many labels, in this order, their first free option that meets no other's.

    Each label has as many of the `options` in a row. Returns which of those it got, or -1.
    """
    clear, room = np.flatnonzero(is_free), is_free.reshape(len(order), -1)
    words, choice = options.take(clear), np.full(len(order), -1)
    ours, theirs = (clear[side] for side in overlapping(words, words))
    starts = np.searchsorted(ours, np.arange(len(is_free) + 1))
    for row in order.tolist():
        if most > 0 and room[row].any():
            choice[row], most = room[row].argmax(), most - 1
            taken = row * room.shape[1] + choice[row]
            is_free[theirs[starts[taken] : starts[taken + 1]]] = False
    return choice


def _arrangements(
    seen: SeenDrawing, vertices: Ints, is_tip: Bools, are_few: bool
) -> list[tuple[Any, ...]]:
    """List the bearings to try for the tips' labels, and whether they are turned that way."""
    points, parent = seen.points, seen.parent
    along = np.angle(points[vertices] - points[parent[vertices]])
    outward = np.angle(points[vertices] - points[parent.argmin()])
    trend = np.exp(1j * along[is_tip]).mean() if is_tip.any() else 1
    if abs(trend) < 0.5:
        level = [(outward, False), (along, False)] if are_few else []
        return [*level, (along, True), (outward, True)]
    common = np.round(np.angle(trend) / (np.pi / 2)) * np.pi / 2
    if abs(np.sin(common)) < 0.5:
        return [(common, False)]
    return [(common, False), (common * 0.5, True), (common, True)]


def free_bearings(seen: SeenDrawing) -> Floats:
    """Find the direction that leads away from each vertex's edges."""
    lower = np.flatnonzero(seen.parent >= 0)
    directions = np.exp(1j * np.angle(seen.points[lower] - seen.points[seen.parent[lower]]))
    pull = np.full(len(seen.points), 0.01 + 0.01j)
    pull[lower] += directions
    np.subtract.at(pull, seen.parent[lower], directions)
    return np.angle(pull)


def _options(bearing: Floats, is_tip: Bools, is_turned: bool, beads: Floats, size: float) -> Poses:
    """Make each label a row of poses, the best first: as arranged, level, turned, squeezed."""
    suits = np.cos(_COMPASS - bearing[:, None]) + _SIDEWAYS * np.cos(_COMPASS) ** 2
    around = _COMPASS[np.argsort(-suits, axis=1)]
    fan = bearing[:, None] + np.pi / 8 * np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])
    arranged = np.where(is_tip, bearing, around[:, 0])
    bearings = np.column_stack([arranged, around, around[:, :4], fan])
    headings = np.zeros_like(bearings)
    headings[:, 0] = bearing * (is_tip & is_turned)
    headings[:, -fan.shape[1] :] = fan * (is_tip & is_turned)[:, None]
    gaps = beads[:, None] + size * np.repeat([_NEAR, _FAR, _NEAR], [9, 4, fan.shape[1]])
    sizes = np.full_like(gaps, size)
    whole = bearings, headings, gaps, sizes
    squeezed = bearings, headings, gaps, _SQUEEZED * sizes
    return Poses(*map(np.hstack, zip(whole, squeezed)))
