"""From a table's rows to a graph, a column at a time, once the columns' roles are known."""

import math
from collections.abc import Mapping
from itertools import compress

from ...base.errors import FormatError, counted
from ...base.limits import MOST_PATH_PARTS
from ..assembly.attributes import ALIASES, set_attributes
from ..assembly.graph import Graph, Vertex
from ..assembly.values import as_text, missing_among, normalised_key, optional_number, plain_numbers
from .cells import Columns, Row, cells_in
from .evidence import separator_in

_NOT_AVAILABLE = {
    "NA",
    "NaN",
    "nan",
    "N/A",
    "#N/A",
    "NULL",
    "<NA>",
}  # as R, pandas and Excel write it


class GraphBuilder:
    """Fills a graph from rows, which messages call a `unit`. `titles` are the header's cells."""

    def __init__(self, columns: Columns, unit: str, notes: list[str], titles: list[str]) -> None:
        self.graph = Graph()
        keys = enumerate(map(normalised_key, titles))
        self._other_columns = {key: c for c, key in keys if key and c not in columns.values()}
        self._columns, self._unit, self._notes = columns, unit, notes

    def add_edges(self, rows: list[Row]) -> None:
        names = [""] * (2 * len(rows))  # each row's source, then its target
        names[0::2], names[1::2] = self._cells(rows, "source"), self._cells(rows, "target")
        for row, source, target in zip(rows, names[0::2], names[1::2]):
            if not (source or target):
                place = f"{self._unit} {row.line}"
                raise FormatError(f"{place} names no vertex. Fill it in or remove it.")
        named = self.graph.indices(list(filter(None, names)))
        places = {}
        for axis in "xyz":
            if {f"source_{axis}", f"target_{axis}"} & self._columns.keys():
                ends = zip(self._cells(rows, f"source_{axis}"), self._cells(rows, f"target_{axis}"))
                places[axis] = list(compress((cell for pair in ends for cell in pair), names))
        if places:
            _set_all_attributes(self._vertices(named), places)
        if len(named) < len(names):  # a row with one name is a vertex alone
            is_edge = list(map(all, zip(names[0::2], names[1::2])))
            named = self.graph.indices([n for at, n in enumerate(names) if is_edge[at // 2]])
            rows = list(compress(rows, is_edge))
        self.graph.connect_all(named[0::2], named[1::2], self._lengths(rows))
        if self._other_columns:
            self._keep_other_cells(self._vertices(named[1::2]), rows)
        if {"x", "longitude"} & self._columns.keys():
            self._notes.append(
                "The coordinates were not used, as it is unclear which end of an edge they belong "
                "to. Name the columns id and parent, or source_x, source_y, target_x and target_y."
            )

    def add_children(self, rows: list[Row], lists_edges: bool) -> None:
        """Add rows of ids and parents. With `lists_edges`, the root needs no row of its own."""
        graph, names = self.graph, self._cells(rows, "id")
        children = graph.indices(names)
        if len(graph.vertices) < len(rows) or "" in graph:
            rows = self._without_repeats(rows, lists_edges)
            children = graph.indices(names := self._cells(rows, "id"))
        vertices = self._vertices(children)
        for vertex in vertices:
            vertex.declared = not lists_edges
        self._set_vertex_data(vertices, rows)

        parents = self._cells(rows, "parent")
        # Databases mark the root with the parent 0. If several rows have it, it is a vertex.
        marks = {"-1", "0"} if parents.count("0") == 1 and not lists_edges else {"-1"}
        marks |= missing_among(parents) | {p for p in parents if len(p) == 3 and p.lower() == "nan"}
        marks = {mark for mark in marks if mark not in graph}
        is_edge = [parent != name and parent not in marks for parent, name in zip(parents, names)]
        rows, listed = list(compress(rows, is_edge)), len(graph.vertices)
        above = graph.indices(list(compress(parents, is_edge)))
        graph.connect_all(above, list(compress(children, is_edge)), self._lengths(rows))
        for parent, row in zip(above, rows):
            if parent >= listed:  # it has no row, but its name may stand beside its id
                graph.vertices[parent].label = row.cell(self._other_columns.get("parentname"))

    def add_paths(self, rows: list[Row]) -> None:
        """Add rows of paths from the root. A path is its vertex's id. Ancestors need no rows."""
        levels = [column for role, column in self._columns.items() if role.startswith("level")]
        mark = separator_in(cells_in(rows, levels[0])) if len(levels) == 1 else "/"
        cells: list[str] = []
        self.graph.kind = "nested"  # what moves gets another path, so ids do not tell who it is
        self.graph.is_outline = True
        vertices, described = [], []
        for row, length in zip(rows, self._lengths(rows)):
            above, cells = cells, [row.cell(column) for column in levels]
            blanks = next((depth for depth, cell in enumerate(cells) if cell), 0)
            cells[:blanks] = above[:blanks] or cells[:blanks]  # as under a merged cell
            parts = cells[0].split(mark) if len(levels) == 1 and mark else cells
            if len(levels) > 1 and "" in parts and any(parts[parts.index("") :]):
                raise FormatError(f"{self._unit} {row.line} skips a level. Fill in every ancestor.")
            parts = list(filter(None, map(str.strip, parts)))
            if len(parts) > MOST_PATH_PARTS:
                raise FormatError(
                    f"{self._unit} {row.line} has a path longer than the limit of "
                    f"{MOST_PATH_PARTS:,} names. Use columns of ids and parents."
                )
            missing = []
            while parts and (name := (mark or "").join(parts)) not in self.graph:
                missing.append((name, parts.pop()))
            parent = name if parts else None
            for name, label in reversed(missing):
                self.graph.vertex(name).label = label
                if parent is not None:
                    self.graph.connect(parent, name, length if name == missing[0][0] else math.nan)
                parent = name
            if parent is not None:
                vertices.append(self.graph.vertex(parent))
                described.append(row)
        self._set_vertex_data(vertices, described)

    def _without_repeats(self, rows: list[Row], may_share_ids: bool) -> list[Row]:
        distinct = list({tuple(row.cells): row for row in rows}.values())
        if len(distinct) < len(rows):
            self._notes.append(f"Merged {counted(len(rows) - len(distinct), 'repeated row')}.")
        for row, name in zip(distinct, self._cells(distinct, "id")):
            place = f"{self._unit} {row.line}"
            if not name:
                raise FormatError(f"{place} has no id. Fill it in, or remove the row.")
            if not may_share_ids:
                self.graph.declare(name, place)
        return distinct

    def _vertices(self, indices: list[int]) -> list[Vertex]:
        return list(map(self.graph.vertices.__getitem__, indices))

    def _cells(self, rows: list[Row], role: str) -> list[str]:
        return cells_in(rows, self._columns.get(role))

    def _values(self, rows: list[Row], role: str) -> list[str]:
        return ["" if cell in _NOT_AVAILABLE else cell for cell in self._cells(rows, role)]

    def _lengths(self, rows: list[Row]) -> list[float]:
        if "length" not in self._columns:
            return [math.nan] * len(rows)
        cells = self._cells(rows, "length")
        return plain_numbers(cells) or list(map(optional_number, cells))

    def _set_vertex_data(self, vertices: list[Vertex], rows: list[Row]) -> None:
        roles = [role for role in self._columns if role in ALIASES and role != "length"]
        _set_all_attributes(vertices, {role: self._values(rows, role) for role in roles})
        self._keep_other_cells(vertices, rows)
        if "surname" in self._columns:
            labels = self._values(rows, "label")
            for vertex, label, surname in zip(vertices, labels, self._cells(rows, "surname")):
                vertex.label = f"{label or vertex.label} {surname}".strip()

    def _keep_other_cells(self, vertices: list[Vertex], rows: list[Row]) -> None:
        columns = [cells_in(rows, column) for column in self._other_columns.values()]
        for vertex, cells in zip(vertices, zip(*columns)):
            vertex.attributes = dict(zip(self._other_columns, cells))


def _set_all_attributes(vertices: list[Vertex], columns: Mapping[str, list[str]]) -> None:
    """Apply `set_attributes` to each vertex, with a quicker way for labels and coordinates."""
    left = dict(columns)
    for vertex, label in zip(vertices, left.pop("label", ())):
        vertex.label = (label if label.isprintable() else as_text(label)) or vertex.label
    axes = [numbers for axis in "xyz" if axis in left and (numbers := plain_numbers(left[axis]))]
    if {"x", "y"} <= left.keys() and len(axes) == len(left.keys() & set("xyz")):
        for vertex, position in zip(vertices, zip(*axes)):
            vertex.position = position
        left = {role: left[role] for role in ("radius", "color") if role in left}
    for vertex, cells in zip(vertices, zip(*left.values())):
        others = vertex.attributes
        set_attributes(vertex, dict(zip(left, cells)))
        vertex.attributes = others
