"""How a morph should look and play. Plain data, shared by the panel and the command line."""

from __future__ import annotations

from dataclasses import dataclass

from . import engine

THEMES = ("dark", "light")
COLORINGS = ("path", "depth", "file")
CAMERAS = ("follow", "still", "orbit")
WITH_ELBOWS = ("phylogram", "cladogram", "circular")
QUALITIES = ("draft", "final")


@dataclass(frozen=True, kw_only=True)
class Style:
    """`radius`, `duration` (seconds, holds included) and `labels` (how many at most) are chosen
    for you when None. `stage` adds camera, lights and ground. `guides` is the teaching view, and
    `compare` puts the straight tween alongside.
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

    def __post_init__(self) -> None:
        _require(self, theme=THEMES, color_by=COLORINGS, camera=CAMERAS)


@dataclass(frozen=True, kw_only=True)
class Output:
    """`size` is in pixels, and `frames` is the first and last. None keeps the scene's."""

    quality: str = "draft"
    size: tuple[int, int] | None = None
    frames: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        _require(self, quality=QUALITIES)


def _require(options: object, **choices: tuple[str, ...]) -> None:
    for name, allowed in choices.items():
        if (value := getattr(options, name)) not in allowed:
            raise engine.InputError(f"There is no {name} {value!r}. Choose: {', '.join(allowed)}.")
