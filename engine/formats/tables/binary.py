"""A binary tree as a table: a row for each key, with its left and its right child."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...base.errors import FormatError, InputError, listed, quoted
from ..assembly.values import is_missing, normalised_key
from .cells import Row

SIDES = {"left": -1, "right": 1}
_CHILD = r"(?:child(?:ren)?)?(?:{0}|{1}(?=child))(?:child|node|son)?(?:id|key|index|idx)?"
_KEYS = ("id", "key", "node", "nodeid", "index", "idx", "value", "val", "name", "label", "data")
_NO_CHILD = ("nil", "nan", "nullptr", "<na>", "-1", "0")  # unless a row has that key
_MOST_TITLE_ROWS = 100


class ParentTable(NamedTuple):
    """A binary tree's table rewritten with parents, its `columns` by role, and each key's side."""

    rows: list[Row]
    columns: dict[str, str]
    sides: dict[str, int]


def as_parent_table(rows: list[Row], named: Mapping[str, str], unit: str) -> ParentTable | None:
    """Rewrite a table of keys with left and right children as one of parents. None for others."""
    is_asked = bool(SIDES.keys() & named.keys())
    if not is_asked and {"parent", "source", "target", "path"} & named.keys():
        return None
    for start, header in enumerate(rows[:_MOST_TITLE_ROWS]):
        left, right = (_find_column(header, side, named.get(side)) for side in SIDES)
        if left is None or right is None:
            continue
        body = [r for r in rows[start + 1 :] if not r.is_comment and r.cells != header.cells]
        column = _key_column(header, body, (left, right), named.get("id"), is_asked)
        if column is None:
            break
        return _parent_table(rows[:start], header, body, column, (left, right), named, unit)
    if is_asked:
        raise InputError(
            "A binary tree needs a column each for the key, the left child and the right child. "
            f"The table has {listed([quoted(cell) for cell in rows[0].cells], 12) if rows else 0}."
        )
    return None


def _find_column(header: Row, side: str, name: str | None) -> int | None:
    keys = [normalised_key(cell) for cell in header.cells[:1000]]
    if name and name.isdecimal() and name not in header.cells:
        return int(name) - 1 if len(name) < 5 and 0 < int(name) <= len(keys) else None
    pattern = re.escape(normalised_key(name)) if name else _CHILD.format(side, side[0])
    return next((column for column, key in enumerate(keys) if re.fullmatch(pattern, key)), None)


def _key_column(
    header: Row, body: list[Row], sides: tuple[int, int], name: str | None, is_asked: bool
) -> int | None:
    """The column of keys, which is the one that most children are found in, or None."""
    if name:
        return _find_column(header, "id", name)
    children = {_key_text(row.cell(c)) for row in body for c in sides}
    children = {key for key in children if not is_missing(key)}
    titles = [normalised_key(cell) for cell in header.cells[:100]]
    others = [column for column in range(len(titles)) if column not in sides]
    others.sort(key=lambda c: _KEYS.index(titles[c]) if titles[c] in _KEYS else len(_KEYS))
    keys = {column: {_key_text(row.cell(column)) for row in body} for column in others}
    best = max(others, key=lambda column: len(keys[column] & children), default=None)
    if best is None or is_asked:
        return best
    unknown = {key for key in children - keys[best] if key.casefold() not in _NO_CHILD}
    # Beside a column of parents, left and right may be the bounds of nested sets.
    # So then all children must be found, and the root must be no child.
    if any(re.fullmatch(r"parent.*|pid|source|target", title) for title in titles):
        return None if unknown or len(keys[best] - children) != 1 else best
    return best if keys[best] & children or titles[best] in _KEYS else None


def _parent_table(
    titles: list[Row],
    header: Row,
    body: list[Row],
    column: int,
    sides: tuple[int, int],
    named: Mapping[str, str],
    unit: str,
) -> ParentTable:
    """Rewrite the rows, with a column of parents in place of the two columns of `sides`."""
    keys = {_key_text(row.cell(column)) for row in body} - {""}
    children = [_key_text(row.cell(c)) for row in body for c in sides]
    marks = {key for key in set(children) - keys if is_missing(key) or key.casefold() in _NO_CHILD}
    if children.count("0") == 1:
        marks.discard("0")  # a key, as a mark would be in every leaf's row
    parents: dict[str, tuple[str, int, int]] = {}  # of each child: also its side, and the line
    for row in body:
        for c, side in zip(sides, SIDES.values()):
            child, place = _key_text(row.cell(c)), (_key_text(row.cell(column)), side, row.line)
            if child not in marks and (known := parents.setdefault(child, place))[:2] != place[:2]:
                other = f", and so has {unit.lower()} {known[2]}"
                raise FormatError(
                    f"{unit} {row.line} has the child {quoted(child)}"
                    f"{' twice' if known[2] == row.line else other}. A key has one parent: give "
                    "repeated keys a column of ids."
                )
    width = len(header.cells)
    kept = [c for c in range(width) if c not in (column, *sides)]

    def rewritten(row: Row, key: str, parent: str) -> Row:
        return Row(row.line, [key, parent, *(row.cell(c) for c in kept), *row.cells[width:]])

    rows = [*titles, rewritten(header, "polemorph key", "polemorph parent")]
    for row in body:
        key = _key_text(row.cell(column))
        rows.append(rewritten(row, key, parents.get(key, ("",))[0]))
    rows += [Row(line, [key, up]) for key, (up, _, line) in parents.items() if key not in keys]
    columns = {role: name for role, name in named.items() if role not in SIDES}
    for role, name in columns.items():  # a column that was given by its number has moved
        columns[role] = header.cell(_find_column(header, role, name)) or name
    columns |= {"id": "polemorph key", "parent": "polemorph parent"}
    return ParentTable(rows, columns, {key: side for key, (_, side, _) in parents.items()})


def _key_text(cell: str) -> str:
    """A cell's key, with 7.0 as 7, as a column with gaps is often exported as floats."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell)
