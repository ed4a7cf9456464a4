"""The verifier's entry point: a morph in, a report out."""

from heapq import merge
from operator import itemgetter

import numpy as np

from ..base.arguments import require_switch, require_type
from ..base.arrays import rounding_scale
from ..base.progress import Progress, advance, reporting_to
from ..model.changing import ChangingMorph
from ..model.morph import ExactMorph, Morph
from ..model.report import Crossing, Report
from .keyframes import check
from .rational import check_rational
from .workers import check_in_parallel


def verify(morph: Morph, *, clearance: bool = False, progress: Progress | None = None) -> Report:
    """Decide exactly whether a `morph` is crossing-free, and keep the result as its `report`.

    The report measures its clearance when that is first read. `clearance=True` does so at once,
    which is quicker than deciding first. `progress` is called with a task and the share done.

    >>> engine.verify(engine.plan(*engine.example("random", 20), verify=False)).crossing_free
    True
    """
    require_type(Morph, morph=morph)
    require_switch(clearance=clearance)
    with reporting_to(progress):
        if isinstance(morph, ExactMorph):
            morph.report = check_rational(morph.edges, morph.keyframes)
        elif isinstance(morph, ChangingMorph):
            morph.report = _check_changing(morph)
        else:
            morph.report = check_in_parallel(morph.edges, morph.keyframes, clearance)
    return morph.report


def _check_changing(morph: ChangingMorph) -> Report:
    """Verify each step and stop of a changing tree, with the edges and lone vertices it has."""
    clearance, size = np.inf, rounding_scale(morph.keyframes)
    # An edge that ends at a stop shares no step with one that begins there, but both are drawn.
    starts, ends = morph.spans.T
    stops = [
        (stop, stop, np.flatnonzero((starts <= stop) & (stop <= ends)), np.zeros(0, dtype=int))
        for stop in morph.stops
        if 0 < stop < morph.steps  # the first and the last have the edges of their step
    ]
    for first, last, edges, lone in merge(morph.scenes(), stops, key=itemgetter(0, 1)):
        advance("Verifying", first / morph.steps)
        segments = np.concatenate([morph.edges[edges], np.column_stack([lone, lone])])
        if not len(segments):  # between two trees that share nothing
            continue
        report = check(segments, morph.keyframes[first : last + 1], measure=True)
        if found := report.crossing:
            a, b = (int(edges[i]) if i < len(edges) else -1 for i in found.edges)
            vertices = tuple(int(lone[i - len(edges)]) for i in found.edges if i >= len(edges))
            return Report(Crossing(first + found.step, found.time, (a, b), vertices), 0.0, size)
        clearance = min(clearance, report.clearance)
    return Report(None, clearance, size)
