"""What the user can ask of the look, and the colours of each theme."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import require_choice

COLORINGS = ("path", "depth", "file", "change")
CAMERAS = ("follow", "still", "orbit")


def srgb(codes: str) -> Floats:
    """Turn hexadecimal colours, with blanks between them, into rows of numbers from 0 to 1."""
    return np.array([list(bytes.fromhex(code)) for code in codes.split()]) / 255


class Theme(NamedTuple):
    """The colours of a picture, in sRGB. `ink` is for text, and `depths` is a ramp."""

    ground: Floats
    shadow: Floats
    ink: Floats
    main_pole: Floats
    paths: Floats
    depths: Floats
    opacity_factor: float  # a translucent colour shows less on a bright ground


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
    The tubes' `radius`, the `duration` in seconds and the most `labels` are chosen for you when
    None. `real_radii` takes the file's, and `ease` starts and stops each motion gently. `italic`
    slants the tips' labels. `guides` is the teaching view, and `compare` puts the straight tween
    alongside. `stage` adds a camera and lights, and `ground` a floor with the tree's shadow.
    For Blender, `font` is a font file's path, and `bead` names an object to draw vertices as.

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

    def __post_init__(self) -> None:
        require_choice("theme", self.theme, tuple(THEMES))
        require_choice("camera", self.camera, CAMERAS)
