"""Ending the command at once on Ctrl-C, SIGTERM or SIGHUP.

Python runs a signal handler only when Blender returns, which can take minutes, and an exception
that is raised in one of Blender's callbacks is lost. So a thread waits for the signal, and ends the
process itself. It touches no scene. Results are written to scratch files, so nothing is damaged.
"""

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


def stop_on_signals() -> None:
    """Start the thread that ends the process at once on Ctrl-C, SIGTERM or SIGHUP."""
    reader, writer = socket.socketpair()  # Windows takes no pipe here
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach())

    def watch() -> None:
        while reader.recv(1)[0] not in _SIGNALS:
            pass
        with suppress(OSError, ValueError):  # the terminal may be gone
            say(INTERRUPTED)
        exit_now(130)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    for number in _SIGNALS:
        if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:  # as by nohup
            signal.signal(number, lambda *_: watcher.join())


def restore_ctrl_c() -> None:
    """Install our handler for Ctrl-C again, as Blender replaces it when it loads."""
    if callable(handler := signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, handler)


def exit_now(status: int) -> NoReturn:
    """Remove scratch files and exit with no shutdown, in which some Blenders crash or hang."""
    engine.Scratch.remove_all()
    with suppress(KeyError, AttributeError):  # Blender is not loaded
        folder = sys.modules["bpy"].app.tempdir
        if os.path.basename(os.path.normpath(folder)).startswith("blender_"):
            shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError, ValueError):
        sys.stderr.flush()
    os._exit(status)
