"""Every error that the engine raises on purpose. Messages are written for end users."""

import re
from collections.abc import Sequence


class PoleMorphError(Exception):
    """Base class of the engine's errors."""


class InputError(PoleMorphError, ValueError):
    """The error for a wrong input or option, which its `message` explains to the user.

    `edges` indexes the edges at fault, if some are. `options` names the options that may help if
    they are changed, such as "repair" or "highlight".
    """

    def __init__(self, message: str, edges: Sequence[int] = (), *, options: Sequence[str] = ()):
        super().__init__(message)
        self.edges, self.options = tuple(edges), tuple(options)


class FormatError(InputError):
    """A file cannot be read."""


class NotATreeError(InputError):
    """The graph is empty, has a cycle or falls into several parts."""


class MismatchError(InputError):
    """Two drawings are not of the same tree."""


class DrawingError(InputError):
    """A drawing crosses itself or has unusable coordinates."""

    _cause = ""  # of crossings: the message without its remedy


class CertificationError(PoleMorphError):
    """The input is fine, but no morph of it could be proved crossing-free."""


def quoted(text: str) -> str:
    """Quote a user's text for a message: on one line, short, without control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 5) -> str:
    """Join items with commas for a message, as in "a, b and 3 more" if there are over `most`."""
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun, as in "1 edge" or "1,200 edges"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def merge_notes(notes_by_title: Sequence[tuple[str, Sequence[str]]], fewest: int) -> list[str]:
    """Combine the notes on several titled things into one list without repeats.

    From `fewest` things on, notes that differ only in their numbers become one, which names the
    things unless it holds for all alike.
    """
    if len(notes_by_title) < fewest:
        return list(dict.fromkeys(note for _, notes in notes_by_title for note in notes))
    groups: dict[str, dict[str, str]] = {}
    for title, notes in notes_by_title:
        for note in notes:
            # The words after a count may be singular or plural.
            pattern = re.sub(r"\d[\d,.e+-]*( \w+)?|\b(?:is|are|was|were)\b", "", note)
            groups.setdefault(pattern, {}).setdefault(title, note)
    result = []
    for group in groups.values():
        (first, note), *others = group.items()
        if len(group) < len(notes_by_title) or len(set(group.values())) > 1:
            note = f"{first}: {note}"
            if others:
                note += f" Likewise: {listed([title for title, _ in others], 3)}."
        result.append(note)
    return result


def require_choice(kind: str, value: str, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"There is no {kind} {quoted(str(value))}. Choose one of: {', '.join(choices)}."
        )
