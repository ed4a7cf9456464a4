"""The frame that a tree is laid out for, and how large names in rows are in it.

Layouts and the picture both go by these rules, so names get the room that was left for them.
Lengths are in shares of the frame's height.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..base.arguments import numbers, require_number, require_switch, require_type, whole_number
from ..base.errors import InputError

FILL = 0.93  # of the frame's width and height: what a drawing at rest may take
FEW = 70  # tips; so many are all named
MOST_LISTED = 150  # entries of an indented list, which says nothing without its names
MOST_NAMES = 1000  # more would be under a pixel high
TURNED_NAME = 0.32  # what is kept free for a name while it turns; a longer one may leave the frame
MOST_MARGIN = 0.7
_READABLE = 0.0215  # of the frame's shorter side: a font of 20 pixels in 1,000, and a little more
_LARGEST, _SAMPLED = 0.048, 0.021
_LOOSE, _TIGHT = 0.8, 0.97  # a name's size, in rows
_USUAL_SHARE, _LARGEST_SHARE = 0.4, 0.62  # of the frame's width, for the longest name
_SCATTERED = 0.7  # of the height: what names that are picked at random can fill
_LONGEST = 34  # in units of its size: about 60 letters


@dataclass(frozen=True)
class Canvas:
    """What a layout must know of the picture: its `aspect`, width over height, and its text.

    `labels` is as in `Style`, and `texts` maps a name to the label that replaces it. `margins` are
    the shares of the width and of the height that strips, legends and the like take. With `boxes`,
    labels are drawn inside their vertices. `Style.canvas` fills in all of these.

    >>> tall = engine.layout(engine.read("primates.nwk"), "phylogram", canvas=engine.Canvas(9 / 16))
    >>> width, height, _ = np.ptp(tall.positions, axis=0)
    >>> bool(width < height)
    True
    """

    aspect: float = 16 / 9
    labels: int | None = None
    texts: Mapping[str, str] = field(default_factory=dict)
    margins: tuple[float, float] = (0, 0)
    boxes: bool = False

    def __post_init__(self) -> None:
        require_number("aspect", self.aspect, 1e-5, 1e5)
        require_type(Mapping, texts=self.texts)
        require_switch(boxes=self.boxes)
        if self.labels is not None:
            whole_number("labels", self.labels)
        for share in numbers("margins", self.margins, 2).tolist():
            require_number("margins", share, 0, MOST_MARGIN)
        if not all(isinstance(text, str) for text in self.texts.values()):
            raise InputError("The argument texts must map names to texts.", options=["texts"])


def readable_size(aspect: float) -> float:
    return _READABLE * min(aspect, 1)


def largest_size(aspect: float) -> float:
    return _LARGEST * min(aspect, 1) ** 0.5


def longest_name(aspect: float) -> float:
    """Tell how wide a name in a row may be, at size 1, and still leave the branches room."""
    return min(_LONGEST, _LARGEST_SHARE * FILL * aspect / readable_size(aspect))


def size_in_rows(aspect: float, pitch: float, widest: float) -> float:
    """Size the names of rows that are a `pitch` apart. The `widest` is given at size 1.

    Rows get air between them, and branches most of the width, as far as the names stay readable.
    """
    airy = min(_LOOSE * pitch, _USUAL_SHARE * FILL * aspect / max(widest, 1), largest_size(aspect))
    return max(airy, min(_TIGHT * pitch, readable_size(aspect)))


def name_size(canvas: Canvas, tips: int, pitch: float, widest: float) -> float:
    """Expect the size of the names, also where only a sample of the `tips` is named."""
    named = min(canvas.labels or FEW, MOST_NAMES)
    if tips <= max(named, FEW):
        return size_in_rows(canvas.aspect, pitch, widest)
    if not canvas.labels:
        return _SAMPLED * min(canvas.aspect, 1) ** 0.5
    return size_in_rows(canvas.aspect, max(pitch, _SCATTERED * FILL / named), widest)
