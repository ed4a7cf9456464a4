"""Proving a baked object again, and showing the verdict in its picture."""

from __future__ import annotations

import copy
from contextlib import suppress
from typing import Any

from .. import engine
from .dressing import restyle, style_of
from .morph.growth import set_growth
from .morph.plot import plot_of
from .morph.proof import morph_of, timing_of
from .morph.record import record_of
from .morph.timeline import show_on_timelines
from .morph.verdict import Verdict, record_verdict
from .text.labels import retime_old_labels
from .text.titles import retitle


def verify_object(obj: Any) -> engine.Report:
    """Verify a baked object as it plays in the world, and record the verdict on it.

    Raises an InputError if its curves, modifiers or transform keep any proof from applying.
    """
    morph = morph_of(obj)
    report = engine.verify(morph, clearance=True)
    verdict = conclude(obj, morph)
    if verdict.state == "void":
        raise engine.InputError(verdict.text)
    if verdict.clearance is None:
        return report
    return engine.Report(None, verdict.clearance, verdict.scale)


def conclude(obj: Any, morph: engine.Morph) -> Verdict:
    """`morph` is the object's keys, verified."""
    record, timing = record_of(obj), timing_of(obj)
    assert record
    former = copy.deepcopy(record)
    if morph.steps and timing:
        record.step_names = list(morph.step_names)
        record.arrivals[1:], record.departures[:-1] = timing.arrivals[1:], timing.departures[:-1]
        record.departures[-1] = max(record.departures[-1], record.arrivals[-1])
    if record.changes:
        set_growth(obj.data, plot_of(obj, record), record.timing)
        obj.data.update()
    verdict = record_verdict(obj, record, morph)
    if record.timing != former.timing:
        show_on_timelines(obj, record, former)
        if not retime_old_labels(obj, record) and (style := style_of(obj)):
            with suppress(engine.InputError):  # such as a font that is gone; the verdict stands
                restyle(obj, style)
    retitle(obj, verdict)
    return verdict
