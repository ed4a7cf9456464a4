"""Trees in tables: edge lists, ids with parents, and paths from the root."""

import re
from collections.abc import Mapping
from itertools import islice

from ...base.errors import FormatError, InputError, quoted
from ...base.limits import MOST_VERTICES
from ..assembly.attributes import KEY_FIELDS, lookup
from ..assembly.graph import Graph, require_vertex_limit
from ..assembly.request import Request
from ..assembly.values import as_text, is_missing, maybe_number, normalised_key, plain_numbers
from .binary import as_parent_table
from .cells import Columns, Row, cells_in, raw_rows, remove_digit_groups, split_rows
from .columns import ID_ROLES, find_columns
from .graph_builder import GraphBuilder
from .shapes import graph_by_shape

_NUMERIC = re.compile(r"(source_|target_)?[xyz]|longitude|latitude|length|radius")
_SAMPLE = 300_000  # characters


def read_table(text: str, request: Request) -> Graph:
    if text.count("\n") > MOST_VERTICES:
        _refuse_too_many_names(text, request.columns)
    unread, delimiter = split_rows(text, request.notes)
    rows = list(islice(unread, 4 * MOST_VERTICES + 4))
    require_vertex_limit(len(rows) // 4)
    return graph_from_rows(rows, request, delimiter)


def _refuse_too_many_names(text: str, named: Mapping[str, str]) -> None:
    """Refuse a table of too many vertices early. It counts distinct ids, as rows can repeat."""
    try:
        rows, delimiter = split_rows(text[: text.rfind("\n", 0, _SAMPLE)], [])
        found, body, _ = find_columns(sample := list(rows), named, [])
    except InputError:
        return
    roles = ("source", "target") if {"source", "target"} <= found.keys() else ("id", "level0")
    columns, names = [found[role] for role in roles if role in found], set[str]()
    # Titles, headers, comments and the rules of a printed table have names that are no vertices.
    others = len(sample) - len(body) + sum(text.count(f"\n{mark}") for mark in "#%`") + 5
    for batch in raw_rows(text, delimiter):
        for column in columns:
            names |= {row[column].strip().removesuffix(".0") for row in batch if column < len(row)}
        require_vertex_limit(len(names) - others * len(columns))


def graph_from_rows(rows: list[Row], request: Request, delimiter: str, unit: str = "Line") -> Graph:
    """The graph of a table of any kind. Messages call a row a `unit` and quote `delimiter`."""
    named, request.columns = request.columns, {}
    if not (binary := as_parent_table(rows, named, unit)):
        return _graph_of_table(rows, named, request, delimiter, unit)
    graph = _graph_of_table(binary.rows, binary.columns, request, delimiter, unit)
    graph.is_binary = True
    for vertex in graph.vertices:
        vertex.side = binary.sides.get(vertex.id, 0)
        shown = lookup(vertex.attributes or {}, KEY_FIELDS)
        vertex.label = vertex.label or as_text(shown) or vertex.id
    return graph


def _graph_of_table(
    rows: list[Row], named: Mapping[str, str], request: Request, delimiter: str, unit: str
) -> Graph:
    """The graph of rows, by the table's shape or else by the roles of its columns."""
    if not named and (graph := graph_by_shape([row for row in rows if not row.is_comment])):
        return graph
    columns, body, header = find_columns(rows, named, request.notes)
    comments = [row for row in body if row.is_comment and row.cells[0].startswith(("# ", "```"))]
    if lines := [row.line for row in comments if len(row.cells) > 1]:
        request.notes.append(f"Took line {lines[0]} for a comment. If it is none, quote its '#'.")
    skipped = {row.line for row in comments}
    body = [row for row in body if row.line not in skipped]
    for row in body:
        if header and len(row.cells) > len(header.cells):
            raise FormatError(
                f"{unit} {row.line} has {len(row.cells)} cells, but the header has "
                f"{len(header.cells)}. Put quotes around cells that contain {quoted(delimiter)}."
            )
    numeric = [column for role, column in columns.items() if _NUMERIC.fullmatch(role)]
    remove_digit_groups(body, numeric, delimiter)
    _restore_whole_ids(body, [columns[role] for role in ID_ROLES if role in columns])
    _note_bad_length(body, columns.get("length"), unit, request.notes)
    columns = _with_full_names(columns, body)
    builder = GraphBuilder(columns, unit, request.notes, header.cells if header else [])
    if "source" in columns and "target" in columns:
        builder.add_edges(body)
    elif "level0" in columns:
        builder.add_paths(body)
    else:
        title = normalised_key(header.cell(columns["id"])) if header else ""
        if title == "children":
            body = _one_child_each(body, columns["id"])
        builder.add_children(body, lists_edges=title.startswith(("child", "descendant")))
    return builder.graph


def _note_bad_length(rows: list[Row], column: int | None, unit: str, notes: list[str]) -> None:
    cells = cells_in(rows, column)
    for row, cell in () if plain_numbers(cells) else zip(rows, cells):
        if cell and not is_missing(cell) and maybe_number(cell) is None:
            notes.append(
                f"{unit} {row.line} has the length {quoted(cell)}. "
                "Lengths that are not numbers were left out."
            )
            return


def _with_full_names(columns: Columns, rows: list[Row]) -> Columns:
    """Join first and last names into the id column, if the parents refer to full names."""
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
    """Turn ids such as 7.0 back into 7, as a column with a gap is often exported as floats."""
    for column in columns:
        if not re.search(r"[.,]0", "".join(cells_in(rows, column))):
            continue
        filled = [row for row in rows if not is_missing(row.cell(column))]
        if all(re.fullmatch(r"(?i)-?\d+(?:[.,]0+)?|nan", row.cells[column]) for row in filled):
            for row in filled:
                row.cells[column] = re.sub(r"[.,]0+$", "", row.cells[column])
