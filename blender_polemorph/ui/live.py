"""Showing a change of the look on the current morph at once, or as soon as that can be done."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import bpy
from bpy.types import Object, Scene

from .. import engine
from ..scene.blocks.temporary import is_rendering
from ..scene.styling import restyle, style_of
from .jobs import JobOperator

_WAITING = "polemorph_waiting"  # on a morph: the fields that it does not show yet
_POLL_SECONDS = 0.25  # seconds, between two looks at a render
_pauses: list[None] = []


@contextmanager
def paused() -> Iterator[None]:
    """Keep changes of the settings from restyling any morph, during the block."""
    _pauses.append(None)
    try:
        yield
    finally:
        _pauses.pop()


def show(scene: Scene, obj: Object | None, name: str) -> None:
    """Restyle a morph by the panel's setting `name` alone, as others may be for another morph."""
    if not obj or obj.library or not style_of(obj) or _pauses or JobOperator.status:
        return
    obj[_WAITING] = json.dumps(list(dict.fromkeys([name, *_waiting_fields(obj)])))
    if not is_rendering():
        _apply_waiting(scene, obj)
    elif not bpy.app.timers.is_registered(_after_the_render):
        bpy.app.timers.register(_after_the_render, first_interval=_POLL_SECONDS)


def forget(obj: Object) -> None:
    """Drop the changes of style that wait on a morph, as after a bake with all settings."""
    obj.pop(_WAITING, None)


def unregister() -> None:
    if bpy.app.timers.is_registered(_after_the_render):
        bpy.app.timers.unregister(_after_the_render)


def _waiting_fields(obj: Object) -> list[str]:
    return list(json.loads(obj.get(_WAITING, "[]")))


def _apply_waiting(scene: Scene, obj: Object) -> None:
    """Restyle a morph by each setting that waits on it, and show any problem in the panel.

    One may fail because of another, such as a missing font, so each success retries the rest.
    """
    settings = scene.polemorph  # type: ignore[attr-defined]
    waiting, problems = _waiting_fields(obj), dict[str, str]()
    while name := next((field for field in waiting if field not in problems), None):
        style = style_of(obj)
        assert style
        try:
            wanted = replace(style, **{name: getattr(settings.style(), name)})
            restyle(obj, wanted, scene=scene)
            waiting.remove(name)
            problems.clear()
        except engine.PoleMorphError as error:
            problems[name] = str(error)
    remark = " The other changes wait for that." * (len(set(problems.values())) < len(problems))
    settings.look_problem = next(iter(problems.values()), "") + remark
    forget(obj)
    if waiting:
        obj[_WAITING] = json.dumps(waiting)


def _after_the_render() -> float | None:
    """Apply all waiting changes once no render or job runs. Until then, ask for another call."""
    if is_rendering() or JobOperator.status:
        return _POLL_SECONDS
    for scene in list(bpy.data.scenes):
        for obj in [obj for obj in scene.objects if obj.get(_WAITING) and style_of(obj)]:
            _apply_waiting(scene, obj)
    return None
