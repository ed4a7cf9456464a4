"""A rooted tree as Newick."""

import math
import re
from collections.abc import Sequence

from ..base.files import FilePath, replacing

NEWICK_SUFFIXES = (".nwk", ".newick", ".tre", ".tree")
_PLAIN = re.compile(r"[A-Za-z0-9_.+\-/|]+")  # what every program reads without quotes


def newick_label(label: str, as_written: str = "") -> str:
    """Quote a label if it needs that. An unquoted underscore would be read as a blank."""
    for text in (as_written, label):
        if _PLAIN.fullmatch(text) and text.replace("_", " ") == label:
            return text
    return label and "'" + " ".join(label.splitlines()).replace("'", "''") + "'"


def write_newick(
    children: Sequence[Sequence[int]],
    root: int,
    labels: Sequence[str],
    lengths: Sequence[float],
    path: FilePath,
) -> None:
    """Write a tree whose `labels` are quoted already. A length of NaN is left out."""
    parts, waiting = [], list[int | str]([";\n", root])
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            parts.append(item)
            continue
        waiting.append(
            labels[item] + ("" if math.isnan(lengths[item]) else f":{lengths[item]:.15g}")
        )
        if children[item]:
            listed = [part for child in children[item] for part in (",", child)][1:]
            waiting += [")", *reversed(listed), "("]
    with replacing(path) as scratch:
        scratch.write_bytes("".join(parts).encode("utf-8", "replace"))
