"""A morph file's stops: from their whole trees or, without those, from its tables by keyframe."""

import math
from collections.abc import Callable
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from ...base.labels import ROLES, unused_id
from ...model.changing import ChangingMorph
from ...model.morph import Morph, assemble, stops_of
from ...model.rooting import Rooting
from ...model.stop import Stop, View
from ...model.tree import Tree
from ...model.tree_copies import inherited_arguments
from .fields import Fields, expect, json_value, reading, texts, tree_arguments

_Value = TypeVar("_Value")


def read_stops(fields: Fields, morph: Morph) -> None:
    """Give a morph, whose `stops` are known, all that the file says of them."""
    with reading("roots"):
        roots = dict(zip(morph.stops, map(int, fields.get("roots", ()))))
    if not isinstance(morph, ChangingMorph):
        roots = {stop: root for stop, root in roots.items() if 0 <= root < len(morph.tree)}
    morph.roots = roots
    morph.captions = dict(zip(morph.stops, map(str, texts(fields, "captions") or ())))
    morph.layouts = dict(zip(morph.stops, map(str, texts(fields, "layouts") or ())))
    with reading("scales"):
        rows = np.array(fields.get("scales", []), dtype=float).reshape(-1, 2).tolist()
        expect(all(stop in morph.stops and 0 < scale < np.inf for stop, scale in rows))
        morph.scales = {int(stop): scale for stop, scale in rows}
    if "stop_trees" in fields:
        with reading("stop_trees"):
            morph._whole_stops = _whole_stops(json_value(fields, "stop_trees"), morph)
    else:
        _read_tables(fields, morph)
    stops = stops_of(morph)
    if "talk" in fields and isinstance(morph, ChangingMorph):
        with reading("talk"):
            for index, (stop, entry) in enumerate(
                zip(stops, json_value(fields, "talk"), strict=True)
            ):
                stops[index] = _unfolded(
                    stop._replace(view=_view(entry, stop, morph)), stops[:index]
                )
    assemble(morph, stops)


def _whole_stops(stored: Any, morph: Morph) -> dict[int, Stop]:
    trees, stops = [], {}
    for fields in stored["trees"]:
        facts = tree_arguments(fields, len(fields["ids"]))
        trees.append(Tree(fields["ids"], fields["edges"], root=fields.get("root"), **facts))
    for keyframe, row in zip(morph.stops, stored["stops"], strict=True):
        tree, vertices = morph.tree, np.arange(len(morph.tree))
        if row is not None:
            tree, vertices = trees[row[0]], np.array(row[1], dtype=int)
        shown = vertices[vertices != -1]
        expect(vertices.shape == (len(tree),) and 0 < len(shown) == len(set(shown.tolist())))
        expect(np.isin(shown, morph._vertices_at(keyframe)).all())
        stops[keyframe] = Stop(keyframe, tree, vertices, morph.roots.get(keyframe))
    return stops


def _read_tables(fields: Fields, morph: Morph) -> None:
    def by_stop_and_vertex(
        key: str, checked: Callable[[Any], _Value]
    ) -> dict[int, dict[int, _Value]]:
        with reading(key):
            found = {
                int(stop): {int(vertex): checked(value) for vertex, value in rows.items()}
                for stop, rows in json_value(fields, key).items()
            }
            expect(set(found) <= set(morph.stops))
            expect(all(0 <= vertex < len(morph.tree) for vertex in chain(*found.values())))
        return found

    with reading("stop_data"):
        morph.stop_data = {
            int(stop): {name: {k: str(v) for k, v in rows.items()} for name, rows in data.items()}
            for stop, data in json_value(fields, "stop_data").items()
        }
    morph.stop_labels = by_stop_and_vertex("stop_labels", _label_and_role)
    morph.stop_colors = by_stop_and_vertex("stop_colors", _color)


def _view(entry: Any, stop: Stop, morph: Morph) -> View:
    marked, step = entry["highlighted"], str(entry["step"])
    view = View(
        step=step,
        action=str(entry.get("action", step.partition(" ")[0])),  # older files have only the text
        seconds=float(entry["seconds"]),
        color_by=str(entry.get("color_by") or ""),
        highlighted=None if marked is None else tuple(map(int, marked)),
        highlight_color=_color(entry.get("highlight_color")),
        triangles={key: tuple(map(int, row)) for key, row in entry["triangles"].items()},
        folded={key: tuple(map(str, row)) for key, row in entry.get("folded", {}).items()},
    )
    used = [*(view.highlighted or ()), *chain(*view.triangles.values())]
    expect(np.isin(used, morph._vertices_at(stop.keyframe)).all() and 0 <= view.seconds <= 600)
    expect(all(len(row) == 4 and row[0] in stop.vertices for row in view.triangles.values()))
    expect(view.folded.keys() <= view.triangles.keys())
    return view


def _unfolded(stop: Stop, earlier: list[Stop]) -> Stop:
    """Migrate a stop whose tree has triangles in place of clades, as in a file without whole trees.

    Such a file has only the names of the hidden tips. So they hang from the apex, with the data
    that they had when they last showed.
    """
    tree, rows = stop.tree, {k: r for k, r in stop.view.triangles.items() if k in stop.view.folded}
    is_corner = np.isin(stop.vertices, [row[1:] for row in rows.values()])
    if not is_corner.any():
        return stop
    rooting, apexes = Rooting(len(tree), tree.edges, tree.root or 0), [r[0] for r in rows.values()]
    is_apex = np.isin(stop.vertices, apexes)
    is_kept = rooting.sum_above(1 * is_apex) == is_apex
    tips = [(row[0], name) for key, row in rows.items() for name in stop.view.folded[key]]
    names, taken, number = [name for _, name in tips], set(tree.ids), np.cumsum(is_kept) - 1
    kept, has_both = np.flatnonzero(is_kept), is_kept[tree.edges].all(axis=1)
    ids = [*(tree.ids[vertex] for vertex in kept), *(unused_id(name, taken) for name in names)]
    parents = number[stop.own_vertices(np.array([apex for apex, _ in tips], dtype=int))]
    edges = [*number[tree.edges[has_both]], *zip(parents, range(len(kept), len(ids)))]
    sources = np.append(kept, np.full(len(tips), -1))
    facts = inherited_arguments(tree, sources)
    facts["labels"][len(kept) :], facts["roles"][len(kept) :] = names, ["name"] * len(names)
    facts["attributes"] = {name: dict(values) for name, values in tree.attributes.items()}
    new_id = dict(zip(names, ids[len(kept) :]))
    for other in (before.tree for before in earlier):
        pairs = [(key, new_id[name]) for key, name in zip(other.ids, other.names) if name in new_id]
        for column, values in other.attributes.items():
            known = {new: values[key] for key, new in pairs if key in values}
            facts["attributes"].setdefault(column, {}).update(known)
    if tree.lengths is not None:
        facts["lengths"] = np.append(tree.lengths[has_both], np.full(len(tips), np.nan))
    whole = Tree(
        ids, edges, root=number[rooting.root], bends=np.append(tree.bends, False)[sources], **facts
    )
    return stop._replace(tree=whole, vertices=np.append(stop.vertices, -1)[sources])


def _label_and_role(entry: Any) -> tuple[str, str]:
    label, role = entry
    expect(isinstance(label, str) and role in ROLES)
    return label, role


def _color(entry: Any) -> tuple[float, float, float] | None:
    if entry is None:
        return None
    red, green, blue = map(float, entry)
    expect(not isinstance(entry, str) and all(map(math.isfinite, (red, green, blue))))
    return red, green, blue
