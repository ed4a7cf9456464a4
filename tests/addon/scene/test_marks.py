import bpy
import numpy as np
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

from blender_polemorph import engine
from blender_polemorph import scene as scenes
from tests import error_bars


def test_a_new_mark_is_drawn_framed_and_renewed(scene, monkeypatch, tmp_path):
    present = engine.present
    monkeypatch.setattr(
        engine, "present", lambda *a, **k: error_bars.with_error_bar(present(*a, **k))
    )
    morph = error_bars.moving_edge()
    obj = scenes.bake(morph)
    part = bpy.data.objects["Error bar"]
    scenes.restyle(obj, scenes.Style(theme="light"))
    assert [o for o in bpy.data.objects if o.name.startswith("Error bar")] == [part]
    for row, frame in ((0, 1), (-1, scene.frame_end)):
        scenes.write(tmp_path / "f.png", scenes.Output(size=(320, 180), frames=(frame, frame)))
        image = bpy.data.images.load(str(tmp_path / f"f_{frame:04}.png"))
        pixels = np.array(image.pixels).reshape(180, 320, 4)
        scene.frame_set(frame)

        def is_green_at(point, pixels=pixels):
            x, y, _ = world_to_camera_view(scene, scene.camera, Vector(point))
            assert 0 < x < 1 and 0 < y < 1
            red, green, blue, _ = pixels[int(180 * y), int(320 * x)]
            return green > max(red, blue) + 0.3

        error_bars.assert_drawn(is_green_at, morph.keyframes[row, 1])
