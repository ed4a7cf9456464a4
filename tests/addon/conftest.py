"""These tests run inside real Blender: a bpy wheel, or the binary."""

import importlib.util
import sys

import pytest


def pytest_ignore_collect():
    return None if "bpy" in sys.modules or importlib.util.find_spec("bpy") else True


@pytest.fixture(autouse=True)
def scene():
    import bpy

    bpy.ops.wm.read_factory_settings(use_empty=True)
    return bpy.context.scene


@pytest.fixture
def settings(scene):
    """The panel's settings, with the add-on enabled."""
    import blender_polemorph

    blender_polemorph.register()
    yield scene.polemorph
    blender_polemorph.unregister()
