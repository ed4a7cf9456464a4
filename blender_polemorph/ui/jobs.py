"""Long work in an operator: with progress and Esc when clicked, and all at once from a script."""

import threading
import time
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, Any, TypeVar

import bpy

from .. import engine

Result = TypeVar("Result")
Listener = Callable[[str, float], None]

_NAVIGATION = {
    "MIDDLEMOUSE",
    "WHEELUPMOUSE",
    "WHEELDOWNMOUSE",
    "TRACKPADPAN",
    "TRACKPADZOOM",
    "MOUSEMOVE",
}
_AT_ONCE = 0.3  # seconds; work that is done by then shows no progress


class _Cancelled(Exception):
    pass


def in_thread(work: Callable[[Listener], Result]) -> Generator[tuple[str, float], None, Result]:
    """Run engine code, which never touches Blender, while the window stays alive."""
    latest, cancelled = ("Starting", 0.0), False
    results: list[Result] = []
    errors: list[BaseException] = []

    def listen(task: str, fraction: float) -> None:
        nonlocal latest
        latest = (task, fraction)
        if cancelled:
            raise _Cancelled

    def run() -> None:
        try:
            results.append(work(listen))
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            yield latest
            thread.join(0.05)
    finally:
        cancelled = True
    if errors:
        raise errors[0]
    return results[0]


class JobOperator:
    """A subclass's `job` is a generator that yields what it is doing and the fraction done."""

    status = ""  # of the job under way, for the panel
    if TYPE_CHECKING:  # from Operator; Blender would take these annotations for properties
        report: Any
        options: Any

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not JobOperator.status

    def job(self, context: Any) -> Generator[tuple[str, float], None, None]:
        raise NotImplementedError

    def execute(self, context: Any) -> set[str]:
        self._job = self.job(context)
        is_clicked = self.options.is_invoke and context.window and not bpy.app.background
        outcome = self._advance(_AT_ONCE if is_clicked else float("inf"))
        if outcome:
            JobOperator.status = ""
            return outcome
        self._timer = context.window_manager.event_timer_add(0.02, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[str]:
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Cancelled. Nothing was changed.")
            return {"CANCELLED"}
        if event.type != "TIMER":  # edits and undo would pull the scene from under the job
            return {"PASS_THROUGH" if event.type in _NAVIGATION else "RUNNING_MODAL"}
        outcome = {"CANCELLED"}
        try:
            outcome = self._advance(0.03)
        finally:
            if outcome:
                self.cancel(context)
        _show_status(context)
        return outcome or {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        self._job.close()
        context.window_manager.event_timer_remove(self._timer)
        JobOperator.status = ""
        _show_status(context)

    def _advance(self, seconds: float) -> set[str]:
        """Empty if there is more to do."""
        deadline = time.monotonic() + seconds
        try:
            for task, fraction in self._job:
                if time.monotonic() > deadline:
                    JobOperator.status = f"{task}: {fraction:.0%}"
                    return set()
        except engine.PoleMorphError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


def _show_status(context: Any) -> None:
    status = JobOperator.status
    if context.workspace:
        context.workspace.status_text_set(f"PoleMorph - {status} - Esc cancels" if status else None)
    for area in context.screen.areas if context.screen else ():
        area.tag_redraw()
