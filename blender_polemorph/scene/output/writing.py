"""Writing a scene to a file, in the format that the file's suffix names."""

import importlib.util
import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

import bpy
from bpy.types import Object, Scene

from ... import engine
from ...options import Output, require_type
from ..blocks.temporary import as_active_scene, overriding, require_no_render
from ..morph.record import baked_objects, record_of
from ..morph.verdict import verdict_on
from ..stage.setup import WRONG_ASPECT, morphs_to_refit
from ..text.captions import title_for, verdict_captions
from .exporting import alembic, usd
from .gltf import gltf
from .movies import movie
from .pages import page_or_figures
from .rendering import Job, frame_files, frame_range, png_frames
from .sheet import contact_sheet


def _blend(scene: Scene, path: Path, output: Output) -> Job:
    """Save a copy of the open .blend file, limited to the output's frames."""
    yield "Saving", 0.0
    frames = frame_range(scene, output)
    with (
        engine.replacing(path) as scratch,
        engine.Scratch(path.parent) as folder,
        overriding(scene, frame_start=frames[0], frame_end=frames[-1]),
        as_active_scene(scene),
    ):
        # Relative paths are remapped to the folder that Blender writes to, so it must be the last.
        beside = str(folder.parent.with_suffix(".blend"))
        bpy.ops.wm.save_as_mainfile(filepath=beside, copy=True, compress=True, relative_remap=True)
        shutil.move(beside, scratch)
    return None


_WRITERS = {
    ".mp4": movie,
    ".webm": movie,
    ".gif": movie,
    ".sheet.png": contact_sheet,  # before .png, which it also ends in
    ".png": png_frames,
    ".blend": _blend,
    ".glb": gltf,
    ".abc": alembic,
    ".usd": usd,
    ".usda": usd,
    ".usdc": usd,
    **dict.fromkeys(engine.PICTURE_SUFFIXES, page_or_figures),
}
SUFFIXES = tuple(_WRITERS)
_ONLY_FOR = {
    "transparent": (".png", ".webm", *engine.PICTURE_SUFFIXES),
    "loop": (".mp4", ".webm", ".gif", ".png", ".html"),
}


def available_suffixes() -> list[str]:
    built = bpy.app.build_options
    has = {alembic: built.alembic, usd: built.usd, movie: built.codec_ffmpeg}
    needs = {".gif": importlib.util.find_spec("PIL")}
    return [end for end, writer in _WRITERS.items() if needs.get(end, has.get(writer, True))]


def writer_for(path: Path, output: Output) -> Callable[[Scene, Path, Output], Job]:
    """Pick the function that writes this path, refusing a bad one before any long work."""
    suffix = next((known for known in _WRITERS if path.name.lower().endswith(known)), None)
    if suffix not in available_suffixes():
        cause = f"This Blender was built without {suffix}"
        if not suffix:
            cause = f"{path} has no known suffix"
        elif suffix == ".gif":
            cause = "A .gif needs Pillow in Blender's Python ('pip install pillow'), which it lacks"
        raise engine.InputError(f"{cause}. Use one of: {', '.join(available_suffixes())}.")
    for option, suffixes in _ONLY_FOR.items():
        if getattr(output, option) and suffix not in suffixes:
            raise engine.InputError(
                f"The option {option} does not apply to {suffix}. Switch it off, or write one of: "
                f"{', '.join(suffixes)}."
            )
    return _WRITERS[str(suffix)]


def written_names(scene: Scene, path: Path, output: Output) -> str:
    """Name the file, or the range of numbered files, that writing makes, for a message."""
    if writer_for(path, output) is not png_frames:
        return str(path)
    first, *others = frame_files(scene, path, output)
    return f"{first} to {others[-1].name}" if others else str(first)


def writing(scene: Scene, path: str | os.PathLike[str], output: Output) -> Job:
    """Do what `write` does, as a job in small steps. Closing it cancels, and leaves no file."""
    path = Path(path).absolute()
    writer, notes = writer_for(path, output), []
    require_no_render()
    if writer in (movie, png_frames) and morphs_to_refit(scene, output.size):
        notes.append(f"{WRONG_ASPECT} Press Refit, or bake again at this resolution.")
    try:
        with ExitStack() as undo:
            for obj in baked_objects(scene) if writer is not page_or_figures else ():
                notes += _show_true_verdict(obj, undo)
            return notes + ((yield from writer(scene, path, output)) or [])
    except RuntimeError as error:  # how Blender's operators fail
        raise engine.InputError(f"Blender could not write {path}: {str(error).strip()}") from None


def _show_true_verdict(obj: Object, undo: ExitStack) -> list[str]:
    """Put the present verdict in a morph's captions until `undo`, and note any lost proof."""
    record = record_of(obj)
    assert record
    verdict = verdict_on(obj, record)
    for title in verdict_captions(obj):
        undo.enter_context(overriding(title.data, body=title_for(verdict)))
    was_proved = record.of_keys["proved"]
    is_news = verdict.state != "proved" and (was_proved or verdict.state != "unverified")
    return [f"{obj.name}: {verdict.text}"] if is_news else []


def write(
    path: str | os.PathLike[str],
    output: Output | None = None,
    *,
    scene: Scene | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> list[str]:
    """Render or export `scene`, or the current one, to `path`, and return notes for the user.

    The suffix picks the format, and `output` the quality, size and frames. `progress` is called
    with a task's name and the fraction done. Files appear only once they are complete.

    >>> _ = bake(engine.plan(*engine.example("random", 20)))
    >>> write("morph.mp4", Output(size=(320, 180), frames=(1, 2)))
    []
    """
    require_type(str | os.PathLike, path=path)
    require_type(Output | None, output=output)
    require_type(Scene | None, scene=scene)
    require_type(Callable | None, progress=progress)
    return run_job(writing(scene or bpy.context.scene, path, output or Output()), progress)


def run_job(job: Job, progress: Callable[[str, float], None] | None) -> list[str]:
    """Run a job to its end, passing on its progress, and return its notes."""
    with closing(job):
        while True:
            try:
                task, fraction = next(job)
            except StopIteration as end:
                return end.value or []
            if progress:
                progress(task, fraction)
