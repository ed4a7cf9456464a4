import numpy as np
import pytest

import engine
from tests import support
from tests.support import CASES, brute_clearance, extent, mirrored, random_tree


def drawing_of(kind, count, seed):
    if kind in engine.LAYOUTS:
        return engine.layout(random_tree(count, seed), kind)
    return engine.example(kind, count, seed)[0]


@pytest.mark.parametrize("count", [12, 100, 1000])
@pytest.mark.parametrize("kind", ["tidy", "radial", "spanning", "maze", "spirals"])
@pytest.mark.parametrize("to", ["mirror", "radial"])
def test_the_dance_is_short_in_frame_and_roomy(kind, count, to):
    start = drawing_of(kind, count, seed=count)
    morph = engine.plan(start, mirrored(start if to == "mirror" else engine.layout(start.tree, to)))
    ends = morph.keyframes[[0, -1]]
    assert morph.report.crossing_free and morph.keyframes.dtype == np.float32
    assert kind == "spirals" or morph.steps <= 8 * engine.decompose(start.tree).strahler + 8
    assert extent(morph.keyframes) <= 1.5 * extent(ends)
    assert morph.report.clearance >= min(brute_clearance(morph.edges, end) for end in ends) / 50
    assert all(morph.step_names) and np.diff(morph.keyframes, axis=0).any(axis=(1, 2)).all()


@pytest.mark.parametrize("seed", range(30))
def test_winding_drawings_from_any_root(seed):
    start = support.winding_drawing(30, seed)
    kind = engine.DECOMPOSITIONS[seed % 2]
    morph = engine.plan(start, mirrored(start), root=str(seed), decomposition=kind, verify=False)
    assert not support.colliding_pairs(morph)
    assert morph.tree.root == seed


@pytest.mark.parametrize("case", ["hooks", "whirl"])
def test_interlocked_branches(case):
    start = engine.read(CASES / f"{case}.json")
    morph = engine.plan(start, mirrored(start))
    assert support.sampled_clearance(morph, 3) >= morph.report.clearance > 0


def test_setting_the_poles_keeps_room_in_a_large_radial_drawing():
    morph = engine.plan(*engine.example("random", 5000))
    ends = (engine.verify(engine.Morph(morph.tree, morph.keyframes[[k]])) for k in (0, -1))
    assert morph.report.clearance > min(report.clearance for report in ends) / 20


def test_the_tree_of_life_is_not_tight(shared):
    assert not engine.plan(engine.read(shared / "corpus" / "vis_treeoflife_links.csv")).report.tight


def test_ipctk_finds_no_collision_either():
    ipctk = pytest.importorskip("ipctk")
    morph = engine.plan(*engine.example("spanning", 60))
    frames = morph.keyframes.astype(float)
    mesh = ipctk.CollisionMesh(frames[0], morph.edges)
    assert all(map(ipctk.is_step_collision_free, [mesh] * morph.steps, frames, frames[1:]))
    assert not ipctk.is_step_collision_free(mesh, frames[0], frames[-1])


@pytest.mark.parametrize("count", [2, 3, 500])
@pytest.mark.parametrize("root", [None, "1"])
def test_theorem_3_a_path_takes_two_steps(count, root):
    angles = np.sqrt(np.arange(1, count + 1))
    spiral = engine.Drawing(support.path(count), (angles * [np.cos(angles), np.sin(angles)]).T)
    assert engine.plan(spiral, mirrored(spiral), root=root).steps == 2


def test_one_vertex_and_a_star():
    assert engine.plan(engine.Drawing(support.path(1))).steps == 0
    assert engine.plan(engine.Drawing(support.star(500))).steps <= 8


def test_the_same_input_gives_the_same_output():
    first, second = (engine.plan(*engine.example("maze", 200, 3)) for _ in range(2))
    assert first.keyframes.tobytes() == second.keyframes.tobytes()


def test_geba_goes_from_tidy_to_radial(shared):
    morph = engine.plan(engine.read(shared / "corpus" / "den_GEBA.tree.newick"))
    assert len(morph.tree) == 1439 and morph.report.crossing_free and not morph.report.tight
