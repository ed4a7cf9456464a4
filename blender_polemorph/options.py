"""What to write of a scene. Plain data, shared by the panel and the command line."""

from dataclasses import dataclass

from .engine import InputError, Style

__all__ = ["QUALITIES", "Output", "Style"]

QUALITIES = ("draft", "final")


@dataclass(frozen=True, kw_only=True)
class Output:
    """How to render or export: the `quality`, "draft" or "final", and which part of the scene.

    `size` is in pixels, and `frames` is the first and last. None keeps the scene's.
    `transparent` leaves out ground and sky, and `loop` plays there and back.

    >>> Output(size=(1280, 720), frames=(1, 48)).quality
    'draft'
    """

    quality: str = "draft"
    size: tuple[int, int] | None = None
    frames: tuple[int, int] | None = None
    transparent: bool = False
    loop: bool = False

    def __post_init__(self) -> None:
        if self.quality not in QUALITIES:
            raise InputError(
                f"There is no quality {self.quality!r}. Choose: {', '.join(QUALITIES)}."
            )
