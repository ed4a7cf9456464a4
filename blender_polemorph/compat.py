"""Every difference between the supported Blender versions, 3.4 to 5.x."""

from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import bpy
import numpy as np
from bpy.types import ID, FCurve, Material, Mesh, NodesModifier, NodeTree, Object, Scene, World

VERSION = bpy.app.version
STARTUP_VIEW = "AgX" if VERSION >= (4, 0) else "Filmic"
CURVE_TO_MESH_TAKES_SCALE = VERSION >= (4, 5)  # and then it ignores the curve's radius


def path_property(name: str, description: str, **settings: Any) -> Any:
    """Make a property that holds a path, by default a file's, which may start with //."""
    relative = {"PATH_SUPPORTS_BLEND_RELATIVE"} if VERSION >= (4, 5) else set()
    settings.setdefault("subtype", "FILE_PATH")
    settings["options"] = settings.get("options", set()) | relative
    return bpy.props.StringProperty(name=name, description=description, **settings)


def new_group_socket(
    group: NodeTree, in_out: Literal["INPUT", "OUTPUT"], kind: str, name: str
) -> Any:
    if VERSION >= (4, 0):
        return group.interface.new_socket(name, in_out=in_out, socket_type=kind)
    return (group.inputs if in_out == "INPUT" else group.outputs).new(kind, name)


def set_modifier_input(modifier: NodesModifier, name: str, value: Any) -> None:
    identifier = _inputs(modifier.node_group)[name]
    if hasattr(modifier, "properties"):  # 5.2
        getattr(modifier.properties.inputs, identifier).value = value
    else:  # Python's floats would be stored as doubles, which 3.4 takes for zeros
        is_vector = isinstance(value, tuple) or hasattr(value, "to_list")
        modifier[identifier] = array("f", value) if is_vector else value
    modifier.id_data.update_tag()


def modifier_input(modifier: NodesModifier, name: str) -> Any:
    identifier = _inputs(modifier.node_group)[name]
    if hasattr(modifier, "properties"):
        return getattr(modifier.properties.inputs, identifier).value
    return modifier.get(identifier)


def forget_modifier_inputs(modifier: NodesModifier) -> None:
    """Clear a modifier's input values, or its next group would inherit them by position."""
    if not hasattr(modifier, "properties"):
        for key in list(modifier.keys()):
            del modifier[key]


def input_names(modifier: NodesModifier) -> list[str]:
    return list(_inputs(modifier.node_group))


def _inputs(group: NodeTree) -> dict[str, str]:
    """Map the names of a node group's inputs to their identifiers, leaving out geometry."""
    if VERSION < (4, 0):
        return {s.name: s.identifier for s in group.inputs if s.type != "GEOMETRY"}
    sockets = (s for s in group.interface.items_tree if getattr(s, "in_out", "") == "INPUT")
    return {s.name: s.identifier for s in sockets if s.socket_type != "NodeSocketGeometry"}


def new_fcurve(owner: ID, data_path: str, index: int = 0) -> FCurve:
    animation = owner.animation_data or owner.animation_data_create()
    if not animation.action:
        animation.action = bpy.data.actions.new(owner.name)
    if VERSION >= (4, 4):
        return animation.action.fcurve_ensure_for_datablock(owner, data_path, index=index)
    return animation.action.fcurves.new(data_path, index=index)


def share_action(source: Object, other: Object) -> None:
    other.animation_data_create().action = source.animation_data.action
    if VERSION >= (4, 4):
        other.animation_data.action_slot = source.animation_data.action_slot


def fcurves(owner: ID) -> list[FCurve]:
    """List the animation curves of a data-block's action, in its slot from 4.4 on."""
    animation = owner.animation_data
    if not (animation and animation.action):
        return []
    if VERSION < (4, 4):
        return list(animation.action.fcurves)
    strips = [strip for layer in animation.action.layers for strip in layer.strips]
    slot = animation.action_slot
    bags = [strip.channelbag(slot) for strip in strips] if slot else []
    return [curve for bag in bags if bag for curve in bag.fcurves]


def node_tree_of(owner: Material | World) -> NodeTree:
    """Empty the node tree of a material or a world, and return it."""
    if VERSION < (5, 0):
        owner.use_nodes = True
    owner.node_tree.nodes.clear()
    return owner.node_tree


def set_file_format(scene: Scene, file_format: Literal["PNG", "FFMPEG"]) -> None:
    if VERSION >= (5, 0):
        scene.render.image_settings.media_type = "VIDEO" if file_format == "FFMPEG" else "IMAGE"
    scene.render.image_settings.file_format = file_format


def sequencer_strips(scene: Scene) -> Any:
    editor = scene.sequence_editor_create()
    return editor.strips if VERSION >= (4, 4) else editor.sequences


def is_post_processed(scene: Scene) -> bool:
    """Tell whether the compositor or the sequencer changes the scene's rendered pictures."""
    if hasattr(scene, "compositor_effects"):  # 5.3
        is_on = len(scene.compositor_effects) > 0
    else:
        is_on = bool(scene.compositing_node_group if VERSION >= (5, 0) else scene.use_nodes)
    strips = scene.sequence_editor and sequencer_strips(scene)
    return (scene.render.use_compositing and is_on) or bool(scene.render.use_sequencer and strips)


def set_face_sizes(mesh: Mesh, corners: int) -> None:
    """Give each face this many corners. Newer versions derive that from the faces' starts."""
    if not bpy.types.MeshPolygon.bl_rna.properties["loop_total"].is_readonly:
        mesh.polygons.foreach_set("loop_total", np.full(len(mesh.polygons), corners, np.int32))


def has_font_fallback(is_from_a_file: bool) -> bool:
    """Tell whether Blender takes glyphs that a font lacks from others, or draws a placeholder."""
    return bool((4, 0) <= VERSION < ((4, 5) if is_from_a_file else (5, 0)))


def can_denoise() -> bool:
    """Tell whether Cycles has its denoiser. Debian's lacks it, and fails a render that asks."""
    import _cycles

    return bool(_cycles.with_openimagedenoise)


def cast_no_light(material: Material) -> None:
    """Keep Cycles from sampling an emissive material as a lamp, which is slow and noisy."""
    if not hasattr(material, "cycles"):  # its add-on is off
        return
    if VERSION >= (3, 5):
        material.cycles.emission_sampling = "NONE"
    else:
        material.cycles.sample_as_light = False


def call(operator: Any, **options: object) -> None:
    """Run an exporter with those of the options that this version of it has."""
    known = operator.get_rna_type().properties.keys()
    supported = {name: value for name, value in options.items() if name in known}
    if "FINISHED" not in operator(**supported):
        raise RuntimeError("the exporter gave up")


def file_handlers(name: str, operator: Any, suffixes: tuple[str, ...]) -> tuple[type, ...]:
    """Make the classes to register for drag and drop, which came with 4.1."""
    if VERSION < (4, 1):
        return ()
    members = {
        "bl_idname": name,
        "bl_label": operator.bl_label,
        "bl_import_operator": operator.bl_idname,
        "bl_file_extensions": ";".join(suffixes),
        "poll_drop": classmethod(
            lambda _, context: context.area and context.area.type == "VIEW_3D"
        ),
    }
    return (type(name, (bpy.types.FileHandler,), members),)


@contextmanager
def old_numpy_names() -> Iterator[None]:
    """Restore `numpy.bool` in the block, as 3.4's glTF add-on needs it and numpy 1.24 lacks it."""
    is_missing = VERSION < (3, 5) and "bool" not in vars(np)
    if is_missing:
        vars(np)["bool"] = bool
    try:
        yield
    finally:
        if is_missing:
            del vars(np)["bool"]
