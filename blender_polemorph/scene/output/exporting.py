"""The scene's morphs as a mesh on every frame, for other programs: Alembic and USD.

They are exported from a scratch scene, so the user's selection and timeline are never touched.
"""

import filecmp
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import bpy
from bpy.types import Material, NodeTree, Object, Scene

from ... import compat, engine
from ...options import Output
from ..blocks.nodes import GeometryGroup, add_modifier
from ..blocks.temporary import as_active_scene, overriding, scratch_scene, visible_copy
from ..look.painting import COLOR
from ..look.tubes import tube_setting, tubes_of
from ..morph.record import baked_objects
from .rendering import Job, frame_range


def alembic(scene: Scene, path: Path, output: Output) -> Job:
    """Export the scene's morphs as an Alembic file, with a mesh on every frame."""
    yield "Exporting", 0.0
    with engine.replacing(path) as file, _morphs_alone(scene, output) as scratch:
        for obj in scratch.objects:
            add_modifier(obj, "corner colours", _corner_color_group)
        compat.call(
            bpy.ops.wm.alembic_export,
            filepath=str(file),
            start=scratch.frame_start,
            end=scratch.frame_end,
            uvs=_has_textures(scratch),
            vcolors=True,
            export_custom_properties=False,
            as_background_job=False,
        )
    return None


def usd(scene: Scene, path: Path, output: Output) -> Job:
    """Export the scene's morphs as a USD file, with any textures beside it."""
    yield "Exporting", 0.0
    with engine.replacing(path) as file, _morphs_alone(scene, output) as scratch:
        compat.call(
            bpy.ops.wm.usd_export,
            filepath=str(file),
            export_animation=True,
            export_uvmaps=_has_textures(scratch),
            export_shapekeys=False,  # they would move only the bare vertices, not the tubes
            export_custom_properties=False,
            convert_world_material=False,
            export_textures=True,
            export_textures_mode="NEW",
            relative_paths=True,
        )
        return _move_side_files(file, path)


def shown_morphs(scene: Scene) -> list[Object]:
    """List the scene's visible morphs, or raise an InputError if nothing can be exported."""
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    layer.update()
    morphs = [obj for obj in baked_objects(scene) if obj.visible_get(view_layer=layer)]
    if not morphs:
        raise engine.InputError("There is no morph to export. Bake one, or show a hidden one.")
    if bpy.context.mode != "OBJECT":
        raise engine.InputError("Nothing can be exported during an edit. Switch to Object Mode.")
    return morphs


def is_textured(material: Material | None) -> bool:
    nodes = material.node_tree.nodes if material and material.node_tree else ()
    return any(node.type == "TEX_IMAGE" for node in nodes)


@contextmanager
def _morphs_alone(scene: Scene, output: Output) -> Iterator[Scene]:
    """Yield an active scratch scene that holds only copies of the visible morphs, to export."""
    morphs, frames = shown_morphs(scene), frame_range(scene, output)
    with ExitStack() as names, scratch_scene(scene) as scratch:
        scratch.frame_end, scratch.frame_start = frames[-1], frames[0]
        for obj in morphs:
            copy, name = visible_copy(obj, scratch), obj.name
            if not obj.library:  # the file names the copy, so it takes the name
                names.enter_context(overriding(obj, name="PoleMorph Original"))
                copy.name = name
            for modifier in copy.modifiers:  # the exporters take what would be rendered
                modifier.show_viewport = modifier.show_render
            if (tube_setting(copy, "Roundness") or 0) > 2:  # or spheres are most of the file
                compat.set_modifier_input(tubes_of(copy), "Roundness", 2)
        _require_surfaces(scratch, frames)
        with as_active_scene(scratch):
            yield scratch


def _require_surfaces(scratch: Scene, frames: range) -> None:
    """Raise an InputError if a morph has no faces on the first, middle and last frame."""
    bare = set(scratch.objects)
    for frame in (frames[0], frames[len(frames) // 2], frames[-1]):
        scratch.frame_set(frame)
        for item in scratch.view_layers[0].depsgraph.object_instances:
            if item.is_instance or len(getattr(item.object.data, "polygons", ())):
                bare.discard((item.parent or item.object).original)
    if bare:
        raise engine.InputError(
            f"{bare.pop().name!r} has no surface to export. "
            "Switch its Tubes modifier on for rendering, or bake again."
        )


def _has_textures(scratch: Scene) -> bool:
    return any(is_textured(slot.material) for obj in scratch.objects for slot in obj.material_slots)


def _move_side_files(file: Path, path: Path) -> list[str]:
    """Move the textures that USD wrote beside `file` to beside `path`, overwriting nothing."""
    sources = [side for side in sorted(file.parent.rglob("*")) if side.is_file() and side != file]
    moves = {side: path.parent / side.relative_to(file.parent) for side in sources}
    for side, target in moves.items():
        if target.exists() and not filecmp.cmp(side, target, shallow=False):
            raise engine.InputError(
                f"{path.name} needs its texture at {target}, where there is another file. "
                "Move that away, or write into another folder."
            )
    for side, target in moves.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        if not target.exists():
            shutil.move(side, target)
    folders = sorted({str(target.parent) for target in moves.values()})
    return [f"Its textures are in {folder}. Keep that folder beside it." for folder in folders]


def _corner_color_group() -> NodeTree:
    """Build the nodes that store colours as bytes on face corners, as Alembic's exporter needs."""
    group = GeometryGroup("PoleMorph Corner Colours", "corner colours")
    inputs = {0: group.geometry, "Name": COLOR, "Value": group.attribute(COLOR, "FLOAT_COLOR")}
    settings = {"data_type": "BYTE_COLOR", "domain": "CORNER"}
    return group.finish(group.add("GeometryNodeStoreNamedAttribute", inputs, **settings))
