"""A morph's traces on the scene's timeline: its markers, and the frame range."""

from __future__ import annotations

from typing import Any

from .record import Record, baked_objects, record_of

_LAST_END = "polemorph_frame_end"
_STARTUP_END = 250


def remove_markers(scene: Any, record: Record) -> None:
    """Ours are those that still have the name and frame we gave them."""
    ours = [tuple(marker) for marker in record.markers]
    for marker in list(scene.timeline_markers):
        if (marker.name, marker.frame) in ours and not marker.camera:
            ours.remove((marker.name, marker.frame))
            scene.timeline_markers.remove(marker)


def add_markers(scene: Any, record: Record) -> None:
    for name, frame in zip(record.step_names, record.departures):
        marker = scene.timeline_markers.new(name, frame=frame)
        marker.select = False
        record.markers.append((marker.name, frame))


def fit_frame_range(scene: Any) -> None:
    """End with the longest morph, but never cut a range that the user has set."""
    records = filter(None, map(record_of, baked_objects(scene)))
    last = round(max(record.departures[-1] for record in records))
    if scene.frame_end < last or scene.frame_end == scene.get(_LAST_END, _STARTUP_END):
        scene.frame_end = scene[_LAST_END] = last
