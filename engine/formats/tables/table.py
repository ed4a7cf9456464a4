"""Trees in tables: edge lists, ids with parents, and paths from the root."""

from __future__ import annotations

import re

from ...base.errors import FormatError, counted, quoted
from ...base.limits import MOST_PATH_PARTS
from ..assembly.attributes import ALIASES, describe, length_in
from ..assembly.graph import Graph, Vertex
from ..assembly.request import Request
from ..assembly.values import is_missing, key_of, maybe_number
from .cells import Row, split_rows, without_digit_groups
from .columns import ID_ROLES, Columns, find_columns
from .evidence import separator_in
from .shapes import by_shape

_NOTHING = {"NA", "NaN", "nan", "N/A", "#N/A", "NULL", "<NA>"}  # as R, pandas and Excel write it
_NUMERIC = re.compile(r"(source_|target_)?[xyz]|longitude|latitude|length|radius")


def read_table(text: str, request: Request) -> Graph:
    rows, delimiter = split_rows(text, request.notes)
    return graph_from_rows(rows, request, delimiter)


def graph_from_rows(rows: list[Row], request: Request, delimiter: str, unit: str = "Line") -> Graph:
    named, request.columns = request.columns, {}
    if not named and (graph := by_shape([row for row in rows if not row.is_comment])):
        return graph
    columns, body, header = find_columns(rows, named, request.notes)
    comments = [row for row in body if row.is_comment and row.cells[0].startswith(("# ", "```"))]
    if doubtful := [row.line for row in comments if len(row.cells) > 1]:
        request.notes.append(
            f"Took line {doubtful[0]} for a comment. If it is none, quote its '#'."
        )
    skipped = {row.line for row in comments}
    body = [row for row in body if row.line not in skipped]
    for row in body:
        if header and len(row.cells) > len(header.cells):
            raise FormatError(
                f"{unit} {row.line} has {len(row.cells)} cells, but the header has "
                f"{len(header.cells)}. Put quotes around cells that contain {quoted(delimiter)}."
            )
    numeric = [column for role, column in columns.items() if _NUMERIC.fullmatch(role)]
    without_digit_groups(body, numeric, delimiter)
    _restore_whole_ids(body, [columns[role] for role in ID_ROLES if role in columns])
    lengths = ((row.line, row.cell(columns.get("length"))) for row in body)
    for line, cell in lengths:
        if not is_missing(cell) and maybe_number(cell) is None:
            request.notes.append(
                f"{unit} {line} has the length {quoted(cell)}. "
                "Lengths that are not numbers were left out."
            )
            break
    columns = _with_full_names(columns, body)
    table = _Table(columns, body, unit, request.notes, header.cells if header else [])
    if "source" in columns and "target" in columns:
        table.add_edges()
    elif "level0" in columns:
        table.add_paths()
    else:
        title = key_of(header.cell(columns["id"])) if header else ""
        if title == "children":
            body[:] = _one_child_each(body, columns["id"])
        table.add_children(lists_edges=title.startswith(("child", "descendant")))
    return table.graph


class _Table:
    def __init__(
        self, columns: Columns, rows: list[Row], unit: str, notes: list[str], titles: list[str]
    ) -> None:
        self.graph = Graph()
        self._others = {
            key_of(title): column
            for column, title in enumerate(titles)
            if key_of(title) and column not in columns.values()
        }
        self._columns, self._rows, self._unit, self._notes = columns, rows, unit, notes

    def add_edges(self) -> None:
        ends = ("source", "target")
        for row in self._rows:
            names = [self._cell(row, end) for end in ends]
            if not any(names):
                raise FormatError(
                    f"{self._unit} {row.line} names no vertex. Fill it in or remove it."
                )
            for end, name in zip(ends, names):
                if name:
                    place = {axis: self._cell(row, f"{end}_{axis}") for axis in "xyz"}
                    describe(self.graph.vertex(name), place)
            if all(names):
                self.graph.connect(names[0], names[1], length_in(self._attributes(row)))
                self.graph.vertex(names[1]).attributes = self._other_cells(row)
        if {"x", "longitude"} & self._columns.keys():
            self._notes.append(
                "The coordinates were not used, as it is unclear which end of an edge they belong "
                "to. Name the columns id and parent, or source_x, source_y, target_x and target_y."
            )

    def add_children(self, lists_edges: bool) -> None:
        """With `lists_edges`, the root needs no row of its own."""
        rows = list({tuple(row.cells): row for row in self._rows}.values())
        if len(rows) < len(self._rows):
            self._notes.append(f"Merged {counted(len(self._rows) - len(rows), 'repeated row')}.")
        for row in rows:
            name, place = self._cell(row, "id"), f"{self._unit} {row.line}"
            if not name:
                raise FormatError(f"{place} has no id. Fill it in, or remove the row.")
            vertex = self.graph.vertex(name) if lists_edges else self.graph.declare(name, place)
            self._describe(vertex, row)
        ids = {vertex.id for vertex in self.graph.vertices}
        parents = [self._cell(row, "parent") for row in rows]
        # Databases mark the root with the parent 0. If several rows have it, it is a vertex.
        no_parent = {"-1", "0"} if parents.count("0") == 1 and not lists_edges else {"-1"}
        for row, parent in zip(rows, parents):
            name = self._cell(row, "id")
            is_marker = parent not in ids and (
                is_missing(parent) or parent.lower() in no_parent | {"nan"}
            )
            if parent != name and not is_marker:
                self.graph.connect(parent, name, length_in(self._attributes(row)))
                if parent not in ids:  # it has no row, but its name may stand beside its id
                    self.graph.vertex(parent).label = row.cell(self._others.get("parentname"))

    def add_paths(self) -> None:
        """A vertex's id is its whole path. Ancestors need no rows of their own."""
        levels = [column for role, column in self._columns.items() if role.startswith("level")]
        mark = (
            separator_in([row.cell(levels[0]) for row in self._rows]) if len(levels) == 1 else "/"
        )
        cells: list[str] = []
        for row in self._rows:
            above, cells = cells, [row.cell(column) for column in levels]
            blanks = next((depth for depth, cell in enumerate(cells) if cell), 0)
            cells[:blanks] = above[:blanks] or cells[:blanks]  # as under a merged cell
            parts = cells[0].split(mark) if len(levels) == 1 and mark else cells
            if len(levels) > 1 and "" in parts and any(parts[parts.index("") :]):
                raise FormatError(f"{self._unit} {row.line} skips a level. Fill in every ancestor.")
            parts = [part.strip() for part in parts if part.strip()]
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
                    is_own = name == missing[0][0]
                    self.graph.connect(
                        parent, name, length_in(self._attributes(row) if is_own else {})
                    )
                parent = name
            if parent is not None:
                self._describe(self.graph.vertex(parent), row)

    def _cell(self, row: Row, role: str) -> str:
        return row.cell(self._columns.get(role))

    def _describe(self, vertex: Vertex, row: Row) -> None:
        describe(vertex, self._attributes(row))
        vertex.attributes = self._other_cells(row)
        if "surname" in self._columns:
            vertex.label = f"{vertex.label} {self._cell(row, 'surname')}".strip()

    def _other_cells(self, row: Row) -> dict[str, object]:
        return {title: row.cell(column) for title, column in self._others.items()}

    def _attributes(self, row: Row) -> dict[str, object]:
        cells = {
            role: row.cell(column) for role, column in self._columns.items() if role in ALIASES
        }
        return {role: cell for role, cell in cells.items() if cell not in _NOTHING}


def _with_full_names(columns: Columns, rows: list[Row]) -> Columns:
    """First and last names become one, which the parents may refer to."""
    if not {"label", "surname"} <= columns.keys():
        return columns
    label, ids = columns["label"], {row.cell(columns.get("id")) for row in rows}
    names = [f"{row.cell(label)} {row.cell(columns['surname'])}".strip() for row in rows]
    parents = {row.cell(columns.get("parent")) for row in rows} - {""}
    if len(parents.intersection(names)) <= len(parents & ids):
        return columns
    for row, name in zip(rows, names):
        row.cells[label : label + 1] = [name]
    return {role: column for role, column in columns.items() if role != "surname"} | {"id": label}


def _one_child_each(rows: list[Row], column: int) -> list[Row]:
    return [
        row._replace(cells=[*row.cells[:column], child.strip(), *row.cells[column + 1 :]])
        for row in rows
        for child in re.split("[;|]", row.cell(column))
    ]


def _restore_whole_ids(rows: list[Row], columns: list[int]) -> None:
    """A column with a gap is often exported as floats, which turns the id 7 into 7.0."""
    for column in columns:
        filled = [row for row in rows if not is_missing(row.cell(column))]
        if all(re.fullmatch(r"(?i)-?\d+(?:[.,]0+)?|nan", row.cells[column]) for row in filled):
            for row in filled:
                row.cells[column] = re.sub(r"[.,]0+$", "", row.cells[column])
