"""The `polemorph` command. Only `render` and `demo` may import bpy."""

import os
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

from .. import engine
from .arguments import parsed
from .stopping import INTERRUPTED, exit_now, stop_on_signals
from .terminal import say

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0 done, 1 not proved, 2 bad input.

    `argv` is the words after `polemorph`. None takes those of this process.

    >>> main(["info", "missing.nwk"])
    2
    """
    try:
        arguments = parsed(argv)
        return int(arguments.command(arguments))
    except SystemExit as stop:  # argparse has said why
        return int(stop.code or 0)
    except engine.PoleMorphError as error:
        say(f"polemorph: {error}")
        return 1 if isinstance(error, engine.CertificationError) else 2
    except MemoryError:
        say("polemorph: This machine ran out of memory. Try a smaller tree.")
        return 1
    except KeyboardInterrupt:
        say(INTERRUPTED)
        return 130


def run(argv: Sequence[str] | None = None) -> NoReturn:
    """Run a command as `main` does, then end the process with its status, inside Blender too."""
    stop_on_signals()
    status = 70
    try:
        status = main(argv)
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(141)
    except Exception:  # a bug of ours, after which Blender would exit with 0
        traceback.print_exc()
    if "bpy" in sys.modules:
        exit_now(status)
    sys.exit(status)
