"""What the user can ask of the look, and the colours of each theme."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from numbers import Real
from os import PathLike
from typing import NamedTuple

import numpy as np

from ..base.arguments import require_number, require_switch, require_type, whole_number
from ..base.arrays import Floats
from ..base.errors import require_choice
from ..formats.tables.data_sheet import texts_in
from ..model.canvas import MOST_MARGIN, Canvas
from ..model.drawing import Drawing

COLORINGS = ("path", "depth", "file", "change", "none")
NODES = ("auto", "beads", "discs", "boxes")
CAMERAS = ("follow", "still", "orbit")
_SWITCHES = ("ease", "stage", "ground", "guides", "compare", "italic", "real_radii")
_STRIP, _CLADE_BARS = 0.025, 0.13  # about what they take of the picture's width
_BESIDE_THE_TWEEN = 0.55  # of its width, for the tree that has the names
_LEGEND, _AXIS = 0.048, 0.03  # and of its height


def srgb(codes: str) -> Floats:
    """Turn hexadecimal colours, with blanks between them, into rows of numbers from 0 to 1."""
    return np.array([list(bytes.fromhex(code)) for code in codes.split()]) / 255


GREY = srgb("8a90a0")[0]


class Theme(NamedTuple):
    """The colours of a picture, in sRGB. `ink` is for text, and `depths` is a ramp."""

    ground: Floats
    shadow: Floats
    ink: Floats
    main_pole: Floats
    paths: Floats
    depths: Floats
    opacity_factor: float  # a translucent colour shows less on a bright ground

    def faint(self, strength: float) -> Floats:
        """Mix the ink into the ground, with a `strength` from 0 to 1."""
        return strength * self.ink + (1 - strength) * self.ground


def _theme(plain: str, paths: str, depths: str, opacity_factor: float) -> Theme:
    return Theme._make([*srgb(plain), srgb(paths), srgb(depths), opacity_factor])


# Paths take Okabe and Ito's colour-blind-safe set, less what the ground would swallow. Depths
# run along a ramp of steadily changing lightness, which every kind of colour vision can order.
THEMES = {
    "dark": _theme(
        "1e2432 11141d f2f4f8 f2f4f8",
        "e69f00 56b4e9 009e73 f0e442 cc79a7 d55e00",
        "fde725 7ad151 22a884 2a8fb0 7a6fd0",
        1.0,
    ),
    "light": _theme(
        "f3f1ec dad7cf 1c2028 2b303b",
        "0072b2 e69f00 009e73 d55e00 cc79a7 56b4e9",
        "440154 414487 2a788e 22a884 a5c926",
        2.4,
    ),
}


@dataclass(frozen=True, kw_only=True)
class Style:
    """How a morph should look and play.

    `theme` is one of THEMES, `camera` one of CAMERAS, and `color_by` one of COLORINGS or a column
    of the file. `highlight` names a vertex as `Tree.index` takes it, or is a tuple of such names.
    Each may end in =COLOR.
    The tubes' `radius`, the `duration` in seconds and the most `labels` are chosen for you when
    None. `real_radii` takes the file's, and `ease` starts and stops each motion gently. `italic`
    slants the tips' labels. `guides` is the teaching view, and `compare` puts the straight tween
    alongside. `stage` adds a camera and lights, and `ground` a floor with the tree's shadow.
    For Blender, `font` is a font file's path, and `bead` names an object to draw vertices as.

    `label_by` names a column to take labels from, and each of the `strips` one to show as blocks
    beside the tips. Each of the `clades`, NAMES or NAMES=TEXT, gets a bar. Supports from the value
    `support` on, or from a pair such as "80/95", are written at their branches. `axis` adds a time
    axis: "auto", "ago", or the date of the latest tip. `nodes`, one of NODES, may draw each label
    inside its vertex.

    >>> engine.Style(theme="light", highlight="Human,Gorilla").camera
    'follow'
    """

    theme: str = "dark"
    color_by: str = "path"
    radius: float | None = None
    duration: float | None = None
    ease: bool = True
    stage: bool = True
    ground: bool = True
    camera: str = "follow"
    labels: int | None = None
    guides: bool = False
    compare: bool = False
    highlight: str | tuple[str, ...] = ""
    font: str = ""
    italic: bool = False
    real_radii: bool = False
    bead: str = ""
    label_by: str = ""
    strips: tuple[str, ...] = ()
    clades: tuple[str, ...] = ()
    support: float | str | None = None
    axis: str = ""
    nodes: str = "auto"

    def __post_init__(self) -> None:
        require_choice("theme", self.theme, tuple(THEMES))
        require_choice("camera", self.camera, CAMERAS)
        require_choice("kind of nodes", self.nodes, NODES)
        require_switch(**{name: getattr(self, name) for name in _SWITCHES})
        require_type(str, color_by=self.color_by)
        require_type(str | None, label_by=self.label_by, bead=self.bead)
        require_type(str | PathLike | None, font=self.font)
        require_type(Real | str | None, support=self.support)
        require_type(Real | str | date | None, axis=self.axis)
        require_type(Real | None, labels=self.labels)
        if self.radius is not None:
            require_number("radius", self.radius, 1e-9, 1e9)
        if self.duration is not None:
            require_number("duration", self.duration, 0.01, 3600)
        settled = {
            **{name: bool(getattr(self, name)) for name in _SWITCHES},
            "labels": self.labels and min(whole_number("labels", self.labels), sys.maxsize),
            "font": str(self.font or ""),
            "axis": str(self.axis or ""),
            "strips": _as_tuple("strips", self.strips),
            "clades": _as_tuple("clades", self.clades),
        }
        if not isinstance(self.highlight, str):
            settled["highlight"] = self.highlights or ""
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def canvas(self, aspect: float = 16 / 9, drawings: Iterable[Drawing] = ()) -> Canvas:
        """Describe a picture of this `aspect` in this style, for `layout` and `plan`.

        `drawings` are needed only for the column that `label_by` names.
        """
        require_type(Iterable, drawings=drawings)
        texts: dict[str, str] = {}
        for drawing in drawings if self.label_by else ():
            require_type(Drawing, drawing=drawing)
            column = texts_in(drawing.tree, self.label_by) or ()
            texts |= {name: text for name, text in zip(drawing.tree.names, column) if name and text}
        legends = len(self.strips) + (self.color_by not in COLORINGS)
        wide = _STRIP * len(self.strips) ** 0.6 + (_CLADE_BARS if self.clades else 0)
        high = _LEGEND * legends + (_AXIS if self.axis else 0)
        margins = min(wide, MOST_MARGIN), min(high, MOST_MARGIN / 2)
        if self.compare:
            require_number("aspect", aspect, 1e-4, 1e5)
            aspect *= _BESIDE_THE_TWEEN
        return Canvas(aspect, self.labels, texts, margins, boxes=self.nodes == "boxes")

    @property
    def highlights(self) -> tuple[str, ...]:
        return _as_tuple("highlight", self.highlight)


def _as_tuple(option: str, given: str | Iterable[str] | None) -> tuple[str, ...]:
    """Take one name, or any list of them, as JSON has."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for name in names:
        require_type(str | None, **{option: name})
    return tuple(filter(None, names))
