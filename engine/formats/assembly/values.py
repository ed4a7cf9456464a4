"""Numbers, names and colours, as the many formats and their users spell them."""

import colorsys
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

import numpy as np

from ...base.errors import FormatError, quoted
from ...base.limits import MOST_NESTING
from .graph import Color

_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "\\n", "-", "?"}
_LONGEST_MISSING = max(map(len, _MISSING))
_NAMED_COLORS = dict(
    pair.split(":")
    for pair in """black:000000 white:ffffff gray:808080 grey:808080 silver:c0c0c0 red:ff0000
    green:008000 blue:0000ff yellow:ffff00 cyan:00ffff aqua:00ffff magenta:ff00ff fuchsia:ff00ff
    orange:ffa500 purple:800080 brown:a52a2a pink:ffc0cb gold:ffd700 lime:00ff00 navy:000080
    teal:008080 olive:808000 maroon:800000 violet:ee82ee indigo:4b0082 crimson:dc143c
    salmon:fa8072 tomato:ff6347 coral:ff7f50 khaki:f0e68c tan:d2b48c turquoise:40e0d0
    skyblue:87ceeb steelblue:4682b4 lightblue:add8e6 lightgreen:90ee90 lightgray:d3d3d3
    lightgrey:d3d3d3 lightyellow:ffffe0 darkgreen:006400 darkblue:00008b darkred:8b0000
    darkorange:ff8c00 forestgreen:228b22 firebrick:b22222""".split()  # noqa: SIM905
)


@lru_cache(maxsize=1024)
def normalised_key(name: str) -> str:
    """A column's or attribute's name without its case, punctuation or unit: "X (mm)" is "x"."""
    without_unit = re.sub(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]\s*$", "", name[:200])
    return re.sub(r"[\W_]+", "", without_unit).casefold()


def is_missing(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() in _MISSING)


def missing_among(cells: Iterable[str]) -> set[str]:
    """The trimmed cells that stand for a missing value, as `is_missing` would find them."""
    return {cell for cell in cells if len(cell) <= _LONGEST_MISSING and cell.lower() in _MISSING}


def plain_numbers(cells: list[str]) -> list[float] | None:
    """Convert a column to floats, or return None unless all are finite and in Python's spelling."""
    with suppress(ValueError):
        numbers = list(map(float, cells))
        return numbers if "_" not in "".join(cells) and np.isfinite(numbers).all() else None
    return None


def as_text(value: object) -> str:
    """A value as an id or a label. 7.0 gives "7", as exports turn the id 7 into 7.0."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, list):  # networkx writes tuples as lists
        return "(" + ", ".join(as_text(item) for item in value if not isinstance(item, list)) + ")"
    if value is None or isinstance(value, dict):
        return ""
    return str(value).encode("utf-8", "replace").decode().replace("\0", "")  # lone surrogates


def maybe_number(value: object) -> float | None:
    """A value as a float, allowing a decimal comma, or None if it is no number."""
    if isinstance(value, str):
        value = value.strip().replace("\u2212", "-")
        if "_" in value:  # which float() would take
            return None
        if value.count(",") == 1 and "." not in value:
            value = value.replace(",", ".")
    try:
        return float(value) if isinstance(value, str | int | float | np.number) else None
    except ValueError:
        return None
    except OverflowError:
        return math.inf


def as_number(value: object, what: str) -> float:
    if (number := maybe_number(value)) is None:
        shown = as_text(value) or type(value).__name__
        raise FormatError(f"{what} is {quoted(shown)}, which is not a number. Correct it.")
    return number


def optional_number(value: object) -> float:
    """A value as a float, or NaN if it is no number: for what only decorates a tree."""
    number = maybe_number(value)
    return math.nan if number is None else number


def as_color(value: object) -> Color | None:
    """Parse a colour: #rgb, #rrggbb, rgb(...), Graphviz's "h s v", a name, or r, g, b numbers."""
    if isinstance(value, dict):
        value = [value.get(channel) for channel in "rgb"]
    if isinstance(value, list):
        return _from_channels(value[:3], 255 if any(optional_number(v) > 1 for v in value) else 1)
    text = as_text(value).strip().lower()
    digits = _NAMED_COLORS.get(text) or text.removeprefix("#")
    if re.fullmatch(r"#[0-9a-f]{3}", text):
        digits = "".join(2 * digit for digit in digits)
    if re.fullmatch(r"[0-9a-f]{6}([0-9a-f]{2})?", digits):
        return _from_channels(list(bytes.fromhex(digits[:6])), 255)
    numbers = re.split(r"[\s,()]+", text)
    if numbers[0] in ("rgb", "rgba"):
        return _from_channels(list(numbers[1:4]), 255)
    hsv = _from_channels(list(numbers), 1)
    return hsv and colorsys.hsv_to_rgb(*hsv)


def color_from_bytes(red: object, green: object, blue: object) -> Color | None:
    return _from_channels([red, green, blue], 255)


def limit_depth(depth: int) -> None:
    if depth > MOST_NESTING:
        raise FormatError(
            f"It is nested deeper than the limit of {MOST_NESTING:,} levels. "
            "Save the tree as a table of ids and parents."
        )


def _from_channels(channels: list[object], full: float) -> Color | None:
    numbers = [optional_number(channel) / full for channel in channels]
    if len(numbers) != 3 or not all(0 <= number <= 1 for number in numbers):
        return None
    return numbers[0], numbers[1], numbers[2]
