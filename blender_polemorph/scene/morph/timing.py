"""When each keyframe is reached. Always on a whole frame, so that playback shows it exactly."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import engine

_HOLD = 0.6  # seconds on each of the drawings
_LEAST_FRAMES = 2  # for a step
_FLOWING = re.compile(r"((?:\d+: )?(?:Glide|Wave \d+))(?:,? \d+ of \d+)?")
_CHANGE_WEIGHTS = {"Hold": 0.01, "Leave": 0.8, "Arrive": 0.8, "Glide": 3}
_SLOW_WEIGHTS = {"Glide": 6, "Wave": 2}  # much happens in these at once, so the eye needs longer


class Timing(NamedTuple):
    """Keyframe i is shown from frame `arrivals[i]` until frame `departures[i]`."""

    arrivals: list[int]
    departures: list[int]

    def step_at(self, frame: float) -> int:
        """The step under way, or in a hold the next one; -1 if there are no steps."""
        reached = int(np.searchsorted(self.arrivals, frame, side="right")) - 1
        return min(max(reached, 0), len(self.arrivals) - 2)


def frame_rate(scene: Any) -> float:
    return scene.render.fps / scene.render.fps_base


def eased(shares: NDArray[Any]) -> NDArray[Any]:
    """From 0 to 1, starting and stopping gently, and constant beyond."""
    return np.sin(np.pi / 2 * shares.clip(0, 1)) ** 2


def motions_of(step_names: Sequence[str]) -> list[tuple[str, int, int]]:
    """The name and the first and last keyframe of each motion that a viewer sees as one.

    That is a step, except that the steps of a glide or a wave flow into one another.
    """
    motions: list[tuple[str, int, int]] = []
    for step, name in enumerate(step_names):
        flowing = _FLOWING.fullmatch(name)
        if flowing and motions and motions[-1][0] == flowing[1]:
            motions[-1] = (flowing[1], motions[-1][1], step + 1)
        else:
            motions.append((flowing[1] if flowing else name, step, step + 1))
    return motions


def schedule(
    morph: engine.Morph, scene: Any, duration: float | None, unhurried: bool, ease: bool = True
) -> Timing:
    """A motion takes as long as the square root of how far it moves, like a steady push.

    `unhurried` leaves time to read a caption, and pauses after each motion.
    """
    fps = frame_rate(scene)
    covered, motions = _covered(morph), motions_of(morph.step_names)
    rests = [0, *(last for _, _, last in motions)]
    distances = np.diff(covered[rests])
    weights = np.sqrt(distances / (distances.max(initial=0) or 1)) + (1 if unhurried else 0.1)
    kinds = [name.rpartition(": ")[2].partition(" ")[0] for name, _, _ in motions]
    weights *= [_SLOW_WEIGHTS.get(kind, 1) for kind in kinds]
    if changes := isinstance(
        morph, engine.ChangingMorph
    ):  # nothing moves while edges leave or arrive
        weights = np.array([_CHANGE_WEIGHTS.get(k, w) for k, w in zip(kinds, weights.clip(1))])
    hold = _HOLD * (1 + changes)  # a viewer needs time to take in another tree
    if duration is None:
        legs = len(morph.stops) - 1
        duration = hold * (legs + 1) + min(
            0.75 * weights.sum() + (min(legs, 1.5 + 0.2 * legs) if changes else legs),
            10 * legs + 0.12 * morph.steps,
        )
        duration = max(duration, 1.8 * len(motions) * unhurried)
    total = round(duration * fps)
    holds = np.zeros(morph.steps + 1, dtype=int)
    holds[rests] = total // (4 * len(motions) + 4) * unhurried
    holds[list(morph.stops)] = max(1, round(min(hold * fps, total / 4 / len(morph.stops))))
    spare = max(total - 1 - holds.sum() - _LEAST_FRAMES * morph.steps, 0)
    lengths = weights * spare / weights.sum() + _LEAST_FRAMES * np.diff(rests)
    moving = np.zeros(morph.steps + 1, dtype=int)
    moving[rests[1:]] = np.round(np.cumsum(lengths))
    for _, first, last in motions:
        steps, frames = np.arange(last - first + 1), moving[last] - moving[first]
        ideal = np.round(frames * _clock(covered[first : last + 1], ease))
        spent = np.maximum.accumulate(
            np.clip(ideal - steps, 0, frames - steps[-1])
        )  # beyond one a step
        moving[first:last] = (moving[first] + steps + spent)[:-1]
    departures = scene.frame_start + np.cumsum(holds) + moving
    return Timing((departures - holds).tolist(), departures.tolist())


def times_on_frames(morph: engine.Morph, timing: Timing, ease: bool) -> NDArray[Any]:
    """For each frame from the first, its time as in `Morph.at`, with one ease for each motion."""
    frames, covered = np.arange(timing.arrivals[0], timing.departures[-1] + 1), _covered(morph)
    times = np.zeros(len(frames))
    for _, first, last in motions_of(morph.step_names):
        own = covered[first : last + 1]
        reached = [timing.departures[first], *timing.arrivals[first + 1 : last + 1]]
        clock = np.interp(frames, reached, _clock(own, ease))
        shares = eased(clock) if ease else clock
        times += np.interp(shares, _clock(own, ease=False), np.arange(len(own)))
    times[np.array(timing.arrivals) - frames[0]] = np.arange(morph.steps + 1)
    return times


def _covered(morph: engine.Morph) -> NDArray[Any]:
    """How far things have moved by each keyframe."""
    distances = np.zeros(morph.steps + 1)
    for step in range(morph.steps):
        moves = np.linalg.norm(morph.at(step + 1) - morph.at(step), axis=1)
        distances[step + 1] = (moves.max() + moves.mean()) / 2
    return np.cumsum(distances)


def _clock(covered: NDArray[Any], ease: bool) -> NDArray[Any]:
    """The share of a motion's time at which each of its keyframes is due."""
    # A step that hardly moves, as at the top of a hop, still gets some time. With a frame or
    # two, whole frames would make it jerk.
    spans = np.diff(covered)
    spans = spans + (0.5 * spans.mean() or 1)
    shares = np.cumsum([0, *spans]) / spans.sum()
    shares[-1] = 1
    return np.arcsin(np.sqrt(shares)) * 2 / np.pi if ease else shares
