"""The one rule for what is ours to replace: what we made, for as long as it is as we left it.

All else is the user's. What we make gets a *role*, by which it is found again under any name.
Blender copies that along with all custom properties, so we also note the name that we gave: of
several with one role, a copy is the one that lacks it. And for each feature that we may want to set
again, such as the ground's place, we store a checksum of how we left it.
"""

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
    """Mark a data-block as ours by giving it a role, and return it."""
    block[_ROLE], block[GIVEN_NAME] = role, block.name
    return block


def role_of(block: ID | None) -> str | None:
    return block.get(_ROLE) if block else None


def find_role(blocks: Iterable[Block], role: str) -> Block | None:
    """Find our data-block with this role, passing over copies and linked ones."""
    return original([block for block in blocks if role_of(block) == role and not block.library])


def original(alike: list[Block]) -> Block | None:
    """Pick the block that is no copy, of some with one role. Blender lengthens a copy's name."""

    def rank(block: ID) -> tuple[bool, bool, int]:
        is_locked = getattr(block, "hide_select", False)
        return block.name != block.get(GIVEN_NAME), not is_locked, len(block.name)

    return min(alike, key=rank, default=None)


def release_to_user(block: ID) -> None:
    """Remove all our custom properties from a data-block, so that it is the user's."""
    for key in [key for key in block.keys() if key.startswith(PREFIX)]:  # noqa: SIM118
        del block[key]


def user_properties(block: ID) -> list[str]:
    """List the custom properties that the user added, leaving out ours and those of Cycles."""
    keys = block.keys()
    return [key for key in keys if not key.startswith((PREFIX, "cycles", "_RNA_UI"))]


def store_checksum(block: ID, feature: str, *state: object) -> None:
    """Remember the present `state` of one feature of a data-block, for `is_unchanged`."""
    block[CHECKSUMS] = json.dumps({**_checksums(block), feature: checksum(*state)})


def is_unchanged(block: ID, feature: str, *state: object, default: bool = True) -> bool:
    """Tell whether a feature's `state` has its stored checksum. Old files get the `default`."""
    left = _checksums(block).get(feature)
    return default if left is None else left == checksum(*state)


def checksum(*state: object) -> int:
    """Compute one CRC of texts, numbers and arrays of numbers, the latter as float32."""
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
