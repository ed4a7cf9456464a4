"""Changing the look at once gives the picture that baking with it gives."""

import random
import shutil
import warnings

import bpy
import numpy as np
import pytest

from blender_polemorph.compat import fcurves
from blender_polemorph.scene.morph.record import baked_objects
from blender_polemorph.scene.styling import style_of
from tests.addon.viewing import add_user_camera, in_picture, picture

MONO = bpy.utils.system_resource("DATAFILES", path="fonts") + "/DejaVuSansMono.woff2"
NEWICK = "((Ant:1,Bee:2):1,(Cat:1,Dog:2,Eel:1):2);"
CHOICES = {
    "theme": ("dark", "light"),
    "color_by": ("path", "depth"),
    "highlight": ("", "Ant,Bee"),
    "italic": (False, True),
    "radius": (0, 0.12),
    "labels": ("auto", "none"),
    "stage": (True, False),
    "ground": (True, False),
    "camera": ("follow", "still", "orbit"),
    "guides": (False, True),
    "compare": (False, True),
}
ACTIONS = ("user camera", "second morph", "frame range", "missing font", "deleted part")


def open_tree(scene, file):
    scene.polemorph.duration = 2
    scene.render.resolution_x, scene.render.resolution_y = 240, 150
    layouts = {"from_layout": "phylogram", "to_layout": "circular"}
    bpy.ops.polemorph.open_tree(filepath=str(file), method="glide", **layouts)
    return scene.polemorph.target


def delete_the_labels(scene):
    for obj in [obj for obj in scene.objects if obj.name.startswith("Labels")]:
        bpy.data.objects.remove(obj)


def pictures_after(events, file, is_live):
    """Without `is_live`, the settings are only noted, and one bake applies them at the end."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    settings, first = scene.polemorph, open_tree(scene, file)
    end, font = scene.frame_end, file.with_name("font.woff2")
    for name, value in events:
        if name in CHOICES and is_live:
            setattr(settings, name, value)
        elif name in CHOICES:
            settings.set_quietly(**{name: value})
        elif name == "user camera":
            add_user_camera(scene)
        elif name == "second morph":
            bpy.ops.polemorph.bake(as_new=True)
            settings.target = first
        elif name == "frame range" and is_live:
            scene.frame_start, scene.frame_end = 5, 12
        elif name == "missing font" and is_live:
            settings.font = str(shutil.copy(MONO, font))
            font.unlink()
        elif name == "deleted part":
            delete_the_labels(scene)
    if is_live and settings.font:
        settings.font = ""
    scene.frame_start, scene.frame_end = 1, end
    if not is_live:
        bpy.ops.polemorph.bake()
        if ("deleted part", None) in events:  # a bake brings them back
            delete_the_labels(scene)
    assert not settings.look_problem and style_of(first) == settings.style()
    return np.array([picture(file.parent, frame) for frame in (1, end // 2, end)])


@pytest.mark.parametrize("seed", range(10))
def test_any_sequence_of_settings_and_actions(settings, write, seed):
    generator = random.Random(seed)
    events = [(name, CHOICES[name][-1]) for name in generator.sample(sorted(CHOICES), 4)]
    events += [(name, generator.choice(CHOICES[name])) for name, _ in events[:2]]
    for action in sorted({ACTIONS[seed % 5], generator.choice(ACTIONS[2:])} - {"second morph"}):
        events.insert(generator.randrange(3) * (action != "user camera"), (action, None))
    if ("deleted part", None) in events:  # switching them off and on would bring them back
        events = [event for event in events if event[0] != "labels"]
    # Its own look and its place are those of the moment at which it is baked.
    events[:0] = [("second morph", None)] * (seed % 5 == 1)
    # With the stage off, the camera stays where it was last put.
    events.sort(key=lambda event: event != ("stage", False) and event[0] != "second morph")
    events.append(("theme", generator.choice(CHOICES["theme"])))
    live, baked = (
        pictures_after(events, write("t.nwk", NEWICK), is_live) for is_live in (True, False)
    )
    assert np.ptp(live) > 0.5 and (np.abs(live - baked) > 0.1).mean() < 2e-4, events


def test_a_setting_that_a_missing_font_held_up_shows_once_that_is_cleared(
    settings, baked, tmp_path
):
    settings.font = str(shutil.copy(MONO, tmp_path / "font.woff2"))
    (tmp_path / "font.woff2").unlink()
    settings.theme = "light"
    assert "Cannot read the font" in settings.look_problem
    settings.font = ""
    assert not settings.look_problem and style_of(baked).theme == "light"


def test_the_frame_range_does_not_matter_to_the_camera(settings, scene, write):
    obj, end = open_tree(scene, write("t.nwk", NEWICK)), scene.frame_end
    scene.frame_end, settings.italic = 10, True
    scene.frame_end = end
    assert 0.5 < np.abs(in_picture(obj, end)).max() <= 1
    assert max(curve.range()[1] for curve in fcurves(scene.camera.parent)) == end


def test_scale_bars_outlast_a_bake_and_deleted_parts_stay_away_until_one(settings, scene):
    def present():
        return sorted(o.name.split()[-1][:3] for o in scene.objects if o.name.startswith(names))

    names = ("Scale Bar", "PoleMorph Ground", "PoleMorph Key")
    bpy.ops.polemorph.add_example(example="primates")
    before = present()
    bpy.ops.polemorph.bake()
    assert present() == before and "Bar" in before
    for obj in [obj for obj in scene.objects if obj.name.startswith(names)]:
        bpy.data.objects.remove(obj)
    settings.theme = "light"
    settings.italic = True
    assert not present()
    bpy.ops.polemorph.bake()
    assert present() == before


def test_an_edited_drawing_is_no_longer_to_scale(settings, scene):
    bpy.ops.polemorph.add_example(example="primates")
    for source in settings.sources():
        source.object.data.vertices[0].co.x -= 0.01
    bpy.ops.polemorph.bake()
    assert not [obj for obj in scene.objects if obj.name.startswith("Scale Bar")]


def test_another_shape_of_picture_is_told_and_one_click_refits(settings, baked, scene, drawn):
    assert "Refit" not in drawn()
    scene.render.resolution_x, scene.render.resolution_y = 2520, 1080
    assert "may be cropped" in drawn() and np.abs(in_picture(baked, scene.frame_end)).max() > 1
    bpy.ops.polemorph.refit()
    assert "Refit" not in drawn() and np.abs(in_picture(baked, scene.frame_end)).max() <= 1


def test_another_file_drops_only_the_settings_that_it_lacks(settings, scene, write):
    bpy.ops.polemorph.open_tree(
        filepath=str(write("a.csv", "id,parent,size\na,,1\nb,a,2\nc,a,3\n"))
    )
    settings.color_by, settings.column, settings.highlight = "column", "size", "b"
    bpy.ops.polemorph.open_tree(filepath=str(write("b.nwk", "((a,b),c);")))
    assert (settings.color_by, settings.highlight) == ("path", "b")
    bpy.ops.polemorph.open_tree(filepath=str(write("c.nwk", NEWICK)))
    (obj,) = baked_objects(scene)
    assert settings.highlight == style_of(obj).highlight == "" and len(obj.data.vertices) == 8


def test_a_path_may_be_relative_to_the_blend_file(settings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        settings.start.path = settings.font = "//tree.nwk"
    assert not caught
