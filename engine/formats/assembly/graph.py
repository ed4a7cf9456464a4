"""What every reader fills in, and how that becomes a drawing of one tree."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice, repeat

import numpy as np

from ...base.arrays import Ints
from ...base.errors import FormatError, NotATreeError, counted, listed, quoted
from ...base.labels import KINDS, ROLES, unused_id
from ...base.limits import MOST_VERTICES
from ...model.connectivity import Components
from ...model.drawing import Drawing
from ...model.tree import Tree
from .label_roles import settle_roles
from .request import Request
from .routes import Route, bends_of

Color = tuple[float, float, float]


@dataclass(slots=True)
class Vertex:
    id: str
    label: str = ""
    position: tuple[float, ...] | None = None
    radius: float = math.nan
    color: Color | None = None
    declared: bool = False
    attributes: Mapping[str, object] | None = None
    side: int = 0  # in a binary tree: -1 for a left child, and 1 for a right one


class Graph:
    """Vertices and edges as a file lists them, which need not form a tree."""

    def __init__(self) -> None:
        self.vertices: list[Vertex] = []
        self.edges: list[tuple[int, int]] = []
        self.lengths: list[float] = []
        self.routes: dict[tuple[str, str], Route] = {}  # by the ids of an edge's ends
        self.is_bent = False  # whether the drawing means nothing without them
        self.is_outline = False  # whether it was written as an indented list, or as paths
        self.scale: float | None = None
        self.directed = True  # whether the direction of the edges may tell the root
        self.root: str | None = None
        self.anonymous = False
        self.kind: str | None = None  # as for a Tree. None if the format does not tell.
        self.rooted: bool | None = None
        self.is_binary = False
        self.may_be_keys = False  # whether a data structure may be written like this phylogeny
        self._is_polemorph_file = False  # then its vertices' attributes tell roles and sides
        self._index: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._index

    def vertex(self, name: str) -> Vertex:
        """The vertex with this id, added if it is new."""
        if name not in self._index:
            self._index[name] = len(self.vertices)
            self.vertices.append(Vertex(name))
            require_vertex_limit(len(self.vertices))
        return self.vertices[self._index[name]]

    def declare(self, name: str, place: str) -> Vertex:
        """Add a vertex that the file lists. `place` says where, in case its id is a repeat."""
        vertex = self.vertex(name)
        if vertex.declared:
            raise FormatError(f"{place} repeats the id {quoted(name)}. Give each vertex its own.")
        vertex.declared = True
        return vertex

    def connect(
        self, source: str, target: str, length: float = math.nan, route: Route = ()
    ) -> None:
        if route:
            self.routes.setdefault((source, target), route)
        self.vertex(source)
        self.vertex(target)
        self.edges.append((self._index[source], self._index[target]))
        self.lengths.append(length)
        require_vertex_limit(len(self.edges) // 4)

    def indices(self, names: Sequence[str]) -> list[int]:
        """The indices of the vertices with these ids, adding those that are new."""
        index = self._index
        found = [index.setdefault(name, len(index)) for name in names]
        require_vertex_limit(len(index))
        self.vertices += map(Vertex, islice(index, len(self.vertices), None))
        return found

    def connect_all(self, sources: list[int], targets: list[int], lengths: list[float]) -> None:
        """Add many edges at once, between vertices that are given by their `indices`."""
        self.edges += zip(sources, targets)
        self.lengths += lengths
        require_vertex_limit(len(self.edges) // 4)

    def set_graph_attributes(self, attributes: Mapping[str, object]) -> None:
        """Take the root, scale and kind from the graph attributes that PoleMorph writes."""
        root = attributes.get("root")
        self.root = str(root) if isinstance(root, str | int) else None
        self.anonymous = attributes.get("anonymous") in (True, "true")
        with suppress(TypeError, ValueError):
            scale = float(str(attributes.get("lengthscale")))
            self.scale = scale if 0 < scale < math.inf else None
        self.is_bent = attributes.get("bent") in (True, "true")
        if attributes.get("treekind") in KINDS:
            self.kind, self._is_polemorph_file = str(attributes["treekind"]), True
            self.rooted = attributes.get("rooted") in (True, "true")
            self.is_binary = attributes.get("binary") in (True, "true")

    def mark_phylogeny(self, rooted: bool | None) -> None:
        """Mark a graph from `of_hierarchy` as a phylogeny. `rooted` is None if it is unknown."""
        self.root, self.anonymous = self.vertices[0].id, True
        self.kind, self.rooted = "phylogeny", rooted

    @classmethod
    def of_edges(cls, edges: Iterable[tuple[str, str]], ids: Iterable[str] = ()) -> Graph:
        """The graph of edges between ids, whose first vertices are `ids`."""
        graph = cls()
        graph.indices(list(ids))
        for edge in edges:
            graph.connect(*edge)
        return graph

    @classmethod
    def of_hierarchy(
        cls, names: Sequence[str], parents: Sequence[int], lengths: Sequence[float] = ()
    ) -> Graph:
        """The graph of vertices that have names and parents but no ids. A unique name is the id."""
        graph, uses, ids = cls(), Counter(names), []
        graph.kind = "nested"
        taken = set(names)
        for index, name in enumerate(names):
            if not name or uses[name] > 1:
                graph.anonymous = True
                name = unused_id(f"{name}#{index}", taken)
            ids.append(name)
            graph.vertex(name).declared = True
        for name, parent, length in zip(ids, parents, lengths or repeat(math.nan)):
            if parent >= 0:
                graph.connect(ids[parent], name, length)
        return graph

    def drawing(self, request: Request, bends: bool) -> Drawing:
        """Check that the graph is one tree, or make it one as requested, and return its drawing."""
        forest, notes = request.forest, request.notes
        if not self.vertices:
            raise NotATreeError("There are no vertices in this file. A tree needs at least one.")
        if undeclared := self._undeclared_ids_text():
            notes.append(f"Added what the file refers to but does not list: {undeclared}.")
        self._merge_repeated_edges(notes)
        components = Components(len(self.vertices), self._edge_array())
        ids = [vertex.id for vertex in self.vertices]
        components.refuse_cycle(ids)
        if forest == "refuse":
            options = ["forest"] if self.edges and not undeclared else []
            components.refuse_forest(ids, self._remedy_for_forest(undeclared), options)
        elif len(components.sizes) > 1:
            mend = self._keep_largest_component if forest == "largest" else self._join_components
            mend(components, notes)
        self._put_left_first()
        tree = self._tree()
        tree._is_outline = self.is_outline
        settle_roles(tree, request.inner_labels, self.may_be_keys, notes)
        drawing = Drawing(tree, self._positions(notes), notes)
        if not (self.routes and drawing.dims):
            return drawing
        ids = list(drawing.tree.ids)
        routes = [self.routes.get((ids[a], ids[b]), ()) for a, b in self.edges]
        found = bends_of(drawing, routes, self.is_bent)
        if bends or self.is_bent:
            return Drawing(drawing.tree, drawing.positions, notes, bends=found)
        if bent := len(np.unique(found.edges)):
            drawing._unused_bends = found
            note = f"Straightened {counted(bent, 'edge')}. The bends option (--bends) keeps them."
            drawing.notes += (note,)
        return drawing

    def _remedy_for_forest(self, undeclared: str) -> str:
        if undeclared:
            return f"The file refers to {undeclared} but does not list them. Correct or add those."
        if not self.edges:
            return "Nothing in the file links any two of them. Add their edges, parents or indents."
        return "Take the largest (--forest largest), or join them under a new root (--forest join)."

    def _edge_array(self) -> Ints:
        return np.fromiter(chain.from_iterable(self.edges), np.int64).reshape(-1, 2)

    def _undeclared_ids_text(self) -> str:
        names = [vertex.id for vertex in self.vertices if not vertex.declared]
        return listed(list(map(quoted, names))) if len(names) < len(self.vertices) else ""

    def _merge_repeated_edges(self, notes: list[str]) -> None:
        """Keep one of each repeated edge. Exports list both directions, and tables repeat rows."""
        edges = self._edge_array()
        keys = edges.min(axis=1) * len(self.vertices) + edges.max(axis=1)
        firsts = np.sort(np.unique(keys, return_index=True)[1]).tolist()
        if len(firsts) < len(edges):
            notes.append(f"Merged {counted(len(edges) - len(firsts), 'repeated edge')}.")
            self.edges = [self.edges[edge] for edge in firsts]
            self.lengths = [self.lengths[edge] for edge in firsts]

    def _roots(self, parts: Ints) -> dict[int, int]:
        """For each part that has one, the vertex that all edges lead away from, or else to."""
        roots: dict[int, int] = {}
        for ends in self._edge_array().T if self.directed else ():
            free = np.flatnonzero(np.bincount(ends, minlength=len(parts)) == 0)
            alone = free[np.bincount(parts[free])[parts[free]] == 1]
            roots.update(zip(parts[alone].tolist(), alone.tolist()))
        if self.root in self._index:
            roots[int(parts[self._index[self.root]])] = self._index[self.root]
        return roots

    def _keep_largest_component(self, components: Components, notes: list[str]) -> None:
        kept = components.of == 0
        notes.append(
            f"Took the largest of {len(components.sizes):,} components, "
            f"with {kept.sum():,} of {len(kept):,} vertices."
        )
        inside = kept[self._edge_array()[:, 0]]
        self.edges = (np.cumsum(kept) - 1)[self._edge_array()[inside]].tolist()
        self.lengths = np.array(self.lengths)[inside].tolist()
        self.vertices = [self.vertices[vertex] for vertex in np.flatnonzero(kept)]
        self._index = {vertex.id: index for index, vertex in enumerate(self.vertices)}

    def _join_components(self, components: Components, notes: list[str]) -> None:
        roots = self._roots(components.of)
        tops = sorted(roots.get(part, first) for part, first in enumerate(components.firsts))
        name = unused_id("root", set(self._index))
        for top in tops:
            self.connect(name, self.vertices[top].id)
        self.root = name
        places = [self.vertices[top].position for top in tops]
        if all(places):
            padded = np.array([(*place, 0.0)[:3] for place in places if place])
            self.vertex(name).position = tuple(padded[0] + (padded - padded[0]).mean(axis=0))
        notes.append(f"Joined {len(tops):,} components under the new root {quoted(name)}.")

    def _put_left_first(self) -> None:
        """Put each left child's edge before its sibling's, as edge order is child order."""
        rights: dict[int, int] = {}
        for edge, (parent, child) in enumerate(self.edges if self.is_binary else ()):
            if self.vertices[child].side > 0:
                rights[parent] = edge
            elif self.vertices[child].side < 0 and (other := rights.get(parent)) is not None:
                self.edges[edge], self.edges[other] = self.edges[other], self.edges[edge]
                self.lengths[edge], self.lengths[other] = self.lengths[other], self.lengths[edge]

    def _tree(self) -> Tree:
        vertices, attributes = self.vertices, dict[str, dict[str, object]]()
        for vertex in vertices:
            for name, value in (vertex.attributes or {}).items():
                if isinstance(value, (str, int, float)) and value != "":
                    attributes.setdefault(name, {})[vertex.id] = value
        colors = [vertex.color for vertex in vertices]
        roles, sides = None, [vertex.side for vertex in vertices]
        if self._is_polemorph_file:
            told, places = (attributes.pop(name, {}) for name in ("labelrole", "side"))
            roles = [str(told.get(vertex.id)) for vertex in vertices]
            sides = [{"left": -1, "right": 1}.get(str(places.get(v.id)), 0) for v in vertices]
        return Tree(
            [vertex.id for vertex in vertices],
            self._edge_array(),
            root=self._roots(np.zeros(len(vertices), dtype=int)).get(0),
            labels=[vertex.label for vertex in vertices],
            lengths=self.lengths,
            radii=[vertex.radius for vertex in vertices],
            colors=[color or (math.nan,) * 3 for color in colors] if any(colors) else None,
            anonymous=self.anonymous,
            attributes=attributes,
            kind=self.kind,
            roles=roles if roles and set(roles) <= set(ROLES) else None,
            rooted=self.rooted,
            sides=sides if self.is_binary else None,
        )

    def _positions(self, notes: list[str]) -> list[tuple[float, ...]] | None:
        """All vertices' 3D positions, or None, with a note if only some have one."""
        known = [(*vertex.position, 0.0)[:3] for vertex in self.vertices if vertex.position]
        if 0 < len(known) < len(self.vertices):
            missing = [quoted(vertex.id) for vertex in self.vertices if not vertex.position]
            notes.append(
                f"Only {len(known):,} of {len(self.vertices):,} vertices have coordinates "
                f"(missing: {listed(missing, 3)}), so a layout is used."
            )
        return known if len(known) == len(self.vertices) else None


def require_vertex_limit(vertices: int) -> None:
    if vertices > MOST_VERTICES:
        raise FormatError(
            f"The graph is larger than the limit of {MOST_VERTICES:,} vertices. Use a part of it."
        )
