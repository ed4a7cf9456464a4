"""Which column of a table is which: as the user says, by the headers, or by the content."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping
from itertools import permutations

from ...base.errors import FormatError, InputError, listed, quoted, require_choice
from ..assembly.attributes import ALIASES
from ..assembly.values import is_missing, key_of
from .cells import Row

Columns = dict[str, int]

_SUFFIX = "(?:node|vertex)?(?:ids?|name|key|index|idx|no|number|code|label)?"
# Patterns for headers as `key_of` gives them. Of several that match, the leftmost is taken.
_PATTERNS = {
    "source": f"(?:source|src|from|start|tail){_SUFFIX}|(?:node|vertex|id)[1a]|u",
    "target": f"(?:target|tgt|dst|dest|destination|to|end|head){_SUFFIX}|(?:node|vertex|id)[2b]|v",
    "parent": f"(?:parents?|manager|supervisor|boss|reportsto|ancestor|mother|father){_SUFFIX}"
    "|pid|idparent|parent.*id",
    "id": f"ids?|(?:unique|node|vertex|employee|item|taxon|tax|child|children|descendant){_SUFFIX}"
    "|key|uid|uuid|code",
    "path": "(?:full|file)?(?:path|lineage|hierarchy)(?:string)?",
    **{role: "|".join(names) for role, names in ALIASES.items()},
    **{
        f"{end}_{axis}": f"(?:{words}){axis}|{axis}(?:{words})"
        for end, words in (("source", "source|from|start|1"), ("target", "target|to|end|2"))
        for axis in "xyz"
    },
}
COLUMN_ROLES = tuple(_PATTERNS)
ID_ROLES = ("id", "parent", "source", "target")
_LEVEL = re.compile(
    r"(?:level|tier|category)\d+|domain|kingdom|phylum|class|order|family|genus|species"
)
_SEPARATORS = ("::", ">", "/", "\\", "|", ";", ".")
_MOST_TITLE_ROWS = 100


def find_columns(
    rows: list[Row], named: Mapping[str, str], notes: list[str]
) -> tuple[Columns, list[Row], Row | None]:
    """The columns by role, the data rows, and the header row if there is one."""
    for role in named:
        require_choice("column role", role, COLUMN_ROLES)
    for index, header in enumerate(rows[:_MOST_TITLE_ROWS]):
        columns = _by_header(header, named) if len(header.cells) > 1 or "path" in named else None
        if columns and named and all(map(str.isdecimal, named.values())):
            break  # columns given by number say nothing of where the header is
        if (
            columns is not None
            and _has_links(columns)
            and (named or not _is_data(header, columns, rows[index + 1 :]))
        ):
            body = [row for row in rows[index + 1 :] if row.cells != header.cells]
            return _with_id(columns, header, body, named), body, header

    rows = _without_titles([row for row in rows if not row.cells[0].startswith(("#", "%", "```"))])
    if not rows:
        raise FormatError("There is no tree in this file. Check that it is the right one.")
    columns = _by_header(rows[0], named)
    if columns is None:
        raise InputError(
            f"The table has no column {listed([quoted(name) for name in named.values()])}. "
            f"Its columns are {listed([quoted(cell) for cell in rows[0].cells], 12)}."
        )
    given = {role: column for role, column in columns.items() if role in named}
    links = given if _has_links(given) else _by_content(rows, given, columns)
    has_header = _is_header(rows, links)
    if not has_header:
        columns = given
    columns = {
        role: c for role, c in columns.items() if role not in ("id", "source", "target", "path")
    } | links
    if not named and "level0" not in links:
        names = [quoted(rows[0].cell(c)) if has_header else str(c + 1) for c in links.values()]
        notes.append(f"Took the columns {' and '.join(names)} as {' and '.join(links)}.")
    return columns, rows[has_header:], rows[0] if has_header else None


def _is_data(row: Row, columns: Columns, below: list[Row]) -> bool:
    """Whether a row that would do as a header is an edge, between vertices such as "u" and "v"."""
    links = [c for role, c in columns.items() if role in ID_ROLES]
    names = {row.cell(column) for column in links}
    if {"source", "from", "parent", "id"} & set(map(key_of, names)):
        return False
    return any(other.cell(c) in names for other in below if other.cells != row.cells for c in links)


def separator_in(paths: list[str]) -> str | None:
    shares = {mark: sum(mark in path for path in paths) for mark in _SEPARATORS}
    # Dots are common in the names of a path that has another separator.
    common = [mark for mark, count in shares.items() if count and 2 * count >= max(shares.values())]
    return common[0] if common else None


def _has_links(columns: Columns) -> bool:
    return "parent" in columns or "level0" in columns or {"source", "target"} <= columns.keys()


def _by_header(header: Row, named: Mapping[str, str]) -> Columns | None:
    """None if a column that the user named is not in this row."""
    keys = [key_of(cell) for cell in header.cells[:1000]]
    columns = {}
    for role, name in named.items():
        if name in header.cells:
            columns[role] = header.cells.index(name)
        elif key_of(name) and key_of(name) in keys:
            columns[role] = keys.index(key_of(name))
        elif re.fullmatch(r"[1-9][0-9]{0,3}", name) and int(name) <= len(keys):
            columns[role] = int(name) - 1
        else:
            return None
    if "path" in named:
        return columns | {"level0": columns["path"]} | _guesses(keys, columns, ALIASES)
    rivals = ("source", "target") if {"id", "parent"} & named.keys() else ()
    columns |= _guesses(keys, columns, [role for role in _PATTERNS if role not in rivals])
    if "parent" in columns and "source" not in named and "target" not in named and "id" in columns:
        columns.pop("source", None)  # beside id and parent, these columns mean something else
        columns.pop("target", None)
    levels = [column for column, key in enumerate(keys) if _LEVEL.fullmatch(key)]
    if not _has_links(columns) and not named and len(levels) > 1:
        columns |= {f"level{depth}": column for depth, column in enumerate(levels)}
    return columns


def _guesses(keys: list[str], taken: Columns, roles: Container[str]) -> Columns:
    columns: Columns = {}
    for role, pattern in _PATTERNS.items():
        if role in roles and role not in taken:
            used = {*taken.values(), *columns.values()}
            found = (
                c for c, key in enumerate(keys) if c not in used and re.fullmatch(pattern, key)
            )
            if (column := next(found, None)) is not None:
                columns[role] = column
    return columns


def _with_id(columns: Columns, header: Row, body: list[Row], named: Mapping[str, str]) -> Columns:
    """The id column is the one that the parents refer to, whatever it is called."""
    if "parent" not in columns or "id" in named or {"source", "target"} <= columns.keys():
        return columns
    others = [c for c in range(min(len(header.cells), 100)) if c != columns["parent"]]
    others.sort(key=lambda column: (column != columns.get("id"), column != columns.get("label")))
    if not others:
        raise FormatError(f"The table on line {header.line} has parents but no ids. Add a column.")
    shares = [_containment(body, column, columns["parent"]) for column in others]
    best = 0 if shares[0] > 0 and "id" in columns else shares.index(max(shares))
    return columns | {"id": others[best]}


def _containment(rows: list[Row], ids: int, parents: int) -> float:
    """The share of the parents that are among the ids; 0 if the ids mostly repeat."""
    known = {row.cell(ids) for row in rows}
    wanted = [row.cell(parents).removesuffix(".0") for row in rows]
    wanted = [name for name in wanted if not is_missing(name)]
    if not wanted or 2 * len(known) <= len(rows):
        return 0
    return sum(name in known for name in wanted) / len(wanted)


def _without_titles(rows: list[Row]) -> list[Row]:
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if {"id", "path"} & (_by_header(row, {}) or {}).keys() and not _recurs(rows, index, [0]):
            return rows[index:]
    wide = sum(len(row.cells) > 1 for row in rows)
    first = 0
    while 2 * wide > len(rows) and len(rows[first].cells) == 1 and not _recurs(rows, first, [0]):
        first += 1
        if first == _MOST_TITLE_ROWS:
            break
    return rows[first:]


def _recurs(rows: list[Row], index: int, columns: list[int]) -> bool:
    """In a tree, every row shares a vertex with another. A title or a header does not."""
    names = {rows[index].cell(column) for column in columns} - {""}
    return any(not names.isdisjoint(row.cells) for row in rows[index + 1 :])


def _is_header(rows: list[Row], links: Columns) -> bool:
    if "level0" in links:
        first, *others = (row.cell(links["level0"]) for row in rows)
        mark = separator_in(others) or "."
        return mark not in first and not any(path.lstrip(mark).startswith(first) for path in others)
    if all(re.fullmatch(r"[-\d.]*", rows[0].cell(column)) for column in links.values()):
        return False
    if len(rows) == 1:
        return "id" in (_by_header(rows[0], {}) or {})
    return not _recurs(rows, 0, list(links.values()))


def _by_content(rows: list[Row], given: Columns, by_header: Columns) -> Columns:
    width = min(max(len(row.cells) for row in rows), 12)
    pairs = [pair for pair in permutations(range(width), 2) if given.get("id", pair[0]) == pair[0]]
    for ids, parents in pairs:
        if _containment(rows, ids, parents) > 0.5 and any(
            is_missing(r.cell(parents)) or r.cell(parents) == "-1" for r in rows
        ):
            return {"id": ids, "parent": parents}
    column = by_header.get("path", by_header.get("id", 0))
    paths = [row.cell(column) for row in rows]
    if (mark := separator_in(paths)) and 2 * sum(mark in path for path in paths) >= len(paths) - 1:
        prefixes = {path.rpartition(mark)[0] for path in paths}
        if width == 1 or "path" in by_header or "id" in by_header or not prefixes.isdisjoint(paths):
            return {"level0": column}
    if width > 1 and all(row.cell(0) and row.cell(1) for row in rows):
        ends = {row.cell(0) for row in rows} | {row.cell(1) for row in rows}
        if len(ends) < 2 * len(rows) or len(rows) == 1:
            return {"source": 0, "target": 1}
    raise FormatError(
        "No tree was recognised in this file. If it is a table, name its columns, as in "
        f"--column id=NAME --column parent=NAME. Line {rows[0].line} has "
        f"{listed([quoted(cell) for cell in rows[0].cells], 8)}."
    )
