"""Rendering, a frame at a time, so that the caller can show progress and cancel."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Generator, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import Any

import bpy

from ... import compat, engine
from ...options import Output
from ..blocks.datablocks import overriding
from .quality import quality_settings

Job = Generator[tuple[str, float], None, None]  # yields what is being done, and the fraction done


def video(scene: Any, path: Path, output: Output) -> Job:
    with engine.replacing(path) as scratch, render_settings(scene, output):
        frames = frame_range(scene, output)
        stills = [scratch.with_name(f"still{frame}.png") for frame in frames]
        yield from render_stills(scene, frames, stills)
        yield "Encoding", 0.0
        _encode(scene, stills, scratch)


def png_frames(scene: Any, path: Path, output: Output) -> Job:
    """Numbered files. They appear together at the end, so a cancelled job leaves none."""
    frames = frame_range(scene, output)
    names = [frame_file(path, frame).name for frame in frames]
    with engine.replacing(path.with_name(names[0])) as scratch, render_settings(scene, output):
        yield from render_stills(scene, frames, [scratch.with_name(name) for name in names])
        for name in names[1:]:
            os.replace(scratch.with_name(name), path.with_name(name))


def frame_file(path: Path, frame: int) -> Path:
    """A run of # in the name stands for the frame number, which otherwise goes at its end."""
    stem = path.stem if "#" in path.stem else f"{path.stem}_####"
    return path.with_name(re.sub("#+", lambda run: f"{frame:0{len(run[0])}}", stem) + path.suffix)


def frame_range(scene: Any, output: Output) -> range:
    first, last = output.frames or (scene.frame_start, scene.frame_end)
    if not scene.frame_start <= first <= min(last, scene.frame_end):
        raise engine.InputError(
            f"There are no frames {first} to {last}. "
            f"Choose some from {scene.frame_start} to {scene.frame_end}."
        )
    return range(first, min(last, scene.frame_end) + 1)


def limited_to(scene: Any, output: Output) -> AbstractContextManager[None]:
    frames = frame_range(scene, output)
    return overriding(scene, frame_start=frames[0], frame_end=frames[-1])


def render_stills(scene: Any, frames: Sequence[int], files: Sequence[Path]) -> Job:
    for index, (frame, file) in enumerate(zip(frames, files)):
        yield "Rendering", index / len(frames)
        scene.frame_set(frame)
        bpy.ops.render.render(scene=scene.name)
        bpy.data.images["Render Result"].save_render(str(file), scene=scene)


@contextmanager
def render_settings(scene: Any, output: Output) -> Iterator[None]:
    """The user's own settings come back afterwards."""
    if not scene.camera:
        raise engine.InputError("The scene has no camera. Add one, or bake with the stage on.")
    render, current = scene.render, scene.frame_current
    with ExitStack() as stack:
        stack.callback(scene.frame_set, current)
        stack.callback(compat.set_file_format, render, render.image_settings.file_format)
        for owner, values in quality_settings(scene, output.quality):
            stack.enter_context(overriding(owner, **values))
        if output.size:
            width, height = output.size
            stack.enter_context(
                overriding(
                    render, resolution_x=width, resolution_y=height, resolution_percentage=100
                )
            )
        compat.set_file_format(render, "PNG")
        yield


def _encode(scene: Any, stills: Sequence[Path], path: Path) -> None:
    """Play the stills through the sequencer of a scratch scene."""
    reel = bpy.data.scenes.new("PoleMorph Video")
    try:
        strip = compat.sequencer_strips(reel).new_image("Stills", str(stills[0]), 1, 1)
        for still in stills[1:]:
            strip.elements.append(still.name)
        reel.frame_start, reel.frame_end = 1, len(stills)
        reel.view_settings.view_transform = "Standard"
        render, source = reel.render, scene.render
        render.fps, render.fps_base, render.dither_intensity = source.fps, source.fps_base, 0
        render.resolution_x, render.resolution_y = (  # H.264 needs even sizes
            pixels * source.resolution_percentage // 200 * 2
            for pixels in (source.resolution_x, source.resolution_y)
        )
        render.resolution_percentage = 100
        compat.set_file_format(render, "FFMPEG")
        render.ffmpeg.format, render.ffmpeg.codec = "MPEG4", "H264"
        render.ffmpeg.constant_rate_factor = "HIGH"
        # Blender expands # and {} in an output path, so it gets a plain one.
        with tempfile.TemporaryDirectory() as folder:
            render.filepath = str(Path(folder, "video.mp4"))
            bpy.ops.render.render(animation=True, scene=reel.name)
            shutil.move(render.filepath, path)
    finally:
        bpy.data.scenes.remove(reel)
