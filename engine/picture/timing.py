"""When each keyframe is reached. Always on a whole frame, so that playback shows it exactly."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..model.changing import ChangingMorph
from ..model.drawing import FITTED_SIZE
from ..model.morph import Morph, bare_stop, stops_of
from ..model.step_names import StepName, flows
from ..model.stop_tables import tree_entries
from .style import Style

_HOLD = 0.6  # seconds on each of the drawings
_FAR = 0.6  # of a drawing's size: a glide of a talk that goes less far is quicker
_LEAST_FRAMES = 2  # for a step
_CHANGE_WEIGHTS = {"hold": 0.01, "leave": 0.8, "arrive": 0.8, "glide": 3, "fade": 0.8}
_SLOW_WEIGHTS = {"glide": 6, "wave": 2}  # much happens in these at once, so the eye needs longer


class Timing(NamedTuple):
    """When each keyframe shows: number i from frame `arrivals[i]` until frame `departures[i]`.

    >>> engine.Timing([1, 20], [10, 30]).times(np.array([5, 15, 25]), ease=False).tolist()
    [0.0, 0.5, 1.0]
    """

    arrivals: list[int]
    departures: list[int]

    def step_at(self, frame: float) -> int:
        """Find the step under way on a `frame`, or in a hold the next; -1 if there is none."""
        reached = int(np.searchsorted(self.arrivals, frame, side="right")) - 1
        return min(max(reached, 0), len(self.arrivals) - 2)

    def holds(self, stops: Iterable[int]) -> list[tuple[int, int]]:
        """List the first and the last whole frame on each of the keyframes `stops`."""
        return [(round(self.arrivals[k]), round(self.departures[k])) for k in stops]

    def markers(self, step_names: Sequence[StepName]) -> list[tuple[str, int]]:
        """List the name and the first frame of each motion that the `step_names` make up."""
        return [(name, round(self.departures[k])) for name, _, k, _ in motions_of(step_names)]

    def of_keyframes(self, keyframes: Sequence[int]) -> Timing:
        """Keep only these `keyframes`."""
        return Timing(*([frames[k] for k in keyframes] for frames in self))

    def times(self, frames: Ints, ease: bool) -> Floats:
        """Give the time on these `frames` as in `Morph.at`, with or without an `ease` per step."""
        times = np.interp(frames, np.ravel(self, "F"), np.repeat(np.arange(len(self.arrivals)), 2))
        return times // 1 + eased(times % 1) if ease else times


class Motion(NamedTuple):
    """What a viewer sees as one: a step, or all steps of a glide or a wave, between keyframes."""

    name: str
    kind: str
    first: int
    last: int


def eased(shares: Floats) -> Floats:
    """Rise from 0 to 1 with the shares, starting and stopping gently, and stay constant beyond."""
    return np.sin(np.pi / 2 * shares.clip(0, 1)) ** 2


def motions_of(step_names: Sequence[StepName]) -> list[Motion]:
    motions: list[Motion] = []
    for step, name in enumerate(step_names):
        if flows(name) and motions and motions[-1].name == name.motion:
            motions[-1] = motions[-1]._replace(last=step + 1)
        else:
            motions.append(Motion(name.motion, name.kind, step, step + 1))
    return motions


def schedule(morph: Morph, style: Style, fps: float, first_frame: int, notes: list[str]) -> Timing:
    """Give each keyframe its frames. The teaching view pauses after each motion."""
    covered, motions = _distances_covered(morph), motions_of(morph.step_names)
    pauses = [0, *(motion.last for motion in motions)]
    weights, hold, duration = _pace(morph, motions, np.diff(covered[pauses]), style.guides)
    # A talk's pauses are as long as it says, whatever the duration.
    waiting = (stop for stop in stops_of(morph) if stop.view.seconds)
    asked = {stop.keyframe: max(round(stop.view.seconds * fps), 1) for stop in waiting}
    total = round(duration * fps) + sum(asked.values()) - round(len(asked) * hold * fps)
    total = total if style.duration is None else round(style.duration * fps)
    holds = np.zeros(morph.steps + 1, dtype=int)
    holds[pauses] = total // (4 * len(motions) + 4) * style.guides
    holds[list(morph.stops)] = max(1, round(min(hold * fps, total / 4 / len(morph.stops))))
    holds[list(asked)] = list(asked.values())
    spare = max(total - 1 - holds.sum() - _LEAST_FRAMES * morph.steps, 0)
    lengths = weights * spare / weights.sum() + _LEAST_FRAMES * np.diff(pauses)
    moving = np.zeros(morph.steps + 1, dtype=int)
    moving[pauses[1:]] = np.round(np.cumsum(lengths))
    for _, _, first, last in motions:
        steps, frames = np.arange(last - first + 1), moving[last] - moving[first]
        ideal = np.round(frames * _due_shares(covered[first : last + 1], style.ease))
        beyond_one_a_step = np.maximum.accumulate(np.clip(ideal - steps, 0, frames - steps[-1]))
        moving[first:last] = (moving[first] + steps + beyond_one_a_step)[:-1]
    departures = first_frame + np.cumsum(holds) + moving
    if style.duration and (seconds := (departures[-1] - first_frame) / fps) > 1.1 * style.duration:
        pausing = ", and captions and pauses their time" if asked else ""
        notes.append(f"It takes {seconds:.3g} seconds, as each move needs two frames{pausing}.")
    return Timing((departures - holds).tolist(), departures.tolist())


def _pace(
    morph: Morph, motions: list[Motion], distances: Floats, has_captions: bool
) -> tuple[Floats, float, float]:
    """Weigh the motions, and suggest the seconds for a hold and for the whole.

    A motion takes as long as the square root of how far it moves, like a steady push.
    """
    weights = np.sqrt(distances / (distances.max(initial=0) or 1)) + (1 if has_captions else 0.1)
    weights *= [_SLOW_WEIGHTS.get(motion.kind, 1) for motion in motions]
    hold, legs = _HOLD, len(morph.stops) - 1
    extra: float = legs
    stops = {stop.keyframe: stop for stop in stops_of(morph)}
    is_talk = any(stop.view.step for stop in stops.values())
    if isinstance(morph, ChangingMorph):  # nothing moves while edges leave or arrive
        weights = weights.clip(1)
        hold, extra = 2 * _HOLD, min(legs, 1.5 + 0.2 * legs)  # another tree takes time to take in
        for index, motion in enumerate(motions):
            weights[index] = _CHANGE_WEIGHTS.get(motion.kind, weights[index])
            if is_talk and motion.kind == "glide":  # some of its glides only make room
                weights[index] *= np.sqrt(distances[index] / _FAR / FITTED_SIZE).clip(0.3, 1)
    # Where only colours and labels change, they need time to fade. A talk names such a move.
    for index, (_, kind, first, last) in enumerate(motions):
        if kind == "hold" and first in stops and last in stops and not is_talk:
            entries = (tree_entries(stops[k], bare_stop(morph, stops[k])) for k in (first, last))
            if any(entry is not None for row in entries for entry in row.values()):
                weights[index] = _CHANGE_WEIGHTS["fade"]
    moving = min(0.75 * weights.sum() + extra, 10 * legs + 0.12 * morph.steps)
    return weights, hold, max(hold * (legs + 1) + moving, 1.8 * len(motions) * has_captions)


def frames_of(timing: Timing) -> Ints:
    return np.arange(timing.arrivals[0], timing.departures[-1] + 1)


def times_on_frames(morph: Morph, timing: Timing, ease: bool) -> Floats:
    """Give each frame its time as in `Morph.at`, with one ease for each motion."""
    frames, covered = frames_of(timing), _distances_covered(morph)
    times = np.zeros(len(frames))
    for _, _, first, last in motions_of(morph.step_names):
        distances = covered[first : last + 1]
        reached = [timing.departures[first], *timing.arrivals[first + 1 : last + 1]]
        clock = np.interp(frames, reached, _due_shares(distances, ease))
        shares = eased(clock) if ease else clock
        times += np.interp(shares, _due_shares(distances, ease=False), np.arange(len(distances)))
    times[np.array(timing.arrivals) - frames[0]] = np.arange(morph.steps + 1)
    return times


def _distances_covered(morph: Morph) -> Floats:
    """Measure how far the vertices have moved by each keyframe."""
    distances = np.zeros(morph.steps + 1)
    for step in range(morph.steps):
        moves = np.linalg.norm(morph.at(step + 1) - morph.at(step), axis=1)
        distances[step + 1] = (moves.max() + moves.mean()) / 2
    return np.cumsum(distances)


def _due_shares(covered: Floats, ease: bool) -> Floats:
    """Tell at what share of a motion's time each of its keyframes is due."""
    # A step that hardly moves, as at the top of a hop, still gets some time. With a frame or
    # two, whole frames would make it jerk.
    spans = np.diff(covered)
    spans = spans + (0.5 * spans.mean() or 1)
    shares = np.cumsum([0, *spans]) / spans.sum()
    shares[-1] = 1
    return np.arcsin(np.sqrt(shares)) * 2 / np.pi if ease else shares
