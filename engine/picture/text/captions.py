"""Captions, titles and the legend, which stand still in the picture."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...model.morph import Morph
from ..colors import Legend
from ..style import THEMES, Style
from ..timing import Timing, motions_of
from .measuring import Measure
from .wording import in_one_line

VERDICT_TITLES = {
    "proved": "PoleMorph: no crossings",
    "tight": "PoleMorph: no crossings, but tight",
    "crossing": "PoleMorph: edges cross",
    "void": "PoleMorph: not proved",
    "unverified": "PoleMorph",
}
_STEP_BAND, _LINE_BAND = 0.175, 0.1  # of the picture's height: for a step's caption, and for a line
_EXPLANATIONS = {  # by the kind of step
    "glide": "Each clade keeps its shape, and leaves the plane only to pass another.",
    "wave": "Clades turn about their branches, which changes the order but not the tree.",
    "set the pole": "The heavy path stands up. Each light subtree travels with its vertex.",
    "widen": "Each light subtree grows about the pole, to the radius of its annulus.",
    "lift": "Each light subtree rises to its own plane, between its two cones.",
    "recurse": "Each light subtree does the same dance inside its own cylinder.",
    "rotate": "Each finished subtree goes round its annulus to the plane y = 0.",
    "go down": "Each subtree drops to its canonical height.",
    "go left": "Each subtree slides in beside the pole: the canonical drawing.",
    "reversed": "The end drawing's Canonize, played backwards.",
}


class Caption(NamedTuple):
    """A line of text, centred at `x` and with its baseline at `y`, in shares from the lower left.

    Its `size` is a share of the picture's height, or of 9/16 of its width if that is less. It shows
    from the frame `first` to `last`, where None is no limit. `slot` tells it from the others.
    """

    slot: str
    text: str
    size: float
    x: float
    y: float
    color: Floats
    first: int | None = None
    last: int | None = None


def captions_for(
    morph: Morph,
    timing: Timing,
    style: Style,
    legend: Legend,
    tween_title: str,
    taken: tuple[float, float],
    aspect: float,
    measure: Measure,
) -> tuple[list[Caption], tuple[float, float]]:
    """Place all captions, and tell how much of the picture's top and foot text then takes.

    They keep clear of what other morphs have `taken` there.
    """
    ink, width = THEMES[style.theme].ink, max(aspect, 16 / 9)  # in the unit of sizes
    top = max(taken[0], _STEP_BAND * bool(style.guides or tween_title))
    foot = max(taken[1], _LINE_BAND * bool(style.guides and tween_title))
    captions = [
        *_of_drawings(morph, timing, ink, 1 - top - 0.7 * _LINE_BAND, width, measure),
        *_of_legend(legend, ink, foot + 0.3 * _LINE_BAND, width, measure),
        *(_of_steps(morph, timing, style) if style.guides else ()),
    ]
    if tween_title:
        y = 0.04 if style.guides else 0.9  # the step's caption has the top then
        captions.append(Caption("rival", tween_title, 0.05, 0.26, y, ink))
        captions.append(Caption("verdict", VERDICT_TITLES[_verdict(morph)], 0.05, 0.74, y, ink))
    top += _LINE_BAND * bool(morph.captions)
    foot += 0.85 * _LINE_BAND * bool(legend)
    return captions, (min(top, 0.35), min(foot, 0.35))


def _verdict(morph: Morph) -> str:
    if not (report := morph.report):
        return "unverified"
    return "crossing" if report.crossing else "tight" if report.tight else "proved"


def _of_steps(morph: Morph, timing: Timing, style: Style) -> Iterator[Caption]:
    """Name each motion while it plays, with a line that explains it."""
    theme = THEMES[style.theme]
    for name, kind, begins, ends in motions_of(morph.step_names):
        shown = timing.departures[begins] + 1 if begins else None, timing.departures[ends]
        yield Caption(f"0.93 {name}", name, 0.05, 0.5, 0.93, theme.ink, *shown)
        if detail := _EXPLANATIONS.get(kind):
            faint = 0.7 * theme.ink + 0.3 * theme.ground
            yield Caption(f"0.88 {name}", detail, 0.035, 0.5, 0.88, faint, *shown)


def _of_drawings(
    morph: Morph, timing: Timing, ink: Floats, y: float, width: float, measure: Measure
) -> Iterator[Caption]:
    """Show each drawing's caption from when the morph sets out for it until it leaves it."""
    leaves = [last for _, last in timing.holds(morph.stops)]
    for index, stop in enumerate(morph.stops):
        if text := in_one_line(morph.captions.get(stop, ""))[:120]:
            size = min(0.055, 0.9 * width / max(measure([text], "caption")[0, 0], 1))
            first = leaves[index - 1] + 1 if index else None
            last = leaves[index] if index + 1 < len(leaves) else None
            yield Caption(f"name {index}", text, size, 0.5, y, ink, first, last)


def _of_legend(
    legend: Legend, ink: Floats, y: float, width: float, measure: Measure
) -> Iterator[Caption]:
    """Set the legend in one line, each entry in its colour."""
    if not legend:
        return
    texts = ["• " * (color is not None) + in_one_line(text)[:30] for text, color in legend]
    widths = measure(texts, "caption")[:, 0] + 1.2
    size = min(0.04, 0.95 * width / widths.sum())
    xs = 0.5 + size / width * (np.cumsum(widths) - widths / 2 - widths.sum() / 2)
    for index, (text, (_, color), x) in enumerate(zip(texts, legend, xs)):
        yield Caption(f"legend {index}", text, size, x, y, ink if color is None else color)
