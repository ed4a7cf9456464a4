"""The commands that need no Blender. Their docstrings are their help."""

import json
import math
from argparse import Namespace
from pathlib import Path
from typing import Any

from .. import engine
from ..summary import TIGHT, changes_in_words, most_moved_in_words, plural, vertex_count
from . import inputs
from .terminal import Progress, show

_CHANGE_KEYS = (
    "left",
    "arrived",
    "moved",
    "pieces",
    "root",
    "root_moved",
    "only_rerooted",
    "resolved",
    "collapsed",
)


def info(arguments: Namespace) -> int:
    """Describe the tree in a file."""
    drawing = inputs.read(arguments.start, arguments)
    tree, paths = drawing.tree, engine.decompose(drawing.tree)
    facts = {
        "vertices": len(tree),
        "edges": len(tree.edges),
        "leaves": int((tree.degrees == 1).sum()),
        "max_degree": int(tree.degrees.max()),
        "dims": drawing.dims,
        "strahler": paths.strahler,
        "depth": int(paths.depth.max()),
        "root": tree.ids[paths.root],
        "labelled": sum(map(bool, tree.labels)),
        "kind": tree.kind,
        "rooted": tree.rooted,
        "format": drawing.source and drawing.source.format,
        "trees_in_file": drawing.source and drawing.source.trees,
    }
    inputs.tell(drawing.notes)
    if arguments.json:
        show(json.dumps({**facts, "notes": drawing.notes}))
    else:
        show("\n".join(f"{key.replace('_', ' '):<14}{value!r}" for key, value in facts.items()))
    return 0


def convert(arguments: Namespace) -> int:
    """Write a tree as JSON, GraphML or Newick: as it is, after steps, or in a layout."""
    inputs.check_output(arguments)
    drawing = inputs.read(arguments.start, arguments)
    if steps := inputs.steps_in(arguments):
        drawing = engine.apply_steps(drawing, steps, **inputs.for_other_trees(arguments))
    request = inputs.request_for(drawing, arguments, "to")
    canvas = inputs.canvas_of(arguments, engine.Style(), [], [drawing])
    (result,), _, (layout,) = engine.choose([request], root=arguments.root, canvas=canvas)
    inputs.tell_lost_coordinates(request, layout, "to")
    result.save(arguments.output)
    if not layout:
        inputs.tell_unused(arguments, ["root", "seed"], "no layout was asked for")
    inputs.tell(result.notes)
    show(f"Wrote {arguments.output}")
    return 0


def plan(arguments: Namespace) -> int:
    """Plan a morph, prove it crossing-free and save it."""
    inputs.check_output(arguments)
    suffixes = (".json",) if arguments.exact else (".npz", ".json")
    if Path(arguments.output).suffix.lower() not in suffixes:
        raise engine.InputError(
            f"Cannot write {arguments.output}. End its name in {' or '.join(suffixes)}."
        )
    morph = inputs.planned(arguments)
    morph.save(arguments.output)
    show(json.dumps(_facts(morph)) if arguments.json else f"{arguments.output}: {verdict(morph)}")
    return 0


def verify(arguments: Namespace) -> int:
    """Decide exactly whether a morph file is crossing-free."""
    morph = engine.load(arguments.morph)
    report = engine.verify(morph, clearance=True, progress=Progress())
    show(json.dumps(_facts(morph)) if arguments.json else f"{arguments.morph}: {verdict(morph)}")
    return 0 if report.crossing_free else 1


def verdict(morph: engine.Morph) -> str:
    """Describe a morph's size, its proof and how its tree changes, for the terminal."""
    lines = [_proof_in_words(morph), *changes_in_words(morph), *most_moved_in_words(morph)]
    return "\n".join(lines)


def _proof_in_words(morph: engine.Morph) -> str:
    steps = plural(morph.steps, "move")
    size = f"{plural(_count(morph), 'vertex', 'vertices')}, {steps}"
    report = morph.report
    if report is None:
        return f"{size}, not verified."
    if report.crossing:
        return f"{size}, NOT crossing-free: {report.crossing.describe(morph.tree)}."
    room = f", clearance {report.clearance:.3g}" if math.isfinite(report.clearance) else ""
    proved = f"{size}, proved crossing-free{room}."
    return f"{proved} {TIGHT}" if report.tight else proved


def _count(morph: engine.Morph) -> int:
    """Count the vertices of a morph's largest drawing."""
    if not isinstance(morph, engine.ChangingMorph):
        return vertex_count(morph.tree)
    return max(vertex_count(morph.drawing_at(stop).tree) for stop in morph.stops)


def _crossing_facts(morph: engine.Morph, crossing: engine.Crossing) -> dict[str, object]:
    ends = [morph.edges[edge] for edge in crossing.edges if edge >= 0]
    groups = [*ends, *([vertex] for vertex in crossing.lone)]
    ids = [[morph.ids[vertex] for vertex in group] for group in groups]
    return {"step": crossing.step, "time": crossing.time, "edges": crossing.edges, "vertices": ids}


def _facts(morph: engine.Morph) -> dict[str, Any]:
    """Gather what --json prints about a morph."""
    report = morph.report
    changing = morph if isinstance(morph, engine.ChangingMorph) else None
    return {
        "vertices": _count(morph),
        "steps": morph.steps,
        "crossing_free": report and report.crossing_free,
        "clearance": report.clearance if report and math.isfinite(report.clearance) else None,
        "tight": report and report.crossing_free and report.tight,
        "crossing": report and report.crossing and _crossing_facts(morph, report.crossing),
        "step_names": morph.step_names,
        "talk": [stop.step for stop in (changing.talk[1:] if changing else ())],
        "notes": morph.notes,
        "changes": [
            {key: getattr(change, key) for key in _CHANGE_KEYS}
            for change in (changing.changes if changing else ())
        ],
        "most_moved": [clade._asdict() for clade in (changing.most_moved if changing else ())],
    }
