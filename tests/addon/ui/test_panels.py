import bpy
import pytest

import blender_polemorph
from blender_polemorph import engine, ui
from tests.addon.inspection import mesh_object


def test_the_panel_shows_the_result_and_notices_edits(settings, drawn):
    assert "Proved" not in drawn()
    settings.radius, settings.labels, settings.use_range = 0.5, "some", True
    bpy.ops.polemorph.add_example(vertices=20)
    for words in (
        "steps",
        "Proved crossing-free",
        "Clearance",
        "1. Lift",
        "thick enough",
        "polemorph.jump",
    ):
        assert words in drawn()
    settings.target.data.shape_keys.key_blocks[1].data[0].co.z += 1
    assert "Edited since" in drawn() and "Proved" not in drawn()


@pytest.mark.parametrize("method", engine.METHODS)
def test_the_panel_offers_remedies_for_a_crossing(settings, drawn, method):
    settings.start.object = mesh_object(
        "A", [(-1, 0), (1, 0), (0, 1), (0, -1)], [(0, 1), (1, 2), (2, 3)]
    )
    settings.method, settings.end.kind = method, "FILE"
    bpy.ops.polemorph.add_drawing()
    settings.more[0].order = "shuffled"
    with pytest.raises(RuntimeError):
        bpy.ops.polemorph.bake()
    assert "polemorph.select_problem" in drawn()


def test_everything_has_a_tooltip_and_changes_can_be_undone(settings):
    operators = [cls for cls in ui.CLASSES if issubclass(cls, bpy.types.Operator)]
    structs = [
        getattr(bpy.ops.polemorph, cls.bl_idname.split(".")[1]).get_rna_type() for cls in operators
    ]
    assert all(struct.description for struct in structs)
    for struct in (*structs, settings.bl_rna, settings.start.bl_rna):
        for prop in struct.properties:
            assert prop.identifier in ("rna_type", "name") or prop.description, prop
            assert all(item.description for item in getattr(prop, "enum_items", ()))
    undoable = [{"UNDO", "UNDO_GROUPED"} & getattr(cls, "bl_options", set()) for cls in operators]
    assert [cls.bl_idname for cls, can in zip(operators, undoable) if not can] == [
        "polemorph.export",
        "polemorph.export_tree",
    ]


def test_the_menus_offer_all_that_the_engine_has(settings):
    def items(struct, name):
        return set(struct.properties[name].enum_items.keys())

    panel, source = settings.bl_rna, settings.start.bl_rna
    assert items(source, "layout") == {"auto", *engine.LAYOUTS} and items(source, "order") == set(
        engine.ORDERS
    )
    assert items(bpy.ops.polemorph.add_example.get_rna_type(), "example") == {
        *engine.EXAMPLES,
        *engine.SEQUENCES,
    }
    for name, choices in (
        ("method", engine.METHODS),
        ("theme", engine.THEMES),
        ("color_by", engine.COLORINGS),
        ("camera", engine.CAMERAS),
    ):
        assert items(panel, name) - {"column"} == set(choices)


def test_enabling_again_is_clean():
    for _ in range(2):
        blender_polemorph.register()
        assert bpy.ops.polemorph.add_example(vertices=5) == {"FINISHED"}
        blender_polemorph.unregister()
        assert not hasattr(bpy.types.Scene, "polemorph")
        assert not any(cls.is_registered for cls in ui.CLASSES)
