"""Rendered frames as one file that plays: a video, or a GIF."""

import shutil
import struct
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import bpy
from bpy.types import Scene

from ... import compat, engine
from ...options import Output
from ...summary import SteadyTask
from ..morph.timeline import frame_rate
from .rendering import Job, frame_range, in_play_order, render_scene, render_settings, render_stills

_GIF_RATE = 50  # the most frames a second
_COLORS, _COMMONEST = 128, 24
_SAMPLES = 12  # frames that a GIF's colours are chosen from


def movie(scene: Scene, path: Path, output: Output) -> Job:
    return joined_movie([scene], 1, path, output)


def joined_movie(scenes: Iterable[Scene], count: int, path: Path, output: Output) -> Job:
    """Render `count` scenes into one movie. Each is done with before the next is asked for."""
    stills, suffix = list[Path](), path.suffix.lower()
    with engine.replacing(path) as scratch:
        for number, scene in enumerate(scenes, 1):
            frames = frame_range(scene, output)
            files = [scratch.with_name(f"still{len(stills) + n}.png") for n in range(len(frames))]
            clip = f" clip {number} of {count}" if count > 1 else ""
            with render_settings(scene, output):
                for task, fraction in render_stills(scene, frames, files, for_movie=True):
                    yield SteadyTask(task + clip), fraction
            stills += files
        yield "Encoding", 0.0
        if suffix == ".gif":
            _write_gif(scene, in_play_order(stills, output), scratch)
        else:
            _write_video(scene, in_play_order(stills, output), scratch, suffix, output.transparent)
    return None


def _write_gif(scene: Scene, stills: Sequence[Path], path: Path) -> None:
    """Write stills as a GIF, with one palette so that nothing shimmers and it stays small."""
    from PIL import Image

    def opened(still: Path) -> Any:
        with Image.open(still) as image:
            return image.convert("RGB")

    samples = [opened(still) for still in stills[:: 1 + len(stills) // _SAMPLES]]
    width, height = samples[0].size
    sheet = Image.new("RGB", (width, height * len(samples)))
    for index, sample in enumerate(samples):
        sheet.paste(sample, (0, index * height))
    # Most colours go by coverage, or the ground would take nearly all. The rest are the commonest,
    # so that the ground and the shades on it stay true.
    common = sorted(sheet.getcolors(sheet.width * sheet.height) or [], reverse=True)[:_COMMONEST]
    palette = sheet.quantize(_COLORS - _COMMONEST, method=1)
    spread = (palette.getpalette() or [])[: 3 * (_COLORS - _COMMONEST)]
    palette.putpalette([channel for _, color in common for channel in color] + spread)
    # A GIF counts in hundredths of a second, and players slow down anything under two. So above
    # 50 frames a second, some are left out.
    rate = frame_rate(scene)
    if rate > _GIF_RATE:
        count = max(round(len(stills) * _GIF_RATE / rate), 1)
        stills = [stills[round(n * (len(stills) - 1) / max(count - 1, 1))] for n in range(count)]
    ticks = [round(100 * frame / min(rate, _GIF_RATE)) for frame in range(len(stills) + 1)]
    delays = [10 * (after - before) for before, after in pairwise(ticks)]
    images = (opened(still).quantize(palette=palette, dither=0) for still in stills)
    duration = delays if delays[1:] else delays[0]
    next(images).save(path, "GIF", save_all=True, append_images=images, duration=duration, loop=0)


def _write_video(scene: Scene, stills: list[Path], path: Path, suffix: str, is_clear: bool) -> None:
    """Encode stills as a video, by playing them through the sequencer of a scratch scene."""
    video = bpy.data.scenes.new("PoleMorph Video")
    try:
        strip = compat.sequencer_strips(video).new_image("Stills", str(stills[0]), 1, 1)
        for still in stills[1:]:
            strip.elements.append(still.name)
        video.frame_start, video.frame_end = 1, len(stills)
        video.view_settings.view_transform = "Standard"  # type: ignore[assignment]
        render, source = video.render, scene.render
        render.fps, render.fps_base, render.dither_intensity = source.fps, source.fps_base, 0
        with stills[0].open("rb") as png:
            size = struct.unpack(">16xII", png.read(24))
        render.resolution_x, render.resolution_y = (side // 2 * 2 for side in size)  # for H.264
        render.pixel_aspect_x, render.pixel_aspect_y = source.pixel_aspect_x, source.pixel_aspect_y
        render.resolution_percentage = 100
        compat.set_file_format(video, "FFMPEG")
        render.ffmpeg.format = "WEBM" if suffix == ".webm" else "MPEG4"
        render.ffmpeg.codec = "WEBM" if suffix == ".webm" else "H264"
        if is_clear:
            render.image_settings.color_mode = "RGBA"
        render.ffmpeg.constant_rate_factor = "HIGH"
        # Blender expands # and {} in an output path, so it gets a plain one.
        with engine.Scratch() as folder:
            render.filepath = str(folder / f"video{suffix}")
            render_scene(video, animation=True)
            shutil.move(render.filepath, path)
    finally:
        bpy.data.scenes.remove(video)
