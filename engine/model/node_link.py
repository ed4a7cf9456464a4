"""A drawing as the plain nodes and edges that are saved."""

from __future__ import annotations

import math
from typing import Any

from ..base.arrays import Floats, Ints
from .tree import Tree, path_lengths


def node_link(
    tree: Tree, positions: Floats | None, bent: Ints, corners: Floats, scale: float | None
) -> dict[str, Any]:
    nodes: list[dict[str, Any]] = [{"id": name} for name in tree.ids]
    edges: list[dict[str, Any]] = [
        {"source": tree.ids[a], "target": tree.ids[b]} for a, b in tree.edges.tolist()
    ]
    for node, label in zip(nodes, tree.labels):
        node |= {"label": label} if label else {}
    if positions is not None:
        axes = "xyz" if positions[:, 2].any() or corners[:, 2].any() else "xy"
        for edge, corner in zip(bent.tolist(), corners[:, : len(axes)].tolist()):
            edges[edge].setdefault("bends", []).append(corner)
        for node, point in zip(nodes, positions.tolist()):
            node.update(zip(axes, point))
    lengths = path_lengths(tree) if scale else tree.lengths
    for items, key, values in ((nodes, "radius", tree.radii), (edges, "length", lengths)):
        for item, value in zip(items, () if values is None else values.tolist()):
            item |= {} if math.isnan(value) else {key: value}
    for node, color in zip(nodes, () if tree.colors is None else tree.colors.tolist()):
        node |= {} if math.isnan(sum(color)) else {"color": _hex_color(color)}
    for node, role in zip(nodes, tree.roles):
        node["label_role"] = role
    for node, side in zip(nodes, () if tree.sides is None else tree.sides.tolist()):
        node |= {"side": "left" if side < 0 else "right"} if side else {}
    supports = tree.attributes.get("support", {}) if "support" in tree.branch_attributes else {}
    for node in nodes if supports else ():
        node |= {"support": supports[node["id"]]} if node["id"] in supports else {}
    facts: dict[str, Any] = {} if tree.root is None else {"root": tree.ids[tree.root]}
    facts |= {"anonymous": True} if tree.anonymous else {}
    facts |= {"tree_kind": tree.kind}
    facts |= {"rooted": True} if tree.rooted else {}
    facts |= {} if tree.sides is None else {"binary": True}
    facts |= {"length_scale": scale} if scale else {}
    facts |= {"bent": True} if len(bent) else {}
    return {"directed": False, "multigraph": False, "graph": facts, "nodes": nodes, "edges": edges}


def _hex_color(color: list[float]) -> str:
    return "#" + bytes(round(255 * min(max(channel, 0), 1)) for channel in color).hex()
