"""Worker processes change how soon a report comes, and never what it says."""

import subprocess
import sys
import tempfile
import time

import numpy as np
import pytest

import engine
from engine.verifier import workers
from tests.engine.verifier.test_planted import planted
from tests.support import abandoned_scratch


@pytest.fixture
def started_workers(monkeypatch, tmp_path):
    """Every morph counts as large, and the caller is slow, so that two workers do the work."""
    started, popen, claims = [], subprocess.Popen, workers._claim_chunks

    def start(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    def late(job, folder):
        while any(worker.poll() is None for worker in started):
            time.sleep(0.01)
        yield from claims(job, folder)

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name, value in {
        "_LEAST_PARALLEL_WORK": 0,
        "_CHUNK_WORK": 20,
        "_claim_chunks": late,
    }.items():
        monkeypatch.setattr(workers, name, value)
    monkeypatch.setattr(workers, "_spare_cores", lambda: 2)
    yield started
    assert all(worker.poll() is not None for worker in started) and not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def dance():
    return engine.plan(*engine.example("random", 60))


def comb_crossing_in(step):
    edges, frames, expected = planted(4, 7, step % 3, step, 0, True)
    return engine.Morph(engine.Tree(range(8), edges), frames), expected


def test_the_workers_do_the_work_and_the_clearance_is_the_same(dance, started_workers, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(workers, "check_from")
        together = engine.verify(dance, clearance=True).clearance
    monkeypatch.setattr(workers, "_spare_cores", lambda: 0)
    assert len(started_workers) == 2 and together == engine.verify(dance).clearance
    monkeypatch.setattr(workers, "_LEAST_PARALLEL_WORK", np.inf)
    assert 0.85 <= together / engine.verify(dance).clearance <= 1 / 0.85


@pytest.mark.parametrize("step", [0, 1, 2, 5, 6])
def test_a_crossing_is_found_in_any_chunk(step, started_workers):
    morph, expected = comb_crossing_in(step)
    found = engine.verify(morph).crossing
    assert (found.step, pytest.approx(found.time), found.edges) == expected


@pytest.mark.parametrize(
    "worker", ["raise SystemExit(1)", "import os, sys; os.mkdir(sys.argv[1] + '/4')"]
)
def test_what_a_worker_leaves_undone_is_still_checked(worker, started_workers, monkeypatch):
    monkeypatch.setattr(workers, "_WORKER_SCRIPT", worker)
    assert engine.verify(comb_crossing_in(5)[0]).crossing.step == 5


@pytest.mark.parametrize("lacking", ["python", "folder"])
def test_it_goes_alone_if_no_worker_can_start(lacking, started_workers, monkeypatch, tmp_path):
    monkeypatch.setattr(
        *{"python": (sys, "executable"), "folder": (tempfile, "tempdir")}[lacking],
        str(tmp_path / "missing"),
    )
    assert engine.verify(comb_crossing_in(5)[0]).crossing.step == 5 and not started_workers


def test_cancelling_ends_the_workers(dance, started_workers):
    def cancel(task, fraction):
        if started_workers:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        engine.verify(dance, progress=cancel)
    assert len(started_workers) == 2


def test_a_worker_clears_up_after_a_caller_that_was_killed(tmp_path):
    folder = abandoned_scratch(tmp_path)
    morph = engine.plan(*engine.example("maze", 2000), verify=False)
    np.save(folder / "edges.npy", morph.edges)
    np.save(folder / "keyframes.npy", morph.keyframes)
    (folder / "job").write_text("[1, 0]")
    subprocess.run([sys.executable, "-c", workers._WORKER_SCRIPT, folder, *sys.path])
    assert not list(tmp_path.iterdir())


def test_a_program_that_embeds_python_is_never_started(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/opt/studio/studio")
    assert workers._spare_cores() == 0
