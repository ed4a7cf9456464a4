"""The verifier's front door: a morph in, a report out."""

from __future__ import annotations

from ..base.progress import Progress, reporting_to
from ..model.morph import ExactMorph, Morph
from ..model.report import Report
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
        else:
            morph.report = check(morph.edges, morph.keyframes, clearance, "Verifying")
    return morph.report
