"""Which column of a table is which: as the user says, by the headers, or else by the content."""

import re
from collections.abc import Container, Mapping

from ...base.errors import FormatError, InputError, counted, listed, quoted, require_choice
from ..assembly.attributes import ALIASES
from ..assembly.values import normalised_key
from . import evidence
from .binary import SIDES
from .cells import Columns, Row

Table = tuple[Columns, list[Row], Row | None]  # with the data rows, and the header if there is one

_SUFFIX = "(?:node|vertex)?(?:ids?|name|key|index|idx|no|number|code|label)?"
# Patterns for headers as `normalised_key` gives them. Of several that match, the leftmost is taken.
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
ID_ROLES = ("id", "parent", "source", "target")
_LEVEL = re.compile(
    r"(?:level|tier|category)\d+|domain|kingdom|phylum|class|order|family|genus|species"
)
_MOST_TITLE_ROWS = 100


def find_columns(rows: list[Row], named: Mapping[str, str], notes: list[str]) -> Table:
    """Find a table's columns by role, its data rows, and its header row if it has one."""
    for role in named:
        require_choice("column role", role, (*_PATTERNS, *SIDES))
    if (index := _header_index(rows, named)) is None:
        return _infer_columns(rows, named, notes)
    body = [row for row in rows[index + 1 :] if row.cells != rows[index].cells]
    note_titles(rows[:index], "line", notes)
    header = _padded_for_row_numbers(rows[index], body)
    columns = _by_header(header, named) or {}
    return _with_id_column(columns, header, body, named, notes), body, header


def _header_index(rows: list[Row], named: Mapping[str, str]) -> int | None:
    """The index of the first row whose cells name the columns that link vertices, or None."""
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        columns = _by_header(row, named) if len(row.cells) > 1 or "path" in named else None
        if columns and named and all(map(str.isdecimal, named.values())):
            break  # columns given by number say nothing of where the header is
        if columns and _has_links(columns):
            # Below a row that is as wide, one word such as Manager is more likely someone's job.
            is_late = any(len(r.cells) >= len(row.cells) and not r.is_comment for r in rows[:index])
            is_job = is_late and "parent" in columns and "id" not in columns
            if named or not (is_job or _is_data(row, columns, rows[index + 1 :])):
                return index
    return None


def _infer_columns(rows: list[Row], named: Mapping[str, str], notes: list[str]) -> Table:
    """Find the columns of a table without a telling header, by `named` or else by its content."""
    given_rows = [row for row in rows if not row.is_comment]
    rows = _without_titles(given_rows)
    note_titles(given_rows[: len(given_rows) - len(rows)], "line", notes)
    if not rows:
        raise FormatError("There is no tree in this file. Check that it is the right one.")
    rows[0] = _padded_for_row_numbers(rows[0], rows[1:])
    if (columns := _by_header(rows[0], named)) is None:
        raise InputError(
            f"The table has no column {listed([quoted(name) for name in named.values()])}. "
            f"Its columns are {listed([quoted(cell) for cell in rows[0].cells], 12)}."
        )
    given = {role: column for role, column in columns.items() if role in named}
    links = given if _has_links(given) else evidence.link_columns_by_content(rows, given, columns)
    header = rows[0] if _is_header(rows, links) else None
    known = (columns if header else given).items()
    columns = {r: c for r, c in known if r not in ("id", "source", "target", "path")} | links
    if "level1" in links:
        notes.append(f"Took the first {len(links)} columns as levels.")
    elif not named and "level0" not in links:
        names = [quoted(header.cell(c)) if header else str(c + 1) for c in links.values()]
        notes.append(f"Took the columns {' and '.join(names)} as {' and '.join(links)}.")
    if not header or "source" in links:
        _note_unused_columns(rows, columns, header, notes)
    return columns, rows[1:] if header else rows, header


def _note_unused_columns(
    rows: list[Row], columns: Columns, header: Row | None, notes: list[str]
) -> None:
    unused = [c for c in range(max(len(row.cells) for row in rows)) if c not in columns.values()]
    if header and (left := [quoted(header.cell(c)) for c in unused if header.cell(c)]):
        notes.append(f"These columns are not part of the tree, but can colour it: {listed(left)}.")
    if not header and (left := [str(c + 1) for c in unused]):
        notes.append(
            f"Left out the columns without a header: {listed(left)}. "
            f"Give one a role as in --column length={left[0]}."
        )


def has_link_header(rows: list[Row]) -> bool:
    """Whether one of the first rows is a header that names the columns that link vertices."""
    return any(_has_links(_by_header(row, {}) or {}) for row in rows[:10] if len(row.cells) > 1)


def note_titles(rows: list[Row], unit: str, notes: list[str]) -> None:
    if titles := [row for row in rows if not row.is_comment]:
        first = quoted(" ".join(titles[0].cells))
        notes.append(f"Skipped {counted(len(titles), unit)} above the table: {first}.")


def _padded_for_row_numbers(header: Row, body: list[Row]) -> Row:
    """The header, with an empty first cell if the rows have numbers that it lacks, as R writes."""
    is_short = body and all(len(row.cells) == len(header.cells) + 1 for row in body)
    shifted = header._replace(cells=["", *header.cells])
    return shifted if is_short and evidence.has_row_numbers([shifted, *body]) else header


def _is_data(row: Row, columns: Columns, below: list[Row]) -> bool:
    """Whether a row that would do as a header is an edge, between vertices such as "u" and "v"."""
    links = [c for role, c in columns.items() if role in ID_ROLES]
    names = {row.cell(column) for column in links}
    if {"source", "from", "parent", "id"} & set(map(normalised_key, names)):
        return False
    return any(other.cell(c) in names for other in below if other.cells != row.cells for c in links)


def _has_links(columns: Columns) -> bool:
    return "parent" in columns or "level0" in columns or {"source", "target"} <= columns.keys()


def _by_header(header: Row, named: Mapping[str, str]) -> Columns | None:
    """The columns by role that a header row gives, or None if it lacks one that is `named`."""
    keys = [normalised_key(cell) for cell in header.cells[:1000]]
    columns = {}
    for role, name in named.items():
        if name in header.cells:
            columns[role] = header.cells.index(name)
        elif normalised_key(name) and normalised_key(name) in keys:
            columns[role] = keys.index(normalised_key(name))
        elif re.fullmatch(r"[1-9][0-9]{0,3}", name) and int(name) <= len(keys):
            columns[role] = int(name) - 1
        else:
            return None
    if "path" in named:
        return columns | {"level0": columns["path"]} | _match_headers(keys, columns, ALIASES)
    rivals = ("source", "target") if {"id", "parent"} & named.keys() else ()
    columns |= _match_headers(keys, columns, [role for role in _PATTERNS if role not in rivals])
    if "parent" in columns and "source" not in named and "target" not in named and "id" in columns:
        columns.pop("source", None)  # beside id and parent, these columns mean something else
        columns.pop("target", None)
    label_key, id_key = (keys[columns[role]] if role in columns else "" for role in ("label", "id"))
    if "label" not in named and (label_key, id_key) == ("title", "employee"):
        del columns["label"]
    if "surname" not in named and not re.fullmatch(_LABELS[2], label_key):
        columns.pop("surname", None)
    levels = [column for column, key in enumerate(keys) if _LEVEL.fullmatch(key)]
    if not _has_links(columns) and not named and len(levels) > 1:
        columns |= {f"level{depth}": column for depth, column in enumerate(levels)}
    return columns


def _match_headers(keys: list[str], taken: Columns, roles: Container[str]) -> Columns:
    """Give each of these `roles` that is not yet `taken` the first free column whose key fits."""
    columns: Columns = {}
    for role, pattern in _PATTERNS.items():
        if role in roles and role not in taken:
            used = {**taken, **columns}
            if role == "label":  # the ids may be the names
                used.pop("id", None)
            options = _LABELS if role == "label" else [pattern]
            free = [column for column in range(len(keys)) if column not in used.values()]
            found = (c for option in options for c in free if re.fullmatch(option, keys[c]))
            if (column := next(found, None)) is not None:
                columns[role] = column
    return columns


def _with_id_column(
    columns: Columns, header: Row, body: list[Row], named: Mapping[str, str], notes: list[str]
) -> Columns:
    """Add the id column to `columns`: the one that the parents refer to, whatever its header."""
    if "parent" not in columns or "id" in named or {"source", "target"} & named.keys():
        return columns
    parents, is_numbered = columns["parent"], evidence.has_row_numbers([header, *body])
    others = [c for c in range(is_numbered, min(len(header.cells), 100)) if c != parents]
    others.sort(key=lambda column: (column != columns.get("id"), column != columns.get("label")))
    shares = []
    for column in others:
        shares.append(evidence.known_parent_share(body, column, parents))
        if shares[-1] == 1:  # none can do better
            break
    is_named = "id" in columns and (shares[0] > 0 or not any(shares))
    if {"source", "target"} <= columns.keys():
        ends = columns["source"], columns["target"]
        if max(shares) < 1:
            return columns
        is_edge_list = evidence.overlap(body, *ends) and evidence.is_tree(body, *ends)
        if is_edge_list and others[shares.index(1)] not in ends:
            raise FormatError(
                f"Two readings fit: {quoted(header.cell(parents))} has parents, or the columns "
                f"{ends[0] + 1} and {ends[1] + 1} have edges. Pick one with --column parent="
                f"{parents + 1} --column id={others[shares.index(1)] + 1}, or --column source="
                f"{ends[0] + 1} --column target={ends[1] + 1}."
            )
        columns = {role: c for role, c in columns.items() if role not in ("source", "target")}
    is_array = is_numbered and evidence.known_parent_share(body, 0, parents) == 1
    has_no_ids = "id" not in columns and max(shares, default=0) < 1
    if is_array and has_no_ids and evidence.has_root(body, parents):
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
    """Whether a later row repeats a row's cells in `columns`, as it does for data but no title."""
    names = {rows[index].cell(column) for column in columns} - {""}
    return any(not names.isdisjoint(row.cells) for row in rows[index + 1 :])


def _is_header(rows: list[Row], links: Columns) -> bool:
    """Whether the first row is a header and not data, judging by the columns of `links`."""
    if "level1" in links:
        return not _recurs(rows, 0, [links["level0"]])
    if "level0" in links:
        first, *others = (row.cell(links["level0"]) for row in rows)
        mark = evidence.separator_in(others) or "."
        return mark not in first and not any(path.lstrip(mark).startswith(first) for path in others)
    if evidence.has_row_numbers(rows):
        return True
    if all(re.fullmatch(r"[-\d.]*", rows[0].cell(column)) for column in links.values()):
        return False
    if len(rows) == 1:
        return "id" in (_by_header(rows[0], {}) or {})
    return not _recurs(rows, 0, list(links.values()))
