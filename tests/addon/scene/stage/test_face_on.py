import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake, restyle
from tests.addon.viewing import in_picture


def planned(method, **end):
    tree = engine.example("random", 16)[0].tree
    start = engine.layout(tree, "phylogram")
    return engine.plan(start, engine.layout(tree, "phylogram", **end), method)


def greatest_tilt(scene, obj):
    tilts = []
    for frame in range(scene.frame_start, scene.frame_end + 1, 4):
        assert np.abs(in_picture(obj, frame)).max() <= 1
        tilts.append(np.linalg.norm(np.array(scene.camera.matrix_world)[:2, 2]))
    return max(tilts)


@pytest.mark.parametrize("camera", ["follow", "still"])
@pytest.mark.parametrize(
    ("method", "end"),
    [("glide", {"root": 9}), ("glide", {"order": "mirrored"}), ("mobile", {"order": "shuffled"})],
)
def test_the_camera_stays_face_on_with_the_tree_in_frame(scene, method, end, camera):
    obj = bake(planned(method, **end), Style(camera=camera, labels=0, duration=4))
    assert greatest_tilt(scene, obj) < 1e-3
    restyle(obj, Style(camera=camera, labels=0, theme="light"))
    assert greatest_tilt(scene, obj) < 1e-3


def test_it_tilts_for_hops(scene):
    obj = bake(planned("glide", order="shuffled"), Style(labels=0, duration=4))
    assert greatest_tilt(scene, obj) > 0.1
