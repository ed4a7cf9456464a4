import sys

import pytest

import engine
from tests.support import ROOT, abandoned_scratch, run


def test_the_next_run_removes_what_a_killed_one_has_left_and_nothing_else(tmp_path):
    left = abandoned_scratch(tmp_path)
    left.parent.with_suffix(".blend@").write_text("half")
    (users := tmp_path / ".polemorph-0123456789ab").mkdir()
    assert left.is_dir()
    with engine.replacing(tmp_path / "a") as file:
        file.write_text("a")
    assert set(tmp_path.iterdir()) == {users, tmp_path / "a"}


def test_another_process_leaves_a_live_folder_alone(tmp_path):
    code = "import engine, sys\nwith engine.Scratch(sys.argv[1]): pass"
    with engine.Scratch(tmp_path) as folder:
        run(sys.executable, "-c", code, tmp_path, cwd=ROOT, check=True)
        assert folder.is_dir()
    assert not list(tmp_path.iterdir())


def test_several_files_appear_together_or_not_at_all(tmp_path):
    files = [tmp_path / name for name in "abc"]
    files[2].mkdir()
    with (
        pytest.raises(engine.InputError, match="c: it is write"),
        engine.replacing(files[0], files[1:]),
    ):
        pass
    with engine.replacing(files[0], files[1:2]) as first:
        first.write_text("a"), first.with_name("b").write_text("b")
        assert not files[1].exists()
    assert [file.read_text() for file in files[:2]] == ["a", "b"]
