"""How much room text takes, where no font can be asked."""

import unicodedata
from collections.abc import Callable

import numpy as np

from .arguments import numbers
from .arrays import Bools, Floats

# From texts and their use ("label", "italic" or "caption"), the width and height of each at size 1.
Measure = Callable[[list[str], str], Floats]

CAPITALS, DESCENT, LEADING = 0.7, 0.2, 1.12  # at size 1
# For the characters from blank to tilde, in thousandths: those of Inter, which Blender ships.
_ADVANCES = """
258 270 442 606 615 930 616 284 376 376 623 623 258 623 258 343 623 623 623 623 623 623 623 623
623 623 258 258 623 623 623 493 930 660 628 702 691 576 564 716 711 413 545 642 541 864 720 734
612 734 618 615 617 712 660 944 653 649 603 376 343 376 450 439 302 536 584 545 584 556 349 585
564 229 229 524 260 839 564 571 584 584 357 502 313 564 536 780 521 536 523 376 316 376 623
"""
_WIDTHS = {chr(code): int(text) / 1000 for code, text in enumerate(_ADVANCES.split(), 32)}
_WIDTHS["\u25cf"] = 0.8
_TOPS = {"i": 0.721, "j": 0.721, "f": 0.729, "(": 0.742, "[": 0.742, "/": 0.733}


def estimated_sizes(texts: list[str], use: str) -> Floats:
    """Estimate the width and the height of each text, in a font like Blender's."""
    sizes = np.zeros((len(texts), 2))
    for size, text in zip(sizes, texts):
        lines = unicodedata.normalize("NFD", text).split("\n")
        top = max((_TOPS.get(character, CAPITALS) for character in lines[0]), default=CAPITALS)
        size[0] = max(sum(map(_width, line)) for line in lines) + 0.06 * (use == "italic")
        size[1] = top + LEADING * (len(lines) - 1) + DESCENT
    return sizes


def halves_of(texts: list[str], is_italic: Bools, measure: Measure) -> Floats:
    """Give half the width plus i times half the height of each label, at size 1."""
    halves = np.zeros(len(texts), dtype=complex)
    for use, chosen in (("label", ~is_italic), ("italic", is_italic)):
        if chosen.any():
            sizes = measure([text for text, is_meant in zip(texts, chosen) if is_meant], use)
            halves[chosen] = numbers("measure's result", sizes, chosen.sum(), 2) @ (0.5, 0.5j)
    return halves


def box_halves(halves: Floats) -> Floats:
    """Give half the width and height of the box around each text of these `halves`."""
    return np.maximum(halves.real + 0.45, 0.9) + 1j * np.maximum(halves.imag + 0.35, 0.85)


def _width(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Cf"):
        return 0.0
    is_wide = unicodedata.east_asian_width(character) in "WF"
    return _WIDTHS.get(character, 0.955 if is_wide else 0.68 if character.isupper() else 0.57)
