"""Which column of a table is which: as the user says, by the headers, or else by the content."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping

from ...base.errors import FormatError, InputError, counted, listed, quoted, require_choice
from ..assembly.attributes import ALIASES
from ..assembly.values import key_of
from .binary import SIDES
from .cells import Row
from .evidence import (
    by_content,
    containment,
    has_root,
    has_row_numbers,
    is_tree,
    overlap,
    separator_in,
)

Columns = dict[str, int]

_SUFFIX = "(?:node|vertex)?(?:ids?|name|key|index|idx|no|number|code|label)?"
# Patterns for headers as `key_of` gives them. Of several that match, the leftmost is taken.
_PATTERNS = {
    "source": f"(?:source|src|from|start|tail){_SUFFIX}|(?:node|vertex|id)[1a]|u",
    "target": f"(?:target|tgt|dst|dest|destination|to|end|head){_SUFFIX}|(?:node|vertex|id)[2b]|v",
    "parent": f"(?:parents?|manager|mgr|supervisor|boss|reportsto|ancestor|mother|father){_SUFFIX}"
    "|pid|idparent|parent.*id",
    "id": f"ids?|(?:unique|node|vertex|employee|item|taxon|tax|child|children|descendant){_SUFFIX}"
    "|empno|key|uid|uuid|code",
    "path": "(?:full|file)?(?:path|lineage|hierarchy)(?:string)?",
    **{role: "|".join(names) for role, names in ALIASES.items()},
    "surname": "(?:last|family)name|surname",
    **{
        f"{end}_{axis}": f"(?:{words}){axis}|{axis}(?:{words})"
        for end, words in (("source", "source|from|start|1"), ("target", "target|to|end|2"))
        for axis in "xyz"
    },
}
# Headers of names, the most telling first. A title is one only if there is nothing better.
_LABELS = (
    "(?:node)?labels?|e?names?",
    "(?:full|display|preferred|employee|person|staff|member|node|vertex|item|taxon|scientific|common"
    "|species|tip|child|unit|team|category|product|task|term|concept)(?:name|label)",
    "(?:first|given)name|forename",
    "title|text|task|topic|heading",
)
COLUMN_ROLES = tuple(_PATTERNS)
ID_ROLES = ("id", "parent", "source", "target")
_LEVEL = re.compile(
    r"(?:level|tier|category)\d+|domain|kingdom|phylum|class|order|family|genus|species"
)
_MOST_TITLE_ROWS = 100


def find_columns(
    rows: list[Row], named: Mapping[str, str], notes: list[str]
) -> tuple[Columns, list[Row], Row | None]:
    """The columns by role, the data rows, and the header row if there is one."""
    for role in named:
        require_choice("column role", role, (*COLUMN_ROLES, *SIDES))
    for index, header in enumerate(rows[:_MOST_TITLE_ROWS]):
        columns = _by_header(header, named) if len(header.cells) > 1 or "path" in named else None
        if columns and named and all(map(str.isdecimal, named.values())):
            break  # columns given by number say nothing of where the header is
        # Below a row that is as wide, one word such as Manager is more likely someone's job.
        is_late = any(
            len(row.cells) >= len(header.cells) and not row.is_comment for row in rows[:index]
        )
        if (
            columns is not None
            and (named or not is_late or "parent" not in columns or "id" in columns)
            and _has_links(columns)
            and (named or not _is_data(header, columns, rows[index + 1 :]))
        ):
            body = [row for row in rows[index + 1 :] if row.cells != header.cells]
            _tell_titles(rows[:index], notes)
            if (header := _with_room_for_numbers(header, body)) is not rows[index]:
                columns = _by_header(header, named) or {}
            return _with_id(columns, header, body, named, notes), body, header

    given_rows = [row for row in rows if not row.is_comment]
    rows = _without_titles(given_rows)
    _tell_titles(given_rows[: len(given_rows) - len(rows)], notes)
    if not rows:
        raise FormatError("There is no tree in this file. Check that it is the right one.")
    rows[0] = _with_room_for_numbers(rows[0], rows[1:])
    columns = _by_header(rows[0], named)
    if columns is None:
        raise InputError(
            f"The table has no column {listed([quoted(name) for name in named.values()])}. "
            f"Its columns are {listed([quoted(cell) for cell in rows[0].cells], 12)}."
        )
    given = {role: column for role, column in columns.items() if role in named}
    links = given if _has_links(given) else by_content(rows, given, columns)
    has_header = _is_header(rows, links)
    if not has_header:
        columns = given
    columns = {
        role: c for role, c in columns.items() if role not in ("id", "source", "target", "path")
    } | links
    if "level1" in links:
        notes.append(f"Took the first {len(links)} columns as levels.")
    elif not named and "level0" not in links:
        names = [quoted(rows[0].cell(c)) if has_header else str(c + 1) for c in links.values()]
        notes.append(f"Took the columns {' and '.join(names)} as {' and '.join(links)}.")
    width, used = max(len(row.cells) for row in rows), set(columns.values())
    if (
        has_header
        and "source" in links
        and (
            left := [
                quoted(rows[0].cell(c)) for c in range(width) if c not in used and rows[0].cell(c)
            ]
        )
    ):
        notes.append(f"These columns are not part of the tree, but can colour it: {listed(left)}.")
    if not has_header and (left := [str(c + 1) for c in range(width) if c not in used]):
        notes.append(
            f"Left out the columns without a header: {listed(left)}. "
            f"Give one a role as in --column length={left[0]}."
        )
    return columns, rows[has_header:], rows[0] if has_header else None


def has_link_header(rows: list[Row]) -> bool:
    return any(_has_links(_by_header(row, {}) or {}) for row in rows[:10] if len(row.cells) > 1)


def _tell_titles(rows: list[Row], notes: list[str]) -> None:
    if titles := [row for row in rows if not row.is_comment]:
        first = quoted(" ".join(titles[0].cells))
        notes.append(f"Skipped {counted(len(titles), 'line')} above the table: {first}.")


def _with_room_for_numbers(header: Row, body: list[Row]) -> Row:
    """R's write.table numbers the rows, and gives that column no place in the header."""
    is_short = body and all(len(row.cells) == len(header.cells) + 1 for row in body)
    shifted = header._replace(cells=["", *header.cells])
    return shifted if is_short and has_row_numbers([shifted, *body]) else header


def _is_data(row: Row, columns: Columns, below: list[Row]) -> bool:
    """Whether a row that would do as a header is an edge, between vertices such as "u" and "v"."""
    links = [c for role, c in columns.items() if role in ID_ROLES]
    names = {row.cell(column) for column in links}
    if {"source", "from", "parent", "id"} & set(map(key_of, names)):
        return False
    return any(other.cell(c) in names for other in below if other.cells != row.cells for c in links)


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
    label, own = (keys[columns[role]] if role in columns else "" for role in ("label", "id"))
    if "label" not in named and (label, own) == ("title", "employee"):
        del columns["label"]
    if "surname" not in named and not re.fullmatch(_LABELS[2], label):
        columns.pop("surname", None)
    levels = [column for column, key in enumerate(keys) if _LEVEL.fullmatch(key)]
    if not _has_links(columns) and not named and len(levels) > 1:
        columns |= {f"level{depth}": column for depth, column in enumerate(levels)}
    return columns


def _guesses(keys: list[str], taken: Columns, roles: Container[str]) -> Columns:
    columns: Columns = {}
    for role, pattern in _PATTERNS.items():
        if role in roles and role not in taken:
            used = {**taken, **columns}
            if role == "label":  # the ids may be the names
                used = {own: c for own, c in used.items() if own != "id"}
            found = (
                column
                for own in (_LABELS if role == "label" else [pattern])
                for column, key in enumerate(keys)
                if column not in used.values() and re.fullmatch(own, key)
            )
            if (column := next(found, None)) is not None:
                columns[role] = column
    return columns


def _with_id(
    columns: Columns, header: Row, body: list[Row], named: Mapping[str, str], notes: list[str]
) -> Columns:
    """The id column is the one that the parents refer to, whatever it is called."""
    if "parent" not in columns or "id" in named or {"source", "target"} & named.keys():
        return columns
    parents, is_numbered = columns["parent"], has_row_numbers([header, *body])
    others = [c for c in range(is_numbered, min(len(header.cells), 100)) if c != parents]
    others.sort(key=lambda column: (column != columns.get("id"), column != columns.get("label")))
    shares = []
    for column in others:
        shares.append(containment(body, column, parents))
        if shares[-1] == 1:  # none can do better
            break
    is_named = "id" in columns and (shares[0] > 0 or not any(shares))
    if {"source", "target"} <= columns.keys():
        ends = columns["source"], columns["target"]
        if max(shares) < 1:
            return columns
        if overlap(body, *ends) and is_tree(body, *ends) and others[shares.index(1)] not in ends:
            raise FormatError(
                f"Two readings fit: {quoted(header.cell(parents))} has parents, or the columns "
                f"{ends[0] + 1} and {ends[1] + 1} have edges. Pick one with --column parent="
                f"{parents + 1} --column id={others[shares.index(1)] + 1}, or --column source="
                f"{ends[0] + 1} --column target={ends[1] + 1}."
            )
        columns = {role: c for role, c in columns.items() if role not in ("source", "target")}
    is_array = is_numbered and containment(body, 0, parents) == 1 and has_root(body, parents)
    if is_array and "id" not in columns and max(shares, default=0) < 1:
        notes.append("No column has the parents' ids, so they were taken to count the rows.")
        return columns | {"id": 0}
    if not others:
        raise FormatError(f"The table on line {header.line} has parents but no ids. Add a column.")
    return columns | {"id": others[0 if is_named else shares.index(max(shares))]}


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
    if "level1" in links:
        return not _recurs(rows, 0, [links["level0"]])
    if "level0" in links:
        first, *others = (row.cell(links["level0"]) for row in rows)
        mark = separator_in(others) or "."
        return mark not in first and not any(path.lstrip(mark).startswith(first) for path in others)
    if has_row_numbers(rows):
        return True
    if all(re.fullmatch(r"[-\d.]*", rows[0].cell(column)) for column in links.values()):
        return False
    if len(rows) == 1:
        return "id" in (_by_header(rows[0], {}) or {})
    return not _recurs(rows, 0, list(links.values()))
