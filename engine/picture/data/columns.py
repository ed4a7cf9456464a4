"""A column of the tree's data at each stop, and the colours and the legend of its values."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...formats.assembly.values import optional_number
from ...formats.tables.data_sheet import column_key, texts_in
from ..mesh import StopDrawing, for_each_tree
from ..style import COLORINGS, GREY, Theme, srgb
from .ticks import round_dates, round_values, year_of

_MORE_HUES = srgb("9a7be0 a0703c")
# For a second and a third column, so that one colour seldom means two things.
_OTHER_HUES = (
    srgb("8e6bc8 d9488b 7fb53a 2bb3b1 b5854a 4a63c9 d9c24a c2452d"),
    srgb("1f7a8c f08a6c 6b8e23 b07aa1 c9a227 5c6bc0 8d5a44 7fc8a9"),
)
_OTHER_RAMPS = (srgb("e3d9f0 b49ad6 8355b5 55228c"), srgb("fbd5c8 f08f7a d1403a 8f1420"))
_PURPOSES = {"color_by": "to colour by", "label_by": "to label by", "strips": "for a strip"}


class Legend(NamedTuple):
    """What colours mean: a `title`, and a text for each. It shows at the `stops`, or always."""

    title: str
    entries: list[tuple[str, Floats]]
    stops: Sequence[int] | None = None


class ColorScale(NamedTuple):
    """The `colors` of a column's texts, with NaN for an empty one, and its `legend`."""

    colors: Callable[[Sequence[str]], Floats]
    legend: Legend
    is_gradient: bool


def column_at_stops(drawings: Sequence[StopDrawing], name: str, option: str) -> list[list[str]]:
    """Give a column's texts in each drawing. If none has it, the error names this `option`."""
    found = for_each_tree(drawings, lambda drawing: texts_in(drawing.tree, name))
    if all(texts is None for texts in found):
        known = list(dict.fromkeys(key for d in drawings for key in d.tree.attributes))[:20]
        choices = ", ".join([*COLORINGS, *known] if option == "color_by" else known)
        remedy = f"Choose: {choices}." if choices else "Join a table with --data."
        raise InputError(f"There is no {name!r} {_PURPOSES[option]}. {remedy}", options=[option])
    return [texts or [""] * len(drawing.tree) for texts, drawing in zip(found, drawings)]


def color_scale(
    name: str, column: list[list[str]], theme: Theme, others: Iterable[ColorScale], is_alone: bool
) -> ColorScale:
    """Give numbers and dates a gradient, and other values a colour each, unlike the `others`.

    Unless the column `is_alone`, a gradient keeps to one hue, which no category is mistaken for.
    """
    counts = Counter(text for texts in column for text in texts if text)
    numbers = np.array(list(map(optional_number, counts)))
    years = np.array(list(map(_year_or_date, counts)))
    are_dates = bool(np.isnan(numbers).any() and np.isfinite(years).all())
    values = years if are_dates else numbers
    finite = np.unique(values[np.isfinite(values)])
    are_codes = len(finite) <= len(theme.paths) and (are_dates or not (finite % 1).any())
    is_gradient = not np.isnan(values).any() and len(finite) > 1 and not are_codes
    turn = sum(other.is_gradient == is_gradient for other in others) % (len(_OTHER_HUES) + 1)
    if is_gradient:
        ramp = theme.depths if is_alone else _OTHER_RAMPS[turn % len(_OTHER_RAMPS)]
        low, high = float(finite[0]), float(finite[-1])
        is_time = are_dates or (is_about_time(name) and 1000 < low < high < 3000)
        if not is_time:  # out to round numbers, so that the legend shows both ends
            marks = round_values(low, high, 6)[0]
            step = marks[1] - marks[0] if len(marks) > 1 else (high - low) / 2
            low, high = step * np.floor(low / step + 1e-6), step * np.ceil(high / step - 1e-6)
        marks, texts = (round_dates if is_time else round_values)(low, high, 7 if is_time else 9)
        entries = list(zip(texts, along_ramp((marks - low) / (high - low), ramp)))
        shares = np.where(np.isfinite(values), values - low, np.nan) / (high - low)
        of_text = dict(zip(counts, along_ramp(shares, ramp)))
    else:
        hues = (np.vstack([theme.paths, _MORE_HUES]), *_OTHER_HUES)[turn]
        order = dict(zip(counts, np.nan_to_num(values, nan=np.inf).tolist()))
        common = sorted((t for t, _ in counts.most_common(len(hues))), key=lambda t: (order[t], t))
        entries = list(zip(common, hues))
        if len(counts) > len(common):
            entries.append(("other", GREY))
        of_text = dict.fromkeys(counts, GREY) | dict(zip(common, hues))
    rows = {text: row for row, text in enumerate(of_text)}
    table = np.vstack([*of_text.values(), [np.nan] * 3])
    legend = Legend(name.replace("_", " "), entries)
    return ColorScale(lambda texts: table[[rows.get(t, -1) for t in texts]], legend, is_gradient)


def is_about_time(name: str) -> bool:
    return any(word in column_key(name) for word in ("date", "year"))


def along_ramp(shares: Floats, ramp: Floats) -> Floats:
    return np.column_stack([np.interp(shares, np.linspace(0, 1, len(ramp)), c) for c in ramp.T])


def _year_or_date(text: str) -> float:
    """Read a date, or among dates a bare year as its middle."""
    return int(text) + 0.5 if len(text) == 4 and text.isdecimal() else year_of(text)
