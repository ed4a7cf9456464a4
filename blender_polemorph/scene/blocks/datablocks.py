"""Owning Blender data: marking what is ours, and taking it away again without a trace."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

_ROLE = "polemorph_role"
_OWNER = "polemorph_owner"
_KINDS = (
    "objects",
    "meshes",
    "curves",
    "materials",
    "node_groups",
    "actions",
    "cameras",
    "lights",
    "worlds",
    "collections",
    "images",
)


def mark(block: Any, role: str) -> Any:
    """Users rename things, so what we made is found again by a custom property."""
    block[_ROLE] = role
    return block


def role_of(block: Any) -> str | None:
    return block.get(_ROLE) if block else None


def find(blocks: Any, role: str) -> Any:
    return next((block for block in blocks if role_of(block) == role and not block.library), None)


def add_object(collection: Any, name: str, data: Any, role: str, parent: Any = None) -> Any:
    obj = mark(bpy.data.objects.new(name, data), role)
    obj.parent = parent
    collection.objects.link(obj)
    return obj


def add_part(owner: Any, name: str, data: Any, role: str) -> Any:
    """An object that goes with a morph, and is replaced when that is baked again."""
    part = add_object(owner.users_collection[0], name, data, role, parent=owner)
    part[_OWNER] = owner
    part.hide_select, part.visible_shadow, part.visible_diffuse = True, False, False
    return part


def parts_of(owner: Any) -> list[Any]:
    return [obj for obj in bpy.data.objects if obj.get(_OWNER) == owner]


def hand_over(stand_in: Any, owner: Any) -> None:
    """Give the owner the stand-in's mesh in place of its own, and remove the stand-in."""
    old, owner.data = owner.data, stand_in.data
    bpy.data.objects.remove(stand_in)
    remove_unused(old)


def remove_object(obj: Any) -> None:
    groups = {getattr(modifier, "node_group", None) for modifier in obj.modifiers}
    needs = [obj.data, _action_of(obj), *filter(role_of, groups)]
    bpy.data.objects.remove(obj)
    for need in needs:
        remove_unused(need)


def remove_unused(block: Any) -> None:
    if block and not block.users:
        needs = [_action_of(getattr(block, "shape_keys", None))]
        needs += [
            material for material in set(getattr(block, "materials", ())) if role_of(material)
        ]
        _remove([block])
        for need in needs:
            remove_unused(need)


def clear_animation(owner: Any) -> None:
    action = _action_of(owner)
    owner.animation_data_clear()
    remove_unused(action)


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """If the block fails, remove all that it created."""
    before = _everything()
    try:
        yield
    except BaseException:
        _remove_all_but(before)
        raise


@contextmanager
def overriding(owner: Any, **values: Any) -> Iterator[None]:
    """Set attributes for the length of the block."""
    before = {name: getattr(owner, name) for name in values}
    try:
        for name, value in values.items():
            setattr(owner, name, value)
        yield
    finally:
        for name, value in before.items():
            setattr(owner, name, value)


def _remove(blocks: list[Any]) -> None:
    # On 3.4, only this way of removing a mesh takes its shape keys along.
    meshes = [block for block in blocks if isinstance(block, bpy.types.Mesh)]
    bpy.data.batch_remove([block for block in blocks if not isinstance(block, bpy.types.Mesh)])
    for mesh in meshes:
        bpy.data.meshes.remove(mesh)


def _action_of(owner: Any) -> Any:
    return owner.animation_data.action if owner and owner.animation_data else None


def _everything() -> dict[int, Any]:
    return {block.as_pointer(): block for kind in _KINDS for block in getattr(bpy.data, kind)}


def _remove_all_but(kept: dict[int, Any]) -> None:
    _remove([block for key, block in _everything().items() if key not in kept])
