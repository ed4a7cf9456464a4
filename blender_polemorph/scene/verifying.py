"""Proving a baked object again, and showing the verdict in its picture."""

import copy
from contextlib import suppress

from bpy.types import Object

from .. import engine
from ..options import require_type
from .blocks.meshes import mesh_of
from .morph.growth import set_growth
from .morph.proof import morph_of, timing_of
from .morph.record import record_of
from .morph.renewal import reword
from .morph.stored import morph_mesh_of
from .morph.timeline import show_on_timelines
from .morph.verdict import Verdict, record_verdict
from .styling import restyle, style_of
from .text.captions import title_for, verdict_captions
from .text.labels import retime_old_labels


def verify_object(obj: Object) -> engine.Report:
    """Verify a baked `obj` as it plays in the world, and record the verdict on it.

    Raises an InputError if its curves, modifiers or transform keep any proof from applying.

    >>> verify_object(bake(engine.plan(*engine.example("random", 20)))).crossing_free
    True
    """
    require_type(Object, obj=obj)
    morph = morph_of(obj)
    report = engine.verify(morph, clearance=True)
    verdict = record_proof(obj, morph)
    if verdict.state == "void":
        raise engine.InputError(verdict.text)
    if verdict.clearance is None:
        return report
    return engine.Report(None, verdict.clearance, verdict.scale)


def record_proof(obj: Object, morph: engine.Morph) -> Verdict:
    """Record the proof of an object's keys, the verified `morph`, and follow any new timing."""
    record, timing = record_of(obj), timing_of(obj)
    assert record
    former = copy.deepcopy(record)
    if morph.steps and timing:
        record.name_steps(morph.step_names)
        record.arrivals[1:], record.departures[:-1] = timing.arrivals[1:], timing.departures[:-1]
        record.departures[-1] = max(record.departures[-1], record.arrivals[-1])
    if record.changes:
        set_growth(mesh_of(obj), morph_mesh_of(obj, record), record.timing)
        obj.data.update()
    verdict = record_verdict(obj, record, morph)
    if record.timing != former.timing:
        show_on_timelines(obj, record, former)
        if not retime_old_labels(obj, record) and (style := style_of(obj)):
            with suppress(engine.InputError):  # such as a font that is gone; the verdict stands
                restyle(obj, style)
    for caption in verdict_captions(obj):
        reword(caption, title_for(verdict))
    return verdict
