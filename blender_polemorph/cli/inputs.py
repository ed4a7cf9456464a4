"""From the command line's files and planning options to a morph."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import engine
from .terminal import Progress, say

_FLAGS = {"strips": "--strip", "clades": "--clade"}
_WITH_ELBOWS = ("phylogram", "cladogram", "circular")
_CanvasFor = Callable[[list[engine.Drawing]], engine.Canvas]


def read(path: str, arguments: Namespace) -> engine.Drawing:
    return engine.read(path, tree=arguments.tree, **_reading(arguments))


def picked(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Give the values of these options, by name."""
    return {name: vars(arguments)[name] for name in names}


def _reading(arguments: Namespace) -> dict[str, Any]:
    options = picked(arguments, "forest", "encoding", "bends")
    inner_labels = arguments.inner_labels or "auto"
    return {**options, "columns": dict(arguments.column), "inner_labels": inner_labels}


def _trees(path: str, arguments: Namespace, which: str | None = None) -> list[engine.Drawing]:
    """Read the trees that `which` or --tree picks from a file, or else its one tree."""
    which = which or arguments.tree
    if not which:
        return [read(path, arguments)]
    return engine.read_trees(path, which, to_play=True, **_reading(arguments))


def _requests(arguments: Namespace) -> tuple[list[engine.LayoutRequest], bool]:
    """Read the files, and tell which options speak of each tree, and whether trees may differ."""
    files = [_trees(arguments.start, arguments)]
    if arguments.end or arguments.end_tree:
        files.append(_trees(arguments.end or arguments.start, arguments, arguments.end_tree))
    files += [_trees(path, arguments) for path in arguments.more]
    start, *ends = (drawing for trees in files for drawing in trees)
    changes = arguments.changes or any(len(trees) > 1 for trees in files)
    requests = [request_for(start, arguments, "from")]
    for end in ends:
        if changes:
            is_meant = not end.dims or (end is ends[-1] and arguments.to_layout)
        else:  # a sequence of phylograms is of little use with other layouts in between
            is_meant = end is ends[-1] or (not end.dims and arguments.to_layout in _WITH_ELBOWS)
        request = request_for(end, arguments, "to") if is_meant else engine.LayoutRequest(end)
        requests.append(request)
    if not ends:  # a phylogram of a 3D drawing shows its real lengths
        request = request_for(engine.Drawing(start.tree), arguments, "to")
        is_measured = request.name == "suited" and start.dims == 3
        requests.append(replace(request, drawing=start) if is_measured else request)
    return requests, changes


def planned(arguments: Namespace, style: engine.Style | None = None) -> engine.Morph:
    """Read, lay out, plan and join the tables as the options ask, and print the notes.

    The layouts are for a picture in this `style`.
    """
    tables, steps = tables_in(arguments), steps_in(arguments)
    canvas_for = partial(canvas_of, arguments, style or engine.Style(), tables)
    if steps:
        morph = _planned_steps(arguments, steps, canvas_for)
    else:
        morph = _planned_drawings(arguments, canvas_for)
    tell(morph.notes)
    return with_data(morph, tables, arguments)


def canvas_of(
    arguments: Namespace, style: engine.Style, tables: list[Any], drawings: list[engine.Drawing]
) -> engine.Canvas:
    """Describe the picture that the drawings will be in. Their labels may come from the tables."""
    width, height = arguments.size or (16, 9)
    if style.label_by and tables:
        with suppress(engine.InputError):  # a table may be about a later tree only
            drawings = [engine.join_data(d, *tables, key=arguments.data_key) for d in drawings]
    return style.canvas(width / height, drawings)


def tables_in(arguments: Namespace) -> list[Any]:
    return [engine.read_data(path, encoding=arguments.encoding) for path in arguments.data]


def with_data(morph: engine.Morph, tables: list[Any], arguments: Namespace) -> engine.Morph:
    """Join the tables to a morph, and print the notes on that."""
    if not tables:
        tell_unused(arguments, ["data_key"], "there is no --data")
        return morph
    joined = engine.join_data(morph, *tables, key=arguments.data_key)
    tell(joined.notes[len(morph.notes) :])
    return joined


def _shares_the_present(arguments: Namespace) -> bool:
    return bool(arguments.same_present or vars(arguments).get("axis"))


def _planned_drawings(arguments: Namespace, canvas_for: _CanvasFor) -> engine.Morph:
    requests, changes = _requests(arguments)
    canvas = canvas_for([request.drawing for request in requests])
    choice = engine.choose(
        requests, arguments.method, changes=changes, root=arguments.root, canvas=canvas
    )
    for index, (request, name) in enumerate(zip(requests, choice.layouts)):
        tell_lost_coordinates(request, name, "to" if index else "from")
    if arguments.method == "suited":
        layouts = "".join(
            f" {w} {n}" for w, n in zip(("from", "to"), choice.layouts[:: len(requests) - 1]) if n
        )
        tell([f"Picked the method {choice.method}{layouts}."])
    morph = engine.plan(
        choice.drawings[0],
        choice.drawings[1:],
        choice.method,
        changes=changes,
        root=arguments.root,
        decomposition=arguments.decomposition or "strahler",
        fit=not arguments.no_fit,
        verify=not arguments.no_verify,
        repair=arguments.repair,
        room=arguments.room,
        c=arguments.constant,
        exact=vars(arguments).get("exact", False),
        same_scale=arguments.same_scale,
        same_present=_shares_the_present(arguments),
        canvas=canvas,
        progress=Progress(),
    )
    if "shuffled" not in (arguments.from_order, arguments.to_order):
        tell_unused(arguments, ["seed"], "no order is shuffled")
    return morph


def steps_in(arguments: Namespace) -> list[str]:
    return [*(engine.read_steps(arguments.steps) if arguments.steps else ()), *arguments.then]


def for_other_trees(arguments: Namespace) -> dict[str, Any]:
    """Give the arguments that the step "tree" needs to read on."""
    return {"file": arguments.start, "reading": _reading(arguments)}


def _planned_steps(arguments: Namespace, steps: list[str], canvas_for: _CanvasFor) -> engine.Morph:
    given = vars(arguments)
    if any(given[f"to_{option}"] for option in ("layout", "order", "direction", "root")):
        raise engine.InputError(
            "Steps take the place of --to and its options. Add a step, as in --then circular."
        )
    start, *others = _trees(arguments.start, arguments)
    if others or arguments.end or arguments.end_tree:
        raise engine.InputError(
            'Steps start from one tree. Go on to another with --then "tree NAME".'
        )
    if given.get("exact"):
        raise engine.InputError("Steps cannot be planned exactly. Leave out --exact.")
    request = request_for(start, arguments, "from")
    request = replace(request, name=arguments.from_layout, root=request.root or arguments.root)
    canvas = canvas_for([start])
    choice = engine.choose([request], for_steps=True, canvas=canvas)
    tell_lost_coordinates(request, choice.layouts[0], "from")
    morph = engine.plan_steps(
        choice.drawings[0],
        steps,
        arguments.method or "suited",
        **for_other_trees(arguments),
        **picked(arguments, "repair", "same_scale"),
        same_present=_shares_the_present(arguments),
        canvas=canvas,
        decomposition=arguments.decomposition or "strahler",
        verify=not arguments.no_verify,
        progress=Progress(),
    )
    tell_unused(arguments, ["no_fit", "room", "constant"], "there are steps")
    return morph


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {note}")


def tell_unused(arguments: Namespace, options: Iterable[str], reason: str) -> None:
    """Name those of these options that were given, though they can have no effect."""
    values = {_FLAGS.get(o, f"--{o.replace('_', '-')}"): vars(arguments)[o] for o in options}
    given = [flag for flag, value in values.items() if value or isinstance(value, float)]
    if given:
        tell([f"{', '.join(given)} had no effect, as {reason}."])


def check_output(arguments: Namespace) -> None:
    """Refuse an output path that cannot be written or is an input, before the long work."""
    output = Path(arguments.output)
    if output.is_dir():
        raise engine.InputError(f"{output} is a folder. Name a file in it.")
    if not os.access(output.absolute().parent, os.W_OK):
        raise engine.InputError(
            f"Cannot write {output}: its folder is missing or read-only. Create it or use another."
        )
    given = vars(arguments)
    for source in filter(
        None,
        (
            *map(given.get, ("start", "end", "steps")),
            *given.get("more", ()),
            *given.get("data", ()),
        ),
    ):
        if output.exists() and os.path.exists(source) and output.samefile(source):
            raise engine.InputError(f"{output} is an input file. Choose another name for -o.")


def request_for(drawing: engine.Drawing, arguments: Namespace, side: str) -> engine.LayoutRequest:
    """Gather the layout options of one side, "from" or "to"."""
    options = [f"{side}_{option}" for option in ("layout", "order", "direction", "root")]
    name, order, direction, root = picked(arguments, *options).values()
    if not name and vars(arguments).get("method") == "suited" and not drawing.dims:
        name = "suited"
    return engine.LayoutRequest(drawing, name, order, direction, root, arguments.seed)


def tell_lost_coordinates(request: engine.LayoutRequest, layout: str | None, side: str) -> None:
    """Print a note if a layout that the user did not name has replaced a file's coordinates."""
    if layout and request.drawing.dims and not request.name:
        tell([f"The file's coordinates gave way to the layout {layout}. --{side} picks another."])
