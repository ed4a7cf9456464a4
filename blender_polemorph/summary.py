"""Plain facts about drawings and morphs, worded once for the panel and the command line."""

import time
from itertools import pairwise

from . import engine

TIGHT = (
    "The clearance is under a millionth of the morph's size or of its distance from the origin, "
    "so playback may round it away."
)


class SteadyTask(str):
    """The name of a task that advances at an even pace, so that its time left can be told."""


class Countdown:
    """Words a task's progress, with the time left once a `SteadyTask` has shown its pace.

    The clock starts after the first step, as a render's first frame loads what all frames need.
    """

    def __init__(self) -> None:
        self._since: tuple[float, float] | None = None

    def __call__(self, task: str, fraction: float) -> str:
        line, now = f"{task}: {fraction:.0%}", time.monotonic()
        if not isinstance(task, SteadyTask) or not fraction:
            self._since = None
            return line
        began, first = self._since = self._since or (now, fraction)
        if fraction <= first or now - began < 1:
            return line
        seconds = (now - began) * (1 - fraction) / (fraction - first)
        return f"{line}, about {_rough_duration(seconds)} left"


def _rough_duration(seconds: float) -> str:
    if seconds < 90:
        return f"{5 * (int(seconds / 5) + 1)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def plural(count: int, noun: str, many: str = "") -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def vertex_count(tree: engine.Tree) -> int:
    """Count a tree's vertices, leaving out the bends of its edges."""
    return len(tree) - int(tree.bends.sum())


def changes_in_words(morph: engine.Morph) -> list[str]:
    """Describe how a morph's tree changes, in a line for each leg."""
    if not isinstance(morph, engine.ChangingMorph):
        return []
    if morph.talk:
        steps = enumerate(zip(morph.talk[1:], morph.changes), 1)
        return [
            f"{number}. {stop.step}"
            + (f": {change.describe()}" if change.left or change.arrived or change.moved else "")
            for number, (stop, change) in steps
        ]
    names = [morph.captions.get(stop) or f"drawing {n}" for n, stop in enumerate(morph.stops, 1)]
    looks = [(morph.stop_labels.get(stop), morph.stop_colors.get(stop)) for stop in morph.stops]
    return [
        (f"To {name}: " if len(names) > 2 else "")
        + change.describe()
        + (" Labels or colours change." if old != new else "")
        for name, change, (old, new) in zip(names[1:], morph.changes, pairwise(looks))
    ]


def most_moved_in_words(morph: engine.Morph) -> list[str]:
    """Name, in one line, the clades that move most often in a series, as rogue taxa do."""
    if not isinstance(morph, engine.ChangingMorph) or morph.talk or len(morph.changes) < 2:
        return []
    clades = ", ".join(clade.describe() for clade in morph.most_moved[:5])
    return [f"Moved most often, in {len(morph.changes):,} changes: {clades}."] if clades else []
