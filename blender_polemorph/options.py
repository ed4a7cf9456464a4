"""How a morph should look and play. Plain data, shared by the panel and the command line."""

from __future__ import annotations

from dataclasses import dataclass

THEMES = ("dark", "light")
COLORINGS = ("path", "depth", "file")
CAMERAS = ("follow", "still", "orbit")
QUALITIES = ("draft", "final")


@dataclass(frozen=True, kw_only=True)
class Style:
    """`radius` and `duration` (in seconds, holds included) are chosen for you when None."""

    theme: str = "dark"
    color_by: str = "path"
    radius: float | None = None
    duration: float | None = None
    ease: bool = True
    stage: bool = True
    ground: bool = True
    camera: str = "follow"
    guides: bool = False


@dataclass(frozen=True, kw_only=True)
class Output:
    """`size` is in pixels, and `frames` is the first and last. None keeps the scene's."""

    quality: str = "draft"
    size: tuple[int, int] | None = None
    frames: tuple[int, int] | None = None
