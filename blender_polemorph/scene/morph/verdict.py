"""The verdict on what a baked object plays in the world. Every place that shows one asks here."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ... import engine
from ..blocks.meshes import Array
from ..blocks.nodes import modifier_of
from ..blocks.transforms import evaluated_on, last_matrix, motion_digest, scene_of, stands_still
from .distortion import Shrinkage, deformer_of, worst_shrinkage
from .keyframes import keyframes_of
from .proof import digest_of, timing_of
from .record import Record


class Verdict(NamedTuple):
    """Whether a baked object is proved: its `state` is proved, crossing, void or unverified.

    Void means that no proof can apply. `clearance` is in world units, and tight or not by `scale`.
    """

    state: str
    text: str
    clearance: float | None = None
    scale: float = 0.0

    @property
    def tight(self) -> bool:
        return self.clearance is not None and engine.Report(None, self.clearance, self.scale).tight


class KeyFacts(NamedTuple):
    """The facts about an object's shape keys that are slow to find, so that a panel can cache."""

    digest: int
    box: Array
    play_straight: bool

    @classmethod
    def of(cls, obj: Object) -> KeyFacts:
        points = keyframes_of(obj).reshape(-1, 3)
        box = np.array([points.min(axis=0), points.max(axis=0)] if len(points) else [[0] * 3] * 2)
        return cls(digest_of(obj), box.astype(float), timing_of(obj) is not None)


_EDITED = Verdict("unverified", "Edited since its proof. Verify it again.")


def verdict_on(obj: Object, record: Record, keys: KeyFacts | None = None) -> Verdict:
    """Judge whether an object's recorded proof still holds, proving and changing nothing."""
    if obj.mode != "OBJECT":
        return _EDITED
    keys = keys or KeyFacts.of(obj)
    if not keys.play_straight:
        cause = f"the shape keys of {obj.name!r} no longer play as one straight step after another"
        return _void(cause, "Undo the changes to their curves, or bake again")
    if obj.show_only_shape_key:
        return _void(f"{obj.name!r} is pinned to one shape key and does not play", "Unpin it")
    if deformer := deformer_of(obj):
        cause = f"{deformer} can move the edges of {obj.name!r} off their proved paths"
        return _void(cause, "Remove it, or switch it off for viewport and render")
    tubes = modifier_of(obj, "tubes")
    if record.changes and not (tubes and tubes.show_render):
        cause = f"without its Tubes modifier, {obj.name!r} has the edges of all its trees at once"
        return _void(cause, "Switch that on, or bake again")
    shrinkages = [worst_shrinkage(last_matrix(obj)[None], keys.box)]
    is_known = stands_still(obj)
    if not is_known and record.motion and record.motion[0] == motion_digest(obj):
        shrinkages, is_known = [Shrinkage(*record.motion[1:]), *shrinkages], True
    if flat := next((shrinkage for shrinkage in shrinkages if not shrinkage.least), None):
        when = "" if flat.frame is None else f" on frame {flat.frame}"
        return _void(
            f"its transform flattens {obj.name!r}{when}, so edges that passed each other may meet",
            "Keep its scale, and that of its parents, away from zero",
        )
    if keys.digest != record.digest:
        return _EDITED
    if not is_known:
        return Verdict("unverified", "Its motion is new since its proof. Verify it again.")
    if record.failure:
        return Verdict("crossing", f"Not crossing-free: {record.failure}.")
    of_keys = record.of_keys
    if not of_keys["proved"]:
        return Verdict("unverified", "Not verified")
    least = min(shrinkage.least for shrinkage in shrinkages)
    scale = least * max(shrinkage.scale / shrinkage.least for shrinkage in shrinkages)
    clearance = None if of_keys["clearance"] is None else least * of_keys["clearance"]
    return Verdict("proved", "Proved crossing-free", clearance, scale)


def record_verdict(obj: Object, record: Record, morph: engine.Morph) -> Verdict:
    """Store what the morph's report says of the object's keys, and what follows in the world."""
    report, keys = morph.report, KeyFacts.of(obj)
    proved = bool(report and report.crossing_free)
    is_measured = proved and math.isfinite(report.clearance)
    record.digest = keys.digest
    record.keys = {"proved": proved, "clearance": report.clearance if is_measured else None}
    record.failure = report.crossing.describe(morph.tree) if report and report.crossing else ""
    record.motion = None
    if not stands_still(obj):
        record.motion = [motion_digest(obj), *_shrinkage_over_time(obj, record, keys)]
    verdict = verdict_on(obj, record, keys)
    record.proved = verdict.state == "proved"
    record.clearance, record.tight = verdict.clearance, verdict.tight
    record.store(obj)
    return verdict


def _shrinkage_over_time(obj: Object, record: Record, keys: KeyFacts) -> Shrinkage:
    """Find the worst shrinkage by an object's transform, over the frames that its scenes show."""
    first = min((s.frame_start for s in obj.users_scene), default=round(record.arrivals[0]))
    last = max((s.frame_end for s in obj.users_scene), default=round(record.departures[-1]))
    states = evaluated_on(obj, scene_of(obj), range(first, last + 1))
    matrices = np.array([np.array(state.matrix_world) for state, _ in states])
    return worst_shrinkage(matrices, keys.box, first)


def _void(cause: str, remedy: str) -> Verdict:
    return Verdict("void", f"Nothing can be proved: {cause}. {remedy}.")
