import json
import shutil
import sys
import zipfile

import pytest

from blender_polemorph import __version__
from tests.support import ROOT, run


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository of the working tree."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("engine", "blender_polemorph"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "Snapshot"]):
        run("git", *command, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout(source, route, tmp_path, write):
    package = f"git+{source.as_uri()}"
    if route == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, source, check=True)
        (package,) = tmp_path.glob("*.whl")
        tops = {name.split("/")[0] for name in zipfile.ZipFile(package).namelist()}
        assert {top for top in tops if "dist-info" not in top} == {"blender_polemorph", "polemorph"}
        assert "blender_polemorph/py.typed" in zipfile.ZipFile(package).namelist()
    run(sys.executable, "-m", "venv", tmp_path / "venv", check=True)
    programs = tmp_path / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    run(programs / "pip", "install", package, check=True)

    tree = write("t.nwk", "((A,B),C);")
    planned = run(programs / "polemorph", "plan", tree, "-o", "m.npz", "--json", cwd=tmp_path)
    assert json.loads(planned.stdout)["crossing_free"] is True
    run(programs / "polemorph", "render", "m.npz", "-o", "m.html", cwd=tmp_path, check=True)
    assert "Proved crossing-free" in (tmp_path / "m.html").read_text()
    code = (
        "import polemorph; from blender_polemorph import engine\n"
        "assert all(getattr(polemorph, name) is getattr(engine, name) for name in engine.__all__)\n"
        "polemorph.read('t.nwk').save('t.svg', theme='light'); print(polemorph.__version__)"
    )
    version = run(programs / "python", "-c", code, cwd=tmp_path, check=True).stdout.strip()
    assert version == __version__ and ">A</text>" in (tmp_path / "t.svg").read_text()
    without_bpy = run(programs / "polemorph", "render", "m.npz", "-o", "m.mp4", cwd=tmp_path)
    assert without_bpy.returncode == 2 and "pip install bpy" in without_bpy.stderr
