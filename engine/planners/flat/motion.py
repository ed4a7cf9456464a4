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
from ...verifier.judge import StepJudge
from .embedding import corners_of, equal_corners, has_one_embedding, headings_of
from .figures import distortion
from .preorder import Preorder, in_space

_STEPS = (12, 40)  # the least and the most, before any is halved
_TURN = 0.35  # radians in one step, which a chord follows to within 2%
_HALVINGS, _MOST_STEPS = 4, 96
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
    """A curved motion in the plane between the two rows of `ends`, over times from 0 to 1."""

    def __init__(self, order: Preorder, ends: Floats, route: Route) -> None:
        self._order, self._ends, self.route = order, ends, route
        corners = corners_of(order, ends)
        equal = equal_corners(order, corners[0])
        equal[order.parent == 0] -= equal[1]  # as the others, from the root's first edge
        self._headings = headings_of(order, np.vstack([corners, equal]))
        self._lengths = np.abs(ends - ends[:, order.tail])
        headings = self._blend(np.linspace(0, 1, 9))[0]
        relative = headings - np.median(headings, axis=1)[:, None]
        swings = np.abs(np.diff(relative, axis=0)).sum(axis=0)
        steps = int(np.clip(math.ceil(np.quantile(swings, 0.98) / _TURN), *_STEPS))
        self.times = self._sampled = np.linspace(0, 1, steps + 1)
        # Each shape is turned to fit the one before. What is missing at the end is shared out.
        shapes = self._shapes(self.times)
        turns = np.cumsum([0, *np.angle((shapes[:-1] * shapes[1:].conj()).sum(axis=1))])
        first, last = np.angle(ends[:, 1] - ends[:, 0])
        missing = (last - first - turns[-1] + np.pi) % math.tau - np.pi
        self._turns = first + turns + missing * self._progress(self.times)

    def at(self, times: Floats) -> Floats:
        """The points at these times. Their centroid moves straight."""
        first, last = self._ends.mean(axis=1)
        turns = np.exp(1j * np.interp(times, self._sampled, self._turns))
        centres = first + self._progress(times) * (last - first)
        points = self._shapes(times) * turns[:, None] + centres[:, None]
        points[times == 0], points[times == 1] = self._ends
        return points

    def _progress(self, times: Floats) -> Floats:
        pull, wait, _ = self.route
        eased = np.sin(np.pi / 2 * ((times - wait) / (1 - 2 * wait)).clip(0, 1)) ** 2
        return eased if pull else times

    def _blend(self, times: Floats) -> tuple[Floats, Floats]:
        """Each edge's direction and length at these times."""
        progress = self._progress(times)[:, None]
        pulls = np.minimum(self.route.pull * np.sin(np.pi * times), 1)[:, None]
        ahead, (start, end, equal) = self.route.lead * progress * (1 - progress), self._headings
        headings = (1 - pulls) * (start + (progress + ahead) * (end - start)) + pulls * equal
        return headings, self._lengths[0] + (progress - ahead) * np.diff(self._lengths, axis=0)

    def _shapes(self, times: Floats) -> Floats:
        """The tree's points at these times, centred and not yet turned."""
        headings, lengths = self._blend(times)
        points = self._order.sum_above(lengths * np.exp(1j * headings))
        return points - points.mean(axis=1)[:, None]


def flat_motion(
    order: Preorder, ends: Floats, clearance: float, skip_steps: bool = False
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
    keeps_shape = distortion(straight, order.edges) < 1.03
    if keeps_shape and judge.accepts(straight[0], straight[1], _ROOM * clearance):
        return straight[:, order.new_index]
    motions: dict[Route, FlatMotion] = {}
    for margin in dict.fromkeys([_ROOM * clearance, least_margin(ends, clearance)]):
        for route in _ROUTES:
            motion = motions[route] = motions.get(route) or FlatMotion(order, ends, route)
            if (keyframes := _keyframes(motion, judge, margin, skip_steps)) is not None:
                return in_space(keyframes[:, order.new_index])
    return None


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
