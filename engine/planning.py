"""From two drawings to a proved morph: match, fit, check, plan, verify."""

from __future__ import annotations

import numpy as np

from . import morph as morphs
from .decomposition import decompose
from .drawing import Drawing
from .errors import CertificationError, require_choice
from .layouts import layout
from .matching import match
from .morph import Morph
from .planners.dance.planar import dance
from .planners.steps import without_idle
from .preparation import prepare
from .progress import Progress, reporting_to
from .tree import rerooted

METHODS = ("dance",)


def plan(
    start: Drawing,
    end: Drawing | None = None,
    method: str = "dance",
    *,
    root: str | None = None,
    decomposition: str = "strahler",
    fit: bool = True,
    verify: bool = True,
    progress: Progress | None = None,
) -> Morph:
    """A crossing-free morph from `start` to `end`, with the vertices in `start`'s order.

    A drawing without coordinates, or a missing `end`, gets a layout. Unless `verify` is off,
    the result is proved, and a CertificationError is raised in place of one that fails.
    """
    require_choice("method", method, METHODS)
    with reporting_to(progress):
        paths = decompose(start.tree, root, decomposition)
        end = end or Drawing(start.tree)
        counterpart = match(start.tree, end.tree)
        first = prepare(
            start if start.dims else layout(start.tree, "tidy", root=root), "start", fit
        )
        last = prepare(end if end.dims else layout(end.tree, "radial", root=root), "end", fit)
        steps = dance(
            start.tree, paths, first.points, last.points[counterpart], (first.room, last.room)
        )
        steps = without_idle(first.points, steps)
        morph = Morph(
            rerooted(start.tree, paths.root),
            [first.points.astype(np.float32), *(step.positions for step in steps)],
            [step.name for step in steps],
            method=method,
            decomposition=decomposition,
            notes=dict.fromkeys(start.notes + end.notes),
        )
        if verify and (crossing := morphs.verify(morph, clearance=True).crossing):
            raise CertificationError(
                "No morph could be certified: once rounded to float32, "
                f"{crossing.describe(morph.tree)}. Use drawings with more room between edges."
            )
    return morph
