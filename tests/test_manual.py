"""Every link in the manual leads somewhere, and every command and code block runs."""

import importlib.util
import io
import os
import re
import shlex
import shutil
import sys

import pytest

import blender_polemorph
import engine
from blender_polemorph.cli import main
from scripts.environment import SYSTEM_LIBRARIES
from tests.support import ROOT, as_if_installed, blender_binary, blender_environment, run

HAS_BPY = bool(importlib.util.find_spec("bpy"))
PAGES = {page.name: page for page in (*ROOT.glob("*.md"), *sorted((ROOT / "docs").glob("*.md")))}
SMALL = ["--size", "64x36", "--frames", "1-2"]  # the last of an option counts


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8").lower())
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


def to_run(line):
    """A line of the manual as a quick command, or None if this machine lacks what it needs."""
    program, *words = shlex.split(line, comments=True)
    if program == "polemorph":
        draws = words[0] in ("render", "demo")
        needs_bpy = draws and not words[-1].endswith(engine.PICTURE_SUFFIXES)
        command = [sys.executable, "-m", "blender_polemorph", *words, *SMALL * draws]
        return command if HAS_BPY or not needs_bpy else None
    if program == "blender":
        words = [ROOT / word if word.startswith("scripts/") else word for word in words]
        return blender_binary() and [blender_binary(), *words, *SMALL]
    if program == "pip":  # tests/cli/test_installation.py goes on to use what is installed
        return [
            sys.executable,
            "-m",
            "pip",
            words[0],
            "--dry-run",
            "--no-deps",
            f"{ROOT}{words[1][1:]}",
        ]
    if program == "apt":  # .ci/run installs just these
        assert words == ["install", *SYSTEM_LIBRARIES.split()]
        return None
    assert program == "python3", f"nothing here runs {line}"
    quick = {
        "scripts/build_extension.py": ["dist"],
        "scripts/demo.py": SMALL,
        "scripts/test.py": ["-n", "0", "tests/test_layout.py"],
    }
    return [sys.executable, ROOT / words[0], *words[1:], *quick[words[0]]] if HAS_BPY else None


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, heading in re.findall(
        r"\]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[name].read_text("utf-8")
    ):
        page = PAGES[name].parent / (target or name)
        assert page.exists(), target
        assert not heading or heading in anchors_in(page)


@pytest.mark.parametrize(
    "name", [name for name, page in PAGES.items() if b"```" in page.read_bytes()]
)
def test_commands_and_code_blocks_run(name, tmp_path):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    commands, script = [], ""
    blocks = r"(?s)```(\w*)\n(.*?)```|`(polemorph [^`]* -o [^`]*)`"
    for language, code, inline in re.findall(blocks, PAGES[name].read_text("utf-8")):
        if language == "python":
            script = code if "import" in code else script + code  # one may go on from the last
            commands += [[sys.executable, "-c", script]] * (HAS_BPY or "bpy" not in code)
        elif language == "json":
            assert engine.read(io.StringIO(code)).dims
        elif language != "text":  # a diagram
            assert inline or language == "sh"
            commands += map(to_run, (inline or code).replace("\\\n", "").splitlines())
    for command in filter(None, commands):
        environment = as_if_installed(tmp_path)
        if command[0] == blender_binary():
            environment = blender_environment(PYTHONPATH=str(ROOT))
        result = run(*command, cwd=tmp_path, env=environment)
        assert result.returncode == 0, (command, result.stderr)


@pytest.mark.parametrize("command", ["", "render", "plan"])
def test_help_leads_with_three_examples_that_run(command, capsys, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (("tree", "((A,B),(C,D));"), ("old", "((A,B),C);"), ("new", "((A,C),B);")):
        write(f"{name}.nwk", text)
    assert main([*command.split(), "--help"]) == 0
    examples = re.findall(
        r"(?m)^    (polemorph .*)", "\n".join(capsys.readouterr().out.split("\n")[:12])
    )
    assert len(examples) == 3
    for words in filter(None, map(to_run, examples)):
        assert run(*words, env={**os.environ, "PYTHONPATH": str(ROOT)}).returncode == 0


def test_the_changelog_begins_with_this_version():
    headings = re.findall(r"(?m)^## (.*)", PAGES["CHANGELOG.md"].read_text("utf-8"))
    assert headings[0] == blender_polemorph.__version__


def test_every_picture_is_shown():
    text = "".join(page.read_text("utf-8") for page in PAGES.values())
    pictures = (ROOT / "docs" / "images").iterdir()
    assert [file.name for file in pictures if f"images/{file.name})" not in text] == []


def test_the_whole_public_interface_is_documented():
    text = PAGES["python.md"].read_text("utf-8")
    assert [name for name in engine.__all__ if not re.search(f"`{name}[`(]", text)] == []
