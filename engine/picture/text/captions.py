"""Captions, titles and the legend, which stand still in the picture."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.measuring import Measure
from ...base.wording import in_one_line
from ...model.morph import Morph
from ..data.columns import Legend
from ..style import THEMES, Style
from ..timing import Timing, motions_of

VERDICT_TITLES = {
    "proved": "PoleMorph: no crossings",
    "tight": "PoleMorph: no crossings, but tight",
    "crossing": "PoleMorph: edges cross",
    "void": "PoleMorph: not proved",
    "unverified": "PoleMorph",
}
_STEP_BAND, _LINE_BAND = 0.175, 0.1  # of the picture's height: for a step's caption, and for a line
_LEGEND_LINE, _DOT = 0.05, "\u25cf"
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
    legends: list[Legend],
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
        *_of_legends(legends, timing.holds(morph.stops), ink, foot, width, measure),
        *(_of_steps(morph, timing, style) if style.guides else ()),
    ]
    if tween_title:
        y = 0.04 if style.guides else 0.9  # the step's caption has the top then
        captions.append(Caption("rival", tween_title, 0.05, 0.26, y, ink))
        captions.append(Caption("verdict", VERDICT_TITLES[_verdict(morph)], 0.05, 0.74, y, ink))
    more = text_bands(morph, legends)
    return captions, (min(top + more[0], 0.35), min(foot + more[1], 0.35))


def text_bands(morph: Morph, legends: list[Legend]) -> tuple[float, float]:
    """Tell how much of the picture's top and foot a morph's captions and legends take."""
    lines = max(_lines_of(legends), default=-1) + 1
    return _LINE_BAND * bool(morph.captions), (0.03 + _LEGEND_LINE * lines) * bool(lines)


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
            yield Caption(f"0.88 {name}", detail, 0.035, 0.5, 0.88, theme.faint(0.7), *shown)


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


def _lines_of(legends: list[Legend]) -> list[int]:
    """Give each legend its line, from the top. Those of some stops only take turns on the first."""
    always = np.cumsum([legend.stops is None for legend in legends]).tolist()
    shift = any(legend.stops is not None for legend in legends) - 1
    return [(n + shift) * (legend.stops is None) for n, legend in zip(always, legends)]


def _of_legends(
    legends: list[Legend],
    holds: list[tuple[int, int]],
    ink: Floats,
    foot: float,
    width: float,
    measure: Measure,
) -> Iterator[Caption]:
    """Set each legend in one line: its title, and a dot of colour before each text."""
    lines, count = _lines_of(legends), 0
    for (title, entries, stops), line in zip(legends, lines):
        words = [(in_one_line(title)[:40] + ":", ink, 0.0)] if title else []
        for text, color in entries:
            words += [(_DOT, color, 1.1), (in_one_line(text)[:30], ink, 0.35)]
        if not words:
            continue
        widths = measure([text for text, _, _ in words], "caption")[:, 0]
        ends = np.cumsum(widths + [space for _, _, space in words])
        size = min(0.034, 0.95 * width / ends[-1])
        xs = 0.5 + size / width * (ends - widths / 2 - ends[-1] / 2)
        y = foot + 0.03 + _LEGEND_LINE * (max(lines) - line)
        for shown in _frames_of(stops, holds):
            for (text, color, _), x in zip(words, xs):
                yield Caption(f"legend {count}", text, size, x, y, color, *shown)
                count += 1


def _frames_of(
    stops: Sequence[int] | None, holds: list[tuple[int, int]]
) -> Iterator[tuple[int | None, int | None]]:
    """Yield the frames on which each run of these drawings shows, from and to half-way to it."""
    middles = [(leaves + arrives) // 2 for (_, leaves), (arrives, _) in pairwise(holds)]
    for is_shown, numbers in groupby(range(len(holds)), lambda n: stops is None or n in stops):
        if is_shown:
            run = list(numbers)
            yield (middles[run[0] - 1] + 1 if run[0] else None), [*middles, None][run[-1]]
