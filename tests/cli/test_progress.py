import time

import pytest

from blender_polemorph.cli.terminal import Progress
from blender_polemorph.summary import Countdown, SteadyTask

RENDERING = SteadyTask("Rendering")


def lines_of(reports, monkeypatch):
    countdown = Countdown()
    for now, task, fraction in reports:
        monkeypatch.setattr(time, "monotonic", lambda now=now: now)
        yield countdown(task, fraction)


@pytest.mark.parametrize(("pace", "left"), [(2, "20 s"), (30, "4 min"), (1000, "2 h 13 min")])
def test_the_time_left_leaves_out_the_slow_first_frame(pace, left, monkeypatch):
    reports = [(0, RENDERING, 0), (500, RENDERING, 0.1), (500 + pace, RENDERING, 0.2)]
    assert list(lines_of(reports, monkeypatch)) == [
        "Rendering: 0%",
        "Rendering: 10%",
        f"Rendering: 20%, about {left} left",
    ]


def test_each_clip_has_its_own_pace_and_uneven_work_has_none(monkeypatch):
    one, two = SteadyTask("Rendering clip 1 of 2"), SteadyTask("Rendering clip 2 of 2")
    first = [(0, one, 0.1), (99, one, 0.9)]
    planning = [(100, "Planning", 0.1), (200, "Planning", 0.5)]
    second = [(300, two, 0.1), (308, two, 0.5)]
    lines = list(lines_of(first + planning + second, monkeypatch))
    assert lines[3] == "Planning: 50%" and lines[-1].endswith("50%, about 15 s left")


def test_the_pace_does_not_go_by_a_tasks_name(monkeypatch):
    reports = [(0, "Rendering", 0.1), (99, "Rendering", 0.5)]
    assert list(lines_of(reports, monkeypatch))[-1] == "Rendering: 50%"


def test_the_terminal_shows_it(monkeypatch, capsys):
    monkeypatch.setattr(time, "monotonic", iter(range(0, 9999, 10)).__next__)
    progress = Progress(silence=0)
    for fraction in (0.1, 0.2):
        progress(RENDERING, fraction)
    monkeypatch.undo()
    assert capsys.readouterr().err.endswith(" left\n")
