"""The objects that go with a morph, such as its labels, and what becomes of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from ... import compat
from ..blocks.datablocks import add_object, remove_object
from ..blocks.nodes import modifier_of
from ..blocks.ownership import (
    GIVEN_NAME,
    PREFIX,
    SEALS,
    disown,
    is_as_left,
    original,
    own_properties,
    role_of,
    seal,
)
from .additions import swap_mesh

_OWNER = "polemorph_owner"
_EDITION = "polemorph_edition"  # counts the bakes, on a morph and on the parts that belong to each
_NEW = -1
_SINGLE = ("labels", "shadow", "tween", "marks")  # a morph has one of each, with a modifier


def add_part(owner: Any, name: str, data: Any, role: str) -> Any:
    """In all of the owner's collections, and so in all of its scenes."""
    first, *others = owner.users_collection
    part = add_object(first, name, data, role, parent=owner)
    for collection in others:
        collection.objects.link(part)
    part[_OWNER] = owner
    part[_EDITION] = _NEW
    part.hide_select, part.visible_shadow, part.visible_diffuse = True, False, False
    return part


def parts_of(owner: Any) -> list[Any]:
    """Not the user's copies of them, nor those that the user has converted or taken off it."""
    alike = defaultdict(list)
    for obj in bpy.data.objects:
        if obj.get(_OWNER) == owner and obj.get(_EDITION) in (owner.get(_EDITION), _NEW):
            role = role_of(obj)
            if _is_intact(obj) and (obj.parent == owner or (role == "caption" and obj.parent)):
                alike[role, obj.get(GIVEN_NAME, role in _SINGLE or obj.name)].append(obj)
    return [original(group) for group in alike.values()]


def renew_parts(owner: Any, old_parts: list[Any]) -> list[str]:
    """Let the parts just added take over from the old ones. Returns notes for the user."""
    new_parts, notes = _new_parts(owner), []
    for old in old_parts:
        role = role_of(old)
        new = next((p for p in new_parts if role_of(p) == role and role in _SINGLE), None)
        if new:
            new_parts.remove(new)
            notes += _update(old, new)
        else:
            notes += _retire(old)
    return notes


def seal_parts(owner: Any) -> None:
    """End a bake. Copies of earlier parts keep the earlier edition, and so stay the user's."""
    owner[_EDITION] = owner.get(_EDITION, 0) + 1
    for part in _new_parts(owner):
        part[_EDITION], part[GIVEN_NAME] = owner[_EDITION], part.name
        if role_of(part) not in _SINGLE:
            seal(part, "look", *_look(part))
        elif is_as_left(part, "place", part.location):
            seal(part, "place", part.location)


@contextmanager
def keeping_sealed(part: Any) -> Iterator[None]:
    """For a change of ours, which must not pass for the user's."""
    was_as_left = is_as_left(part, "look", *_look(part))
    yield
    if was_as_left:
        seal(part, "look", *_look(part))


def remove_parts(owner: Any) -> list[str]:
    return [note for part in parts_of(owner) for note in _retire(part)]


def leftover_parts(scene: Any) -> list[Any]:
    """Those whose morph was deleted from this scene. Blender's Delete leaves them behind."""
    pointing = [obj for obj in scene.objects if _OWNER in obj and not obj.library]
    orphans = [
        obj
        for obj in pointing
        if obj[_OWNER] is None
        and _is_intact(obj)
        and (obj.name == obj[GIVEN_NAME] if GIVEN_NAME in obj else obj.hide_select)
    ]
    owners = {obj[_OWNER] for obj in pointing} - {None}
    gone = [owner for owner in owners if scene not in owner.users_scene]
    return orphans + [part for owner in gone for part in parts_of(owner) if part in pointing]


def sweep_parts(scene: Any) -> list[str]:
    notes = []
    for part in leftover_parts(scene):
        if part[_OWNER] and part[_OWNER].users_collection:  # it lives on elsewhere
            for collection in set(part[_OWNER].users_collection) - set(part.users_collection):
                collection.objects.link(part)
            unlink_from(scene, part)
        else:
            notes += _retire(part)
    return notes


def unlink_from(scene: Any, obj: Any) -> None:
    for collection in (scene.collection, *scene.collection.children_recursive):
        if collection in obj.users_collection and not collection.library:
            collection.objects.unlink(obj)


def _new_parts(owner: Any) -> list[Any]:
    return [o for o in bpy.data.objects if o.get(_OWNER) == owner and o.get(_EDITION) == _NEW]


def _is_intact(part: Any) -> bool:
    if role_of(part) in _SINGLE:
        return any(role_of(getattr(modifier, "node_group", None)) for modifier in part.modifiers)
    return bool(part.type == ("FONT" if role_of(part) == "caption" else "MESH"))


def _update(old: Any, new: Any) -> list[str]:
    """The old object stays, with all that the user did to it, and gets the new one's content."""
    if all(map(role_of, old.data.materials)):
        old.color = new.color
    else:
        new.data.materials.clear()
        for material in old.data.materials:
            new.data.materials.append(material)
    if is_as_left(old, "place", old.location):
        old.location = new.location
        seal(old, "place", old.location)
    for modifier in new.modifiers:
        own = modifier_of(old, role_of(modifier.node_group))
        for name in set(compat.input_names(modifier)) & set(
            (own and compat.input_names(own)) or ()
        ):
            compat.set_modifier_input(own, name, compat.modifier_input(modifier, name))
    for key, value in new.items():
        if key.startswith(PREFIX) and key != SEALS:
            old[key] = value
    return swap_mesh(old, new)


def _retire(part: Any) -> list[str]:
    """Remove it, unless the user has worked on it. Then it becomes theirs."""
    modifiers = [getattr(modifier, "node_group", None) for modifier in part.modifiers]
    has_additions = (
        part.children
        or len(part.constraints)
        or len(part.vertex_groups)
        or own_properties(part)
        or not all(map(role_of, (*modifiers, *part.data.materials)))
    )
    if not has_additions and is_as_left(part, "look", *_look(part)):
        remove_object(part)
        return []
    disown(part)
    part.hide_select = False
    return [f"{part.name!r} is no longer needed, but you changed it, so it is yours to delete."]


def _look(part: Any) -> tuple[Any, ...]:
    return part.matrix_basis, part.data.body if part.type == "FONT" else ""
