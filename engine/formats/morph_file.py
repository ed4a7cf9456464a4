"""Reading morph files: the same keys as .npz or as .json. See docs/formats.md."""

from __future__ import annotations

import io
import re
import zipfile
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import FormatError, InputError, quoted
from ..base.files import FilePath, about, read_bytes
from ..base.labels import ROLES
from ..model.change import Change
from ..model.changing import ChangingMorph
from ..model.decomposition import DECOMPOSITIONS
from ..model.guides import GUIDE_KINDS, Guide
from ..model.morph import ExactMorph, Morph
from ..model.step_names import StepName
from ..model.tree import Tree
from ..writers.morph_fields import CHANGING_FORMAT, FORMAT, TEXT_KEYS
from .text.decoding import decode
from .text.json_text import parse_json

MOST_BYTES = 4 << 30  # unpacked
_NUMBER_KEYS = ("format", "edges", "keyframes", "stops", "face_on", "root", "lengths", "radii")
_OTHER_KEYS = ("colors", "guides", "guide_rims", "bends", "scales", "spans", "stays", "roots")
_IDENTITY_KEYS = ("attributes", "kind", "rooted", "roles", "sides", "pieces", "changes")
_RATIONAL = re.compile(r"(-?\d{1,200000})(?:/(0*[1-9]\d{0,200000}))?", re.ASCII)


def load(path: FilePath) -> Morph:
    """Read a morph file. Nothing in it is trusted: verify the result before relying on it."""
    data = read_bytes(path, MOST_BYTES)
    with about(path):
        fields = _unzip(data) if data.startswith(b"PK") else _parse(data)
        return _morph(fields)


def is_morph_file(path: FilePath) -> bool:
    """Whether a file holds a morph and not a drawing, judging by its content."""
    data = read_bytes(path, MOST_BYTES)
    if data.startswith(b"PK"):
        return b"keyframes.npy" in data or Path(path).suffix.lower() == ".npz"
    try:
        return b'"keyframes"' in data.replace(b"\0", b"") and "keyframes" in _parse(data)
    except InputError:
        return Path(path).suffix.lower() == ".json"


def _parse(data: bytes) -> dict[str, Any]:
    text = decode(data).text
    fields = parse_json(text) if text.lstrip().startswith("{") else None
    if not isinstance(fields, dict):
        raise FormatError("This is not a morph file. Write one with 'polemorph plan'.")
    return fields


def _unzip(data: bytes) -> dict[str, Any]:
    fields = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise ValueError(f"it unpacks to more than the limit of {MOST_BYTES >> 30} GB")
            for key in TEXT_KEYS + _NUMBER_KEYS + _OTHER_KEYS + _IDENTITY_KEYS:
                if f"{key}.npy" in archive.namelist():
                    with archive.open(f"{key}.npy") as member:
                        fields[key] = np.lib.format.read_array(member, allow_pickle=False)
    except Exception as error:  # zipfile, zlib and numpy raise a dozen kinds on damaged data
        raise FormatError(
            f"This is not a readable morph file ({error}). Write it again with 'polemorph plan'."
        ) from None
    return fields


def _morph(fields: dict[str, Any]) -> Morph:
    missing = [key for key in ("format", "edges", "keyframes") if key not in fields]
    if missing:
        raise FormatError(
            f"This is not a morph file: it has no {' and no '.join(map(repr, missing))}. "
            "Write one with 'polemorph plan'."
        )
    if (version := _single(fields, "format")) not in (FORMAT, CHANGING_FORMAT):
        raise FormatError(
            f"Its format is {str(version)[:20]}, but this PoleMorph reads formats 1 and 2. "
            "Update PoleMorph."
        )
    try:
        count, dimensions = np.shape(fields["keyframes"][0])
    except (TypeError, LookupError, ValueError):
        dimensions = 0
    if dimensions != 3:
        raise FormatError("'keyframes' must have the shape (steps + 1, n, 3).")
    stops = fields.get("stops")
    is_list = isinstance(stops, list | np.ndarray) and np.ndim(np.array(stops, dtype=object)) == 1
    stops = list(fields["stops"]) if is_list else []
    ids, names = _texts(fields, "ids") or range(count), _step_names(fields)
    facts: dict[str, Any] = {key: fields.get(key) for key in ("lengths", "radii", "colors")}
    facts |= {"labels": _texts(fields, "labels"), "bends": _bends(fields, count)}
    facts |= {"attributes": _attributes(fields), **_identity(fields)}
    morph: Morph
    if version == CHANGING_FORMAT:
        if "spans" not in fields:
            raise FormatError("Its format is 2, but it has no 'spans'. Plan it again.")
        morph = ChangingMorph(
            ids,
            fields["edges"],
            fields["spans"],
            fields["keyframes"],
            names,
            stops=stops,
            stays=fields.get("stays", ()),
            roots=_roots(fields),
            **facts,
        )
        if "changes" in fields:
            morph.changes = _changes(fields, morph)
    else:
        tree = Tree(ids, fields["edges"], root=_single(fields, "root"), **facts)
        exact = fields.get("exact") is True
        keyframes = _as_fractions(fields["keyframes"]) if exact else fields["keyframes"]
        morph = (ExactMorph if exact else Morph)(tree, keyframes, names)
        morph.stops = tuple(sorted({*morph.stops, *(k for k in range(morph.steps) if k in stops)}))
        roots = zip(morph.stops, _roots(fields))
        morph.roots = {stop: root for stop, root in roots if 0 <= root < len(tree)}
    decomposition = _single(fields, "decomposition")
    morph.decomposition = decomposition if decomposition in DECOMPOSITIONS else DECOMPOSITIONS[0]
    morph.method, morph.notes = (
        str(_single(fields, "method") or ""),
        tuple(_texts(fields, "notes") or ()),
    )
    morph.captions = {
        k: str(text) for k, text in zip(morph.stops, _texts(fields, "captions") or ()) if text
    }
    morph.scales, morph.face_on = _scales(fields, morph), _face_on(fields, morph)
    if "guides" in fields:
        morph.guides = _guides(fields, morph)
    return morph


def _step_names(fields: dict[str, Any]) -> list[StepName] | None:
    names, kinds, motions = (_texts(fields, key) for key in ("step_names", "step_kinds", "motions"))
    if names is None:
        return None
    if kinds is None:
        return [StepName.migrated(str(name)) for name in names]
    if not len(names) == len(kinds) == len(motions or names):
        raise FormatError(
            "Its 'step_kinds' and 'motions' do not fit its steps. Remove them, or plan it again."
        )
    return [StepName(*map(str, row)) for row in zip(names, kinds, motions or names)]


def _identity(fields: dict[str, Any]) -> dict[str, Any]:
    """What a file does not say, as those of the first releases do not, the tree works out."""
    found = {"sides": fields.get("sides"), "rooted": _single(fields, "rooted")}
    found["branch_attributes"] = _texts(fields, "branch_attributes") or ()
    if "kind" in fields:
        found["kind"] = str(_single(fields, "kind"))
    try:
        if "roles" in fields:
            found["roles"] = [dict(enumerate(ROLES))[role] for role in fields["roles"]]
    except (TypeError, LookupError):
        raise FormatError("Its 'roles' are damaged. Remove that key, or plan it again.") from None
    return found


def _changes(fields: dict[str, Any], morph: Morph) -> tuple[Change, ...]:
    def names(texts: Any) -> tuple[str, ...]:
        return tuple(map(str, texts))

    with suppress(FormatError, TypeError, ValueError, LookupError, OverflowError):
        pieces = np.array(fields["pieces"], dtype=int).reshape(len(morph.stops) - 1, len(morph.ids))
        return tuple(
            Change(
                names(own["left"]),
                names(own["arrived"]),
                tuple(map(names, own["moved"])),
                piece,
                str(own["root"]),
                bool(own["root_moved"]),
                bool(own["only_rerooted"]),
                int(own["resolved"]),
                int(own["collapsed"]),
            )
            for own, piece in zip(parse_json(str(_single(fields, "changes"))), pieces, strict=True)
        )
    raise FormatError("Its 'changes' do not fit its stops. Remove that key, or plan it again.")


def _roots(fields: dict[str, Any]) -> list[int]:
    with suppress(TypeError, ValueError, OverflowError):
        return [int(root) for root in fields.get("roots", ())]
    raise FormatError("Its 'roots' must be indices of vertices. Remove that key, or plan it again.")


def _attributes(fields: dict[str, Any]) -> Any:
    with suppress(FormatError):
        found = parse_json(str(_single(fields, "attributes") or "{}"))
        if isinstance(found, dict) and all(isinstance(own, dict) for own in found.values()):
            return found
    raise FormatError("Its 'attributes' are damaged. Remove that key, or plan it again.")


def _bends(fields: dict[str, Any], count: int) -> Any:
    with suppress(TypeError, ValueError):
        indices = np.array(fields.get("bends", []))
        if indices.ndim == 1 and (marks := np.isin(np.arange(count), indices)).sum() == len(
            indices
        ):
            return marks
    raise FormatError("Its 'bends' must be indices of vertices. Remove that key, or plan it again.")


def _scales(fields: dict[str, Any], morph: Morph) -> dict[int, float]:
    with suppress(TypeError, ValueError):
        rows = np.array(fields.get("scales", []), dtype=float).reshape(-1, 2).tolist()
        if all(stop in morph.stops and 0 < scale < np.inf for stop, scale in rows):
            return {int(stop): scale for stop, scale in rows}
    raise FormatError("Its 'scales' do not fit its stops. Remove that key, or plan it again.")


def _face_on(fields: dict[str, Any], morph: Morph) -> tuple[int, ...]:
    with suppress(TypeError, ValueError, OverflowError):
        stops = tuple(map(int, fields.get("face_on", ())))
        if set(stops) <= set(morph.stops):
            return stops
    raise FormatError(
        "Its 'face_on' must list some of its stops. Remove that key, or plan it again."
    )


def _guides(fields: dict[str, Any], morph: Morph) -> tuple[Guide, ...]:
    try:
        table = np.array(fields["guides"], dtype=np.int64).reshape(-1, 4)
        rims = np.array(fields["guide_rims"], dtype=float).reshape(table[:, 3].sum(), 2, 4)
        kinds, vertices, firsts, counts = table.T
        fits = (kinds < len(GUIDE_KINDS)) & (vertices < len(morph.tree)) & (counts > 1)
        if (table >= 0).all() and fits.all() and (firsts + counts <= morph.steps + 1).all():
            return tuple(
                Guide(GUIDE_KINDS[kind], vertex, first, own)
                for (kind, vertex, first, _), own in zip(
                    table.tolist(), np.split(rims, counts.cumsum())
                )
            )
    except (TypeError, ValueError, LookupError, OverflowError):
        pass
    raise FormatError("Its 'guides' do not fit its keyframes. Remove that key, or plan it again.")


def _as_fractions(keyframes: Any) -> Any:
    @cache  # most coordinates stay the same from one keyframe to the next
    def parse(text: str) -> Fraction:
        found = _RATIONAL.fullmatch(text)
        if not found:
            raise FormatError(f"{quoted(text)} is not an exact coordinate. Write it like -3/8.")
        # Digits go through Decimal, as int refuses to convert more than 4,300 of them.
        return Fraction(int(Decimal(found[1])), int(Decimal(found[2] or 1)))

    return np.frompyfunc(lambda value: parse(str(value)), 1, 1)(np.array(keyframes, dtype=object))


def _single(fields: dict[str, Any], key: str) -> Any:
    value = fields.get(key)
    if isinstance(value, np.ndarray):
        return value.item() if value.size == 1 else value.tolist()
    return value


def _texts(fields: dict[str, Any], key: str) -> list[str] | None:
    value = fields.get(key)
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if value is not None and not isinstance(value, list):
        raise FormatError(f"'{key}' must be a list of strings.")
    return value
