"""Reading morph files: the same keys as .npz or as .json. See docs/formats.md."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import FormatError, InputError, quoted
from ...base.files import FilePath, naming_file_in_errors, read_bytes
from ...model.change import Change
from ...model.changing import ChangingMorph
from ...model.decomposition import DECOMPOSITIONS
from ...model.guides import GUIDE_KINDS, Guide
from ...model.morph import ExactMorph, Morph
from ...model.step_names import StepName
from ...model.tree import Tree
from ...writers.morph_fields import CHANGING_FORMAT, FORMAT, RESTATED_FORMAT
from .fields import (
    MOST_BYTES,
    Fields,
    expect,
    json_fields,
    json_value,
    npz_fields,
    plain_value,
    reading,
    texts,
    tree_arguments,
)
from .stops import read_stops

_RATIONAL = re.compile(r"(-?\d{1,200000})(?:/(0*[1-9]\d{0,200000}))?", re.ASCII)


def load(path: FilePath) -> Morph:
    """Read the morph file at `path`. Nothing in it is trusted: verify it before relying on it.

    >>> engine.plan(*engine.example("random", 8)).save("morph.npz")
    >>> len(engine.load("morph.npz").tree)
    8
    """
    data = read_bytes(path, MOST_BYTES)
    with naming_file_in_errors(path):
        fields = npz_fields(data) if data.startswith(b"PK") else json_fields(data)
        return _morph_from_fields(fields)


def is_morph_file(path: FilePath) -> bool:
    """Whether the file at `path` holds a morph and not a drawing, judging by its content.

    >>> engine.is_morph_file("primates.nwk")
    False
    """
    data = read_bytes(path, MOST_BYTES)
    if data.startswith(b"PK"):
        return b"keyframes.npy" in data or Path(path).suffix.lower() == ".npz"
    try:
        return b'"keyframes"' in data.replace(b"\0", b"") and "keyframes" in json_fields(data)
    except InputError:
        return Path(path).suffix.lower() == ".json"


def _checked_header(fields: Fields) -> tuple[int, int]:
    """The file's format version and number of vertices. Raises if it is no readable morph."""
    missing = [key for key in ("format", "edges", "keyframes") if key not in fields]
    if missing:
        raise FormatError(
            f"This is not a morph file: it has no {' and no '.join(map(repr, missing))}. "
            "Write one with 'polemorph plan'."
        )
    version = plain_value(fields, "format")
    if version not in (FORMAT, CHANGING_FORMAT, RESTATED_FORMAT):
        raise FormatError(
            f"Its format is {str(version)[:20]}, but this PoleMorph reads formats 1 to 3. "
            "Update PoleMorph."
        )
    try:
        count, dimensions = np.shape(fields["keyframes"][0])
    except (TypeError, LookupError, ValueError):
        dimensions = 0
    if dimensions != 3:
        raise FormatError("'keyframes' must have the shape (steps + 1, n, 3).")
    return version, count


def _morph_from_fields(fields: Fields) -> Morph:
    version, count = _checked_header(fields)
    stops = fields.get("stops")
    is_list = isinstance(stops, list | np.ndarray) and np.ndim(np.array(stops, dtype=object)) == 1
    stops = list(fields["stops"]) if is_list else []
    ids, names = texts(fields, "ids") or range(count), _step_names(fields)
    edges, keyframes, facts = fields["edges"], fields["keyframes"], tree_arguments(fields, count)
    morph: Morph
    if version == CHANGING_FORMAT or (version == RESTATED_FORMAT and "spans" in fields):
        if "spans" not in fields:
            raise FormatError("Its format is 2, but it has no 'spans'. Plan it again.")
        spans, stays = fields["spans"], fields.get("stays", ())
        morph = ChangingMorph(
            ids, edges, spans, keyframes, names, stops=stops, stays=stays, **facts
        )
        if "changes" in fields:
            morph.changes = _changes(fields, morph)
    else:
        tree = Tree(ids, edges, root=plain_value(fields, "root"), **facts)
        if fields.get("exact") is True:
            morph = ExactMorph(tree, _as_fractions(keyframes), names)
        else:
            morph = Morph(tree, keyframes, names)
        morph.stops = tuple(sorted({*morph.stops, *(k for k in range(morph.steps) if k in stops)}))
    read_stops(fields, morph)
    decomposition = plain_value(fields, "decomposition")
    morph.decomposition = decomposition if decomposition in DECOMPOSITIONS else DECOMPOSITIONS[0]
    morph.method = str(plain_value(fields, "method") or "")
    morph.notes = tuple(texts(fields, "notes") or ())
    with reading("face_on"):
        morph.face_on = tuple(map(int, fields.get("face_on", ())))
        expect(set(morph.face_on) <= set(morph.stops))
    if isinstance(is_binary := plain_value(fields, "is_binary"), bool):
        morph.is_binary = is_binary
    if "guides" in fields:
        morph.guides = _guides(fields, morph)
    return morph


def _step_names(fields: Fields) -> list[StepName] | None:
    names, kinds, motions = (texts(fields, key) for key in ("step_names", "step_kinds", "motions"))
    if names is None:
        return None
    if kinds is None:
        return [StepName.migrated(str(name)) for name in names]
    if not len(names) == len(kinds) == len(motions or names):
        raise FormatError(
            "Its 'step_kinds' and 'motions' do not fit its steps. Remove them, or plan it again."
        )
    return [StepName(*map(str, row)) for row in zip(names, kinds, motions or names)]


def _changes(fields: Fields, morph: Morph) -> tuple[Change, ...]:
    with reading("changes"):
        pieces = np.array(fields["pieces"], dtype=int).reshape(len(morph.stops) - 1, len(morph.ids))
        return tuple(
            Change(
                left=tuple(map(str, entry["left"])),
                arrived=tuple(map(str, entry["arrived"])),
                moved=tuple(tuple(map(str, names)) for names in entry["moved"]),
                piece=piece,
                root=str(entry["root"]),
                root_moved=bool(entry["root_moved"]),
                only_rerooted=bool(entry["only_rerooted"]),
                resolved=int(entry["resolved"]),
                collapsed=int(entry["collapsed"]),
            )
            for entry, piece in zip(json_value(fields, "changes"), pieces, strict=True)
        )


def _guides(fields: Fields, morph: Morph) -> tuple[Guide, ...]:
    with reading("guides"):
        table = np.array(fields["guides"], dtype=np.int64).reshape(-1, 4)
        rims = np.array(fields["guide_rims"], dtype=float).reshape(table[:, 3].sum(), 2, 4)
        kinds, vertices, firsts, counts = table.T
        fits = (kinds < len(GUIDE_KINDS)) & (vertices < len(morph.tree)) & (counts > 1)
        expect((table >= 0).all() and fits.all() and (firsts + counts <= morph.steps + 1).all())
        rows = zip(table.tolist(), np.split(rims, counts.cumsum()))
        return tuple(Guide(GUIDE_KINDS[k], v, first, rim) for (k, v, first, _), rim in rows)


def _as_fractions(keyframes: Any) -> Any:
    @cache  # most coordinates stay the same from one keyframe to the next
    def parse(text: str) -> Fraction:
        if not (found := _RATIONAL.fullmatch(text)):
            raise FormatError(f"{quoted(text)} is not an exact coordinate. Write it like -3/8.")
        # Digits go through Decimal, as int refuses to convert more than 4,300 of them.
        return Fraction(int(Decimal(found[1])), int(Decimal(found[2] or 1)))

    return np.frompyfunc(lambda value: parse(str(value)), 1, 1)(np.array(keyframes, dtype=object))
