"""A bad argument to any public function gives one of our errors, and no other exception."""

import inspect
import shutil
from functools import cache

import numpy as np
import pytest

import engine
from tests.support import ROOT

BAD = ["wrong", b"wrong", "", None, -1, 2.5, np.nan, np.inf, 10**12, True, object()]
BAD += [[], ["a", 2], [[1], [2, 3]], {"a": 1}, np.ones((2, 2)), print]
PLAIN_DATA = {"Camera", "Crossing", "Growth", "Labels", "Mark", "Picture", "Playback", "Radii"}
PLAIN_DATA |= {"Report", "StepName", "Timing"}  # records, which do nothing as they are made


@cache
def calls():
    """For each function, arguments that it accepts."""
    tree = engine.Tree("abc", [(0, 1), (0, 2)], root=0, labels="ABC")
    drawing = engine.layout(tree)
    morph = engine.plan(drawing, "radial", "glide")
    picture = engine.present(morph, fps=2)
    playback = engine.Playback(morph.keyframes, picture.frames, picture.times, holds=picture.holds)
    pairs, keyframes = np.array([[0, 1], [2, 3]]), morph.keyframes[[0, -1]]
    arguments = {
        "Canvas": (),
        "ChangingMorph": ("abc", tree.edges, [(0, 1), (0, 1)], keyframes),
        "Drawing": (tree, drawing.positions),
        "ExactMorph": (tree, keyframes.tolist()),
        "LayoutRequest": (drawing,),
        "Morph": (tree, keyframes),
        "MorphMesh": (morph,),
        "Scratch": (),
        "Style": (),
        "Tree": ("abc", tree.edges),
        "aim_camera": ([playback], engine.Style(), 2, 1.5),
        "apply_steps": (drawing, ["ladderize"]),
        "check_drawing": (drawing,),
        "choose": ([engine.LayoutRequest(drawing, "radial")],),
        "cut_gaps": (pairs, np.array([[-5, 5], [-5j, 5j]]), pairs + 1, np.ones(2)),
        "decompose": (tree,),
        "edges_collide": (np.ones((1, 4, 3)),) * 2,
        "example": ("random", 5),
        "example_sequence": ("search", 3),
        "fade_labels": (picture.labels, playback, picture.camera, 2),
        "fewest_steps": (drawing, drawing),
        "from_object": ([-1, 0, 0],),
        "is_morph_file": ("primates.nwk",),
        "join_data": (drawing,),
        "layout": (tree,),
        "linking_number": (drawing,),
        "load": (ROOT / "tests/cases/format-2.json",),
        "mark_crossings": (morph, [0.5]),
        "plan": (drawing, "radial", "glide"),
        "plan_steps": (drawing, ["say Hi"]),
        "present": (morph,),
        "read": ("primates.nwk",),
        "read_data": ("primates.csv",),
        "read_steps": ("talk.txt",),
        "read_trees": ("hypotheses.nex",),
        "replacing": ("new.txt",),
        "room_around": (morph, 1),
        "verify": (morph,),
        "write_picture": (picture, "new.sheet.svg"),
    }
    found = {name: (getattr(engine, name), given) for name, given in arguments.items()}
    return found | {
        "at": (morph.at, (0,)),
        "drawing_at": (morph.drawing_at, (0,)),
        "index": (tree.index, ("a",)),
        "save a drawing": (drawing.save, ("new.svg",)),
        "save a morph": (morph.save, ("new.npz",)),
    }


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def foreign_errors(function, good, names):
    for name in names:
        for value in BAD:
            try:
                result = function(**{**good, name: value})
                if function is engine.replacing:
                    with result as scratch:
                        scratch.touch()
            except engine.PoleMorphError:
                pass
            except Exception as error:
                yield f"{name}={value!r}: {error!r}"


def test_every_function_is_tried():
    public = {name: getattr(engine, name) for name in engine.__all__}
    functions = {n for n, value in public.items() if callable(value) and not n.endswith("Error")}
    assert functions - PLAIN_DATA <= calls().keys()


@pytest.mark.parametrize("name", calls())
def test_a_bad_argument_gives_our_own_error(name):
    function, given = calls()[name]
    function(*given)
    signature = inspect.signature(function)
    names = [
        n
        for n, p in signature.parameters.items()
        if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    ]
    assert list(foreign_errors(function, signature.bind(*given).arguments, names)) == []


def test_a_bad_option_of_a_picture_gives_our_own_error():
    names = [*inspect.signature(engine.Style).parameters, "size", "fps", "title", "loop", "shade"]
    save, _ = calls()["save a drawing"]
    assert list(foreign_errors(save, {"path": "new.svg"}, names)) == []


@pytest.mark.parametrize(
    ("name", "option", "value", "words"),
    [
        ("Style", "duration", -1, "duration must be a number from 0.01 to 3600, not -1"),
        ("Style", "duration", "5", "not '5'"),
        ("Style", "radius", np.nan, "radius must be a number"),
        ("Style", "labels", 2.5, "labels must be a whole number"),
        ("Style", "ease", "no", "ease must be True or False"),
        ("Style", "strips", [1], "strips must be a text"),
        ("plan", "start", "tree.nwk", "start must be a Drawing or a Tree, not 'tree.nwk'"),
        ("plan", "end", "round", "no layout 'round'"),
        ("plan", "fit", "no", "True or False"),
        ("present", "style", {"theme": "light"}, "style must be a Style, not this dict"),
        ("load", "path", 0, "path must be a text or a path"),
        ("save a morph", "theme", "light", "Only a .html or .svg takes theme"),
        ("save a drawing", "colour_by", "depth", "Did you mean 'color_by'"),
        ("save a drawing", "size", (8, 8), "from 16 to 16,384"),
        ("save a drawing", "fps", 500, "from 1 to 240"),
    ],
)
def test_the_error_names_the_argument_and_what_it_takes(name, option, value, words):
    function, given = calls()[name]
    good = inspect.signature(function).bind(*given).arguments
    with pytest.raises(engine.InputError, match=words):
        function(**{**good, option: value})
