from tests.release import surface


def test_the_scene_functions():
    surface.assert_pinned("scene", surface.scene_lines())


def test_the_operators_and_settings(settings):
    surface.assert_pinned("blender", surface.blender_lines())
