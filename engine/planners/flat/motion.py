"""A motion within the plane, between two drawings with one embedding.

A blend of two sets of corners has their embedding, so only parts that are far apart in the tree can
meet. Where they would, the motion is pulled toward the equal-angle drawing, which spreads them out.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, extent
from ...base.progress import heartbeat
from ...model.report import SAFE_CLEARANCE
from ...preparation.frames import Frames, may_slide
from ...verifier.judge import StepJudge
from .bounds import FrameFit, gently_above
from .embedding import corners_of, equal_corners, has_one_embedding, headings_of
from .figures import distortion
from .preorder import Preorder, in_space

_STEPS = (12, 40)  # the least and the most, before any is halved
_TURN = 0.35  # radians in one step, which a chord follows to within 2%
_HALVINGS, _MOST_STEPS = 4, 96
# Of its depth, to which a drawing in rows may be squeezed. Rolled up, depth also parts the names.
_NARROWEST, _NARROWEST_ROLLED_UP = 0.12, 0.2
_SQUEEZES = np.array([0, 0.25, 0.5, 0.7, 0.85, 1])  # shares of the way to that
_MOST_NAMES = 150  # more are too small to be read while they turn
_ROOM, _LEAST_ROOM = 0.3, 0.02  # shares of the drawings' clearance to keep: if it can, and at least


class Route(NamedTuple):
    """How a motion in the plane blends its two drawings. `pull` is its greatest share of the
    equal-angle drawing; past 1, it stays there for a while. For the `wait` at each end only the
    pull changes. With a `lead`, of less than 1 either way, the corners run ahead of the lengths.
    """

    pull: float = 0.0
    wait: float = 0.0
    lead: float = 0.0


# The calmest first. The last unfolds one drawing fully, and only then changes its lengths.
_ROUTES = (
    Route(),
    *(Route(lead=lead) for lead in (0.4, -0.4, 0.9, -0.9)),
    *(Route(pull) for pull in (0.1, 0.25, 0.5)),
    *(Route(0.5, 0, lead) for lead in (0.9, -0.9)),
    Route(0.6, 0.15),
    Route(1.0),
    Route(1.2, 0.15),
    Route(1.2, 0.32),
)


class FlatMotion:
    """A curved motion in the plane between the two rows of `ends`, over times from 0 to 1.

    With `frames`, drawings in rows are squeezed along their branches as far as they must be to
    turn within those. That leaves their rows apart, where shrinking would pile the names up.
    """

    def __init__(self, order: Preorder, ends: Floats, route: Route, frames: Frames | None) -> None:
        self._order, self._ends, self.route = order, ends, route
        self._frames, corners = frames, corners_of(order, ends)
        equal = equal_corners(order, corners[0])
        equal[order.parent == 0] -= equal[1]  # as the others, from the root's first edge
        self._headings = headings_of(order, np.vstack([corners, equal]))
        self._vectors = ends - ends[:, order.tail]
        self._sampled, self._squeezes = np.arange(2.0), np.zeros(2)
        headings = self._blend(np.linspace(0, 1, 9))[0]
        relative = headings - np.median(headings, axis=1)[:, None]
        swings = np.abs(np.diff(relative, axis=0)).sum(axis=0)
        steps = int(np.clip(math.ceil(np.quantile(swings, 0.98) / _TURN), *_STEPS))
        self.times = self._sampled = np.linspace(0, 1, steps + 1)
        self._squeezes = np.zeros(steps + 1)
        self._turns = self._least_turns()
        if frames:
            self._squeezes = self._least_squeezes(FrameFit(order.edges, frames))

    def _least_turns(self) -> Floats:
        """Turn each shape to fit the one before. What is missing at the end is shared out."""
        shapes = self._shapes(self.times)
        if self._frames:  # with names, the most of those should stay level
            tips = self._blend(self.times)[0][:, self._order.size == 1]
            turns = -np.median(tips - tips[0], axis=1)
        else:
            turns = np.cumsum([0, *np.angle((shapes[:-1] * shapes[1:].conj()).sum(axis=1))])
        first, last = np.angle(self._ends[:, 1] - self._ends[:, 0])
        missing = (last - first - turns[-1] + np.pi) % math.tau - np.pi
        return first + turns + missing * self._progress(self.times)

    def _least_squeezes(self, fit: FrameFit) -> Floats:
        """Squeeze each keyframe as far as that spares it shrinking."""
        scales = []
        for squeeze in _SQUEEZES:
            self._squeezes = np.full(len(self.times), squeeze)
            scales.append(fit.scales(self.at(self.times), self.times))
        is_enough = np.array(scales) >= 0.98 * np.max(scales, axis=0)
        return gently_above(_SQUEEZES[is_enough.argmax(axis=0)])

    def at(self, times: Floats) -> Floats:
        """The points at these times. Their centroid moves straight."""
        first, last = self._ends.mean(axis=1)
        turns = np.exp(1j * np.interp(times, self._sampled, self._turns))
        centres = first + self._progress(times) * (last - first)
        points = self._shapes(times) * turns[:, None] + centres[:, None]
        points[times == 0], points[times == 1] = self._ends
        return points

    def _progress(self, times: Floats) -> Floats:
        pull, wait = self.route.pull, self.route.wait
        eased = np.sin(np.pi / 2 * ((times - wait) / (1 - 2 * wait)).clip(0, 1)) ** 2
        return eased if pull else times

    def _blend(self, times: Floats) -> tuple[Floats, Floats]:
        """Each edge's direction and length at these times."""
        progress = self._progress(times)[:, None]
        pulls = np.minimum(self.route.pull * np.sin(np.pi * times), 1)[:, None]
        ahead = self.route.lead * progress * (1 - progress)
        (start, end, equal), (first, last) = self._headings, self._vectors
        if self._frames:
            squeezes = np.interp(times, self._sampled, self._squeezes)[:, None]
            first, last = _squeezed(self._vectors, self._frames, squeezes)
            start = start + np.angle(first * self._vectors[0].conj())
            end = end + np.angle(last * self._vectors[1].conj())
        headings = (1 - pulls) * (start + (progress + ahead) * (end - start)) + pulls * equal
        return headings, abs(first) + (progress - ahead) * (abs(last) - abs(first))

    def _shapes(self, times: Floats) -> Floats:
        """The tree's points at these times, centred and not yet turned."""
        headings, lengths = self._blend(times)
        points = self._order.sum_above(lengths * np.exp(1j * headings))
        return points - points.mean(axis=1)[:, None]


def _squeezed(vectors: Floats, frames: Frames, squeezes: Floats) -> Floats:
    """Squeeze both drawings' edges along their growth, by each of a column of `squeezes`."""
    growths = np.array([frame.growth for frame in frames])[:, None, None]
    narrowest = _NARROWEST if growths.all() else _NARROWEST_ROLLED_UP
    along = (vectors[:, None] * growths.conj()).real * growths
    return vectors[:, None] - (1 - narrowest) * squeezes * along


def flat_motion(
    order: Preorder,
    ends: Floats,
    clearance: float,
    skip_steps: bool = False,
    frames: Frames | None = None,
) -> Floats | None:
    """Find keyframes in the plane z = 0 between the `ends` in which nothing touches, or None. The
    vertices have their old numbers. The `order` starts at the centroid, and the `ends` have this
    `clearance`.

    If `skip_steps`, only the keyframes are judged, and the steps are left to the verifier.
    """
    ends = ends[:, order.old_index]
    if not has_one_embedding(order, ends):
        return None
    judge, straight = StepJudge(order.edges), in_space(ends)
    is_natural = may_slide(frames) or distortion(straight, order.edges) < 1.03
    if is_natural and judge.accepts(straight[0], straight[1], _ROOM * clearance):
        return straight[:, order.new_index]
    least = least_margin(ends, clearance)
    if may_slide(frames) and judge.accepts(straight[0], straight[1], least):
        return straight[:, order.new_index]
    tries: list[tuple[Frames | None, float]] = [
        (None, margin) for margin in dict.fromkeys([_ROOM * clearance, least])
    ]
    if frames and any(frame.growth for frame in frames) and _has_few_names(frames):
        tries.insert(0, ((frames[0].of(order.old_index), frames[1].of(order.old_index)), least))
    motions: dict[tuple[Route, bool], FlatMotion] = {}
    for within, margin in tries:
        for route in _ROUTES:
            if (key := (route, bool(within))) not in motions:
                motions[key] = FlatMotion(order, ends, route, within)
            if (keyframes := _keyframes(motions[key], judge, margin, skip_steps)) is not None:
                return in_space(keyframes[:, order.new_index])
    return None


def _has_few_names(frames: Frames) -> bool:
    return 0 < max(np.count_nonzero(frame.names) for frame in frames) <= _MOST_NAMES


def least_margin(ends: Floats, clearance: float) -> float:
    """The least gap that a motion must keep, so that rounding to float32 cannot close it."""
    safe = 2 * SAFE_CLEARANCE * extent(in_space(ends))
    return max(_LEAST_ROOM * clearance, min(safe, _ROOM * clearance))


def _keyframes(
    motion: FlatMotion, judge: StepJudge, margin: float, skip_steps: bool
) -> Floats | None:
    """Sample a motion into straight steps that keep the margin, halving any that fail, or None."""
    frames: dict[float, Floats] = {}

    def frame(time: float) -> Floats:
        if time not in frames:
            frames[time] = in_space(motion.at(np.array([time])))[0]
        return frames[time]

    times = motion.times.tolist()
    # A keyframe is far quicker to judge than a step, and most routes that fail do so at one.
    for time in sorted(times[1:-1], key=lambda t: abs(t - 0.4)):
        heartbeat()
        if not judge.accepts(frame(time), frame(time), margin):
            return None
    if skip_steps:
        return motion.at(motion.times)
    waiting = [(first, last, 0) for first, last in pairwise(times)]
    while waiting:
        heartbeat()
        first, last, halvings = waiting.pop()
        if judge.accepts(frame(first), frame(last), margin):
            continue
        middle = (first + last) / 2
        if halvings == _HALVINGS or len(frames) > _MOST_STEPS:
            return None
        if not judge.accepts(frame(middle), frame(middle), margin):
            return None
        waiting += [(first, middle, halvings + 1), (middle, last, halvings + 1)]
    return motion.at(np.array(sorted(frames)))
