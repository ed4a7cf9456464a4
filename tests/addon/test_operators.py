import bpy
import pytest

from tests.addon.inspection import census, mesh_object, morph_objects, played, points_of

FORK = [(0, 1), (1, 2), (1, 3)]
POINTS = [(0, 0), (0, 1), (-1, 2), (1, 2)]


def test_two_meshes_and_one_button(settings):
    settings.start.object = mesh_object("A", POINTS, FORK)
    settings.end.object = mesh_object("B", [(-x, y) for x, y in POINTS], FORK)
    assert bpy.ops.polemorph.bake() == {"FINISHED"}
    frames = played(*morph_objects())
    assert frames[0, 2, 0] == -5 and frames[-1, 2, 0] == 5
    assert points_of(settings.start.object.data)[:, :2].tolist() == [list(p) for p in POINTS]


def test_an_example_is_ready_to_play(settings):
    assert bpy.ops.polemorph.add_example() == {"FINISHED"}
    assert played(*morph_objects())[..., 2].max() > 1


@pytest.mark.parametrize(
    ("points", "edges", "words"),
    [
        (POINTS, [*FORK, (2, 3)], "cycle"),
        (POINTS[:3], FORK[:2], "different trees"),
        ([(-1, 0), (1, 0), (0, 1), (0, -1)], [(0, 1), (1, 2), (2, 3)], "crosses"),
    ],
)
def test_bad_input_is_an_operator_error_that_leaves_nothing(settings, points, edges, words):
    settings.start.object = mesh_object("A", points, edges)
    settings.end.object = (
        settings.start.object if words == "crosses" else mesh_object("B", POINTS, FORK)
    )
    before = census()
    with pytest.raises(RuntimeError, match=words):
        bpy.ops.polemorph.bake()
    assert census() == before


def test_a_file_and_a_layout(settings, write):
    settings.start.kind, settings.start.path = (
        "FILE",
        str(write("t.csv", "A,B\nr,\ns,r\nt,r\nu,\n")),
    )
    settings.start.columns, settings.start.forest = "id=A, parent=B", "join"
    settings.end.kind, settings.end.layout = "LAYOUT", "hv"
    assert bpy.ops.polemorph.bake() == {"FINISHED"}
    assert played(*morph_objects()).shape[1] == 5
