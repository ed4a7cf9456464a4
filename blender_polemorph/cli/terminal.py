"""Messages and progress, on standard error."""

import ctypes
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr

from ..summary import Countdown


def _clear_line() -> str:
    return "\r\x1b[K" if sys.stderr.isatty() else ""


def say(message: str) -> None:
    """Print a message on standard error, over any progress line."""
    print(_clear_line() + message, file=sys.stderr, flush=True)


class Progress:
    """A progress callback: one line that updates on a terminal, or one every few seconds in a log.

    It shows nothing for the first `silence` seconds.
    """

    def __init__(self, silence: float = 2.0) -> None:
        self._due = time.monotonic() + silence
        self._countdown = Countdown()

    def __call__(self, task: str, fraction: float) -> None:
        line = self._countdown(task, fraction)
        if time.monotonic() >= self._due:
            live = sys.stderr.isatty()
            self._due = time.monotonic() + (0.2 if live else 5)
            end = "\r" if live else "\n"
            print(_clear_line() + line, end=end, file=sys.stderr, flush=True)


def show(result: str) -> None:
    """Print a result on standard output, over any progress line."""
    print(end=_clear_line(), file=sys.stderr, flush=True)
    encoding = sys.stdout.encoding or "utf-8"
    print(result.encode(encoding, "backslashreplace").decode(encoding))


@contextmanager
def silenced() -> Iterator[None]:
    """Discard what Blender's C code prints, while our own messages still get through."""
    sys.stdout.flush()
    out, err = os.dup(1), os.dup(2)
    with open(os.devnull, "w") as nowhere, open(err, "w", errors="backslashreplace") as ours:
        try:
            for descriptor in (1, 2):
                os.dup2(nowhere.fileno(), descriptor)
            with redirect_stderr(ours):
                yield
        finally:
            sys.stdout.flush()
            if os.name == "posix":
                ctypes.CDLL(None).fflush(None)
            os.dup2(out, 1)
            os.dup2(err, 2)
            os.close(out)
