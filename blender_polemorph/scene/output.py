"""Writing a scene to a file, in the format that the file's suffix names."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import bpy

from .. import engine
from ..options import Output
from .rendering import Job, png_frames, video


def _blend(scene: Any, path: Path, output: Output) -> Job:
    yield "Saving", 0.0
    with engine.replacing(path) as scratch:
        bpy.ops.wm.save_as_mainfile(
            filepath=str(scratch), copy=True, compress=True, relative_remap=False
        )


_WRITERS = {".mp4": video, ".png": png_frames, ".blend": _blend}


def writer_for(path: Path) -> Callable[[Any, Path, Output], Job]:
    """Refuses a bad path at once, before any long work."""
    if path.suffix.lower() not in _WRITERS:
        raise engine.InputError(
            f"Cannot tell how to write {path}. End its name in one of: {', '.join(_WRITERS)}."
        )
    return _WRITERS[path.suffix.lower()]


def writing(scene: Any, path: str | os.PathLike[str], output: Output) -> Job:
    """`write` in small pieces. Closing the job cancels it, and leaves nothing behind."""
    path = Path(path).absolute()
    try:
        yield from writer_for(path)(scene, path, output)
    except RuntimeError as error:  # how Blender's operators fail
        raise engine.InputError(f"Blender could not write {path}: {str(error).strip()}") from None


def write(
    path: str | os.PathLike[str],
    output: Output | None = None,
    *,
    scene: Any = None,
    progress: Callable[[str, float], None] | None = None,
) -> None:
    """Render or export the scene. Files appear only once they are complete."""
    with closing(writing(scene or bpy.context.scene, path, output or Output())) as job:
        for task, fraction in job:
            if progress:
                progress(task, fraction)
