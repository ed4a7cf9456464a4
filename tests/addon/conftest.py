"""These tests run inside real Blender: a bpy wheel, or the binary."""

import ctypes
import importlib.util
import sys
from types import SimpleNamespace

import pytest

# These test our own rules, through parts of Blender that the other files try on every version.
ON_ANY_VERSION = {
    *("test_additions", "test_data", "test_docstrings", "test_face_on", "test_failures"),
    *("test_jobs", "test_labels", "test_live", "test_live_as_baked", "test_operators"),
    *("test_pages", "test_pixels", "test_radii", "test_series", "test_setup", "test_steps"),
    *("test_teaching", "test_verdict"),
}


def pytest_itemcollected(item):
    if item.path.stem in ON_ANY_VERSION:
        item.add_marker("any_version")


def pytest_ignore_collect():
    if "bpy" not in sys.modules and not importlib.util.find_spec("bpy"):
        return True
    importlib.import_module("bpy")  # only then can bmesh and mathutils be imported
    return None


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


@pytest.fixture
def baked(settings, write):
    """A small labelled morph, baked from the panel."""
    import bpy

    settings.duration = 2
    bpy.ops.polemorph.open_tree(filepath=str(write("tree.nwk", "((Ant,Bee),(Cat,Dog,Eel));")))
    return settings.target


@pytest.fixture
def drawn(capfd):
    """All panels' text, drawn into a real layout. A wrong name there only prints a warning."""
    import bpy

    from blender_polemorph import ui

    def draw():
        text = ""
        ui.panels._keys.clear()
        for panel in (cls for cls in ui.CLASSES if issubclass(cls, bpy.types.Panel)):
            if not hasattr(panel, "poll") or panel.poll(bpy.context):
                layout = bpy.context.window_manager.popmenu_begin__internal("Test").layout
                panel.draw(SimpleNamespace(layout=layout), bpy.context)
                text += str(layout.introspect())
        ctypes.CDLL(None).fflush(None)
        printed = "".join(capfd.readouterr())
        assert "not found" not in printed and "unknown operator" not in printed
        return text

    return draw
