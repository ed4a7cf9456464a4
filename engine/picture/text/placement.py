"""Where each label goes in one drawing, and how large they all are. Plain geometry.

The tips' labels keep to one arrangement, such as level and to the right, or in line with their
edges. Each is tried at ever smaller sizes, and the one that reads best wins.
"""

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...model.canvas import FEW, FILL, largest_size, readable_size, size_in_rows
from ..boxes import Boxes, overlapping
from ..data.margin import Margin
from .poses import NEAR, Poses, arrangements_for, choose_in_turn, free_bearings, options_for
from .rows import Rows
from .seen import SeenDrawing

_SIZES = 0.048 * 0.89 ** np.arange(-3, 36)  # of the picture's height, were the tree alone in it
_USUAL_LARGEST, _SMALLEST, _READABLE = 0.0481, 0.0115, 0.022
_ENOUGH = 0.0195  # of the picture's shorter side: a font of 20 pixels in 1,080
_ENOUGH_OF_A_ROW = 0.75  # of the picture's height over the number of tips, if that is less
_AMPLE, _SMALL_TREE = 1.15, 0.55  # labels so much larger must not shrink the tree to that share
_SIZES_OF_MANY = np.array([0.028, 0.023, 0.019])
_FEW_AROUND = 16  # tips, whose labels may follow the circle
_LEAST_TREE = 0.76  # of the picture's height, for a round tree of many tips
_TURNED = 0.8  # turned text reads as well as level text of this size
# How a trial's score falls.
_SQUEEZING_POWER = 7  # of the labels' mean size: a few small ones among the rest look like a fault
_MISSING_NAME, _MISSING_POWER = 0.05, 4  # so steep that any legible size with all names wins
_ILL_SIZED = 0.25  # kept if the tips' labels are too small or too large
_MISPLACED = 0.55  # lost if no tip's label keeps to the arrangement
_MUDDLED, _MUDDLED_FROM = 0.2, 12  # kept if, of more tips than so many, most labels stray
# Distances, in the labels' size.
_FROM_OTHERS = 0.8  # from a stray label to another vertex
_BLANK, _LINE_GAP, _ONE_LINE = 0.25, 0.45, 0.75  # between labels; and half the height of one line


class Wanted(NamedTuple):
    """The `most` labels to show in a drawing with so many `tips`.

    If that number `is_asked` for, the labels shrink until so many fit.
    """

    most: int
    tips: int
    is_asked: bool


def place(
    seen: SeenDrawing,
    vertices: Ints,
    halves: Floats,
    wanted: Wanted,
    margin: Margin | None,
    rows: Rows | None,
) -> tuple[float, Poses, Bools]:
    """Place the labels of these vertices, which are in order of importance.

    With a `margin`, the tips' labels go into it. Returns their size as a share of the picture's
    height, their poses, and which have room.
    """
    placer = _Placer(seen, vertices, halves, wanted, margin, rows)
    trials = [
        placer.with_tips(size, *arrangement)
        for size in placer.sizes()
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
        self,
        seen: SeenDrawing,
        vertices: Ints,
        halves: Floats,
        wanted: Wanted,
        margin: Margin | None,
        rows: Rows | None,
    ) -> None:
        most, tips, is_asked = wanted
        self._seen, self._vertices, self._halves, self._most = seen, vertices, halves, most
        self._anchors, self._free = seen.points[vertices], free_bearings(seen)[vertices]
        self.height, self._rows, self._is_asked = seen.height_with(seen.frame), rows, is_asked
        # In a list, inner vertices stand as the tips do.
        self.is_tip = np.isin(vertices, rows.vertices) if rows else ~np.isin(vertices, seen.parent)
        few = max(most, FEW) if is_asked else FEW
        has_few_tips = tips <= few and self.is_tip.sum() <= most
        self.is_needed = (self.is_tip | (len(vertices) <= min(most, few))) & has_few_tips
        self._is_vital = self.is_needed & (self.is_tip | seen.needs_inner_names | is_asked)
        self._order = np.lexsort((~(self.is_needed & self.is_tip), ~self.is_needed))
        self.arrangements: list[tuple[Any, ...]]  # of arguments for `with_tips`
        self.arrangements = arrangements_for(
            seen, vertices, self.is_tip, bool(self.is_needed.any())
        )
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
        if rows:
            self.arrangements = [(rows.bearing, False)]
        # A sample of names must not make a round tree small, so it keeps to the sides.
        self._tallest = np.inf
        bearings = np.broadcast_to(self.arrangements[-1][0], len(vertices))
        if not self.is_needed.any() and abs(np.exp(1j * bearings).mean()) < 0.9:
            tree = np.ptp(seen.frame.imag) * max(seen.room / _LEAST_TREE, 1) / 2
            rings = margin.outline(np.zeros(0), 0) if margin else np.zeros(0)
            self._tallest = abs(rings.imag).max(initial=tree)

    def sizes(self) -> Floats:
        """List the sizes to try, in the drawing's units."""
        least, is_sample = _SMALLEST * min(self._seen.aspect / 1.3, 1), not self.is_needed.any()
        if is_sample and not self._is_asked:
            return _SIZES_OF_MANY * self.height
        if self._is_asked:
            least = min(least, 0.5 / min(self._most, len(self._vertices)))
        if not self._rows:  # around a circle, long names leave the tree only a part of the picture
            is_round = len(self.arrangements) > 1 and np.ndim(self.arrangements[0][0]) > 0
            sizes = _SIZES if is_round or self._margin else _SIZES[_SIZES <= _USUAL_LARGEST]
            return sizes[sizes >= least] * self.height
        size = self._size_in_rows(self._rows)
        sizes = _SIZES[(least <= _SIZES) & (_SIZES <= _USUAL_LARGEST)] * self.height
        if is_sample:
            return np.append(sizes[sizes > size], size)
        # Only inner names are a reason for less, and a clade's only while all stay easy to read.
        if not self._is_vital[~self.is_tip].any():
            easy = min(size, readable_size(self._seen.aspect) * self.height)
            sizes = sizes[sizes >= easy] if self.is_needed[~self.is_tip].any() else sizes[:0]
        return np.append(size, sizes[sizes < size])

    def _size_in_rows(self, rows: Rows) -> float:
        """Size names by their rows. The picture's height depends on that size, and settles soon."""
        seen, size = self._seen, 0.0
        widths = 2 * self._halves.real[self.is_tip] + 2 * NEAR
        for _ in range(6):
            reaches = self._gaps[self.is_tip] + size * widths
            ends = self._anchors[self.is_tip] + np.cos(rows.bearing) * reaches
            outline = self._margin.outline(ends, size) if self._margin else ends
            points = np.append(seen.frame, outline)
            for_width = np.ptp(points.real) / seen.aspect / FILL
            height = max((np.ptp(points.imag) + size) / seen.room, for_width)
            size = height * size_in_rows(seen.aspect, rows.pitch / height, widths.max(initial=0))
        return float(size)

    def with_tips(
        self, size: float, bearing: Floats | float, is_turned: bool, slant: float = 0
    ) -> _Trial:
        """Begin a trial with the tips' labels that fit, turned by a `slant` from their bearing."""
        bearings = np.where(self.is_tip, bearing, self._free)
        options = options_for(bearings, self.is_tip, is_turned, self._gaps, size)
        options.heading[self.is_tip, 0] += slant
        for column in options[:3] if self._margin else ():  # there, a tip's label has one place
            column[self.is_tip] = column[self.is_tip, :1]
        trial = _Trial(size, is_turned, options, np.full(len(bearings), -1))
        needed = self._order[(self.is_tip & self.is_needed)[self._order]]
        if self._rows:  # nothing else is in a vertex's row, beyond it
            trial.choice[needed] = 0
        else:
            self._place_in_turn(trial, needed, 1)
        return trial._replace(score=self._score(trial))

    def with_all(self, trial: _Trial) -> _Trial:
        """Finish a trial: find places for the labels that are left, and score it anew."""
        width, is_open = trial.options.size.shape[1], (trial.choice < 0)[self._order]
        is_needed, is_tip = self.is_needed[self._order], self.is_tip[self._order]
        self._place_in_turn(trial, self._order[is_open & is_needed], width)
        self._place_in_turn(trial, self._order[~is_needed & ~is_tip], width // 2)
        # A sampled tip's label has one place only. Elsewhere, it could be anyone's.
        sampled = self._order[~is_needed & is_tip]
        if self._rows and trial.size <= self._rows.pitch:
            trial.choice[sampled[: self._most - (trial.choice >= 0).sum()]] = 0
        else:
            self._place_in_turn(trial, sampled, 1)
        is_shown = trial.choice >= 0
        score = self._score(trial) * (trial.poses().size / trial.size).mean() ** _SQUEEZING_POWER
        if not self.is_needed.any():
            share = is_shown.sum() / min(len(is_shown), self._most)
            score *= (
                _MISSING_NAME**2 * share**_MISSING_POWER if self._is_asked and share < 1 else share
            )
        elif not is_shown[self._is_vital].all():  # a missing name would mislead
            score *= _MISSING_NAME * is_shown[self.is_needed].mean() ** _MISSING_POWER
        else:
            score *= is_shown[self.is_needed].mean() ** (_MISSING_POWER if self._rows else 1)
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
        if not self._rows and self._is_ill_sized(trial, kept):
            tidiness *= _ILL_SIZED
        return size * kept**2 * tidiness * (_TURNED if trial.is_turned else 1)

    def _is_ill_sized(self, trial: _Trial, kept: float) -> bool:
        """Whether a tip's label is too small to read with ease, or the labels are far too large."""
        seen, tips = self._seen, self.is_tip & self.is_needed & (trial.choice >= 0)
        if not tips.any():
            return False
        shorter_side = min(seen.aspect, 1)
        on_screen = kept / self.height * shorter_side**0.5 * seen.room / 0.9  # see `height_with`
        enough = min(_ENOUGH * shorter_side, _ENOUGH_OF_A_ROW / self.is_tip.sum())
        smallest, usual = trial.poses().size[tips].min() * on_screen, trial.size * on_screen
        is_greedy = kept < _SMALL_TREE and usual > _AMPLE * _ENOUGH * shorter_side
        return bool(smallest < enough or is_greedy or usual > 1.1 * largest_size(seen.aspect))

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
