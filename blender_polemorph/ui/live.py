"""Showing a change of the look on the current morph at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from .. import engine
from ..scene.dressing import restyle, style_of
from .jobs import JobOperator

_AT_FAULT = "look_problem_field"
_pauses: list[None] = []


@contextmanager
def paused() -> Iterator[None]:
    _pauses.append(None)
    try:
        yield
    finally:
        _pauses.pop()


def show(settings: Any, obj: Any, name: str) -> None:
    """Only this field of its style changes. The panel's others may be meant for another morph."""
    style = style_of(obj) if obj else None
    if style and not (_pauses or JobOperator.status):
        try:
            wanted = replace(style, **{name: getattr(settings.style(), name)})
            restyle(obj, wanted, scene=settings.id_data)
            if settings.get(_AT_FAULT, name) == name:
                settings.look_problem = ""
        except engine.PoleMorphError as error:
            settings.look_problem, settings[_AT_FAULT] = str(error), name
