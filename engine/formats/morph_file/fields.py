"""A morph file's values by key, from .npz or .json, and the trees that such keys tell."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...base.errors import FormatError, InputError
from ...base.labels import ROLES
from ...writers.morph_fields import TEXT_KEYS
from ..text.decoding import decode
from ..text.json_text import parse_json

Fields = dict[str, Any]
MOST_BYTES = 4 << 30  # unpacked
_KEYS = (  # anything else in an archive is left unread
    *TEXT_KEYS,
    *("format", "edges", "keyframes", "stops", "face_on", "guides", "guide_rims", "spans", "stays"),
    *("root", "lengths", "radii", "colors", "bends", "attributes", "kind", "rooted", "roles"),
    *("sides", "is_binary", "pieces", "changes", "roots", "scales", "talk", "stop_trees"),
    *("stop_data", "stop_labels", "stop_colors"),
)


def json_fields(data: bytes) -> Fields:
    text = decode(data).text
    fields = parse_json(text) if text.lstrip().startswith("{") else None
    if not isinstance(fields, dict):
        raise FormatError("This is not a morph file. Write one with 'polemorph plan'.")
    return fields


def npz_fields(data: bytes) -> Fields:
    fields = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise ValueError(f"it unpacks to more than the limit of {MOST_BYTES >> 30} GB")
            for key in (key for key in _KEYS if f"{key}.npy" in archive.namelist()):
                with archive.open(f"{key}.npy") as member:
                    fields[key] = np.lib.format.read_array(member, allow_pickle=False)
    except Exception as error:  # zipfile, zlib and numpy raise a dozen kinds on damaged data
        raise FormatError(
            f"This is not a readable morph file ({error}). Write it again with 'polemorph plan'."
        ) from None
    return fields


@contextmanager
def reading(key: str) -> Iterator[None]:
    """Turn whatever goes wrong in the block into an error that names the key."""
    try:
        yield
    except (InputError, AttributeError, TypeError, ValueError, LookupError, OverflowError):
        raise FormatError(
            f"The values of '{key}' are damaged, or do not fit the morph. Remove that key, or plan "
            "it again."
        ) from None


def expect(is_sound: object) -> None:
    """Within `reading`, refuse the key unless this holds."""
    if not is_sound:
        raise ValueError


def plain_value(fields: Fields, key: str) -> Any:
    value = fields.get(key)
    if isinstance(value, np.ndarray):
        return value.item() if value.size == 1 else value.tolist()
    return value


def json_value(fields: Fields, key: str) -> Any:
    return parse_json(str(plain_value(fields, key) or "{}"))


def texts(fields: Fields, key: str) -> list[str] | None:
    value = fields.get(key)
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if value is not None and not isinstance(value, list):
        raise FormatError(f"'{key}' must be a list of strings.")
    return value


def tree_arguments(fields: Fields, count: int) -> dict[str, Any]:
    """The keyword arguments for a Tree of `count` vertices. It infers what an old file lacks."""
    found = {key: fields.get(key) for key in ("lengths", "radii", "colors", "sides")}
    found["labels"], found["rooted"] = texts(fields, "labels"), plain_value(fields, "rooted")
    found["branch_attributes"] = texts(fields, "branch_attributes") or ()
    if "kind" in fields:
        found["kind"] = str(plain_value(fields, "kind"))
    with reading("roles"):
        if "roles" in fields:
            found["roles"] = list(map(dict(enumerate(ROLES)).__getitem__, fields["roles"]))
    with reading("bends"):
        indices = np.array(fields.get("bends", []))
        bends = found["bends"] = np.isin(np.arange(count), indices)
        expect(indices.ndim == 1 and bends.sum() == len(indices))
    with reading("attributes"):
        attributes = found["attributes"] = json_value(fields, "attributes")
        expect(all(isinstance(column, dict) for column in attributes.values()))
    return found
