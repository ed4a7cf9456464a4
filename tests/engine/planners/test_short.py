import numpy as np
import pytest

import engine
from tests.support import colliding_pairs, mirrored


@pytest.mark.parametrize(("count", "median", "seeds"), [(100, 4, 3), (1000, 4, 1)])
def test_few_steps_with_a_tenth_of_the_room(count, median, seeds):
    steps = []
    for name in ("random", "spanning", "maze"):
        for seed in range(seeds):
            pair = engine.example(name, count, seed)
            morph = engine.plan(*pair, "short")
            assert morph.report.clearance >= 0.1 * engine.plan(*pair).report.clearance
            steps.append(morph.steps)
    assert np.median(steps) <= median


def test_a_clean_straight_step_is_the_answer():
    start, _ = engine.example()
    stretched = engine.Drawing(start.tree, start.positions * (1, 2, 1))
    assert engine.plan(start, stretched, "short").step_names == ("Move straight",)


def test_a_mirror_image_is_turned_over():
    maze, _ = engine.example("maze", 64)
    morph = engine.plan(maze, mirrored(maze), "short")
    assert morph.steps == 2 and not colliding_pairs(morph)


def test_steps_can_be_traded_for_room():
    pair = engine.example("maze", 200)
    cramped, roomy = (engine.plan(*pair, "short", room=room) for room in (0.01, 0.8))
    assert roomy.report.clearance >= 0.8 * engine.plan(*pair).report.clearance
    assert cramped.steps < roomy.steps
    with pytest.raises(engine.InputError, match="from 0 to 1"):
        engine.plan(*pair, "short", room=2)
