"""Long work in an operator: with progress and Esc when clicked, and all at once from a script."""

import sys
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

import bpy
from bpy.types import Context, Event, Operator

from .. import engine
from ..scene.blocks.temporary import is_rendering
from ..summary import Countdown
from .worker import NoWorker, in_worker

Result = TypeVar("Result")
# What an operator returns.
Outcome = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]
Work = Generator[tuple[str, float], None, None]

_MOUSE = ("MOUSEMOVE", "MIDDLEMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE")
_NAVIGATION = {*_MOUSE, "TRACKPADPAN", "TRACKPADZOOM"}
_AT_ONCE = 0.3  # seconds; work that is done by then shows no progress


class _TakesLonger(Exception):
    pass


def in_background(call: Callable[..., Result]) -> Generator[tuple[str, float], None, Result]:
    """Run `call(progress=...)` of the engine while the window stays alive.

    Most work is done sooner than a process starts, so it is first tried here for a moment.
    """
    deadline = time.monotonic() + _AT_ONCE / 2

    def check_deadline(task: str, fraction: float) -> None:
        if time.monotonic() > deadline:
            raise _TakesLonger

    with suppress(_TakesLonger):
        return call(progress=check_deadline)
    # In a checkout, our `engine` only passes on the package's names.
    package = engine if hasattr(engine, "__path__") else sys.modules["engine"]
    with suppress(NoWorker):
        return (yield from in_worker(package, call, [sys.executable, "-I"]))
    return call()


class JobOperator:
    """A mix-in that runs an operator's `job`, a generator of its task and the fraction done."""

    status = ""  # of the job under way, for the panel
    if TYPE_CHECKING:  # from Operator; Blender would take these annotations for properties
        report: Any
        options: Any

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not (JobOperator.status or is_rendering())

    def job(self, context: Context) -> Work:
        raise NotImplementedError

    def compute(
        self, function: Callable[..., Result], *arguments: object, **options: object
    ) -> Generator[tuple[str, float], None, Result]:
        """Call an engine function that takes `progress`, in the background if we are modal."""
        call = partial(function, *arguments, **options)
        return (yield from in_background(call)) if self._may_be_modal else call()

    def execute(self, context: Context) -> Outcome:
        is_clicked = self.options.is_invoke and context.window and not bpy.app.background
        # A redo must end at once: if it does not, Blender swaps the scene from under the job.
        is_redo = self.options.is_repeat or self.options.is_repeat_last
        self._may_be_modal = is_clicked and not is_redo
        self._job, self._countdown = self.job(context), Countdown()
        outcome = self._advance(_AT_ONCE if self._may_be_modal else float("inf"))
        if outcome:
            JobOperator.status = ""
            return outcome
        self._timer = context.window_manager.event_timer_add(0.02, window=context.window)
        context.window_manager.modal_handler_add(cast(Operator, self))
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Outcome:
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Cancelled. Nothing was changed.")
            return {"CANCELLED"}
        if event.type != "TIMER":  # edits and undo would pull the scene from under the job
            return {"PASS_THROUGH" if event.type in _NAVIGATION else "RUNNING_MODAL"}
        outcome: Outcome = {"CANCELLED"}
        try:
            outcome = self._advance(0.03)
        finally:
            if outcome:
                self.cancel(context)
        _show_status(context)
        return outcome or {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        self._job.close()
        context.window_manager.event_timer_remove(self._timer)
        JobOperator.status = ""
        _show_status(context)

    def _advance(self, seconds: float) -> Outcome:
        """Run the job for about so long, and give its outcome, which is empty if it goes on."""
        deadline = time.monotonic() + seconds
        try:
            for task, fraction in self._job:
                line = self._countdown(task, fraction)
                if time.monotonic() > deadline:
                    JobOperator.status = line
                    return set()
        except engine.PoleMorphError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        except MemoryError:
            self.report({"ERROR"}, "This machine ran out of memory. Try a smaller tree.")
            return {"CANCELLED"}
        return {"FINISHED"}


def _show_status(context: Context) -> None:
    status = JobOperator.status
    if context.workspace:
        context.workspace.status_text_set(f"PoleMorph - {status} - Esc cancels" if status else None)
    for area in context.screen.areas if context.screen else ():
        area.tag_redraw()
