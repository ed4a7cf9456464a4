import bpy
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake, restyle
from blender_polemorph.scene.look.tubes import radii_on
from blender_polemorph.scene.morph.record import record_of
from tests.addon.inspection import assert_plays, census, played


def test_each_step_shows_its_own_shapes_and_caption(scene):
    morph = engine.plan(*engine.example("lesson"), "paper")
    assert_plays(played(bake(morph, Style(guides=True))), morph.keyframes)
    for marker in scene.timeline_markers:
        scene.frame_set(marker.frame + 3)
        shown = [obj for obj in scene.objects if not obj.hide_render]
        kinds = {obj.name.split(".")[0] for obj in shown}
        assert [o.data.body for o in shown if o.type == "FONT"].count(marker.name) == 1
        assert "Pole" in kinds
        assert ("Annulus" in kinds) == ("rotate" in marker.name)
        assert ("Inner cone" in kinds) == ("Step 2" in marker.name)
        assert ("Cylinder" in kinds) == ("recurse" in marker.name)


def test_baking_again_without_guides_removes_them():
    morph = engine.plan(*engine.example("lesson"), "paper")
    obj = bake(morph)
    before = census()[0]
    bake(morph, Style(guides=True), target=obj)
    bake(morph, target=obj)
    assert {k: len(v) for k, v in census()[0].items()} == {k: len(v) for k, v in before.items()}


def test_an_exact_morph_is_not_baked():
    with pytest.raises(engine.InputError, match="exact"):
        bake(engine.plan(*engine.example("lesson"), "paper", exact=True))
    assert not bpy.data.objects


def test_no_edge_of_the_papers_construction_is_too_thin_to_see():
    obj = bake(engine.plan(*engine.example("random", 18, seed=2), "paper"))
    for radius in (None, 0.1, None):
        restyle(obj, Style(radius=radius))
        radii = radii_on(obj)
        assert (radii.radius * radii.edges).min() > 0.005 and not record_of(obj).apart
