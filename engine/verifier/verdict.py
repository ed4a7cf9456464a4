"""The verifier's front door: a morph in, a report out."""

from __future__ import annotations

from heapq import merge
from operator import itemgetter

import numpy as np

from ..base.arrays import rounding_scale
from ..base.progress import Progress, advance, reporting_to
from ..model.changing import ChangingMorph
from ..model.morph import ExactMorph, Morph
from ..model.report import Crossing, Report
from .crew import check_together
from .keyframes import check
from .rational import check_rational


def verify(morph: Morph, *, clearance: bool = False, progress: Progress | None = None) -> Report:
    """Decide exactly whether the stored keyframes are crossing-free.

    The report measures its clearance when that is first read. `clearance=True` does so at
    once, which is quicker than deciding first.
    """
    with reporting_to(progress):
        if isinstance(morph, ExactMorph):
            morph.report = check_rational(morph.edges, morph.keyframes)
        elif isinstance(morph, ChangingMorph):
            morph.report = _check_scenes(morph)
        else:
            morph.report = check_together(morph.edges, morph.keyframes, clearance)
    return morph.report


def _check_scenes(morph: ChangingMorph) -> Report:
    """Each step, for the edges and the lone vertices that are there in it, and each stop."""
    clearance, size = np.inf, rounding_scale(morph.keyframes)
    # An edge that ends at a stop shares no step with one that begins there, but both are drawn.
    starts, ends = morph.spans.T
    stops = [
        (stop, stop, np.flatnonzero((starts <= stop) & (stop <= ends)), np.zeros(0, dtype=int))
        for stop in morph.stops
        if 0 < stop < morph.steps  # the first and the last have the edges of their step
    ]
    for first, last, own, lone in merge(morph.scenes(), stops, key=itemgetter(0, 1)):
        advance("Verifying", first / morph.steps)
        things = np.concatenate([morph.edges[own], np.column_stack([lone, lone])])
        if not len(things):  # between two trees that share nothing
            continue
        report = check(things, morph.keyframes[first : last + 1], measure=True)
        if found := report.crossing:
            a, b = (int(own[i]) if i < len(own) else -1 for i in found.edges)
            vertices = tuple(int(lone[i - len(own)]) for i in found.edges if i >= len(own))
            return Report(Crossing(first + found.step, found.time, (a, b), vertices), 0.0, size)
        clearance = min(clearance, report.clearance)
    return Report(None, clearance, size)
