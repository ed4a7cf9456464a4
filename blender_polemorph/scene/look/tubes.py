"""The Geometry Nodes modifier that gives edges tubes and vertices spheres."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import compat, engine
from ...summary import own_count
from ..blocks.meshes import set_attribute
from ..blocks.nodes import GeometryGroup, add_modifier, modifier_of
from ..blocks.ownership import is_as_left, seal
from .palette import COLOR, EDGE_COLOR

SPHERE = 1.7  # a sphere's radius, in tube radii
_SIZE = "polemorph_size"


def drawings_extent(morph: engine.Morph) -> float:
    """What tubes and labels are sized by. It is 1 for a lone vertex."""
    return float(np.ptp(morph.keyframes[[0, -1]].reshape(-1, 3), axis=0).max()) or 1.0


def default_radius(morph: engine.Morph, clearance: float) -> float:
    """As thick as lets no two spheres touch, unless that would be too thin to see."""
    extent = drawings_extent(morph)
    limbs = (morph.tree.degrees != 2).sum() + 0.1 * own_count(morph.tree)
    visible = np.clip(0.05 / np.sqrt(limbs), 0.0008, 0.005)
    return extent * float(np.clip(0.49 * clearance / SPHERE / extent, visible, 0.008))


def sphere_sizes(tree: engine.Tree) -> Any:
    """In tube radii. A bend in a crowded branch needs no bead, only its corner filled."""
    sizes = np.where((tree.degrees == 2) & (tree.bends | (own_count(tree) > 150)), 1.0, SPHERE)
    if tree.radii is not None and (tree.radii > 0).any():
        typical = np.median(tree.radii[tree.radii > 0])
        sizes = sizes * np.clip(np.nan_to_num(tree.radii / typical).clip(0) ** 0.5, 1, 3)
    return sizes


def size_spheres(mesh: Any, tree: engine.Tree) -> None:
    set_attribute(mesh, _SIZE, "FLOAT", sphere_sizes(tree))


def add_tubes(obj: Any, radius: float, insist: bool = False) -> Any:
    """What the user has set on the modifier stays, unless a radius is insisted on."""
    existing, count = tubes_of(obj), len(obj.data.vertices)
    modifier = existing or add_modifier(obj, "tubes", _tube_group)
    inputs = {
        "Radius": radius,
        "Sides": 12 if count <= 400 else 6 if count <= 4000 else 4,
        "Roundness": 3 if count <= 150 else 2 if count <= 800 else 1,
    }
    for name in inputs.keys() & set(compat.input_names(modifier)):
        is_ours = not existing or is_as_left(obj, name, compat.modifier_input(modifier, name))
        if is_ours or (insist and name == "Radius"):
            compat.set_modifier_input(modifier, name, inputs[name])
            seal(obj, name, inputs[name])
    return modifier


def tube_setting(obj: Any, name: str) -> Any:
    """None if the user has removed the modifier, or that input of it."""
    modifier = tubes_of(obj)
    is_there = modifier and name in compat.input_names(modifier)
    return compat.modifier_input(modifier, name) if is_there else None


def tube_radius(obj: Any) -> float:
    return float(tube_setting(obj, "Radius") or 0)


def tubes_of(obj: Any) -> Any:
    return modifier_of(obj, "tubes")


def _tube_group() -> Any:
    group = GeometryGroup("PoleMorph Tubes", "tubes")
    radius = group.input("Radius", "Float", min_value=0.0, description="Radius of the tubes")
    sides = group.input("Sides", "Int", min_value=3, max_value=64, description="Sides of a tube")
    roundness = group.input(
        "Roundness", "Int", min_value=1, max_value=5, description="Subdivisions of a sphere"
    )

    # One curve for each edge, as a curve that runs through a vertex pinches at sharp bends.
    edges = group.add("GeometryNodeSplitEdges", {"Mesh": group.geometry})
    edges = group.add(
        "GeometryNodeStoreNamedAttribute",
        {"Geometry": edges, "Name": COLOR, "Value": group.attribute(EDGE_COLOR, "FLOAT_COLOR")},
        data_type="FLOAT_COLOR",
    )
    circle = group.add("GeometryNodeCurvePrimitiveCircle", {"Resolution": sides, "Radius": radius})
    tubes = group.add(
        "GeometryNodeCurveToMesh",
        {"Curve": group.add("GeometryNodeMeshToCurve", {"Mesh": edges}), "Profile Curve": circle},
    )

    sphere = group.add("GeometryNodeMeshIcoSphere", {"Radius": radius, "Subdivisions": roundness})
    spheres = group.add(
        "GeometryNodeInstanceOnPoints",
        {
            "Points": group.geometry,
            "Instance": group.add("GeometryNodeSetShadeSmooth", {0: sphere}),
            "Scale": group.math("MAXIMUM", group.attribute(_SIZE, "FLOAT"), 1),
        },
    )
    # Real geometry, unlike instances, keeps its colours in every renderer and exporter.
    spheres = group.add("GeometryNodeRealizeInstances", {"Geometry": spheres})
    return group.finish(group.join(tubes, spheres))
