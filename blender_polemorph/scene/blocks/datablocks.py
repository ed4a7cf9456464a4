"""Adding Blender data, and taking it away again without a trace."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
from bpy.types import ID, Collection, Object

from .nodes import group_of
from .ownership import role_of, with_role

_OBJECT_DATA = ("meshes", "curves", "cameras", "lights")
_RESOURCES = ("materials", "node_groups", "actions", "images", "fonts")
_KINDS = ("objects", "collections", "worlds", *_OBJECT_DATA, *_RESOURCES)  # that we create


def add_object(
    collection: Collection, name: str, data: ID | None, role: str, parent: Object | None = None
) -> Object:
    obj = with_role(bpy.data.objects.new(name, data), role)
    obj.parent = parent
    collection.objects.link(obj)
    return obj


def remove_object(obj: Object) -> None:
    """Delete an object, with its data, its action and our node groups if nothing else uses them."""
    needs = [obj.data, _action_of(obj), *filter(role_of, set(map(group_of, obj.modifiers)))]
    bpy.data.objects.remove(obj)
    for need in needs:
        remove_unused(need)


def remove_unused(block: ID | None) -> None:
    """Delete a data-block if it has no users, and then what only it was using."""
    if block and not block.users:
        needs = [_action_of(getattr(block, "shape_keys", None)), _action_of(block)]
        needs += filter(role_of, {*getattr(block, "materials", ()), getattr(block, "font", None)})
        _remove([block])
        for need in needs:
            remove_unused(need)


def clear_animation(owner: ID) -> None:
    action = _action_of(owner)
    owner.animation_data_clear()
    remove_unused(action)


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """Remove all data-blocks that the `with` block created, if it fails."""
    before = _blocks_by_address()
    try:
        yield
    except BaseException:
        _remove([block for key, block in _blocks_by_address().items() if key not in before])
        raise


def _remove(blocks: list[ID]) -> None:
    # On 3.4, only this way of removing a mesh takes its shape keys along.
    meshes = [block for block in blocks if isinstance(block, bpy.types.Mesh)]
    bpy.data.batch_remove([block for block in blocks if not isinstance(block, bpy.types.Mesh)])
    for mesh in meshes:
        bpy.data.meshes.remove(mesh)


def _action_of(owner: ID | None) -> ID | None:
    return getattr(getattr(owner, "animation_data", None), "action", None)


def _blocks_by_address() -> dict[int, ID]:
    return {block.as_pointer(): block for kind in _KINDS for block in getattr(bpy.data, kind)}
