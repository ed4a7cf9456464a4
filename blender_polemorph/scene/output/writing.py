"""Writing a scene to a file, in the format that the file's suffix names."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import bpy

from ... import engine
from ...options import Output
from .exporting import alembic, gltf, usd
from .rendering import Job, limited_to, png_frames, video
from .sheet import contact_sheet


def _blend(scene: Any, path: Path, output: Output) -> Job:
    yield "Saving", 0.0
    with engine.replacing(path) as scratch, limited_to(scene, output):
        bpy.ops.wm.save_as_mainfile(
            filepath=str(scratch), copy=True, compress=True, relative_remap=False
        )


_WRITERS = {
    ".mp4": video,
    ".sheet.png": contact_sheet,  # before .png, which it also ends in
    ".png": png_frames,
    ".blend": _blend,
    ".glb": gltf,
    ".abc": alembic,
    ".usd": usd,
    ".usda": usd,
    ".usdc": usd,
}


def available_suffixes() -> list[str]:
    built = bpy.app.build_options
    missing = {alembic: not built.alembic, usd: not built.usd, video: not built.codec_ffmpeg}
    return [suffix for suffix, writer in _WRITERS.items() if not missing.get(writer)]


def writer_for(path: Path) -> Callable[[Any, Path, Output], Job]:
    """Refuses a bad path at once, before any long work."""
    suffix = next((known for known in _WRITERS if path.name.lower().endswith(known)), None)
    if suffix not in available_suffixes():
        cause = (
            f"This Blender was built without {suffix}" if suffix else f"{path} has no known suffix"
        )
        raise engine.InputError(f"{cause}. Use one of: {', '.join(available_suffixes())}.")
    return _WRITERS[str(suffix)]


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
