"""How a morph should look and play. Plain data, shared by the panel and the command line."""

from __future__ import annotations

from dataclasses import dataclass

from . import engine

THEMES = ("dark", "light")
COLORINGS = ("path", "depth", "file", "change")
CAMERAS = ("follow", "still", "orbit")
QUALITIES = ("draft", "final")


@dataclass(frozen=True, kw_only=True)
class Style:
    """`radius`, `duration` (seconds, holds included) and `labels` (how many at most) are chosen
    for you when None. `stage` adds camera, lights and ground. `guides` is the teaching view, and
    `compare` puts the straight tween alongside.

    `color_by` is one of COLORINGS, or a column or attribute of the file. `highlight` names a vertex
    as `Tree.index` takes it, or is a tuple of such names.
    `font` is a path, `italic` slants the tips' labels, and `bead` is the
    name of an object to draw the vertices as.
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
        _require(self, theme=THEMES, camera=CAMERAS)


@dataclass(frozen=True, kw_only=True)
class Output:
    """`size` is in pixels, and `frames` is the first and last. None keeps the scene's.

    `transparent` leaves out ground and sky, and `loop` plays there and back.
    """

    quality: str = "draft"
    size: tuple[int, int] | None = None
    frames: tuple[int, int] | None = None
    transparent: bool = False
    loop: bool = False

    def __post_init__(self) -> None:
        _require(self, quality=QUALITIES)


def _require(options: object, **choices: tuple[str, ...]) -> None:
    for name, allowed in choices.items():
        if (value := getattr(options, name)) not in allowed:
            raise engine.InputError(f"There is no {name} {value!r}. Choose: {', '.join(allowed)}.")
