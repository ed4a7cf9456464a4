"""What stands between the proved shape keys and the world: modifiers, and the transform."""

from itertools import product
from typing import NamedTuple, cast

import numpy as np
from bpy.types import GeometryNodeGroup, Node, NodeTree, Object

from ..blocks.meshes import Array
from ..blocks.nodes import group_of, input_value
from ..blocks.ownership import role_of

# These move no point.
_INERT = {
    *("DATA_TRANSFER", "NORMAL_EDIT", "WEIGHTED_NORMAL", "UV_PROJECT", "UV_WARP", "COLLISION"),
    *("VERTEX_WEIGHT_EDIT", "VERTEX_WEIGHT_MIX", "VERTEX_WEIGHT_PROXIMITY", "PARTICLE_SYSTEM"),
    *("TRIANGULATE", "EDGE_SPLIT", "MASK", "BUILD", "SKIN"),
}
# Below the tubes, these change their surface and leave their axes where they are.
_SURFACE_ONLY = {"SUBSURF", "BEVEL", "SOLIDIFY", "WIREFRAME", "DECIMATE", "REMESH"}
# Nodes that pass geometry on or give it a surface, and move none of it.
_INERT_NODES = {
    *("GROUP_INPUT", "REROUTE", "SWITCH", "JOIN_GEOMETRY", "SEPARATE_GEOMETRY", "DELETE_GEOMETRY"),
    *("SET_MATERIAL", "SET_MATERIAL_INDEX", "REPLACE_MATERIAL", "SET_SHADE_SMOOTH"),
    *("STORE_NAMED_ATTRIBUTE", "CAPTURE_ATTRIBUTE", "REMOVE_ATTRIBUTE", "SPLIT_EDGES"),
    *("MESH_TO_CURVE", "CURVE_TO_MESH", "SET_CURVE_RADIUS", "TRIM_CURVE", "MESH_TO_POINTS"),
    *("INSTANCE_ON_POINTS", "REALIZE_INSTANCES"),
}
_FLAT = 1e-7  # of the largest stretch; float32 cannot tell less from none


class Shrinkage(NamedTuple):
    """How far a transform can shrink a morph's gaps: to the share `least`, at worst.

    It rounds like numbers of size `scale`. With `least` 0 it flattens the morph, on `frame` if it
    is animated.
    """

    least: float
    scale: float
    frame: int | None = None


def deformer_of(obj: Object) -> str:
    """Name the parent or modifier that may move an object's edges off their proved paths, or ""."""
    if obj.parent and obj.parent_type in ("ARMATURE", "LATTICE"):
        return f"its parent {obj.parent.name!r}"
    has_tubes = False
    for modifier in obj.modifiers:
        if not (modifier.show_viewport or modifier.show_render):
            continue
        if modifier.type == "NODES":
            group = group_of(modifier)
            is_harmless = not group or _moves_nothing(group)
            has_tubes |= role_of(group) == "tubes"
        else:
            is_harmless = modifier.type in _INERT or (has_tubes and modifier.type in _SURFACE_ONLY)
        if not is_harmless:
            return f"the modifier {modifier.name!r}"
    return ""


def worst_shrinkage(matrices: Array, box: Array, first_frame: int | None = None) -> Shrinkage:
    """Find how far world matrices of consecutive frames shrink the gaps of a morph within `box`.

    An invertible affine map keeps disjoint things disjoint, whatever it is at each instant, and
    shrinks no distance by more than its least singular value.
    """
    matrices = np.nan_to_num(matrices, posinf=0, neginf=0)
    linear = matrices[:, :3, :3]
    used = (box[0] < box[1]) | (box[0] == box[1]).all()  # a flat morph has no height to lose
    stretches = np.linalg.svd(linear[:, :, used], compute_uv=False)
    least = stretches[:, -1]
    is_flat = least <= _FLAT * stretches[:, 0]
    # A direction that is reversed from one frame to the next passes through zero on the way.
    changes = np.linalg.eigvals(np.linalg.pinv(linear[:-1, :, used]) @ linear[1:, :, used])
    is_flat[1:] |= ((changes.real < 0) & (np.abs(changes.imag) < 1e-6)).any(axis=1)
    if is_flat.any():
        frame = None if first_frame is None else first_frame + int(is_flat.argmax())
        return Shrinkage(0.0, 0.0, frame)
    corners = np.array(list(product(*box.T)))
    world = corners @ linear.transpose(0, 2, 1) + matrices[:, None, :3, 3]
    scales = np.maximum(np.ptp(world, axis=1), np.abs(world).max(axis=1)).max(axis=1)
    local_scale = max(np.abs(box).max(), np.ptp(box, axis=0).max())
    scale = least.min() * max((scales / least).max(), local_scale)
    return Shrinkage(float(least.min()), float(scale))


def _moves_nothing(group: NodeTree) -> bool:
    """Tell whether a node group moves no point, apart from shapes that it instances or sweeps."""
    ends = [node for node in group.nodes if node.type == "GROUP_OUTPUT"]
    feeding: dict[Node, list[Node]] = {}
    for link in group.links:
        is_only_a_shape = link.to_socket.name in ("Instance", "Profile Curve")
        if link.to_socket.type == "GEOMETRY" and not is_only_a_shape:
            feeding.setdefault(link.to_node, []).append(link.from_node)
    for node in ends:
        ends += [source for source in feeding.get(node, ()) if source not in ends]
        if node.mute or node.type == "GROUP_OUTPUT":
            continue
        if node.type == "GROUP":
            if (inner := cast(GeometryNodeGroup, node).node_tree) and not _moves_nothing(inner):
                return False
        elif node.type not in _INERT_NODES or _stores_position(node):
            return False
    return True


def _stores_position(node: Node) -> bool:
    """Tell whether a node may overwrite the attribute "position", and so move points."""
    name = node.inputs["Name"] if node.type == "STORE_NAMED_ATTRIBUTE" else None
    return bool(name and (name.is_linked or input_value(node, "Name") == "position"))
