import bpy
import pytest

from blender_polemorph import engine
from blender_polemorph import scene as scenes
from tests import error_bars


@pytest.mark.parametrize(
    "call",
    [
        lambda: scenes.bake("tree.nwk"),
        lambda: scenes.bake(error_bars.moving_edge(), {"theme": "light"}),
        lambda: scenes.bake(error_bars.moving_edge(), target="Morph"),
        lambda: scenes.restyle(None, scenes.Style()),
        lambda: scenes.verify_object("Morph"),
        lambda: scenes.write(None),
        lambda: scenes.write("m.png", "draft"),
        lambda: scenes.Output(size="640x360"),
        lambda: scenes.Output(frames=5),
        lambda: scenes.drawing_from_object("Cube"),
        lambda: scenes.object_from_drawing([(0, 0)]),
    ],
)
def test_a_bad_argument_gives_our_own_error_and_adds_nothing(call):
    with pytest.raises(engine.InputError, match="must be"):
        call()
    assert not bpy.data.objects
