"""The commands that drive Blender. Their docstrings are their help."""

from __future__ import annotations

import signal
from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

from .. import engine
from ..options import Output, Style
from . import inputs
from .commands import verdict
from .terminal import Progress, hushed, say, show

_PLANNING = (
    "end",
    "from_layout",
    "to_layout",
    "method",
    "root",
    "decomposition",
    "no_fit",
    "constant",
)
_FOR_TREES = (
    "repair",
    "room",
    "from_order",
    "to_order",
    "from_direction",
    "to_direction",
    "from_root",
    "to_root",
    "same_scale",
    "bends",
    "seed",
    "tree",
    "end_tree",
    "column",
    "encoding",
)
_FOR_PICTURES = ("quality", "size", "labels", "guides", "compare")


def render(arguments: Namespace) -> int:
    """Bake a morph in Blender, and render or export it."""
    return _produce(arguments, lambda: _morph(arguments))


def demo(arguments: Namespace) -> int:
    """Render a video of a generated tree."""

    def morph() -> engine.Morph:
        name = arguments.example or ("lesson" if arguments.method == "paper" else "random")
        start, end = engine.example(name, arguments.vertices, arguments.seed)
        return engine.plan(start, end, arguments.method, progress=Progress())

    return _produce(arguments, morph)


def _morph(arguments: Namespace) -> engine.Morph:
    if not engine.is_morph_file(arguments.start):
        return inputs.planned(arguments)
    if any(vars(arguments)[option] for option in _PLANNING):
        raise engine.InputError(
            f"{arguments.start} is a finished morph. Leave out END and the planning options."
        )
    inputs.tell_unused(arguments, _FOR_TREES, f"{arguments.start} is a finished morph")
    if arguments.forest != "refuse":
        inputs.tell_unused(arguments, ["forest"], f"{arguments.start} is a finished morph")
    morph = engine.load(arguments.start)
    if not arguments.no_verify:
        crossing = engine.verify(morph, clearance=True, progress=Progress()).crossing
        if crossing:
            raise engine.CertificationError(
                f"In {arguments.start}, {crossing.describe(morph.tree)}. "
                "Plan it again, or render it anyway with --no-verify."
            )
    return morph


def _produce(arguments: Namespace, make_morph: Callable[[], engine.Morph]) -> int:
    inputs.check_output(arguments)
    path = Path(arguments.output)
    quality = arguments.quality or ("final" if path.suffix.lower() == ".blend" else "draft")
    style = Style(
        theme=arguments.theme,
        color_by=arguments.color_by,
        radius=arguments.radius,
        duration=arguments.duration,
        ease=not arguments.no_ease,
        ground=not arguments.no_ground,
        camera=arguments.camera,
        labels=arguments.labels,
        guides=arguments.guides,
        compare=arguments.compare,
    )
    output = Output(quality=quality, size=arguments.size, frames=arguments.frames)
    with nullcontext() if arguments.verbose else hushed():
        _require_blender()
        from ..scene import bake, write
        from ..scene.output.exporting import alembic, usd
        from ..scene.output.gltf import gltf
        from ..scene.output.headless import empty_scene, prepare_for_saving
        from ..scene.output.writing import writer_for

        signal.signal(signal.SIGINT, signal.default_int_handler)  # Blender takes it over
        if writer_for(path) in (alembic, gltf, usd):
            inputs.tell_unused(arguments, _FOR_PICTURES, f"{path.name} holds the tubes alone")
        morph = make_morph()
        say(verdict(morph))
        scene = empty_scene(output, arguments.fps)
        bake(morph, style, scene=scene)
        if path.suffix.lower() == ".blend":
            prepare_for_saving(scene, output)
        inputs.tell(write(path, output, scene=scene, progress=Progress(silence=0)))
    show(f"Wrote {path}")
    return 0


def _require_blender() -> None:
    try:
        import bpy  # noqa: F401
    except ImportError as error:
        remedy = (
            "Install it with 'pip install bpy' on Python 3.11 or 3.13, or run "
            "'blender --background --python scripts/render.py -- ARGS'"
            if error.name == "bpy" and isinstance(error, ModuleNotFoundError)
            else "Install the system libraries that the README lists"
        )
        raise engine.InputError(f"This needs Blender's module bpy ({error}). {remedy}.") from None
