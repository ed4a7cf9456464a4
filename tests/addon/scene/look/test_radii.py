import bpy
import numpy as np
import pytest

from blender_polemorph import engine
from blender_polemorph.scene import Style, bake
from blender_polemorph.scene.look.tubes import are_apart, tube_radius
from blender_polemorph.scene.morph.record import record_of
from tests.addon.inspection import evaluated, points_of
from tests.addon.viewing import attribute, distances_to, surface_of


@pytest.mark.parametrize("method", ["dance", "glide"])
@pytest.mark.parametrize(("name", "count"), [("random", 60), ("maze", 200)])
def test_tubes_and_beads_without_a_common_vertex_never_touch(scene, method, name, count):
    morph = engine.plan(*engine.example(name, count), method)
    obj = bake(morph, Style(duration=4))
    assert are_apart(obj, record_of(obj))
    ends = np.vstack([morph.edges, np.arange(count).repeat(2).reshape(-1, 2)])
    shares = [attribute(obj.data, f"polemorph_{name}") for name in ("thickness", "size")]
    radii = tube_radius(obj) * np.concatenate(shares)
    strangers = (ends[:, None, :, None] != ends[None, :, None]).all(axis=(2, 3))
    for frame in range(1, scene.frame_end, 5):
        segments = points_of(evaluated(obj, frame))[ends]
        gaps = np.min(
            [
                distances_to(segments[:, 0] * t + segments[:, 1] * (1 - t), segments)
                for t in np.linspace(0, 1, 9)
            ],
            axis=0,
        )
        assert (gaps > radii + radii[:, None])[strangers].all()
    # Blender draws them no thicker than that, and no thinner.
    beyond = (distances_to(surface_of(obj, frame)[::7], segments) - radii).min(axis=1)
    assert -1e-5 < np.quantile(beyond, 0.9) <= beyond.max() < 1e-5
    assert radii[: count - 1].max() > 1.5 * radii[: count - 1].min()


def test_the_panel_says_so_only_while_it_holds(settings, drawn):
    bpy.ops.polemorph.add_example()
    assert "touch only" in drawn() and "thick enough" not in drawn()
    settings.target.data.attributes["polemorph_size"].data[3].value = 50
    assert "touch only" not in drawn()


def test_real_radii_keep_their_proportion_to_the_neuron(write):
    rows = "1 1 0 0 0 8 -1\n2 3 100 0 5 2 1\n3 3 200 9 0 1 2\n4 2 0 90 30 0.5 1\n"
    morph = engine.plan(engine.read(write("n.swc", rows)))
    obj = bake(morph, Style(real_radii=True))
    reach = np.linalg.norm(surface_of(obj, 1)[:, None] - morph.at(0), axis=2)
    beads = [reach[reach.argmin(axis=1) == vertex, vertex].max() for vertex in range(4)]
    assert beads == pytest.approx(np.array([8, 2, 1, 0.5]) * 10 / 200, rel=1e-3)


def test_vertices_can_be_drawn_as_an_object_of_the_users():
    morph = engine.plan(*engine.example(vertices=10))
    bpy.ops.mesh.primitive_cube_add()
    obj = bake(morph, Style(bead="Cube"))
    assert len(evaluated(obj, 1).polygons) == 9 * 12 + 10 * 6 and record_of(obj).proved
    assert not are_apart(obj, record_of(obj))
    with pytest.raises(engine.InputError, match="cannot be drawn as 'Ball'"):
        bake(morph, Style(bead="Ball"))
