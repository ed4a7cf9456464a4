import numpy as np
import pytest

import engine
from tests.support import brute_clearance, extent, path, tree_of

CASES = {
    "zero-length edge": (path(4), [(0, 0), (1, 0), (1, 0), (1, 1)]),
    "a run of them": (path(7), [(0, 0), *[(1, 0)] * 5, (1, 1)]),
    "leaves on their parent": (tree_of([0, 1, 1, 1]), [(0, 0), *[(1, 0)] * 4]),
    "a tip on an edge": (path(4), [(-1, 0), (1, 0), (0, 1), (0, 0)]),
    "a bend on an edge": (path(5), [(-1, 0), (1, 0), (0.5, 1), (0, 0), (-0.5, 1)]),
    "a fold": (path(3), [(0, 0), (2, 0), (1, 0)]),
    "1e-10 apart": (path(4), [(0, 1), (1, 1), (1, 1 + 1e-10), (0, 1 + 1e-10)]),
    "1e-6 apart": (path(4), [(-1, 0), (1, 0), (0, 1), (0, 1e-6)]),
    "in 3D": (path(6), [(0, 0, 0), (1, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0), (0, 0, 0)]),
}


@pytest.mark.parametrize("case", CASES)
def test_what_touches_is_nudged_a_little_and_reported(case):
    drawing = engine.Drawing(*CASES[case])
    morph = engine.plan(drawing, fit=False)
    first, size = morph.keyframes[0], extent(drawing.positions)
    assert np.linalg.norm(first - drawing.positions, axis=1).max() <= 1e-4 * size
    assert brute_clearance(morph.edges, first) > 1e-5 * size
    assert drawing.dims == 3 or not first[:, 2].any()
    assert "Nudged" in morph.notes[0]


def test_a_sound_drawing_is_left_alone():
    drawing = engine.Drawing(path(4), [(-1, 0), (1, 0), (0, 1), (0, 2**-12)])
    morph = engine.plan(drawing, fit=False)
    assert (morph.keyframes[0] == drawing.positions).all() and not morph.notes


@pytest.mark.parametrize(
    "points",
    [[(-1, 0), (1, 0), (0.5, 1), (0, 0), (-0.5, -1)], [(0, 0)] * 5],
    ids=["through a vertex", "one point"],
)
def test_what_no_nudge_can_mend_is_refused(points):
    with pytest.raises(engine.DrawingError):
        engine.plan(engine.Drawing(path(5), points))


def test_a_drawing_that_float32_cannot_hold_is_not_blamed():
    far = engine.Drawing(path(3), np.array([(0, 0), (1, 0), (1, 1)]) + 1e9)
    with pytest.raises(engine.CertificationError, match="far from the origin"):
        engine.plan(far, fit=False)
    assert engine.plan(far).report.crossing_free


def test_repair_lifts_crossings_into_bridges_and_changes_nothing_from_above():
    zigzag = [(0, 0), (8, 0), (7, 1), (6, -1), (5, 1), (4, -1), (3, -2), (2, -2)]
    drawing = engine.Drawing(path(8), zigzag)
    with pytest.raises(engine.DrawingError, match="3 crossings.*--repair"):
        engine.plan(drawing)
    morph = engine.plan(drawing, repair=True, fit=False)
    first = morph.keyframes[0]
    assert "Lifted 3 crossings" in morph.notes[0] and morph.report.crossing_free
    assert (first[:, :2] == zigzag).all() and not first[-2:, 2].any()
    assert np.abs(first[:, 2]).max() <= 0.02 * 8 and brute_clearance(morph.edges, first) > 0.005 * 8


def test_repair_parts_edges_that_meet_in_3d():
    drawing = engine.Drawing(path(5), [(-1, 0, 0), (1, 0, 0), (0, 1, 1), (0, -1, -1), (2, 0, 3)])
    with pytest.raises(engine.DrawingError, match="1 crossing"):
        engine.plan(drawing)
    assert engine.plan(drawing, repair=True).report.crossing_free


def test_a_crossing_in_a_tilted_plane_is_a_crossing():
    flat = np.array([(-1, 0.1), (1, 0), (0.3, 1), (0, -1)])
    drawing = engine.Drawing(path(4), flat @ [(0.6, 0.1, 0.79), (-0.2, 0.97, 0.03)])
    with pytest.raises(engine.DrawingError, match="1 crossing"):
        engine.plan(drawing)
    assert engine.plan(drawing, repair=True).report.crossing_free
