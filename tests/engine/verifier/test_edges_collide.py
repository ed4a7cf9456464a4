import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.verifier.exact import first_contact, segments_meet
from engine.verifier.narrow import BATCH
from tests.engine.verifier import oracle
from tests.support import meet_in_the_plane


def test_every_public_query_is_answered_right(shared):
    rows = [
        [int(field) for field in line.split(",")]
        for file in sorted((shared / "ccd").glob("*.csv"))
        for line in file.read_text().split()
    ]
    ends = np.array([[r[0] / r[1], r[2] / r[3], r[4] / r[5]] for r in rows]).reshape(-1, 2, 4, 3)
    truth = [bool(row[6]) for row in rows[::8]]
    assert len(truth) == 4194
    assert engine.edges_collide(ends[:, 0], ends[:, 1]).tolist() == truth
    assert [segments_meet(query) for query in ends] == truth  # without the float filter
    assert [oracle.first_touch(query) is not None for query in ends[::7]] == truth[::7]


@pytest.mark.parametrize("flat_axes", [0, 1, 2])
def test_the_filter_agrees_with_exact_arithmetic_on_many_grids(flat_axes):
    ends = np.random.default_rng(flat_axes).integers(-2, 3, (1500, 2, 4, 3)).astype(float)
    ends[..., :flat_axes] = 0
    answers = engine.edges_collide(ends[:, 0], ends[:, 1])
    assert answers.tolist() == [segments_meet(query) for query in ends]
    assert 0 < answers.sum() < len(answers)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.lists(st.integers(-3, 3), min_size=16, max_size=16))
def test_no_planar_contact_at_a_sampled_time_precedes_the_first(numbers):
    ends = np.pad(np.reshape(numbers, (2, 4, 2)), ((0, 0), (0, 0), (0, 1)))
    first = first_contact(ends)
    for time in np.arange(17) / 16:
        touching = meet_in_the_plane(*(ends[0] * (1 - time) + ends[1] * time))
        assert touching == (time == first) or (first is not None and time > first)


def test_ipctk_never_clears_what_we_call_a_collision():
    ipctk = pytest.importorskip("ipctk")
    ends = np.random.default_rng(0).random((400, 2, 4, 3))
    ours = engine.edges_collide(ends[:, 0], ends[:, 1])
    judge = ipctk.TightInclusionCCD()
    theirs = np.array([judge.edge_edge_ccd(*query.reshape(8, 3))[0] for query in ends])
    assert ours.sum() > 30 and not (ours & ~theirs).any()
    assert (theirs & ~ours).sum() <= 2  # its false alarms are rare in general position


@pytest.mark.parametrize("scale", [1e-300, 1.0, 1e300])
def test_a_miss_by_one_bit_is_a_miss_at_any_scale(scale):
    def query(reach):
        return [
            [[-scale, 0, 0], [reach, 0, 0], [scale, -scale, z], [scale, scale, z]]
            for z in (-scale, scale / 3)
        ]

    ends = np.array([query(scale), query(np.nextafter(scale, 0))])
    assert engine.edges_collide(ends[:, 0], ends[:, 1]).tolist() == [True, False]


@pytest.mark.parametrize("hits", [[0, BATCH - 1], [BATCH, 2 * BATCH - 1, 2 * BATCH]])
def test_no_query_is_lost_at_the_edge_of_a_batch(hits):
    before = np.tile([(-1, 0, 0), (1, 0, 0), (0, -1, 1), (0, 1, 1)], (2 * BATCH + 1, 1, 1))
    after = before.copy()
    after[hits, 2:, 2] = -2
    assert np.flatnonzero(engine.edges_collide(before, after)).tolist() == hits


@pytest.mark.parametrize(
    "bad", [np.zeros((2, 3, 3)), np.full((1, 4, 3), np.nan), [[(0, 0, np.inf)] * 4], "text"]
)
def test_bad_queries_are_refused(bad):
    with pytest.raises(engine.InputError):
        engine.edges_collide(bad, bad)
