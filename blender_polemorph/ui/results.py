"""The operators that act on a baked morph."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty

from .. import engine
from ..scene.baking import remove
from ..scene.morph.proof import morph_of, record_verdict
from ..scene.morph.record import record_of
from ..scene.output.rendering import Job
from ..scene.output.writing import writing
from .dialogs import SaveDialog
from .jobs import JobOperator, in_thread

FORMATS = (
    (".mp4", "Video", "An H.264 video"),
    (".png", "Frames", "A numbered PNG file for each frame"),
    (".sheet.png", "Contact Sheet", "All keyframes in one picture"),
    (".blend", "Blender File", "A copy of this file, which plays and renders without the add-on"),
    (".glb", "glTF", "Animated tubes for the web and game engines"),
    (".abc", "Alembic", "Animated tubes for other 3D programs"),
    (".usdc", "USD", "Animated tubes for other 3D programs"),
)


def current_morph(context: Any) -> Any:
    """The selected morph, or else the one that was baked last."""
    active = context.view_layer.objects.active
    is_chosen = record_of(active) and active.select_get()
    return active if is_chosen else context.scene.polemorph.live_target()


class _OnMorph:
    @classmethod
    def poll(cls, context: Any) -> bool:
        return not JobOperator.status and current_morph(context) is not None


class POLEMORPH_OT_verify(_OnMorph, JobOperator, bpy.types.Operator):
    """Prove the morph again from its shape keys as they are now"""

    bl_idname = "polemorph.verify"
    bl_label = "Verify"
    bl_options = {"UNDO"}

    def job(self, context: Any) -> Job:
        obj, scene = current_morph(context), context.scene
        morph = morph_of(obj)
        report = yield from in_thread(
            lambda listen: engine.verify(morph, clearance=True, progress=listen)
        )
        record_verdict(obj, morph)
        record = record_of(obj)
        if report.crossing and record:
            if morph.steps:
                step, share = report.crossing.step, report.crossing.time
                scene.frame_set(
                    round((1 - share) * record.departures[step] + share * record.arrivals[step + 1])
                )
            self.report({"WARNING"}, f"Not crossing-free: {record.failure}.")
        else:
            self.report({"INFO"}, "Proved crossing-free.")


class POLEMORPH_OT_jump(_OnMorph, bpy.types.Operator):
    """Jump to the previous or next keyframe of the morph"""

    bl_idname = "polemorph.jump"
    bl_label = "Jump to Step"
    bl_options = {"UNDO_GROUPED"}

    forward: BoolProperty(name="Forward", description="To the next one", default=True)

    def execute(self, context: Any) -> set[str]:
        record, now = record_of(current_morph(context)), context.scene.frame_current
        assert record
        arrivals, departures = record.timing
        if self.forward:
            frame = next((frame for frame in arrivals if frame > now), arrivals[-1])
        else:
            passed = [arrival for arrival, left in zip(arrivals, departures) if left < now]
            frame = passed[-1] if passed else arrivals[0]
        context.scene.frame_set(round(frame))
        return {"FINISHED"}


class POLEMORPH_OT_remove(_OnMorph, bpy.types.Operator):
    """Delete this morph, with its labels, guides and markers"""

    bl_idname = "polemorph.remove"
    bl_label = "Remove Morph"
    bl_options = {"UNDO"}

    def execute(self, context: Any) -> set[str]:
        obj = current_morph(context)
        if obj.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        remove(context.scene, obj)
        return {"FINISHED"}


class POLEMORPH_OT_export(_OnMorph, JobOperator, SaveDialog, bpy.types.Operator):
    """Render or export the scene's morphs"""

    bl_idname = "polemorph.export"
    bl_label = "Write"

    format: EnumProperty(
        name="Format",
        description="What to write, if the file's name has no suffix",
        items=FORMATS,
        options={"HIDDEN"},
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return next(text for suffix, _, text in FORMATS if suffix == properties.format)

    def invoke(self, context: Any, event: Any) -> set[str]:
        stem = bpy.path.abspath("//morph" if bpy.data.filepath else "morph")
        return self.ask_for_path(context, stem + self.format)

    def job(self, context: Any) -> Job:
        path = Path(bpy.path.abspath(self.filepath))
        if not path.name:
            raise engine.InputError("No file was named. Type a name to write to.")
        if not path.suffix or (
            self.properties.is_property_set("format") and not path.name.endswith(self.format)
        ):
            path = path.with_suffix(self.format)
        yield from writing(context.scene, path, context.scene.polemorph.output())
        self.report({"INFO"}, f"Wrote {path}")


CLASSES = (POLEMORPH_OT_verify, POLEMORPH_OT_jump, POLEMORPH_OT_remove, POLEMORPH_OT_export)
