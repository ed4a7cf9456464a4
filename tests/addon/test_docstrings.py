"""Each public name of the add-on explains all its arguments, and has an example that runs."""

import doctest
import inspect
import re

import pytest

from blender_polemorph import cli, engine, scene

PUBLIC = {name: getattr(scene, name) for name in scene.__all__} | {"main": cli.main}


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_is_explained(name):
    named = set(re.findall(r"`\**(\w+)", inspect.getdoc(PUBLIC[name])))
    assert not set(inspect.signature(PUBLIC[name]).parameters) - named


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"engine": engine, **PUBLIC}
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried and not failed
