"""The commands that make pictures. Their docstrings are their help."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from .. import engine
from ..options import Output, Style
from . import inputs
from .commands import verdict
from .stopping import restore_ctrl_c
from .terminal import Progress, say, show, silenced

# With a finished morph, these options are an error.
_LAYOUTS, _STEPS = ("from_layout", "to_layout"), ("then", "steps")
_PLANNING = ("end", *_LAYOUTS, "method", "root", "decomposition", "no_fit", "constant", *_STEPS)
# And these only have no effect.
_SIDES = ("from_order", "to_order", "from_direction", "to_direction", "from_root", "to_root")
_READING = ("tree", "end_tree", "column", "inner_labels")
_FOR_TREES = (
    "repair",
    "changes",
    "room",
    *_SIDES,
    "same_scale",
    "same_present",
    "bends",
    "seed",
    *_READING,
)
# With any of these, the demo shows one example and not three.
_PICKING = ("example", "has_method", "vertices")
_OF_ONE_EXAMPLE = (*_PICKING, "duration", "frames", "highlight", "clades", "compare", "guides")
_TALK = (
    "collapse Spider monkey,Marmoset=New World monkeys",
    "say The great apes",
    "highlight Human,Orangutan",
    "circular",
)
_OF_DATA = ("label_by", "strips", "clades", "support", "axis", "nodes")
_FOR_PICTURES = ("quality", "size", "labels", "guides", "compare", "font", "italic", *_OF_DATA[:-1])


def render(arguments: Namespace) -> int:
    """Show a morph as a web page or SVG, or have Blender render or export it."""
    return _produce(arguments, lambda: _morph(arguments))


def demo(arguments: Namespace) -> int:
    """Render a video of generated trees."""

    canvas = inputs.canvas_of(arguments, _style(arguments), [], [])

    def morph(name: str) -> engine.Morph:
        if name not in engine.SEQUENCES:
            start, end = engine.example(name, arguments.vertices, arguments.seed)
            return engine.plan(start, end, arguments.method, progress=Progress())
        start, *ends = engine.example_sequence(name, arguments.vertices, arguments.seed)
        asked = arguments.method if "has_method" in arguments else None
        if name == "primates" and not (asked or arguments.compare):
            return engine.plan_steps(start, _TALK, canvas=canvas, progress=Progress())
        method = engine.choose([engine.LayoutRequest(start)], asked, changes=True).method
        return engine.plan(start, ends, method, changes=True, fit=False, progress=Progress())

    first = arguments.example or ("lesson" if arguments.method == "paper" else "random")
    is_plain = not any(map(vars(arguments).get, _OF_ONE_EXAMPLE))
    names = [first, "primates", "regraft"] if is_plain else [first]
    return _produce(arguments, *(partial(morph, name) for name in names))


def _morph(arguments: Namespace) -> engine.Morph:
    """Load and verify the morph file that was given, or plan a morph from the tree files."""
    if not engine.is_morph_file(arguments.start):
        return inputs.planned(arguments, _style(arguments))
    reason = f"{arguments.start} is a finished morph"
    if any(vars(arguments)[option] for option in _PLANNING):
        raise engine.InputError(f"{reason}. Leave out END, steps and the planning options.")
    inputs.tell_unused(arguments, _FOR_TREES, reason)
    if not arguments.data:
        inputs.tell_unused(arguments, ["encoding"], reason)
    if arguments.forest != "refuse":
        inputs.tell_unused(arguments, ["forest"], reason)
    morph = inputs.with_data(engine.load(arguments.start), inputs.tables_in(arguments), arguments)
    if not arguments.no_verify:
        crossing = engine.verify(morph, clearance=True, progress=Progress()).crossing
        if crossing:
            raise engine.CertificationError(
                f"In {arguments.start}, {crossing.describe(morph.tree)}. "
                "Plan it again, or render it anyway with --no-verify."
            )
    return morph


def _style(arguments: Namespace) -> Style:
    return Style(
        ease=not arguments.no_ease,
        ground=not arguments.no_ground,
        **inputs.picked(arguments, "theme", "color_by", "highlight", "radius", "real_radii"),
        **inputs.picked(arguments, "labels", "font", "italic"),
        **inputs.picked(arguments, *_OF_DATA),
        **inputs.picked(arguments, "duration", "camera", "guides", "compare"),
    )


def _produce(arguments: Namespace, *makers: Callable[[], engine.Morph]) -> int:
    """Write the output file. A movie shows all morphs in turn, and any other file the first."""
    inputs.check_output(arguments)
    path = Path(arguments.output)
    quality = arguments.quality or ("final" if path.suffix.lower() == ".blend" else "draft")
    style = _style(arguments)
    options = inputs.picked(arguments, "size", "frames", "transparent", "loop")
    output = Output(quality=quality, **options)
    if path.name.lower().endswith(engine.PICTURE_SUFFIXES):
        name = _without_blender(arguments, makers[0](), style, output)
    else:
        name = _in_blender(arguments, makers, style, output)
    show(f"Wrote {name}")
    return 0


def _without_blender(
    arguments: Namespace, morph: engine.Morph, style: Style, output: Output
) -> str:
    """Write a page or figures, and name the files."""
    say(verdict(morph))
    inputs.tell_unused(arguments, ["quality", "verbose"], "Blender does not draw this")
    width, height = output.size or (960, 540)
    picture = engine.present(morph, style, fps=arguments.fps, aspect=width / height)
    inputs.tell(picture.notes)
    options = inputs.picked(arguments, "frames", "transparent", "loop")
    first, *others = engine.write_picture(
        picture, arguments.output, width=width, progress=Progress(), **options
    )
    return f"{first} to {others[-1].name}" if others else str(first)


def _in_blender(
    arguments: Namespace, makers: Sequence[Callable[[], engine.Morph]], style: Style, output: Output
) -> str:
    """Bake the morphs, render or export them, and name the files."""
    path = Path(arguments.output)
    with nullcontext() if arguments.verbose else silenced():
        _require_blender()
        from ..scene import bake, write
        from ..scene.morph.record import record_of
        from ..scene.output.exporting import alembic, usd
        from ..scene.output.gltf import gltf
        from ..scene.output.headless import empty_scene, prepare_for_saving
        from ..scene.output.movies import joined_movie, movie
        from ..scene.output.writing import run_job, writer_for, written_names

        if writer_for(path, output) in (alembic, gltf, usd):
            inputs.tell_unused(arguments, _FOR_PICTURES, f"{path.name} holds the tubes alone")

        def baked_scene(make_morph: Callable[[], engine.Morph]) -> Any:
            morph = make_morph()
            say(verdict(morph))
            scene = empty_scene(output, arguments.fps)
            record = record_of(bake(morph, style, scene=scene))
            inputs.tell(record.look_notes if record else ())
            if path.suffix.lower() == ".blend":
                prepare_for_saving(scene, output)
            return scene

        progress, name = Progress(silence=0), str(path)
        if len(makers) > 1 and writer_for(path, output) is movie:
            job = joined_movie(map(baked_scene, makers), len(makers), path.absolute(), output)
            inputs.tell(run_job(job, progress))
        else:
            scene = baked_scene(makers[0])
            inputs.tell(write(path, output, scene=scene, progress=progress))
            name = written_names(scene, path, output)
    return name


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
        cause = f"This needs Blender's module bpy ({error})"
        raise engine.InputError(f"{cause}. {remedy}. A .html or .svg needs none.") from None
    restore_ctrl_c()
