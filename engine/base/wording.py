"""A user's text as it is shown: printable, and in lines of a bearable length."""

import textwrap
import unicodedata
from collections.abc import Iterable

from .measuring import Measure

_JOINERS = "\u200c\u200d"  # they have no width, and keep letters apart or together
_WIDEST, _MOST_LINES = 44, 12
_HEAD_SHARES = (0.5, 0.7, 0.3, 0.85, 0.15)  # of a shortened text, to be tried in turn


def in_lines(text: str) -> str:
    """Make a text printable, keeping its line breaks and breaking lines that are too long."""
    lines = [piece for line in _printable_lines(text) for piece in textwrap.wrap(line, _WIDEST)]
    return "\n".join(lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "..."])


def in_one_line(text: str) -> str:
    line, most = " ".join(" ".join(_printable_lines(text)).split()), _WIDEST * _MOST_LINES
    return line if len(line) <= most else _without_middle(line, most, 0.5)


def _printable_lines(text: str) -> list[str]:
    lines = unicodedata.normalize("NFC", text[:2000]).splitlines()
    return ["".join(c if c.isprintable() or c in _JOINERS else " " for c in line) for line in lines]


def shortened(lines: Iterable[str], widest: float, measure: Measure) -> dict[str, str]:
    """Map each line that is wider than `widest`, at size 1, to one with an ellipsis in its middle.

    Names often differ in one part only, so the cut is made where most stay distinct.
    """
    lines = list(dict.fromkeys(lines))
    widths = measure(lines, "label")[:, 0].tolist() if lines else []
    letters = {
        line: int(len(line) * widest / width) - 2
        for line, width in zip(lines, widths)
        if width > widest
    }
    choices = [
        {line: _without_middle(line, count, share) for line, count in letters.items()}
        for share in _HEAD_SHARES
    ]
    return max(choices, key=lambda choice: len(set(choice.values())))


def _without_middle(line: str, letters: int, head_share: float) -> str:
    head = max(round(head_share * letters), 1)
    return f"{line[:head].rstrip()}\u2026{line[-max(letters - head, 1) :].lstrip()}"


def in_two_lines(text: str) -> str:
    """Break one long line at the blank that is nearest its middle."""
    blanks = [index for index, character in enumerate(text) if character == " "]
    if "\n" in text or len(text) < 11 or not blanks:
        return text
    cut = min(blanks, key=lambda index: abs(2 * index - len(text)))
    return f"{text[:cut]}\n{text[cut + 1 :]}"
