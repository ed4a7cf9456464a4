"""The operators that make a morph."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from .. import engine
from ..scene import bake, object_from_drawing
from ..scene.output.rendering import Job
from ..scene.stage.camera import has_own_camera
from ..scene.stage.setting import look_through_camera
from .jobs import JobOperator, in_thread
from .problems import faulty_mesh
from .sources import READING_OPTIONS, ReadingOptions, drawings_from

_EXAMPLES = (
    ("random", "Random Tree", "From layers to a mirrored circle"),
    ("maze", "Maze", "From corridors to layers"),
    ("spanning", "Spanning Tree", "From a shortest network to a circle"),
    ("spirals", "Spirals", "Interlocked legs, to their mirror image"),
    ("neuron", "Neuron", "A generated neuron unfolds from 3D into layers"),
    ("knot", "Knot", "A tree on random points of a cube untangles"),
    ("lesson", "Lesson", "Twelve vertices, to follow the paper's six steps with"),
    ("linked", "Linked Spirals", "The path of the paper's lower bound"),
)


def _plan_and_bake(
    operator: Any, context: Any, drawings: list[engine.Drawing], as_new: bool, **overrides: Any
) -> Job:
    scene = context.scene
    settings = scene.polemorph
    options = {**settings.planning_options(), **overrides}
    morph = yield from in_thread(
        lambda listen: engine.plan(drawings[0], drawings[1:], progress=listen, **options)
    )
    target = None if as_new else settings.live_target()
    settings.target = bake(morph, settings.style(), scene=scene, target=target)
    settings.problem = ""
    if not target and settings.stage and not has_own_camera(scene) and bpy.context.screen:
        look_through_camera(bpy.context.screen)
    for note in morph.notes:
        operator.report({"WARNING"}, note)


def _bake_sources(operator: Any, context: Any, as_new: bool) -> Job:
    """Keeps the reason for a failure in the panel."""
    settings = context.scene.polemorph
    try:
        drawings = drawings_from(settings.sources(), settings.root or None)
        yield from _plan_and_bake(operator, context, drawings, as_new)
    except engine.PoleMorphError as error:
        settings.problem = str(error)
        settings.problem_has_edges = bool(getattr(error, "edges", ()) and faulty_mesh(settings))
        raise


class POLEMORPH_OT_bake(JobOperator, bpy.types.Operator):
    """Plan a crossing-free morph through the drawings, prove it, and keyframe it"""

    bl_idname = "polemorph.bake"
    bl_label = "Bake Morph"
    bl_options = {"UNDO"}

    as_new: BoolProperty(
        name="As New",
        description="Add another morph, and leave the last one",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "Bake another morph beside the last one" if properties.as_new else str(cls.__doc__)

    def job(self, context: Any) -> Job:
        return _bake_sources(self, context, self.as_new)


class POLEMORPH_OT_open_tree(JobOperator, ReadingOptions, bpy.types.Operator):
    """Pick a tree file as the start, bake its morph and play it"""

    bl_idname = "polemorph.open_tree"
    bl_label = "Morph a File"
    bl_options = {"UNDO"}

    filepath: StringProperty(name="File", description="The file with the tree", subtype="FILE_PATH")

    def invoke(self, context: Any, event: Any) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Any) -> None:
        self.draw_reading_options(self.layout)

    def job(self, context: Any) -> Job:
        settings = context.scene.polemorph
        settings.start.kind, settings.start.path = "FILE", self.filepath
        for name in READING_OPTIONS:
            setattr(settings.start, name, getattr(self, name))
        # Other drawings and the root belong to the tree before.
        settings.end.kind, settings.root = "LAYOUT", ""
        settings.more.clear()
        yield from _bake_sources(self, context, as_new=False)
        screen = bpy.context.screen
        if screen and not (bpy.app.background or screen.is_animation_playing):
            bpy.ops.screen.animation_play()


class POLEMORPH_OT_add_example(JobOperator, bpy.types.Operator):
    """Bake the morph of a generated tree, ready to play"""

    bl_idname = "polemorph.add_example"
    bl_label = "Add Example"
    bl_options = {"REGISTER", "UNDO"}

    example: EnumProperty(name="Example", description="Which tree to generate", items=_EXAMPLES)
    vertices: IntProperty(
        name="Vertices", description="0 means a size that suits", min=0, soft_max=2000
    )
    seed: IntProperty(name="Seed", description="Picks one of many such trees", min=0)

    def job(self, context: Any) -> Job:
        scene = context.scene
        settings = scene.polemorph
        drawings = list(engine.example(self.example, self.vertices or None, self.seed))
        # An example must work whatever was set for the tree before.
        keeps_method = settings.method != "paper" or self.example == "lesson"
        overrides = {} if keeps_method else {"method": "dance", "c": None}
        yield from _plan_and_bake(self, context, drawings, True, root=None, **overrides)
        # Its drawings become the panel's, so that it can be baked again in other ways.
        settings.root, settings.method = "", overrides.get("method", settings.method)
        settings.more.clear()
        for source, drawing, name in zip(settings.sources(), drawings, ("Start", "End")):
            source.kind = "OBJECT"
            source.object = object_from_drawing(drawing, f"Example {name}", scene)
            source.object.hide_render = True
            source.object.hide_set(True)


CLASSES = (POLEMORPH_OT_bake, POLEMORPH_OT_open_tree, POLEMORPH_OT_add_example)
