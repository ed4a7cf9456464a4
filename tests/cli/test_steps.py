"""Steps on the command line, and that a talk plays alike in Blender and in the page."""

import json

import numpy as np
import pytest

import engine
from tests.browser import browse, chromium  # noqa: F401
from tests.engine.talks.sequences import random_talk
from tests.support import ROOT, polemorph

PRIMATES = ROOT / "docs/examples/primates.nwk"


def test_a_file_of_steps_comes_before_the_others(write, tmp_path):
    file = write("talk.txt", "reroot Tarsier\n")
    words = "--then", "circular", "--steps", file, "--from", "cladogram", "--json"
    result = polemorph("plan", PRIMATES, *words, "-o", tmp_path / "m.npz")
    facts = json.loads(result.stdout)
    assert facts["talk"] == ["reroot Tarsier", "circular"] and facts["crossing_free"]
    assert 0 not in engine.load(tmp_path / "m.npz").scales  # a cladogram has none


def test_convert_writes_the_tree_after_the_last_step(tmp_path):
    steps = "--then", "drop Tarsier..Human", "--then", "rotate Lemur,Aye-aye", "--then", "zoom"
    result = polemorph("convert", PRIMATES, *steps, "-o", tmp_path / "t.nwk")
    assert (tmp_path / "t.nwk").read_text() == "(Aye-aye:38,Lemur:38);\n"
    assert "change only the view" in result.stderr


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--to", "tidy"], "--then circular"),
        ([PRIMATES], "tree NAME"),
        (["--then", "zom"], "Step 2"),
    ],
)
def test_what_does_not_go_with_steps_is_refused(tmp_path, more, words):
    result = polemorph("render", PRIMATES, "--then", "zoom", *more, "-o", tmp_path / "t.html")
    assert result.returncode == 2 and words in result.stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", range(3))
def test_a_random_talk_plays_alike_in_blender_and_the_page(browse, tmp_path, seed):  # noqa: F811
    pytest.importorskip("bpy")
    from blender_polemorph import engine
    from blender_polemorph.scene import Output, bake, verify_object
    from blender_polemorph.scene.output.headless import empty_scene
    from tests.addon.viewing import in_picture

    _, steps, file = random_talk(seed, tmp_path)
    engine.plan_steps(engine.read(file, tree=0), steps, file=file).save(tmp_path / "m.npz")
    morph = engine.load(tmp_path / "m.npz")
    empty_scene(Output(), 24)
    obj, picture = bake(morph), engine.present(morph)
    assert verify_object(obj).crossing_free
    engine.write_picture(picture, tmp_path / "m.html")
    tab = browse(tmp_path / "m.html")
    for frame in picture.frames[:: len(picture.frames) // 14].tolist():
        tab.show(frame)
        ours, is_there = tab.points() / (960, 540), picture.vertex_growth.at(frame) > 0
        theirs = 0.5 + in_picture(obj, frame)[: len(ours)] * (0.5, -0.5)
        assert np.abs(ours - theirs)[is_there].max() < 0.01, frame
