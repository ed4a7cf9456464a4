"""The one rule for what is ours to replace: what we made, for as long as it is as we left it.

All else is the user's. What we make gets a *role*, by which it is found again under any name.
Blender copies that along with all custom properties, so we also note the name that we gave: of
several with one mark, a copy is the one that lacks it. And each aspect that we may want to set
again, such as the ground's place, is *sealed* with a checksum of how we left it.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable
from typing import TypeVar

import numpy as np
from bpy.types import ID

PREFIX = "polemorph"  # of all our custom properties
GIVEN_NAME = "polemorph_name"
_ROLE = "polemorph_role"
CHECKSUMS = "polemorph_seals"
Block = TypeVar("Block", bound=ID)


def with_role(block: Block, role: str) -> Block:
    block[_ROLE], block[GIVEN_NAME] = role, block.name
    return block


def role_of(block: ID | None) -> str | None:
    return block.get(_ROLE) if block else None


def find_role(blocks: Iterable[Block], role: str) -> Block | None:
    return original([block for block in blocks if role_of(block) == role and not block.library])


def original(alike: list[Block]) -> Block | None:
    """Of blocks with the same mark, the one that is no copy. Blender lengthens a copy's name."""

    def rank(block: ID) -> tuple[bool, bool, int]:
        is_locked = getattr(block, "hide_select", False)
        return block.name != block.get(GIVEN_NAME), not is_locked, len(block.name)

    return min(alike, key=rank, default=None)


def release_to_user(block: ID) -> None:
    for key in [key for key in block.keys() if key.startswith(PREFIX)]:  # noqa: SIM118
        del block[key]


def user_properties(block: ID) -> list[str]:
    """The custom properties that the user added. Cycles keeps its settings among them."""
    keys = block.keys()
    return [key for key in keys if not key.startswith((PREFIX, "cycles", "_RNA_UI"))]


def store_checksum(block: ID, feature: str, *state: object) -> None:
    block[CHECKSUMS] = json.dumps({**_checksums(block), feature: checksum(*state)})


def is_unchanged(block: ID, feature: str, *state: object, default: bool = True) -> bool:
    """Files of the first release have no seals. For them the answer is `unsealed`."""
    left = _checksums(block).get(feature)
    return default if left is None else left == checksum(*state)


def checksum(*state: object) -> int:
    """Of texts, numbers and arrays of them."""
    total = 0
    for item in state:
        data = item.encode() if isinstance(item, str) else (np.array(item, "f4") + 0).tobytes()
        total = zlib.crc32(data, total)
    return total


def _checksums(block: ID) -> dict[str, int]:
    try:
        return dict(json.loads(block[CHECKSUMS]))
    except (KeyError, TypeError, ValueError):
        return {}
