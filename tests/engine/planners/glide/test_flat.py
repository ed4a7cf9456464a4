import itertools
import json

import numpy as np
import pytest

import engine
from engine.planners.flat import motion
from tests.support import colliding_pairs, crossings_from_the_front, ease_of, random_tree

# Charts and lists go straight, which test_charts.py tries.
LAYOUTS = [n for n in engine.LAYOUTS if n not in ("canonical", "binary", "chart", "indented")]


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_rerooting_is_exactly_flat(name):
    for seed in range(3):
        tree = random_tree(14, seed)
        morph = engine.plan(engine.layout(tree, name), engine.layout(tree, name, root=13), "glide")
        assert not morph.keyframes[..., 2].any() and not morph.notes and morph.face_on == (0,)
    assert not colliding_pairs(morph)


@pytest.mark.parametrize("order", ["given", "mirrored"])
def test_any_two_layouts_show_no_crossing_and_are_easy_to_follow(order):
    tree, figures = random_tree(30, 4), []
    for first, second in itertools.combinations(LAYOUTS, 2):
        ends = engine.layout(tree, first), engine.layout(tree, second, order=order)
        morph = engine.plan(*ends, "glide")
        assert morph.face_on and crossings_from_the_front(morph) <= 0.5, (first, second)
        figures.append(ease_of(morph)[:2])
    assert (np.median(figures, axis=0) <= (1.8, 1.1)).all()


def test_hops_come_with_their_reason(monkeypatch):
    tree = random_tree(30, 0)
    start = engine.layout(tree, "tidy")
    morph = engine.plan(start, engine.layout(tree, "tidy", order="shuffled"), "glide")
    assert "order of children differs" in morph.notes[0] and not morph.face_on
    assert crossings_from_the_front(morph) > 0.5
    monkeypatch.setattr(motion, "_ROUTES", ())
    morph = engine.plan(start, engine.layout(tree, "tidy", root=29), "glide")
    assert "No way within the plane" in morph.notes[0] and not morph.face_on


@pytest.mark.parametrize("suffix", [".npz", ".json"])
def test_a_file_remembers_which_legs_are_face_on(tmp_path, suffix):
    tree = random_tree(20, 0)
    ends = [engine.layout(tree, name, order="shuffled") for name in ("tidy", "radial")]
    morph = engine.plan(engine.layout(tree), ends, "glide")
    morph.save(tmp_path / f"m{suffix}")
    assert engine.load(tmp_path / f"m{suffix}").face_on == morph.face_on == morph.stops[1:2]


@pytest.mark.parametrize("value", [[1], "x", 3, [None]])
def test_a_wrong_list_of_such_legs_is_refused(tmp_path, value):
    tree, file = random_tree(20, 0), tmp_path / "m.json"
    engine.plan(engine.layout(tree), engine.layout(tree, "radial"), "glide").save(file)
    file.write_text(json.dumps({**json.loads(file.read_text()), "face_on": value}))
    with pytest.raises(engine.FormatError, match="face_on"):
        engine.load(file)
