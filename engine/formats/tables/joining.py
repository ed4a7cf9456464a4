"""Joining tables of data to a tree: which column has the names, and which vertex gets which row."""

import copy
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...base.arrays import Bools
from ...base.errors import InputError, counted, listed, quoted
from ...base.files import naming_file_in_errors
from ...base.labels import plain_name
from ...comparison.shared import plain_names
from ...model.changing import ChangingMorph
from ...model.drawing import Drawing
from ...model.morph import Morph, assemble, stops_of
from ...model.stop import Stop
from ...model.tree import Tree
from ...model.tree_copies import Columns
from .data import DataTable, read_data
from .data_sheet import Column, Sheet, column_key, with_header_as_data

Target = TypeVar("Target", bound=Drawing | Morph)
_WHOLE = re.compile(r"(-?\d+)[.,]0+")


class _Match(NamedTuple):
    """How one column of a sheet would do as the column of names."""

    sheet: Sheet
    column: Column
    vertices: dict[str, list[int]]  # for each cell that has a partner
    loose: list[str]  # those of them that are spelled otherwise
    score: tuple[float, int]


class _Names:
    """A tree's vertices by name and by id, and the names of its tips."""

    def __init__(self, target: Drawing | Morph) -> None:
        tree, talk = target.tree, target.talk if isinstance(target, ChangingMorph) else ()
        is_real = ~tree.bends
        is_real[[v for stop in talk for row in stop.triangles.values() for v in row[1:]]] = False
        self.by_name: dict[str, list[int]] = {}
        self.by_id: dict[str, list[int]] = {}
        self.by_loose_name: dict[str, str] = {}  # "" for one that several names share
        for vertex in np.flatnonzero(is_real).tolist():
            name, key, role = tree.names[vertex], tree.ids[vertex], tree.roles[vertex]
            if name := tree.labels[vertex] if role == "serial" else name:
                self.by_name.setdefault(plain_name(name), []).append(vertex)
            if role != "support" and not (tree.anonymous and key.startswith("#")):
                self.by_id.setdefault(plain_name(key), []).append(vertex)
        for name in {**self.by_name, **self.by_id}:
            loose = _loose(name)
            self.by_loose_name[loose] = "" if loose in self.by_loose_name else name
        tips = np.flatnonzero(is_real & _is_tip(target)).tolist()
        self.tips = {vertex: tree.names[vertex] for vertex in tips if tree.names[vertex]}

    def match(self, sheet: Sheet, column: Column) -> _Match:
        names = {cell: plain_name(cell) for cell in dict.fromkeys(column.cells) if cell}
        spelled, found, loose = set(names.values()), {}, []
        by_name, by_id = (len(spelled & known.keys()) for known in (self.by_name, self.by_id))
        first, second = (
            (self.by_id, self.by_name) if by_id > by_name else (self.by_name, self.by_id)
        )
        for cell, name in names.items():
            if name not in first and name not in second:
                name = self.by_loose_name.get(_loose(name), "")
                if not name or name in spelled:  # another row is spelled exactly so
                    continue
                if not _WHOLE.fullmatch(cell):
                    loose.append(cell)
            found[cell] = first.get(name) or second[name]
        # Row numbers meet numbered vertices by chance, so a column with a header goes first.
        count = len({vertices[0] for vertices in found.values()}) / (1 + column.is_row_numbers)
        return _Match(sheet, column, found, loose, (count, by_name))


def join_data(target: Target, *tables: Any, key: str | None = None) -> Target:
    """Give a copy of `target`, a drawing or a morph, with the columns of `tables` as attributes.

    Each table is anything that `read_data` takes or returns. Its rows go to the tips and clades
    that they name. The column of names is the one that matches most, unless `key` gives its header
    or its number from 1. The copy's notes name the rows and the tips that found no partner.

    >>> data = {"mass": {"Human": 62, "Yeti": 200}}
    >>> joined = engine.join_data(engine.read("primates.nwk"), data)
    >>> joined.tree.attributes, joined.notes[-2]
    ({'mass': {'Human': '62'}}, "The data: 1 row found no partner in the tree: 'Yeti'.")
    """
    if not isinstance(target, Drawing | Morph):
        raise InputError(f"Cannot join data to a {type(target).__name__}. Give a drawing or morph.")
    loaded, names = list(map(read_data, tables)), _Names(target)
    sheets = [sheet for table in loaded for sheet in table.sheets]
    if key is not None and sheets and not any(_keyed(sheet, key) for sheet in sheets):
        titles = dict.fromkeys(quoted(c.title) for sheet in sheets for c in sheet.columns)
        raise InputError(
            f"There is no column {quoted(str(key))} in {listed([t.name for t in loaded])}. "
            f"Take the names from one of: {listed(list(titles), 12)}.",
            options=["key"],
        )
    columns: Columns = {}
    notes, reached = list[str](), set[int]()
    for table in loaded:
        said = list(table.notes)
        with naming_file_in_errors(table.name):
            match = _best_match(table, names, key, said)
        said += [*match.sheet.notes, *_notes_on_rows(match)]
        _add_columns(match, target.tree.ids, columns, said)
        notes += [f"{Path(table.name).name}: {note}" for note in said]
        reached.update(*match.vertices.values())
    left = dict.fromkeys(name for vertex, name in names.tips.items() if vertex not in reached)
    if left and not reached.isdisjoint(names.tips):
        notes.append(f"The data has no row for {counted(len(left), 'tip')}: {_some(left)}.")
    return _with_columns(target, columns, notes)


def _loose(name: str) -> str:
    """A name without its case, quotes and extra blanks. 7.0 gives "7"."""
    whole = _WHOLE.fullmatch(name)
    return whole[1] if whole else " ".join(name.strip("'\"").casefold().split())


def _some(names: Iterable[str]) -> str:
    return listed(list(map(quoted, names)))


def _is_tip(target: Drawing | Morph) -> Bools:
    """Mark the vertices that are a tip, in a changing tree at any of its stops."""
    tree, vertices = target.tree, np.arange(len(target.tree))
    if not isinstance(target, ChangingMorph):
        return (tree.degrees == 0) | ((tree.degrees == 1) & (vertices != tree.root))
    is_tip = np.zeros(len(tree), dtype=bool)
    for stop in target.stops:
        degrees = np.bincount(tree.edges[target._edges_at(stop)].ravel(), minlength=len(tree))
        is_tip |= (degrees == 1) & (vertices != target.roots.get(stop))
    return is_tip


def _keyed(sheet: Sheet, key: str | None) -> list[Column]:
    """The column that `key` names by its header or else its number, if the sheet has it."""
    named = [c for c in sheet.columns if column_key(c.title) == column_key(str(key))]
    numbered = [c for number, c in enumerate(sheet.columns, 1) if str(number) == str(key)]
    return [] if key is None else named or numbered


def _best_match(table: DataTable, names: _Names, key: str | None, notes: list[str]) -> _Match:
    """Find the sheet and the column with most of the tree's names."""
    sheets = [sheet for sheet in table.sheets if _keyed(sheet, key)] or table.sheets
    matches = [names.match(s, c) for s in sheets for c in _keyed(s, key) or s.columns]
    best = max(matches, key=lambda match: match.score)
    sheet, title = best.sheet, best.column.title
    index = sheet.columns.index(best.column)
    if sheet.doubtful is not None:
        name = plain_name(sheet.grid.rows[sheet.doubtful].cell(index))
        is_vertex = name in names.by_name or name in names.by_id
        if is_vertex and name not in map(plain_name, best.column.cells):
            sheet = with_header_as_data(sheet)
            best = names.match(sheet, sheet.columns[index])
    if not best.vertices:
        raise _no_match(matches, names)
    if len(table.sheets) > 1:
        others = _some(s.grid.title for s in table.sheets if s.grid is not best.sheet.grid)
        notes.append(
            f"Took the sheet {quoted(sheet.grid.title)}, which has most of the tree's names, and "
            f"not {others}."
        )
    rivals = [m for m in matches if m.sheet is sheet and m.score == best.score and m is not best]
    if rivals := [m for m in rivals if m.column.cells != best.column.cells]:
        notes.append(
            f"Took the names from the column {quoted(title)}, though "
            f"{quoted(rivals[0].column.title)} matches as many. Pick another with --data-key."
        )
    elif key is None and any(not c.is_row_numbers for c in sheet.columns[:index]):
        notes.append(f"Took the names from the column {quoted(best.column.title)}.")
    if len(sheet.columns) < 2:
        raise InputError("It has names, but no data. Add a column of values.")
    return best


def _no_match(matches: list[_Match], names: _Names) -> InputError:
    def examples(cells: Iterable[str]) -> str:
        return ", ".join(map(quoted, [*filter(None, dict.fromkeys(cells))][:3])) or "nothing"

    columns = [m.column for m in matches if not m.column.is_row_numbers] or [matches[0].column]
    shown = "; ".join(f"{quoted(c.title)} has {examples(c.cells)}" for c in columns[:3])
    return InputError(
        f"No row names a tip or a clade. The tree has names such as "
        f"{examples([*names.tips.values(), *names.by_name, *names.by_id])}, but the column "
        f"{shown}. Spell the names in one column as the tree does.",
        options=["key"],
    )


def _notes_on_rows(match: _Match) -> Iterator[str]:
    cells, unit = match.column.cells, match.sheet.grid.unit
    if match.loose:
        yield (
            f"Matched {counted(len(match.loose), 'name')} only by ignoring case, quotes and extra "
            f"blanks: {_some(match.loose)}."
        )
    firsts = {vertices[0]: cell for cell, vertices in match.vertices.items()}
    uses = Counter(match.vertices[cell][0] for cell in cells if cell in match.vertices)
    if repeated := [firsts[vertex] for vertex, count in uses.items() if count > 1]:
        yield f"There are several rows for {_some(repeated)}. The first value of each was kept."
    rows = [(cell, n) for cell, n in zip(cells, match.sheet.lines) if cell not in match.vertices]
    if left := [quoted(cell) if cell else f"{unit} {line} (no name)" for cell, line in rows]:
        yield f"{counted(len(left), 'row')} found no partner in the tree: {listed(left)}."


def _add_columns(match: _Match, ids: tuple[str, ...], columns: Columns, notes: list[str]) -> None:
    """Add a table's columns to those of earlier tables, under the spelling that came first."""
    cells, titles = match.column.cells, {column_key(title): title for title in columns}
    pairs = [(ids[v], row) for row, cell in enumerate(cells) for v in match.vertices.get(cell, ())]
    for column in match.sheet.columns:
        if column is match.column or column.is_row_numbers:
            continue
        if values := {key: value for key, row in pairs[::-1] if (value := column.values[row])}:
            known = columns.setdefault(titles.get(column_key(column.title), column.title), {})
            if changed := [key for key in known if values.get(key, known[key]) != known[key]]:
                notes.append(
                    f"The column {quoted(column.title)} replaces an earlier table's values for "
                    f"{_some(changed)}."
                )
            known.update(reversed(values.items()))


def _with_columns(target: Target, columns: Columns, notes: list[str]) -> Target:
    """A shallow copy with these columns in place of any of the same name, and these notes."""
    keys, replaced = set(map(column_key, columns)), dict[str, None]()

    def joined(tree: Tree, new: Columns) -> Tree:
        replaced.update({title: None for title in tree.attributes if column_key(title) in keys})
        other = copy.copy(tree)
        other.attributes = {
            k: rows for k, rows in tree.attributes.items() if k not in replaced
        } | new
        other.branch_attributes = tuple(k for k in tree.branch_attributes if k not in replaced)
        return other

    result, trees = copy.copy(target), {target.tree: joined(target.tree, columns)}
    if isinstance(result, Morph):
        stops = stops_of(result)
        for stop in (stop for stop in stops if stop.tree not in trees):
            trees[stop.tree] = joined(stop.tree, _columns_at(stop, target.tree, columns))
        result._tree = trees[target.tree]
        assemble(result, (stop._replace(tree=trees[stop.tree]) for stop in stops))
    else:
        result.tree = trees[target.tree]
    if replaced:
        notes.append(f"The data replaces what the tree had as {_some(replaced)}.")
    result.notes = (*target.notes, *notes)
    return result


def _columns_at(stop: Stop, base: Tree, columns: Columns) -> Columns:
    """Key the columns of a morph's `base` tree by a stop's ids. What is hidden goes by its name."""
    keys = {}
    for key, name, number in zip(stop.tree.ids, stop.tree.names, stop.vertices.tolist()):
        if number >= 0 and (base.names[number] or not name):
            keys[key] = base.ids[number]
    if len(keys) < len(stop.tree):
        named = dict(zip(plain_names(base), base.ids))
        rows = zip(stop.tree.ids, plain_names(stop.tree))
        keys = {key: named[name] for key, name in rows if name and name in named} | keys
    return {
        title: {ours: values[theirs] for ours, theirs in keys.items() if theirs in values}
        for title, values in columns.items()
    }
