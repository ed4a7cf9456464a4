"""The shape of the source, where import-linter's contracts do not reach."""

import ast
import sys
from graphlib import TopologicalSorter

from tests.support import ROOT


def imports_in(top):
    """Each file with each of its import statements, those inside functions too."""
    for path in (ROOT / top).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                yield path, node


def outside_packages(top):
    return {
        (path.name, (getattr(node, "module", None) or alias.name).split(".")[0])
        for path, node in imports_in(top)
        for alias in node.names
        if not getattr(node, "level", 0)
    }


def test_the_engine_needs_only_numpy():
    assert {name for _, name in outside_packages("engine")} - sys.stdlib_module_names == {"numpy"}


def test_the_add_on_names_neither_package_as_both_are_renamed_on_installing():
    ours = ("engine", "blender_polemorph")
    named = {pair for pair in outside_packages("blender_polemorph") if pair[1] in ours}
    assert named == {("engine.py", "engine")}


def test_there_is_no_circle_of_modules_or_packages():
    def file_of(stem):
        return next(
            filter(type(stem).is_file, (stem.with_suffix(".py"), stem / "__init__.py")), None
        )

    graph = TopologicalSorter()
    for path, node in (*imports_in("engine"), *imports_in("blender_polemorph")):
        if getattr(node, "level", 0):
            source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            graph.add(path, *(file_of(source / a.name) or file_of(source) for a in node.names))
    assert len(list(graph.static_order())) > 100  # it raises on a circle
