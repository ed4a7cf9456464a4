"""Progress reports from deep inside long work, without a parameter on every function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .arguments import require_type

# Called with what is being done and the fraction of that done. It cancels by raising.
Progress = Callable[[str, float], None]

_listener: ContextVar[Progress | None] = ContextVar("listener", default=None)
_latest: ContextVar[tuple[str, float]] = ContextVar("latest", default=("Starting", 0.0))


@contextmanager
def reporting_to(listener: Progress | None) -> Iterator[None]:
    """Send reports to `listener`. With None, an enclosing listener keeps getting them."""
    require_type(Callable | None, progress=listener)
    listening = _listener.set(listener or _listener.get())
    latest = _latest.set(_latest.get())
    try:
        yield
    finally:
        _latest.reset(latest)
        _listener.reset(listening)


def advance(task: str, fraction: float) -> None:
    """Tell the current listener, if there is one, which `fraction` of a `task` is done."""
    if listener := _listener.get():
        _latest.set((task, fraction))
        listener(task, fraction)


def heartbeat() -> None:
    """Repeat the latest report, which gives the listener a chance to cancel."""
    advance(*_latest.get())
