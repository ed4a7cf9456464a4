import numpy as np
import pytest

import engine
from tests.support import path


@pytest.mark.parametrize(("share", "tight"), [(0.999e-6, True), (1e-6, False), (1.001e-6, False)])
@pytest.mark.parametrize("extent", [2.0**-10, 2.0**10])
def test_tight_is_under_a_millionth_of_the_extent(share, tight, extent):
    assert engine.Report(None, share * extent, extent).tight == tight


@pytest.mark.parametrize(("share", "tight"), [(0.99e-6, True), (1.01e-6 / 0.85, False)])
@pytest.mark.parametrize(("shift", "scale"), [(0, 8), (996, 1000)])
def test_a_morph_is_tight_by_its_extent_or_its_distance_from_the_origin(share, tight, shift, scale):
    frame = np.array([(-4, 0, 0), (4, 0, 0), (0, 4, share * scale), (0, -4, share * scale)])
    report = engine.verify(engine.Morph(path(4), [frame + np.array([shift, 0, 0])]))
    assert report.crossing_free and report.tight == tight


def test_the_clearance_is_measured_once_and_only_when_read():
    answers = [2.0, 1.0]
    report = engine.Report(None, answers.pop, 1.0)
    assert len(answers) == 2 and repr(report) == "<Report: crossing-free>"
    assert report.clearance == report.clearance == 1


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ((0, 2), "edge '0'-'1' crosses edge '2'-'3'"),
        ((1, 2), "edge '1'-'2' overlaps edge '2'-'3'"),
        ((1, 1), "edge '1'-'2' has length zero"),
    ],
)
def test_a_crossing_in_words(edges, words):
    crossing = engine.Crossing(3, 0.25, edges)
    assert crossing.describe(path(4)) == f"{words} at time 0.25 of step 3 (counted from 0)"
    assert repr(crossing) in repr(engine.Report(crossing, 0.0, 1.0))
