import json
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import engine
from engine.model.canonical import canonical_positions
from engine.planners.paper.canonize import GO_LEFT, LIFT, ROTATE, SET_THE_POLE, WIDEN, StepKey
from engine.planners.paper.theorem import Construction
from tests import support
from tests.support import CASES, mirrored, winding_drawing


def canonized(drawing, c=1.5, kind="heavy"):
    """The top call, and the drawing after each step, in the paper's coordinates."""
    paths = engine.decompose(drawing.tree, kind=kind)
    construction = Construction(paths, drawing.positions, drawing.positions, c)
    half = construction.halves()[0]
    return paths, construction, dict(zip(half.keys, (step.positions for step in half.steps)))


def all_calls(top):
    calls = [top]
    for call in calls:
        calls.extend(call.recursive_calls())
    return calls


@pytest.mark.parametrize("seed", range(23))
def test_small_pairs_survive_float32_and_stay_in_view(seed):
    start = winding_drawing(3 + seed, seed)
    end = mirrored(start) if seed % 3 else None
    morph = engine.plan(start, end, "paper", decomposition=engine.DECOMPOSITIONS[seed % 2])
    assert morph.keyframes.dtype == np.float32 and not support.colliding_pairs(morph)
    assert support.extent(morph.keyframes) < 15
    assert np.diff(morph.keyframes, axis=0).any(axis=(1, 2)).all()
    assert (morph.keyframes[[0, -1]] == engine.plan(start, end).keyframes[[0, -1]]).all()


def test_the_hooks_survive_float32():
    hooks = engine.read(CASES / "hooks.json")
    assert engine.plan(hooks, mirrored(hooks), "paper").report.crossing_free


@pytest.mark.parametrize("kind", engine.DECOMPOSITIONS)
@pytest.mark.parametrize("case", ["whirl", 40, 70, 100])
def test_theorem_4_holds_in_exact_arithmetic(case, kind):
    start = engine.read(CASES / "whirl.json") if case == "whirl" else winding_drawing(case, case)
    morph = engine.plan(start, mirrored(start), "paper", decomposition=kind, exact=True)
    assert morph.report.crossing_free and isinstance(morph.at(1.5)[3, 0], Fraction)
    assert (morph.keyframes[0] == engine.plan(start).keyframes[0].astype(float)).all()


def test_step_2_as_printed_crosses_on_the_hooks():
    hooks = engine.read(CASES / "hooks.json")
    for edges in (hooks.tree.edges, hooks.tree.edges[::-1]):  # either hook may come first
        tree = engine.Tree(hooks.tree.ids, edges, root=0)
        _, _, after = canonized(engine.Drawing(tree, hooks.positions))
        gamma_1, widened, gamma_2 = (
            after[StepKey(0, step)] for step in (SET_THE_POLE, WIDEN, LIFT)
        )
        crossing = engine.verify(engine.ExactMorph(tree, [gamma_1, gamma_2])).crossing
        assert 0 < crossing.time < 1 and 0 in tree.edges[list(crossing.edges)]
        assert engine.verify(engine.ExactMorph(tree, [gamma_1, widened, gamma_2])).crossing_free


@pytest.mark.parametrize("kind", engine.DECOMPOSITIONS)
def test_canonize_ends_in_the_canonical_drawing_of_remark_1(kind):
    paths, _, after = canonized(winding_drawing(40, 1), kind=kind)
    assert (after[StepKey(0, GO_LEFT)] == canonical_positions(paths)).all()


@pytest.mark.parametrize("c", [1.05, 1.5, 4])
def test_lemma_2_each_light_child_stays_in_its_annulus(c):
    _, construction, after = canonized(winding_drawing(40, 2), c)
    for call in all_calls(construction.calls[0]):
        turns = [at for key, at in after.items() if key[:2] == (call.level, ROTATE)]
        assert len(turns) <= (3 if c >= 1.5 else 7)
        for u in call.space.light:
            inner, outer = u.annulus
            assert outer >= Fraction(str(c)) * inner and u.outer.slope <= 1
            stops = [np.array([*u.position, u.plane])]
            stops += [at[u.vertex] - np.array(call.origin) for at in turns]
            assert stops[-1].tolist() == [inner, 0, u.plane]
            for p, q in pairwise(stops):
                p, move = p[:2], (q - p)[:2]
                nearest = p + move * min(max(-(p @ move) / ((move @ move) or 1), 0), 1)
                assert inner**2 <= nearest @ nearest and p @ p <= outer**2


def test_every_cylinder_encloses_its_whole_morph():
    paths, construction, after = canonized(winding_drawing(50, 3))
    for call in all_calls(construction.calls[0]):
        root = next(iter(call.space.pole))
        inside = (paths.rank >= paths.rank[root]) & (
            paths.rank < paths.rank[root] + paths.size[root]
        )
        begin, end = StepKey(call.level - 1, LIFT).order, StepKey(call.level, GO_LEFT).order
        during = [at for key, at in after.items() if begin <= key.order <= end]
        assert during
        for x, y, z in (np.array(during)[:, inside] - np.array(call.origin)).reshape(-1, 3):
            assert x * x + y * y <= call.space.radius**2 and 0 <= z <= call.space.height


def test_at_most_sixteen_steps_a_level_at_a_thousand_vertices():
    start, end = engine.example("random", 1000)
    morph = engine.plan(start, end, "paper", exact=True, verify=False)
    levels = engine.decompose(start.tree).level.max() + 1
    assert 10 * (levels - 1) <= morph.steps <= 16 * levels
    assert {name.split("level ")[1][0] for name in morph.step_names} >= set("0123")


def test_caterpillars_take_a_constant_number_of_steps():
    drawings = [engine.layout(support.caterpillar(count), "radial") for count in (21, 81, 321)]
    assert {engine.plan(d, mirrored(d), "paper", exact=True).steps for d in drawings} == {16}


def test_what_float32_cannot_hold_is_refused():
    for count in (150, 1000):
        with pytest.raises(engine.CertificationError, match=r"about \d+ bits.*'dance' will work"):
            engine.plan(*engine.example("random", count), "paper")


def test_the_exact_export_round_trips_and_is_judged_exactly(tmp_path):
    morph = engine.plan(*engine.example("random", 60), "paper", exact=True)
    morph.save(tmp_path / "m.json")
    loaded = engine.load(tmp_path / "m.json")
    assert isinstance(loaded, engine.ExactMorph) and (loaded.keyframes == morph.keyframes).all()
    fields = json.loads((tmp_path / "m.json").read_text())
    fields["keyframes"][5][7] = fields["keyframes"][5][20]
    (tmp_path / "m.json").write_text(json.dumps(fields))
    assert engine.verify(engine.load(tmp_path / "m.json")).crossing.step == 4


@pytest.mark.parametrize(("gap", "free"), [(0, False), (Fraction(1, 10**5000), True)])
def test_the_exact_verifier_sees_any_gap_at_any_distance(gap, free, tmp_path):
    far = 2**400
    frames = [[(far - 1, 0, 0), (far + 1, 0, 0), (far, 1, z), (far, -1, z)] for z in (1, gap)]
    engine.ExactMorph(support.path(4), frames).save(tmp_path / "m.json")
    assert engine.verify(engine.load(tmp_path / "m.json")).crossing_free == free


@pytest.mark.parametrize("suffix", [".npz", ".json"])
def test_guides_are_saved_and_hold_their_subtrees(tmp_path, suffix):
    engine.plan(*engine.example("lesson"), "paper").save(tmp_path / f"m{suffix}")
    morph = engine.load(tmp_path / f"m{suffix}")
    assert len({guide.kind for guide in morph.guides}) == 6
    for kind, vertex, first, rims in morph.guides:
        for keyframe, (inner, outer) in zip(
            morph.keyframes[first:], rims if kind == "annulus" else ()
        ):
            assert "rotate" in morph.step_names[first]
            assert inner[3] - 1e-5 <= np.linalg.norm(keyframe[vertex] - inner[:3]) <= outer[3]


@pytest.mark.parametrize("options", [{"method": "paper", "c": 1}, {"c": 2}, {"exact": True}])
def test_misplaced_options_are_refused(options):
    with pytest.raises(engine.InputError):
        engine.plan(*engine.example("lesson"), **options)
