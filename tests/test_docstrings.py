"""Each public function and class explains all its arguments, and has an example that runs."""

import doctest
import inspect
import re
import shutil

import numpy as np
import pytest

import engine
from tests.support import ROOT

PUBLIC = [name for name in engine.__all__ if callable(getattr(engine, name))]


def unexplained(function):
    """The arguments that its docstring does not name in backticks."""
    named = set(re.findall(r"`\**(\w+)", inspect.getdoc(function) or ""))
    return set(inspect.signature(function).parameters) - named - {"self"}


def is_error(value):
    return inspect.isclass(value) and issubclass(value, Exception)


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_is_explained(name):
    value = getattr(engine, name)
    if not is_error(value) or "__init__" in vars(value):
        assert not unexplained(value)
    for member, method in vars(value).items() if inspect.isclass(value) else ():
        if inspect.isfunction(method) and not member.startswith("_"):
            assert method.__doc__ and not unexplained(method), member


@pytest.mark.parametrize("name", [name for name in PUBLIC if not is_error(getattr(engine, name))])
def test_the_example_runs(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    text, names = getattr(engine, name).__doc__, {"engine": engine, "np": np}
    test = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried and not failed
