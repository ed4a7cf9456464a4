"""What to write of a scene. Plain data, shared by the panel and the command line."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, get_args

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
        require_type(bool | Integral, transparent=self.transparent, loop=self.loop)
        if self.size is not None and not _is_pair(self.size, 4, 65536):  # Blender's own limits
            raise InputError(f"The size must be like (1280, 720), not {self.size!r:.60}.")
        if self.frames is not None and not _is_pair(self.frames, -(10**7), 10**7):
            raise InputError(f"The frames must be like (1, 100), not {self.frames!r:.60}.")
        if not isinstance(self.quality, str) or self.quality not in QUALITIES:
            raise InputError(
                f"There is no quality {self.quality!r}. Choose: {', '.join(QUALITIES)}."
            )


def require_type(kind: Any, **arguments: object) -> None:
    """Refuse any of a script's arguments that is not of this class, or union of classes."""
    for name, value in arguments.items():
        if not isinstance(value, kind):
            wanted = (get_args(kind) or [kind])[0].__name__
            raise InputError(f"The argument {name} must be of type {wanted}, not {value!r:.60}.")


def _is_pair(value: Any, least: int, most: int) -> bool:
    is_two = isinstance(value, tuple | list) and len(value) == 2
    return is_two and all(isinstance(n, Integral) and least <= int(n) <= most for n in value)
