import subprocess
import sys
import threading
from functools import partial

import pytest

from blender_polemorph import engine
from blender_polemorph.ui import jobs


@pytest.fixture
def workers(monkeypatch):
    """The processes that are started. No work counts as quick."""
    started, start = [], subprocess.Popen
    monkeypatch.setattr(jobs, "_AT_ONCE", -1)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1]
    )
    return started


def finished(job):
    while True:
        try:
            next(job)
        except StopIteration as end:
            return end.value


def test_a_worker_gives_the_same_proved_morph(workers):
    call = partial(engine.plan, *engine.example("maze", 40))
    morph = finished(jobs.in_background(call))
    assert len(workers) == 1 and morph.report.clearance == call().report.clearance
    assert isinstance(morph, engine.Morph) and (morph.keyframes == call().keyframes).all()


def test_its_errors_come_back_whole(workers):
    tree = engine.Tree("abcd", [(0, 1), (1, 2), (2, 3)])
    crossed = engine.Drawing(tree, [(-1, 0), (1, 0), (0, 1), (0, -1)])
    with pytest.raises(engine.DrawingError, match="crosses") as caught:
        finished(jobs.in_background(partial(engine.plan, crossed)))
    assert len(workers) == 1 and caught.value.edges == (0, 2)


@pytest.mark.parametrize("how", ["closed", "killed"])
def test_it_reports_progress_without_a_thread_and_can_be_stopped(workers, how):
    threads = threading.active_count()
    job = jobs.in_background(partial(engine.plan, *engine.example("knot", 600)))
    next(status for status in job if status[0] == "Unfolding")
    assert threading.active_count() == threads and workers[0].poll() is None
    if how == "closed":
        job.close()
    else:
        workers[0].kill()
        with pytest.raises(engine.PoleMorphError, match="stopped from outside"):
            finished(job)
    assert workers[0].poll() is not None


@pytest.mark.parametrize("python", ["absent", "false"])
def test_without_a_python_to_start_the_work_is_done_here(workers, monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    morph = finished(jobs.in_background(partial(engine.plan, *engine.example(vertices=9))))
    assert morph.report.crossing_free
