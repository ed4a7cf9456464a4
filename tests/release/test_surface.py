"""Each release has a list of what it added, which never changes. added.txt is what came since."""

import zlib

import numpy as np
import pytest

import engine
from tests.release import surface


@pytest.mark.parametrize(("commit", "checksum"), surface.RELEASES.items())
def test_the_released_list_is_untouched(commit, checksum):
    text = (surface.HERE / f"released-{commit}.txt").read_text("utf-8")
    assert zlib.crc32(text.encode()) == checksum


def test_the_engine():
    surface.assert_pinned("engine", surface.engine_lines())


def test_the_commands_and_flags():
    surface.assert_pinned("command", surface.command_lines())


def test_the_json_keys(tmp_path):
    surface.assert_pinned("json", surface.json_lines(tmp_path))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda lines: lines - {"engine.plan: takes fit by keyword, default True"}, "gone"),
        (lambda lines: lines | {"engine.plan: takes more by keyword, default 1"}, "added.txt"),
    ],
)
def test_a_removal_or_a_silent_addition_fails(change, words):
    with pytest.raises(AssertionError, match=words):
        surface.assert_pinned("engine", change(set(surface.engine_lines())))


@pytest.mark.parametrize(
    ("example", "method"),
    [("random", "dance"), ("maze", "dance"), ("spirals", "dance"), ("lesson", "paper")],
)
def test_the_released_drawings_give_the_released_keyframes(example, method):
    with np.load(surface.HERE / "keyframes.npz") as stored:
        edges, keyframes = stored[f"{example} edges"], stored[f"{example} keyframes"]
    start, end = engine.example(example, len(edges) + 1)
    morph = engine.plan(start, end, method)
    assert (morph.edges == edges).all()
    np.testing.assert_allclose(morph.keyframes, keyframes, atol=1e-4)  # sines differ by machine
