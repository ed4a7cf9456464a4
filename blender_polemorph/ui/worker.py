"""Engine work in a process of its own, as Blender supports no Python thread beside itself.

This file is also that process's script, so it imports nothing of ours at the top. The two sides
talk through files in a private folder, which neither ever has to wait for.
"""

import importlib.util
import json
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

_POLL_SECONDS = 0.02  # seconds, between two looks at the worker


class NoWorker(Exception):
    """This Blender's Python cannot be started, or cannot load the engine."""


def in_worker(
    engine: ModuleType, call: Callable[..., Any], python: list[str]
) -> Generator[tuple[str, float], None, Any]:
    """Run `call(progress=...)` in a process, yielding its progress. Closing this ends it."""
    with engine.Scratch() as folder:
        latest = ("Starting", 0.0)
        with (folder / "task").open("wb") as file:
            pickle.dump((sys.path, engine.__name__, engine.__file__), file)
            pickle.dump(call, file)
        try:
            command = [*python, __file__, str(folder)]
            no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, creationflags=no_window)
        except (OSError, TypeError) as error:
            raise NoWorker from error
        try:
            while process.poll() is None:
                with suppress(OSError, ValueError):  # not there yet, or half written
                    latest = tuple(json.loads((folder / "progress").read_text()))
                yield latest
                time.sleep(_POLL_SECONDS)
        finally:
            process.kill()
            process.wait()
        if not (folder / "progress").exists():
            raise NoWorker
        if process.returncode:
            raise engine.PoleMorphError(
                f"The work was stopped from outside (status {process.returncode}), perhaps for "
                "lack of memory. Try a smaller tree."
            )
        result = pickle.loads((folder / "result").read_bytes())
    if isinstance(result, Exception):
        raise result
    return result


def _serve(folder: Path) -> None:
    """Do the task in a folder, as the worker process, and write its progress and result there."""
    due = 0.0

    def report(task: str, fraction: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + 0.1
            engine.Scratch.exit_if_abandoned(folder)  # as when Blender was killed
            with suppress(OSError):
                (folder / "progress").write_text(json.dumps([task, float(fraction)]))

    with (folder / "task").open("rb") as file:
        sys.path[:], name, source = pickle.load(file)
        engine = _load_as(name, source)
        call = pickle.load(file)
    report("Starting", 0.0)
    try:
        outcome = call(progress=report)
    except Exception as error:
        outcome = error
    (folder / "result").write_bytes(pickle.dumps(outcome))
    engine.Scratch.exit_if_abandoned(folder)


def _load_as(name: str, source: str) -> ModuleType:
    """Import the engine under the name that Blender knows it by, without the packages around it."""
    parts = name.split(".")
    for depth in range(1, len(parts)):
        sys.modules[".".join(parts[:depth])] = ModuleType(parts[depth - 1])
    spec = importlib.util.spec_from_file_location(name, source)
    assert spec and spec.loader
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
