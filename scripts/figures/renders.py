"""Pictures rendered by the product itself."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PIL import Image

from blender_polemorph import engine
from blender_polemorph.scene import Output, Style, bake, write
from blender_polemorph.scene.headless import empty_scene


def staged(morph: engine.Morph, style: Style, size: tuple[int, int], fps: int = 24) -> Any:
    scene = empty_scene(Output(size=size), fps)
    bake(morph, style, scene=scene)
    return scene


def stills(frames: Sequence[int], quality: str = "draft") -> list[Any]:
    with tempfile.TemporaryDirectory() as folder:
        for frame in frames:
            write(Path(folder, "f.png"), Output(quality=quality, frames=(frame, frame)))
        return [Image.open(file).convert("RGB") for file in sorted(Path(folder).iterdir())]


def save_grid(images: Sequence[Any], columns: int, path: Path) -> None:
    width, height = images[0].size
    grid = Image.new("RGB", (columns * width, len(images) // columns * height))
    for index, image in enumerate(images):
        grid.paste(image, (index % columns * width, index // columns * height))
    grid.save(path, quality=88)


def dance(path: Path) -> None:
    scene = staged(engine.plan(*engine.example()), Style(duration=12), (560, 315), fps=15)
    images = stills(range(1, scene.frame_end + 1))
    palette = images[len(images) // 2].quantize(48)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    first.save(path, save_all=True, append_images=rest, duration=70, loop=0)


def teaching(path: Path) -> None:
    morph = engine.plan(*engine.example("lesson"), "paper")
    scene = staged(morph, Style(guides=True, theme="light"), (640, 400))
    ends = sorted(marker.frame for marker in scene.timeline_markers)[1:]
    last_of = dict(zip(morph.step_names, ends))
    names = [name for name in last_of if "reversed" not in name and "level 0" in name]
    chosen = [last_of[name] for name in names if "widen" not in name] + [ends[3]]
    save_grid(stills(sorted(chosen), "final"), 3, path)


FIGURES = {"dance.gif": dance, "teaching.jpg": teaching}
