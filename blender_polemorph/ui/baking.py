"""The operators that make a morph."""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty
from bpy.types import Context, OperatorProperties, Scene

from .. import engine
from ..scene import bake, object_from_drawing
from ..scene.morph.record import record_of
from ..scene.morph.verdict import verdict_on
from ..scene.stage.camera import aspect_of, has_user_camera
from ..scene.stage.setup import look_through_camera
from . import live
from .jobs import JobOperator, Work
from .problems import faulty_mesh
from .selection import current_morph
from .settings import PoleMorphSettings, settings_of
from .settings.tables import read_tables
from .sources import requests_from

_Planning = Generator[tuple[str, float], None, engine.Morph]
_IS_PLACED = "polemorph_is_placed"  # on drawings that share one frame of reference
_EXAMPLES = (
    ("random", "Random Tree", "From layers to a mirrored circle"),
    ("maze", "Maze", "From corridors to layers"),
    ("spanning", "Spanning Tree", "From a shortest network to a circle"),
    ("spirals", "Spirals", "Interlocked legs, to their mirror image"),
    ("neuron", "Neuron", "A generated neuron unfolds from 3D into layers"),
    ("knot", "Knot", "A tree on random points of a cube untangles"),
    ("lesson", "Lesson", "Twelve vertices, to follow the paper's six steps with"),
    ("linked", "Linked Spirals", "The path of the paper's lower bound"),
    ("primates", "Phylogram", "A labelled phylogram rolls up into a circle"),
    ("regraft", "Regraft", "A clade is pruned, and grafted elsewhere"),
    ("search", "Search Tree", "Keys are inserted and rotated up, one by one"),
)


def planned(
    operator: JobOperator,
    settings: PoleMorphSettings,
    drawings: list[engine.Drawing],
    **overrides: Any,
) -> _Planning:
    """Plan by the panel's settings. `overrides` replace some of them."""
    options = {**settings.planning_options(), "same_present": settings.axis != "none", **overrides}
    if "canvas" not in options:
        options["canvas"] = _canvas(settings, drawings)
    return operator.compute(engine.plan, drawings[0], drawings[1:], **options)


def _canvas(settings: PoleMorphSettings, drawings: list[engine.Drawing]) -> engine.Canvas:
    """Describe the scene's picture, in the panel's look. Labels may come from its tables."""
    style = settings.style()
    # These are switched to and fro without a bake, so the layout suits their usual state.
    style = replace(style, labels=style.labels or None, compare=False)
    if style.label_by and settings.tables:
        with suppress(engine.InputError):  # which the bake reports, if it matters
            tables = read_tables(settings)
            drawings = [engine.join_data(drawing, *tables) for drawing in drawings]
    return style.canvas(aspect_of(cast(Scene, settings.id_data)), drawings)


def _planned_steps(operator: JobOperator, settings: PoleMorphSettings) -> _Planning:
    """Plan the panel's steps, from the start as the panel has it."""
    start, (requests, is_series) = settings.start, requests_from([settings.start], False)
    if is_series:
        raise engine.InputError("Steps start from one tree. Pick one, and add the step Tree.")
    canvas = _canvas(settings, [requests[0].drawing])
    return operator.compute(
        engine.plan_steps,
        engine.choose(requests, for_steps=True, canvas=canvas).drawings[0],
        [step.as_text() for step in settings.steps],
        "suited" if settings.suit_steps else settings.method,
        file=bpy.path.abspath(start.path) if start.kind == "FILE" else None,
        reading=start.reading(),
        canvas=canvas,
        same_present=settings.axis != "none",
        **{name: getattr(settings, name) for name in ("decomposition", "repair", "same_scale")},
    )


def bake_planned(
    operator: JobOperator,
    context: Context,
    planning: _Planning,
    as_new: bool,
    look: dict[str, Any] | None = None,
    is_new_tree: bool = False,
) -> Work:
    """Wait for a morph to be planned, bake it, and report its notes. `look` outranks the panel."""
    scene, settings = context.scene, settings_of(context)
    target = None if as_new else current_morph(context)
    tables = [] if is_new_tree or look else read_tables(settings)  # those are of the panel's tree
    morph = yield from planning
    morph = engine.join_data(morph, *tables) if tables else morph
    if target and target != settings.target:
        warning = f"The selected {target.name!r} now shows the panel's tree. Undo brings it back."
        operator.report({"WARNING"}, warning)
    style = replace(settings.style(), **(look or {}))
    dropped: dict[str, Any] = {}
    while True:  # a bake that is refused has changed nothing
        try:
            obj = bake(morph, replace(style, **dropped), scene=scene, target=target)
            break
        except engine.InputError as error:
            neutral = settings.look_for_any_tree()
            unfit = {name: value for name, value in neutral.items() if name in error.options}
            if not (is_new_tree and unfit.keys() - dropped.keys()):
                raise
            dropped |= unfit
    settings.target = obj
    settings.set_quietly(**dropped)
    live.forget(obj)
    for name in dropped:
        title = "colour Column" if name == "color_by" else settings.bl_rna.properties[name].name
        value = getattr(style, name)
        shown = value if isinstance(value, str) else "; ".join(value)
        warning = f"Dropped the {title} {shown!r}, which this tree lacks."
        operator.report({"WARNING"}, warning)
    settings.problem = settings.look_problem = ""
    if not target and settings.stage and not has_user_camera(scene) and bpy.context.screen:
        look_through_camera(bpy.context.screen)
    record = record_of(obj)
    unproved = [] if record.proved else [verdict_on(obj, record).text]
    for note in record.notes + record.look_notes + unproved:
        operator.report({"WARNING"}, note)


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

    allow_changes: BoolProperty(
        name="Allow Changes", description="Switch on Trees May Differ first", options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Context, properties: OperatorProperties) -> str:
        return "Bake another morph beside the last one" if properties.as_new else str(cls.__doc__)

    def job(self, context: Context) -> Work:
        """Bake the panel's drawings, and keep the reason for any failure in the panel."""
        settings = settings_of(context)
        try:
            if settings.steps:
                yield from bake_planned(self, context, _planned_steps(self, settings), self.as_new)
                return
            settings.changes |= self.allow_changes
            requests, changes = requests_from(settings.sources(), settings.changes)
            # The dance is the panel's default, and the paper's construction needs one tree.
            is_open = self.allow_changes and settings.method in ("dance", "paper")
            method = None if is_open else settings.method
            canvas = _canvas(settings, [request.drawing for request in requests])
            drawings, settings.method, _ = engine.choose(
                requests, method, changes=changes, root=settings.root or None, canvas=canvas
            )
            objects = [s.object if s.kind == "OBJECT" else None for s in settings.sources()]
            fit = settings.fit and not all(obj and obj.get(_IS_PLACED) for obj in objects)
            planning = planned(self, settings, drawings, changes=changes, fit=fit, canvas=canvas)
            yield from bake_planned(self, context, planning, self.as_new)
        except engine.PoleMorphError as error:
            settings.problem = str(error)
            settings.problem_options = " ".join(getattr(error, "options", ()))
            settings.problem_has_edges = bool(getattr(error, "edges", ()) and faulty_mesh(settings))
            raise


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

    def job(self, context: Context) -> Work:
        scene, settings = context.scene, settings_of(context)
        layer = context.view_layer
        # An example must work whatever was set for the tree before.
        keeps_method = settings.method != "paper" or self.example == "lesson"
        method = settings.method if keeps_method else "dance"
        wanted: dict[str, Any] = {"method": method, "same_scale": False}
        size, name = self.vertices or None, self.example
        if name in engine.SEQUENCES:
            drawings = engine.example_sequence(name, size, self.seed)
            method = engine.choose([engine.LayoutRequest(drawings[0])], changes=True).method
            wanted |= {"method": method, "changes": True}
        else:
            drawings = list(engine.example(name, size, self.seed))
        options: dict[str, Any] = {**wanted, "root": None}
        options |= {} if method == settings.method else {"c": None, "room": None}
        options |= {"fit": False} if name == "search" else {}
        look = settings.look_for_any_tree()
        planning = planned(self, settings, drawings, **options)
        yield from bake_planned(self, context, planning, as_new=True, look=look)

        # Its drawings become the panel's, so that it can be baked again in other ways.
        settings.set_quietly(root="", **wanted, **look)
        settings.more.clear()
        settings.steps.clear()
        settings.tables.clear()
        for _ in drawings[2:]:
            settings.more.add()
        for index, (source, drawing) in enumerate(zip(settings.sources(), drawings)):
            title = "End" if drawing is drawings[-1] else str(index + 1) if index else "Start"
            source.kind, source.anew = "OBJECT", False
            source.object = object_from_drawing(drawing, f"Example {title}", scene)
            source.object[_IS_PLACED] = name == "search"
            source.object.hide_render = True
            source.object.hide_set(True, view_layer=layer)


CLASSES = (POLEMORPH_OT_bake, POLEMORPH_OT_add_example)
