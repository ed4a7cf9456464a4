import numpy as np
import pytest

import engine
from tests.engine.picture.viewing import on_screen, points_on


@pytest.mark.parametrize("camera", engine.CAMERAS)
@pytest.mark.parametrize(("example", "aspect"), [("random", 16 / 9), ("neuron", 0.6), ("maze", 1)])
def test_the_tree_is_always_in_view(example, aspect, camera):
    morph = engine.plan(*engine.example(example, 36))
    picture = engine.present(morph, engine.Style(camera=camera), aspect=aspect)
    reaches = [np.abs(on_screen(picture, f, points_on(picture, f))).max() for f in picture.frames]
    assert 0.8 < max(reaches) < 1
    assert np.allclose(picture.camera.matrices, picture.camera.matrices[0]) == (camera == "still")


def test_it_tilts_gently_for_a_dance_and_not_at_all_for_a_flat_glide():
    start, end = engine.example_sequence("primates")
    dance, glide = (engine.present(engine.plan(start, end, m)) for m in ("dance", "glide"))
    tilts = np.degrees(dance.camera.angles[:, 0])
    assert tilts[0] == tilts[-1] == 0 and tilts.max() > 30 and np.abs(np.diff(tilts)).max() < 2.5
    assert not glide.camera.angles.any()


def test_the_tween_is_in_view_and_captions_have_their_bands_to_themselves():
    morph = engine.plan(*engine.example("random", 30))
    picture = engine.present(morph, engine.Style(compare=True, guides=True))
    top, foot = picture.bands
    assert all(caption.y > 1 - top or caption.y < foot for caption in picture.captions)
    for frame in picture.frames[::7]:
        (time,) = picture.tween.timing.times([frame], ease=True)
        tween = picture.tween.morph.at(time) + np.array([picture.tween.shift, 0, 0])
        x, y = (on_screen(picture, frame, np.vstack([tween, points_on(picture, frame)])).T + 1) / 2
        assert 0 < x.min() < x.max() < 1 and foot < y.min() < y.max() < 1 - top
