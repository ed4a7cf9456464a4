"""The objects that go with a morph, such as its labels, and how they are found again."""

from collections import defaultdict
from collections.abc import Set

import bpy
from bpy.types import ID, Object, Scene

from ..blocks.datablocks import add_object, remove_object
from ..blocks.nodes import group_of
from ..blocks.ownership import CHECKSUMS, GIVEN_NAME, original, role_of
from .renewal import SLOT, has_modifier, remove_or_release, renew, store_checksums

_OWNER = "polemorph_owner"
_BAKE_NUMBER = "polemorph_edition"  # on a morph, and on the parts that belong to that bake
_NEW = -1
FRAMED = "polemorph_framed"  # on a mark: whether the camera must hold it


def add_part(owner: Object, name: str, data: ID, role: str) -> Object:
    """Add an object as a part of a morph, in all of the morph's collections and scenes."""
    first, *others = owner.users_collection
    part = add_object(first, name, data, role, parent=owner)
    for collection in others:
        collection.objects.link(part)
    part[_OWNER] = owner
    part[_BAKE_NUMBER] = _NEW
    part.hide_select, part.visible_shadow, part.visible_diffuse = True, False, False
    return part


def parts_of(owner: Object) -> list[Object]:
    """List a morph's parts, except those that the user has copied, converted or detached."""
    alike = defaultdict(list)
    for obj in bpy.data.objects:
        if obj.get(_OWNER) == owner and obj.get(_BAKE_NUMBER) in (owner.get(_BAKE_NUMBER), _NEW):
            role = role_of(obj)
            if _is_intact(obj) and (obj.parent == owner or (role == "caption" and obj.parent)):
                alike[role, obj.get(GIVEN_NAME, has_modifier(role) or obj.name)].append(obj)
    return [original(group) for group in alike.values()]


def renew_parts(owner: Object, old_parts: list[Object]) -> list[str]:
    """Let the parts just added take over from these old ones. Returns notes for the user."""
    new_parts = _new_parts(owner)
    for part in new_parts:
        if not part.get(CHECKSUMS):
            store_checksums(part)
    return renew(old_parts, new_parts)


def is_framed(part: Object) -> bool:
    """Tell whether a part must be in view. In earlier releases, its role alone told that."""
    return bool(part.get(FRAMED, role_of(part) in ("tween", "guide", "ruler", "margin")))


def slot_of(part: Object) -> str:
    """Name what a part is for: its slot, or its role if it has no slot, as with guides."""
    return str(part.get(SLOT) or role_of(part))


def leave_out(owner: Object, slots: Set[str]) -> list[str]:
    """Remove the parts just added in these slots. Returns the slots of all that were added."""
    new = [(slot_of(part), part) for part in _new_parts(owner)]
    for slot, part in new:
        if slot in slots:
            remove_object(part)
    return sorted({slot for slot, _ in new})


def finish_parts(owner: Object) -> None:
    """Give a morph and its new parts the next bake number. Older copies stay the user's."""
    owner[_BAKE_NUMBER] = owner.get(_BAKE_NUMBER, 0) + 1
    for part in _new_parts(owner):
        part[_BAKE_NUMBER], part[GIVEN_NAME] = owner[_BAKE_NUMBER], part.name


def leftover_parts(scene: Scene) -> list[Object]:
    """List the parts whose morph was deleted from this scene, as Blender's Delete leaves them."""
    pointing = [o for o in scene.objects if _OWNER in o.keys() and not o.library]  # noqa: SIM118
    lone = [obj for obj in pointing if obj[_OWNER] is None and _is_intact(obj)]
    orphans = [o for o in lone if (o.name == o[GIVEN_NAME] if o.get(GIVEN_NAME) else o.hide_select)]
    owners = {obj[_OWNER] for obj in pointing} - {None}
    gone = [owner for owner in owners if scene not in owner.users_scene]
    return orphans + [part for owner in gone for part in parts_of(owner) if part in pointing]


def remove_leftover_parts(scene: Scene) -> list[str]:
    """Take the parts of deleted morphs out of a scene. Returns notes for the user."""
    notes = []
    for part in leftover_parts(scene):
        if part[_OWNER] and part[_OWNER].users_collection:  # it lives on elsewhere
            for collection in set(part[_OWNER].users_collection) - set(part.users_collection):
                collection.objects.link(part)
            unlink_from(scene, part)
        else:
            notes += remove_or_release(part)
    return notes


def unlink_from(scene: Scene, obj: Object) -> None:
    for collection in (scene.collection, *scene.collection.children_recursive):
        if collection in obj.users_collection and not collection.library:
            collection.objects.unlink(obj)


def _new_parts(owner: Object) -> list[Object]:
    return [o for o in bpy.data.objects if o.get(_OWNER) == owner and o.get(_BAKE_NUMBER) == _NEW]


def _is_intact(part: Object) -> bool:
    """Tell whether a part still has our modifier, or is still the kind of object that we made."""
    if has_modifier(role_of(part)):
        return any(role_of(group_of(modifier)) for modifier in part.modifiers)
    return part.type == ("FONT" if role_of(part) == "caption" else "MESH")
