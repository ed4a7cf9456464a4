"""When each keyframe is reached. Always on a whole frame, so that playback shows it exactly."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ... import engine

_HOLD = 0.6  # seconds on each of the drawings
_LEAST_FRAMES = 2  # for a step


class Timing(NamedTuple):
    """Keyframe i is shown from frame `arrivals[i]` until frame `departures[i]`."""

    arrivals: list[int]
    departures: list[int]

    def step_at(self, frame: float) -> int:
        """The step under way, or in a hold the next one; -1 if there are no steps."""
        reached = int(np.searchsorted(self.arrivals, frame, side="right")) - 1
        return min(max(reached, 0), len(self.arrivals) - 2)


def schedule(morph: engine.Morph, scene: Any, duration: float | None, unhurried: bool) -> Timing:
    """A step takes as long as the square root of how far it moves, like a steady push.

    `unhurried` leaves time to read a caption, and pauses after each step.
    """
    fps = scene.render.fps / scene.render.fps_base
    distances = np.zeros(morph.steps)
    for step in range(morph.steps):
        moves = np.linalg.norm(morph.at(step + 1) - morph.at(step), axis=1)
        distances[step] = (moves.max() + moves.mean()) / 2
    weights = np.sqrt(distances / (distances.max(initial=0) or 1)) + (1 if unhurried else 0.1)
    if duration is None:
        legs = len(morph.stops) - 1
        duration = _HOLD * (legs + 1) + min(
            0.75 * weights.sum() + legs, 10 * legs + 0.12 * morph.steps
        )
        duration = max(duration, 1.8 * morph.steps * unhurried)
    total = round(duration * fps)
    holds = np.full(morph.steps + 1, total // (4 * morph.steps + 4) * unhurried)
    holds[list(morph.stops)] = max(1, round(min(_HOLD * fps, total / 4 / len(morph.stops))))
    spare = max(total - 1 - holds.sum() - _LEAST_FRAMES * morph.steps, 0)
    moving = np.round(np.cumsum(weights * spare / weights.sum() + _LEAST_FRAMES))
    departures = scene.frame_start + np.cumsum(holds) + np.concatenate([[0], moving]).astype(int)
    return Timing((departures - holds).tolist(), departures.tolist())
