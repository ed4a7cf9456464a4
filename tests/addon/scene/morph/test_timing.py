import numpy as np
import pytest

from blender_polemorph import compat, engine
from blender_polemorph.scene import Style, bake, verify_object
from tests.addon.inspection import assert_plays, markers, played


@pytest.fixture(scope="module")
def glide():
    return engine.plan(*engine.example("random", 40), "glide")


@pytest.mark.parametrize(
    "style", [Style(), Style(ease=False), Style(duration=0.1), Style(guides=True)]
)
def test_a_glide_plays_the_proved_steps_under_one_marker(glide, scene, style):
    obj = bake(glide, style)
    assert_plays(played(obj), glide.keyframes)
    assert [name for _, name in markers(scene)] == ["Glide"] and verify_object(obj).crossing_free
    assert [name for _, name in markers(scene)] == ["Glide"]


def test_it_plays_at_the_times_of_its_picture(glide):
    wanted = [glide.at(time) for time in engine.present(glide).times]
    assert np.abs(played(bake(glide)) - wanted).max() < 1e-3


def test_each_leg_of_a_sequence_is_one_motion(scene):
    start, end = engine.example("random", 15)
    morph = engine.plan(start, [end, start], "glide")
    assert_plays(played(bake(morph)), morph.keyframes)
    assert [name for _, name in markers(scene)] == ["1: Glide", "2: Glide"]


@pytest.mark.parametrize("edit", ["stretch", "weight", "skip"])
def test_its_curves_may_be_stretched_but_not_bent(glide, edit):
    obj = bake(glide)
    curves = compat.fcurves(obj.data.shape_keys)
    if edit == "stretch":
        for point in (point for curve in curves for point in curve.keyframe_points):
            point.co.x *= 1.7
        assert verify_object(obj).crossing_free
        return
    points = curves[3].keyframe_points
    if edit == "weight":
        points[1].co.y += 0.01
    else:  # the corner at a keyframe is cut
        points.remove(next(point for point in points if point.co.y == 1))
    with pytest.raises(engine.InputError, match="no longer play"):
        verify_object(obj)
