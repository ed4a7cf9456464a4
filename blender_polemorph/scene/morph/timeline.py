"""The morphs' traces on a scene's timeline: markers, and the frame range."""

import json
from collections.abc import Iterable

import bpy
from bpy.types import Object, Scene, TimelineMarker

from .record import Record, baked_objects, record_of

_PLACED = "polemorph_markers"  # on the scene, as it outlasts a morph that is deleted
_LAST_END = "polemorph_frame_end"
_STARTUP_END = 250


def frame_rate(scene: Scene) -> float:
    return scene.render.fps / scene.render.fps_base


def show_on_timelines(obj: Object, record: Record, former: Record | None) -> None:
    """Store the record, and give each of the object's scenes its markers and room to play."""
    record.markers = [(_marker_name(name), k) for name, k in record.timing.markers(record.steps)]
    record.store(obj)
    for scene in obj.users_scene:
        remove_leftover_markers(scene, former)
        _add_markers(scene, record)
        _fit_frame_range(scene)


def _marker_name(step_name: str) -> str:
    """Cut a step's name to 63 bytes, as Blender would, so that its marker is found again."""
    return step_name.encode(errors="replace")[:63].decode(errors="ignore").partition("\0")[0]


def _add_markers(scene: Scene, record: Record) -> None:
    """Add a morph's markers to a scene. Morphs whose steps coincide share them."""
    there = {(marker.name, marker.frame) for marker in scene.timeline_markers}
    for name, frame in record.markers:
        if (name, frame) not in there:
            scene.timeline_markers.new(name, frame=frame).select = False
    scene[_PLACED] = json.dumps(sorted(_our_markers(scene) | _markers_of([record])))


def leftover_markers(scene: Scene, former: Record | None = None) -> list[TimelineMarker]:
    """List our markers that no morph needs. A renamed, moved or bound one is the user's."""
    # The first release kept no list on the scene. Its deleted morphs linger in the file.
    lingering = (obj for obj in bpy.data.objects if not obj.users_collection)
    placed = _our_markers(scene) | _markers_of([former, *map(record_of, lingering)])
    unwanted = placed - _markers_of(map(record_of, baked_objects(scene)))
    return [m for m in scene.timeline_markers if (m.name, m.frame) in unwanted and not m.camera]


def remove_leftover_markers(scene: Scene, former: Record | None = None) -> None:
    """Remove our markers that no morph needs. `former` is of one just replaced or removed."""
    for marker in leftover_markers(scene, former):
        scene.timeline_markers.remove(marker)
    scene[_PLACED] = json.dumps(sorted(_markers_of(map(record_of, baked_objects(scene)))))


def _fit_frame_range(scene: Scene) -> None:
    """End the scene with its longest morph, but never cut a range that the user has set."""
    records = filter(None, map(record_of, baked_objects(scene)))
    last = round(max(record.departures[-1] for record in records))
    if scene.frame_end < last or scene.frame_end == scene.get(_LAST_END, _STARTUP_END):
        scene.frame_end = scene[_LAST_END] = last


def _our_markers(scene: Scene) -> set[tuple[str, int]]:
    return {(name, frame) for name, frame in json.loads(scene.get(_PLACED, "[]"))}


def _markers_of(records: Iterable[Record | None]) -> set[tuple[str, int]]:
    return {(name, frame) for record in records if record for name, frame in record.markers}
