"""Every error that the engine raises on purpose. Messages are written for end users."""

from __future__ import annotations

from collections.abc import Sequence


class PoleMorphError(Exception):
    """Base class of the engine's errors."""


class InputError(PoleMorphError, ValueError):
    """The input or an option is wrong. `edges` indexes the edges at fault, if some are."""

    def __init__(self, message: str, edges: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.edges = tuple(edges)


class FormatError(InputError):
    """A file cannot be read."""


class NotATreeError(InputError):
    """The graph is empty, has a cycle or falls into several parts."""


class MismatchError(InputError):
    """Two drawings are not of the same tree."""


class DrawingError(InputError):
    """A drawing crosses itself or has unusable coordinates."""


class CertificationError(PoleMorphError):
    """The input is fine, but no morph of it could be proved crossing-free."""


def quoted(text: str) -> str:
    """Users' text made fit for a message: on one line, short, without control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 5) -> str:
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def require_choice(kind: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(
            f"There is no {kind} {quoted(str(value))}. Choose one of: {', '.join(choices)}."
        )
