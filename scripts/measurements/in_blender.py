"""Baking, playback and rendering."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from blender_polemorph import engine

from .harness import pair, timed


def measure() -> list[tuple[object, ...]]:
    import bpy

    from blender_polemorph.scene import Style, bake
    from blender_polemorph.scene.blocks.meshes import new_mesh
    from blender_polemorph.scene.morph.keyframes import add_shape_keys

    bpy.ops.wm.read_factory_settings(use_empty=True)
    morph = engine.plan(*pair("binary", 1000))
    timing = engine.present(morph).timing

    def bare_object() -> Any:
        return bpy.data.objects.new("Bare", new_mesh("Bare", morph.keyframes[0], morph.edges))

    def by_vertex() -> None:
        vertices = bare_object().data.vertices
        for frame, points in zip(timing.arrivals, morph.keyframes.tolist()):
            for vertex, point in zip(vertices, points):
                vertex.co = point
                vertex.keyframe_insert("co", frame=frame)

    def in_empty_scene(style: Style) -> float:
        bpy.ops.wm.read_factory_settings(use_empty=True)
        return timed(lambda: bake(morph, style))[1]

    slow = timed(by_vertex)[1]
    times = {
        "`keyframe_insert` for each vertex": slow,
        "Our shape keys: the same job": timed(
            lambda: add_shape_keys(bare_object(), morph.keyframes, morph.step_names, timing, True),
            5,
        )[1],
        "`bake` with tubes and colours": min(in_empty_scene(Style(stage=False)) for _ in range(5)),
        "`bake` with camera, lights and ground too": min(in_empty_scene(Style()) for _ in range(5)),
    }
    rows: list[tuple[object, ...]] = [(f"Blender {bpy.app.version_string}", "Result", "Speed-up")]
    rows += [
        (f"{name}, 1,000 vertices", f"{1000 * t:.1f} ms", f"{slow / t:.0f} ×")
        for name, t in times.items()
    ]

    bpy.ops.wm.read_factory_settings(use_empty=True)
    obj, scene = bake(engine.plan(*pair("binary", 10_000))), bpy.context.scene

    def play() -> int:
        for frame in range(100, 200):
            scene.frame_set(frame)
        return len(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.polygons)

    faces, seconds = timed(play)
    return [
        *rows,
        (f"Playback, 10,000 vertices, {faces:,} faces", f"{100 / seconds:.0f} frames a second", ""),
    ]


def render_times() -> list[tuple[object, ...]]:
    import bpy

    from blender_polemorph.cli.terminal import silenced
    from blender_polemorph.scene import Output, bake, write
    from blender_polemorph.scene.output.headless import empty_scene

    tree = engine.read(Path(__file__).parents[2] / "docs" / "examples" / "primates.nwk")
    morph = engine.plan(engine.layout(tree, "phylogram"), engine.layout(tree, "circular"), "glide")
    rows: list[tuple[object, ...]] = [("Quality", "Size", "Frames", "Rendered", "Seconds")]
    rendered: list[None] = []
    for quality, size, fps in (("draft", (960, 540), 24), ("final", (480, 270), 6)):
        output = Output(quality=quality, size=size)
        with tempfile.TemporaryDirectory() as folder, silenced():
            scene = empty_scene(output, fps)
            bake(morph, scene=scene)
            rendered.clear()
            bpy.app.handlers.render_post.append(
                lambda shown, *_: rendered.extend([None] * bool(shown.camera))  # not the encoding
            )
            _, seconds = timed(partial(write, Path(folder, "video.mp4"), output))
        rows.append(
            (quality, "{} × {}".format(*size), scene.frame_end, len(rendered), f"{seconds:.0f}")
        )
    return rows
