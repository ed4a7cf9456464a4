"""A baked morph as a web page or as SVG figures, which the engine draws."""

from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Object, Scene

from ... import engine
from ...options import Output
from ..blocks.meshes import mesh_of
from ..blocks.transforms import world_matrix
from ..look.painting import is_repainted
from ..look.tubes import radii_on, tube_setting
from ..morph.proof import timing_of
from ..morph.record import Record, record_of
from ..morph.stored import morph_mesh_of
from ..morph.timeline import frame_rate
from ..stage.camera import aspect_of, has_user_camera
from ..styling import style_of
from .exporting import shown_morphs
from .rendering import Job


def page_or_figures(scene: Scene, path: Path, output: Output) -> Job:
    """Write one morph with its look and timing. It is proved afresh, as the file will hold it."""
    yield "Exporting", 0.0
    obj = _chosen_morph(scene)
    record, style = record_of(obj), style_of(obj) or engine.Style()
    assert record
    mesh = morph_mesh_of(obj, record)
    crossing, timing = engine.verify(mesh.morph).crossing, _timing(obj, record, mesh.morph.steps)
    width, height = output.size or (960, 960 / aspect_of(scene))
    picture = engine.present(
        mesh,
        replace(style, font=style.font and bpy.path.abspath(style.font)),
        fps=frame_rate(scene),
        aspect=width / height,
        timing=timing,
        radii=radii_on(obj),
    )
    first, *others = engine.write_picture(
        picture,
        path,
        frames=output.frames,
        width=width,
        transparent=output.transparent,
        loop=output.loop,
    )
    notes = [f"Each frame has a file: {first.name} to {others[-1].name}."] if others else []
    if crossing:
        notes.append(f"{obj.name!r} is not crossing-free: {crossing.describe(mesh.morph.tree)}.")
    if left_out := ", ".join(_left_out(scene, obj)):
        notes.append(f"{path.name} shows {obj.name!r} without {left_out}.")
    return notes


def _timing(obj: Object, record: Record, steps: int) -> engine.Timing | None:
    """Read the timing from the curves, and the first and the last hold from the record."""
    timing, is_recorded = timing_of(obj), len(record.step_names) == steps
    if not (timing and steps):
        return record.timing if is_recorded else None
    arrivals, departures = np.round(timing).astype(int).tolist()
    if is_recorded:
        arrivals[0] = min(arrivals[0], round(record.arrivals[0]))
        departures[-1] += max(round(record.departures[-1] - record.arrivals[-1]), 0)
    return engine.Timing(arrivals, departures)


def _chosen_morph(scene: Scene) -> Object:
    """Pick the active morph, or else the first that is visible."""
    morphs, active = shown_morphs(scene), bpy.context.view_layer.objects.active
    return active if active in morphs else morphs[0]


def _left_out(scene: Scene, obj: Object) -> list[str]:
    """Name what the user has added that only Blender can draw."""
    found = {
        "the other morphs": len(shown_morphs(scene)) > 1,
        "your camera": has_user_camera(scene),
        "your paint": is_repainted(mesh_of(obj)),
        "your modifiers": len(obj.modifiers) > 1,
        "the shape of its vertices": tube_setting(obj, "Bead"),
        "its turn and scale": not np.allclose(world_matrix(obj)[:3, :3], np.eye(3)),
    }
    return [what for what, is_there in found.items() if is_there]
