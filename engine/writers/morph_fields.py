"""The fields of a morph as .npz or as .json. See docs/formats.md."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.files import FilePath, replacing

FORMAT, CHANGING_FORMAT, RESTATED_FORMAT = 1, 2, 3
TEXT_KEYS = (
    "ids",
    "step_names",
    "step_kinds",
    "motions",
    "labels",
    "notes",
    "method",
    "decomposition",
    "captions",
    "layouts",
    "branch_attributes",
)


def write_morph_fields(fields: dict[str, Any], path: FilePath) -> None:
    """Write a morph's fields as .npz or .json, leaving out those that are None."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".npz", ".json"):
        remedy = "End its name in .npz or .json, or for a picture in .html or .svg."
        raise InputError(f"Cannot tell how to write {path}. {remedy}")
    if fields.get("exact") and suffix != ".json":
        raise InputError(f"An exact morph can be written only as JSON. End {path} in .json.")
    fields = {key: value for key, value in fields.items() if value is not None}
    with replacing(path) as scratch:
        if suffix == ".json":
            scratch.write_text(json_text(fields), encoding="ascii")
        else:
            texts = {key: np.array(fields[key], dtype=str) for key in TEXT_KEYS if key in fields}
            with scratch.open("wb") as file:
                np.savez_compressed(file, **{**fields, **texts})


def json_text(document: object) -> str:
    """Write a document that may hold arrays as JSON, with null for NaN."""
    return json.dumps(document, default=_as_json_list)


def _as_json_list(array: Any) -> Any:
    # float32 prints as the float64 that equals it, so reading it back changes nothing.
    missing = np.isnan(array)
    return (np.where(missing, np.array(None), array) if missing.any() else array).tolist()
