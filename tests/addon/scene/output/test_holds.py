"""A frame is copied only where rendering it would give the same picture."""

import bpy
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import Output, Style, bake, write
from blender_polemorph.scene.blocks.nodes import GeometryGroup
from blender_polemorph.scene.morph.record import record_of
from blender_polemorph.scene.output import headless, quality, rendering


@pytest.fixture
def renders():
    """The frames that Blender renders."""
    frames = []

    def note(scene, *_):
        frames.append(scene.frame_current)

    bpy.app.handlers.render_post.append(note)
    yield frames
    bpy.app.handlers.render_post.remove(note)


@pytest.fixture
def cube(scene):
    bake(engine.plan(*engine.example("random", 9)), Style(radius=0.05))
    bpy.ops.mesh.primitive_cube_add()
    return bpy.context.object


def pictures(folder, first, last, scene=None):
    folder.mkdir()
    write(folder / "frame.png", Output(size=(96, 54), frames=(first, last)), scene=scene)
    return [bpy.data.images.load(str(file)).pixels[:] for file in sorted(folder.iterdir())]


@pytest.mark.parametrize("kind", ["plain", "compare", "changes"])
def test_the_pictures_are_those_of_rendering_every_frame(kind, renders, tmp_path, monkeypatch):
    start, *ends = (
        engine.example_sequence("regraft") if kind == "changes" else engine.example("random", 9)
    )
    morph = engine.plan(start, ends, "glide", changes=kind == "changes")
    last = record_of(bake(morph, Style(duration=2, compare=kind == "compare"))).departures[0] + 3
    quick = pictures(tmp_path / "quick", 1, last)
    assert renders[0] == 1 and renders[-1] == last and len(renders) < last
    monkeypatch.setattr(rendering, "maybe_held", lambda scene, frames: [False] * len(frames))
    assert quick == pictures(tmp_path / "full", 1, last) and quick[0] != quick[-1]


def keyed(cube):
    for frame in (1, 9):
        cube.location.x = frame
        cube.keyframe_insert("location", frame=frame)


def keyed_color(cube):
    for frame in (1, 9):
        bpy.context.scene.world.color[0] = frame / 9
        bpy.context.scene.world.keyframe_insert("color", frame=frame)


def moved_by_nodes(cube):
    group = GeometryGroup("Mine", "mine")
    moved = group.add(
        "GeometryNodeSetPosition", {"Geometry": group.geometry, "Offset": group.frame()}
    )
    cube.modifiers.new("Mine", "NODES").node_group = group.finish(moved)


def cut_to_another_camera(cube):
    scene = bpy.context.scene
    other = scene.camera.copy()
    scene.collection.objects.link(other)
    for frame in (1, 2, 3):
        scene.timeline_markers.new("Cut", frame=frame).camera = other if frame % 2 else scene.camera


def with_a_strip(scene):
    compat.sequencer_strips(scene).new_scene("Other", bpy.data.scenes.new("Other"), 1, 50)


def with_a_compositor(scene):
    if compat.VERSION < (5, 0):
        scene.use_nodes = True
    else:
        scene.compositing_node_group = bpy.data.node_groups.new("Mine", "CompositorNodeTree")


CHANGES = {
    "keys": keyed,
    "keys on the world": keyed_color,
    "nodes": moved_by_nodes,
    "cameras": cut_to_another_camera,
    "driver": lambda cube: setattr(cube.driver_add("color", 0).driver, "expression", "frame / 9"),
    "modifier": lambda cube: cube.modifiers.new("Wave", "WAVE"),
    "render only": lambda cube: setattr(cube.modifiers.new("Wave", "WAVE"), "show_viewport", False),
    "hidden": lambda cube: (cube.modifiers.new("Wave", "WAVE"), cube.hide_set(True)),
    "particles": lambda cube: cube.modifiers.new("Dust", "PARTICLE_SYSTEM"),
    "sequencer": lambda cube: with_a_strip(bpy.context.scene),
    "compositor": lambda cube: with_a_compositor(bpy.context.scene),
    "stamp": lambda cube: setattr(bpy.context.scene.render, "use_stamp", True),
}


@pytest.mark.parametrize("change", CHANGES)
def test_whatever_of_the_users_moves_in_a_hold_is_rendered(change, cube, renders, tmp_path):
    CHANGES[change](cube)
    if change in ("sequencer", "compositor"):  # these two are too bare to render
        assert not any(rendering.maybe_held(bpy.context.scene, [1, 2, 3]))
    else:
        pictures(tmp_path / "frames", 1, 3)
        assert renders == [1, 2, 3]


def test_what_stands_still_of_the_users_does_not_end_a_hold(cube, renders, tmp_path):
    cube.modifiers.new("Bevel", "BEVEL")
    assert len(pictures(tmp_path / "frames", 1, 4)) == 4 and renders == [1]


def test_final_quality_takes_a_gpu_only_if_one_is_set_up(cube, scene, monkeypatch):
    quality.cycles_preferences().compute_device_type = "NONE"
    with rendering.render_settings(scene, Output(quality="final")):
        assert scene.cycles.device == "CPU"
    monkeypatch.setattr(quality, "_has_gpu", lambda: True)
    with rendering.render_settings(scene, Output(quality="final")):
        assert scene.cycles.device == "GPU"
    assert scene.cycles.device == "CPU"


def test_the_command_keeps_the_choice_of_devices(tmp_path, monkeypatch):
    monkeypatch.setenv("BLENDER_USER_CONFIG", str(tmp_path))
    cycles = quality.cycles_preferences()
    cycles.compute_device_type = kind = cycles.get_device_types(bpy.context)[-1][0]
    device = cycles.devices.add()
    device.id, device.type, device.use = "mine", kind, True
    headless.empty_scene(Output(quality="final"), 24)
    cycles = quality.cycles_preferences()
    assert (
        cycles.compute_device_type == kind
        and cycles.devices[-1].use
        and cycles.devices[-1].id == "mine"
    )


def test_a_scene_that_is_not_the_active_one_plays_too(scene, renders, tmp_path):
    other = bpy.data.scenes.new("Other")
    obj = bake(engine.plan(*engine.example("random", 6), "short"), Style(duration=2), scene=other)
    last = record_of(obj).departures[0] + 4
    frames = pictures(tmp_path / "frames", 1, last, other)
    assert frames[0] == frames[1] != frames[-2] != frames[-1] and renders[-1] == last
    assert bpy.context.scene == scene and 2 not in renders
