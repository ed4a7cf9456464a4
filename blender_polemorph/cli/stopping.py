"""Ending the command at once on Ctrl-C, SIGTERM or SIGHUP.

Python runs a signal handler only when Blender returns, which can take minutes, and an exception
that is raised in one of Blender's callbacks is lost. So a thread waits for the signal, and ends the
process itself. It never calls Blender. Results are written to scratch files, so nothing is damaged.
"""

from __future__ import annotations

import os
import shutil
import signal
import socket
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from .. import engine
from .terminal import say

INTERRUPTED = "polemorph: Interrupted. Nothing was written."
_SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
_blenders_scratch: list[str] = []


def stop_on_signals() -> None:
    reader, writer = socket.socketpair()  # Windows takes no pipe here
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach())

    def watch() -> None:
        while reader.recv(1)[0] not in _SIGNALS:
            pass
        with suppress(OSError, ValueError):  # the terminal may be gone
            say(INTERRUPTED)
        leave(130)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    for number in _SIGNALS:
        if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:  # as by nohup
            signal.signal(number, lambda *_: watcher.join())


def after_loading_blender(tempdir: str) -> None:
    """Blender has taken Ctrl-C over, and has made a scratch folder of its own."""
    if os.path.basename(os.path.normpath(tempdir)).startswith("blender_"):
        _blenders_scratch.append(tempdir)
    if callable(handler := signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, handler)


def leave(status: int) -> NoReturn:
    """With no shutdown. Some Blenders crash or hang in theirs, which would falsify the status."""
    engine.Scratch.remove_all()
    for folder in _blenders_scratch:
        shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError, ValueError):
        sys.stderr.flush()
    os._exit(status)
