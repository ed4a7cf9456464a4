"""What becomes of a morph's old parts when it is baked again, or removed."""

from typing import Any, cast

from bpy.types import NodesModifier, Object

from ... import compat
from ..blocks import ownership
from ..blocks.datablocks import clear_animation, remove_object, remove_unused
from ..blocks.meshes import fetch
from ..blocks.nodes import group_of, modifier_of, switch_group
from ..blocks.ownership import CHECKSUMS, PREFIX, is_unchanged, role_of, store_checksum
from .user_additions import swap_mesh

LABELS_FONT = "labels font"  # how the role of a font starts that has the labels' glyphs
PLACE = "polemorph_place"  # on a caption: where we put it, and its scale
SLOT = "polemorph_slot"  # on a part that has a successor in the next bake: which one


def store_checksums(part: Object) -> None:
    for feature, state in _features(part).items():
        store_checksum(part, feature, *state)


def renew(old_parts: list[Object], new_parts: list[Object]) -> list[str]:
    """Update old parts from their successors among the new ones. Returns notes for the user.

    An old part with a successor keeps all that the user did to it. One without is let go.
    """
    successors, notes = {_slot(new): new for new in new_parts if _slot(new)}, []
    for old in old_parts:
        new = successors.pop(_slot(old), None)
        if new and old.type == "MESH":
            notes += _update_mesh(old, new)
        elif new and _is_edited(old):
            _update_caption(old, new)
        else:
            notes += remove_or_release(old)
    return notes


def remove_or_release(part: Object) -> list[str]:
    """Remove a part, or leave it to the user if they have edited it. Returns notes for them."""
    if not _is_edited(part):
        remove_object(part)
        return []
    if _slot(part) == "verdict" and _is_unchanged(part, "text"):
        part.data.body = "PoleMorph"  # nothing would keep a claim up to date
    ownership.release_to_user(part)
    part.hide_select = False
    return [f"{part.name!r} is no longer needed, but you changed it, so it is yours to delete."]


def reword(caption: Object, text: str) -> None:
    """Change a caption's text, unless the user has reworded it."""
    if _is_unchanged(caption, "text"):
        caption.data.body = text
        store_checksum(caption, "text", text)


def reworded_text(caption: Object) -> str:
    """Give a caption's text if it is the user's, and else nothing."""
    return "" if _is_unchanged(caption, "text") else caption.data.body


def has_modifier(role: str | None) -> bool:
    """Tell whether parts of this role are drawn by a modifier. A morph has one of each such."""
    return role in ("labels", "shadow", "tween", "marks")


def _slot(part: Object) -> str | None:
    """Give the key by which a part finds its successor, or None if it has none."""
    return role_of(part) if has_modifier(role_of(part)) else part.get(SLOT)


def _update_mesh(old: Object, new: Object) -> list[str]:
    """Give an old part the new one's mesh and settings, and remove the new one. Returns notes."""
    if all(map(role_of, old.data.materials)):
        old.color = new.color
    else:
        new.data.materials.clear()
        for material in old.data.materials:
            new.data.materials.append(material)
    if _is_unchanged(old, "place"):
        old.matrix_basis = new.matrix_basis
        store_checksum(old, "place", *_features(old)["place"])
    for modifier in cast(list[NodesModifier], new.modifiers):
        if kept := modifier_of(old, role_of(modifier.node_group)):
            switch_group(kept, modifier.node_group)
            for name in set(compat.input_names(modifier)) & set(compat.input_names(kept)):
                compat.set_modifier_input(kept, name, compat.modifier_input(modifier, name))
    for role in ("tubes", "wires") if role_of(old) == "shadow" else ():  # as earlier releases' had
        if outdated := modifier_of(old, role):
            old.modifiers.remove(outdated)
    _take_over(old, new)
    notes = swap_mesh(old, new, [] if _is_unchanged(old, "shape") else ["your edits to its points"])
    store_checksum(old, "shape", *_features(old)["shape"])
    return notes


def _update_caption(old: Object, new: Object) -> None:
    """Give an edited caption the new one's text and look, keeping the user's changes."""
    reword(old, new.data.body)
    _update_font(old, new)
    if old.parent == new.parent and old.get(PLACE):  # the user's shift is kept, in the new picture
        *place, size = old[PLACE]
        was_moved, ratio = not _is_unchanged(old, "place"), new.scale.x / size
        old.location = [new.location[i] + ratio * (old.location[i] - place[i]) for i in range(3)]
        old.scale *= ratio
        if not was_moved:
            store_checksum(old, "place", *_features(old)["place"])
    if len(old.data.materials) == 1 and role_of(former := old.data.materials[0]):
        old.data.materials[0], old.color = new.data.materials[0], new.color
        remove_unused(former)
    _take_over(old, new)
    remove_object(new)


def _update_font(old: Object, new: Object) -> None:
    """Give a caption the new one's font, unless the user chose its font, or a size to suit that."""
    former = old.data.font
    if _is_unchanged(old, "style"):
        old.data.font, old.data.size = new.data.font, new.data.size
        store_checksum(old, "style", *_features(old)["style"])
    elif (role_of(former) or "").startswith(LABELS_FONT):  # these are all of one size
        old.data.font = new.data.font
    if role_of(former):
        remove_unused(former)


def _take_over(old: Object, new: Object) -> None:
    """Give an old part the new one's animation, scenes and custom properties."""
    if new.animation_data:  # when it is shown
        clear_animation(old)
        compat.share_action(new, old)
    for collection in set(new.users_collection) - set(old.users_collection):
        if not set(new.users_scene) <= set(old.users_scene):
            collection.objects.link(old)
    for key, value in new.items():
        if key.startswith(PREFIX) and key != CHECKSUMS:
            old[key] = value


def _is_edited(part: Object) -> bool:
    """Tell whether the user has changed a part, or attached anything to it."""
    return bool(
        part.children
        or len(part.constraints)
        or len(part.vertex_groups)
        or ownership.user_properties(part)
        or not all(map(role_of, (*map(group_of, part.modifiers), *part.data.materials)))
        or not all(is_unchanged(part, name, *state) for name, state in _features(part).items())
    )


def _is_unchanged(part: Object, feature: str) -> bool:
    return is_unchanged(part, feature, *_features(part)[feature])


def _features(part: Object) -> dict[str, list[Any]]:
    """Give the present state of each feature of a part that the user may have changed."""
    data, place = part.data, [part.location, part.rotation_euler, part.scale]
    if part.type != "FONT":
        keys = data.shape_keys.key_blocks if data.shape_keys else ()
        shapes = [data.vertices, *(key.data for key in keys)]
        return {"place": place, "shape": [fetch(points, "co", 3) for points in shapes]}
    style = [data.font.name, data.size, data.shear, data.extrude, data.offset, data.bevel_depth]
    style += [data.align_x, data.align_y, data.space_character, data.space_word, data.space_line]
    is_switched_off = part.hide_render and not part.animation_data
    return {"place": place, "text": [data.body], "style": [*style, is_switched_off]}
