"""Showing a change of the look on the current morph at once, or as soon as that can be done."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import bpy
from bpy.props import BoolProperty
from bpy.types import Context, Object, Scene, WindowManager

from .. import engine
from ..scene.blocks.temporary import is_rendering
from ..scene.styling import restyle, style_of
from .jobs import JobOperator

_WAITING = "polemorph_waiting"  # on a morph: the fields that it does not show yet
_SWITCH = "polemorph_after_render"  # on the window manager
_POLL_SECONDS = 0.25  # seconds, between two looks at a render
_pauses: list[None] = []
# The fields that changed during a render, by the addresses of scene and morph, which outlast their
# names. They are not kept on the morph: the render's thread may forbid Python's writes at any time.
_changed_in_render: dict[tuple[int, int], list[str]] = {}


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
    if not is_rendering():
        _apply_waiting(scene, obj, [name])
        return
    if not bpy.app.timers.is_registered(_after_the_render):
        _changed_in_render.clear()  # it is of an earlier render, or of a closed file
        bpy.app.timers.register(_after_the_render, first_interval=_POLL_SECONDS)
    _changed_in_render.setdefault((scene.as_pointer(), obj.as_pointer()), []).insert(0, name)


def forget(obj: Object) -> None:
    """Drop the changes of style that wait on a morph, as after a bake with all settings."""
    obj.pop(_WAITING, None)


def register() -> None:
    switch = BoolProperty(options={"HIDDEN"}, update=_apply_changed_in_render)  # type: ignore[func-returns-value]
    setattr(WindowManager, _SWITCH, switch)


def unregister() -> None:
    delattr(WindowManager, _SWITCH)
    if bpy.app.timers.is_registered(_after_the_render):
        bpy.app.timers.unregister(_after_the_render)


def _apply_waiting(scene: Scene, obj: Object, changed: list[str]) -> None:
    """Restyle a morph by the `changed` settings and those that wait on it. Show any problem.

    One may fail because of another, such as a missing font, so each success retries the rest.
    """
    settings = scene.polemorph  # type: ignore[attr-defined]
    waiting = list(dict.fromkeys([*changed, *json.loads(obj.get(_WAITING, "[]"))]))
    problems: dict[str, str] = {}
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
    is_shared = len(set(problems.values())) < len(problems)
    remark = " The other changes wait for that." if is_shared else ""
    settings.look_problem = next(iter(problems.values()), "") + remark
    forget(obj)
    if waiting:
        obj[_WAITING] = json.dumps(waiting)


def _after_the_render() -> float | None:
    """Apply all waiting changes once no render or job runs. Until then, ask for another call."""
    if is_rendering() or JobOperator.status:
        return _POLL_SECONDS
    # A render's thread can leave Python's writes forbidden for good, and so those of this timer.
    # The window manager is exempt, and Blender lifts the ban while an update callback runs.
    setattr(bpy.data.window_managers[0], _SWITCH, True)
    return None


def _apply_changed_in_render(manager: WindowManager, context: Context) -> None:
    for scene in list(bpy.data.scenes):
        waiting = [
            (obj, changed)
            for obj in scene.objects
            if (changed := _changed_in_render.get((scene.as_pointer(), obj.as_pointer())))
        ]
        for obj, changed in waiting:
            if style_of(obj):
                _apply_waiting(scene, obj, changed)
