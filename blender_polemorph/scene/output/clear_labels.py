"""Labels that fade in a transparent draft.

Workbench has one opacity for each object, so a draft fades labels into the ground's colour. Where
there is no ground, copies replace the labels: each shows those of about one opacity.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from bpy.types import NodeTree, Scene

from ... import compat
from ..blocks.datablocks import remove_object
from ..blocks.nodes import GeometryGroup, add_modifier, modifier_of
from ..blocks.temporary import overriding, visible_copy
from ..look.materials import OPACITY, paint_unlit
from ..look.painting import COLOR, from_linear

_LEVELS = 6


@contextmanager
def labels_with_opacity(scene: Scene) -> Iterator[None]:
    """Replace the scene's labels, during the block, by a copy for each level of opacity."""
    with ExitStack() as undo:
        for part in [obj for obj in scene.objects if not (obj.hide_render or obj.library)]:
            if (labels := modifier_of(part, "labels")) and "Ink" in compat.input_names(labels):
                color = from_linear(compat.modifier_input(labels, "Ink"))
                for level in range(1, _LEVELS + 1):
                    undo.callback(remove_object, copy := visible_copy(part, scene))
                    copy.data = part.data.copy()
                    copy.data.materials.clear()
                    paint_unlit(copy, color, level / _LEVELS)
                    inputs = {"Opacity": level / _LEVELS, "Drop": COLOR if level < _LEVELS else ""}
                    add_modifier(copy, "one opacity", _one_opacity_group, "2", **inputs)
                undo.enter_context(overriding(part, hide_render=True))
        yield


def _one_opacity_group() -> NodeTree:
    """Build the nodes that keep only the labels of about one opacity."""
    group = GeometryGroup("PoleMorph One Opacity", "one opacity")
    wanted = group.input("Opacity", "Float", description="What the labels to keep are nearest to")
    drop = group.input("Drop", "String", description="The colour attribute to remove, if any")
    offset = group.math("SUBTRACT", group.attribute(OPACITY, "FLOAT"), wanted)
    is_other = group.math("GREATER_THAN", group.math("ABSOLUTE", offset), 0.5 / _LEVELS)
    kept = group.add("GeometryNodeDeleteGeometry", {0: group.geometry, 1: is_other})
    # Only without colours of its own does it get the object's, and that one's opacity.
    return group.finish(group.add("GeometryNodeRemoveAttribute", {0: kept, "Name": drop}))
