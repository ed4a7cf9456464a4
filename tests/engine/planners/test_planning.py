import sys

import numpy as np
import pytest

import engine
from engine.planners import methods
from engine.planners.steps import Step
from engine.preparation import pairs
from tests.support import ROOT, extent, path, run


def test_vertices_are_matched_by_id_and_kept_in_the_order_of_the_start():
    start = engine.Drawing(engine.Tree("abc", [(0, 1), (1, 2)]), [(0, 0), (1, 0), (1, 1)])
    end = engine.Drawing(engine.Tree("cab", [(2, 0), (1, 2)]), [(7, 7), (5, 5), (5, 7)])
    morph = engine.plan(start, end, fit=False)
    assert morph.ids == ("a", "b", "c")
    assert morph.keyframes[0].tolist() == start.positions.tolist()
    assert morph.keyframes[-1, :, :2].tolist() == [[5, 5], [5, 7], [7, 7]]


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_drawings_in_any_unit_are_fitted_without_mirroring(unit):
    start = engine.Drawing(path(3), np.array([(2, 2), (4, 2), (4, 3)]) * unit)
    first = engine.plan(start).keyframes[0]
    assert first.tolist() == [[-5, -2.5, 0], [5, -2.5, 0], [5, 2.5, 0]] and extent(first) == 10


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (engine.Tree("abd", [(0, 1), (1, 2)]), r"start has 1 vertex \('c'\).*end has 1 vertex"),
        (engine.Tree("abc", [(0, 1), (0, 2)]), r"start has 1 edge \('b'-'c'\).*\('a'-'c'\)"),
    ],
)
def test_different_trees_are_told_what_differs(other, words):
    with pytest.raises(engine.MismatchError, match=words):
        engine.plan(engine.Drawing(engine.Tree("abc", [(0, 1), (1, 2)])), engine.Drawing(other))


@pytest.mark.parametrize("verify", [True, False])
def test_a_drawing_that_crosses_itself_is_refused(verify):
    crossed = engine.Drawing(path(4), [(-1, 0), (1, 0), (0, 1), (0, -1)])
    words = "end drawing has 1 crossing: edge '0'-'1' crosses edge '2'-'3'"
    with pytest.raises(engine.DrawingError, match=words) as caught:
        engine.plan(engine.Drawing(path(4)), crossed, verify=verify)
    assert caught.value.edges == (0, 2)


def test_a_morph_that_fails_is_never_handed_out(monkeypatch):
    monkeypatch.setattr(methods, "dance", lambda tree, paths, ends, *_: [Step("Tween", ends[1])])
    with pytest.raises(engine.CertificationError, match="float32"):
        engine.plan(*engine.example())
    assert engine.plan(*engine.example(), verify=False).report is None


def test_the_engine_imports_only_numpy_and_the_standard_library():
    code = """
import sys
before = set(sys.modules)
from blender_polemorph import engine
engine.plan(*engine.example())
new = {name.partition(".")[0] for name in set(sys.modules) - before}
print(*sorted(name for name in new - sys.stdlib_module_names if "cython" not in name))
"""
    assert run(sys.executable, "-c", code, cwd=ROOT).stdout.split() == [
        "blender_polemorph",
        "engine",
        "numpy",
    ]


def test_past_float32_the_refusal_comes_before_any_planning(monkeypatch):
    monkeypatch.setattr(pairs, "MOST_CROWDED_VERTICES", 50)
    monkeypatch.setattr(pairs, "CROWDED", 0.1)
    tasks = []
    with pytest.raises(engine.CertificationError, match="60 vertices.*float32.*--no-verify"):
        engine.plan(*engine.example(), progress=lambda task, _: tasks.append(task))
    assert set(tasks) == {"Checking the drawings"}
    assert engine.plan(*engine.example(), verify=False).steps


def far_out(height):
    return [
        engine.Drawing(d.tree, d.positions + np.array([0, 0, height]))
        for d in engine.example("random", 300)
    ]


def test_the_same_gaps_are_tight_far_from_the_origin():
    assert not engine.plan(*far_out(0), fit=False).report.tight
    start, end = far_out(100_000)
    assert engine.plan(start, end, fit=False).report.tight
    assert engine.plan(start, [end, start], fit=False).report.tight


def test_too_far_from_the_origin_the_refusal_names_fitting():
    with pytest.raises(engine.CertificationError, match="fit it to the stage"):
        engine.plan(*far_out(1_000_000), fit=False)
