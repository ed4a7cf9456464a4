"""The operators that act on a baked morph."""

import os
from pathlib import Path

import bpy
from bpy.props import BoolProperty, EnumProperty
from bpy.types import Context, Event, OperatorProperties

from .. import engine
from ..options import Style
from ..scene.baking import remove, remove_leftovers
from ..scene.morph.proof import morph_of
from ..scene.morph.record import record_of
from ..scene.output.writing import SUFFIXES, writing, written_names
from ..scene.stage.setup import morphs_to_refit
from ..scene.styling import restyle, style_of
from ..scene.verifying import record_proof
from ..summary import TIGHT
from .dialogs import SaveDialog
from .jobs import JobOperator, Outcome, Work
from .selection import current_morph
from .settings import settings_of

FORMATS = (
    (".mp4", "Video", "An H.264 video"),
    (".png", "Frames", "A numbered PNG file for each frame"),
    (".sheet.png", "Contact Sheet", "All keyframes in one picture"),
    (".blend", "Blender File", "A copy of this file, which plays and renders without the add-on"),
    (".glb", "glTF", "Animated tubes for the web and game engines"),
    (".abc", "Alembic", "Animated tubes for other 3D programs"),
    (".usdc", "USD", "Animated tubes for other 3D programs"),
    (".webm", "WebM Video", "A VP9 video, which can be transparent"),
    (".gif", "GIF", "An animated picture that repeats"),
    (".html", "Web Page", "One file that plays in any browser, with no network"),
    (".svg", "SVG Frames", "A vector figure for each frame. Set a Frame Range to get just one"),
    (".sheet.svg", "SVG Sheet", "All drawings in one vector figure"),
)


class _OnMorph:
    """A mix-in for operators that need a current morph, and no job or render under way."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return JobOperator.poll(context) and current_morph(context) is not None


class POLEMORPH_OT_verify(_OnMorph, JobOperator, bpy.types.Operator):
    """Prove the morph again from its shape keys as they are now"""

    bl_idname = "polemorph.verify"
    bl_label = "Verify"
    bl_options = {"UNDO"}

    def job(self, context: Context) -> Work:
        obj, scene = current_morph(context), context.scene
        morph = morph_of(obj)
        morph.report = yield from self.compute(engine.verify, morph, clearance=True)
        verdict, record = record_proof(obj, morph), record_of(obj)
        if verdict.state == "proved":
            if verdict.tight:
                self.report({"WARNING"}, f"{verdict.text}. {TIGHT}")
            else:
                self.report({"INFO"}, f"{verdict.text}.")
            return
        crossing = morph.report.crossing
        if verdict.state == "crossing" and crossing and record and morph.steps:
            begin, end = record.departures[crossing.step], record.arrivals[crossing.step + 1]
            scene.frame_set(round((1 - crossing.time) * begin + crossing.time * end))
        self.report({"ERROR" if verdict.state == "void" else "WARNING"}, verdict.text)


class POLEMORPH_OT_jump(_OnMorph, bpy.types.Operator):
    """Jump to the previous or next keyframe of the morph"""

    bl_idname = "polemorph.jump"
    bl_label = "Jump to Move"
    bl_options = {"UNDO_GROUPED"}

    forward: BoolProperty(name="Forward", description="To the next one", default=True)

    def execute(self, context: Context) -> Outcome:
        record, now = record_of(current_morph(context)), context.scene.frame_current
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

    def execute(self, context: Context) -> Outcome:
        obj = current_morph(context)
        if obj.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        for note in remove(context.scene, obj):
            self.report({"WARNING"}, note)
        return {"FINISHED"}


class POLEMORPH_OT_sweep(bpy.types.Operator):
    """Take away the labels, shadows, guides and markers of morphs that were deleted"""

    bl_idname = "polemorph.sweep"
    bl_label = "Clear Leftovers"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return JobOperator.poll(context)

    def execute(self, context: Context) -> Outcome:
        for note in remove_leftovers(context.scene):
            self.report({"WARNING"}, note)
        return {"FINISHED"}


class POLEMORPH_OT_refit(_OnMorph, bpy.types.Operator):
    """Fit the camera, labels and captions to the picture's present shape"""

    bl_idname = "polemorph.refit"
    bl_label = "Refit"
    bl_options = {"UNDO"}

    def execute(self, context: Context) -> Outcome:
        for obj in morphs_to_refit(context.scene):
            try:
                restyle(obj, style_of(obj) or Style(), scene=context.scene)
            except engine.PoleMorphError as error:
                self.report({"WARNING"}, str(error))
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
    def description(cls, context: Context, properties: OperatorProperties) -> str:
        return next(text for suffix, _, text in FORMATS if suffix == properties.format)

    def invoke(self, context: Context, event: Event) -> Outcome:
        stem = bpy.path.abspath("//morph" if bpy.data.filepath else "morph")
        return self.ask_for_path(context, stem + self.format)

    def check(self, context: Context) -> bool:
        """Complete the name in the dialog, so that its warning is about the file to be written."""
        before, self.filepath = self.filepath, self._completed(self.filepath)
        return bool(before != self.filepath)

    def job(self, context: Context) -> Work:
        if not os.path.basename(self.filepath):
            raise engine.InputError("No file was named. Type a name to write to.")
        completed = self._completed(self.filepath)
        path = Path(bpy.path.abspath(completed))
        if self.options.is_invoke and completed != self.filepath and path.exists():
            raise engine.InputError(f"{path} exists. Type its whole name to replace it.")
        scene, output = context.scene, settings_of(context).output()
        notes = yield from writing(scene, path, output)
        for note in notes or ():
            self.report({"WARNING"}, note)
        self.report({"INFO"}, f"Wrote {written_names(scene, path, output)}")

    def _completed(self, path: str) -> str:
        """Add the format's suffix if a path lacks it. Replacing one would name another file."""
        name = os.path.basename(path).lower()
        is_asked = self.properties.is_property_set("format")
        kind = self.format.removeprefix(".sheet")
        if is_asked and kind != self.format and name.endswith(kind):
            return path if name.endswith(self.format) else path[: -len(kind)] + self.format
        is_whole = name.endswith(SUFFIXES) or (Path(name).suffix and not is_asked)
        return path if is_whole or not name else path + self.format


CLASSES = (
    POLEMORPH_OT_verify,
    POLEMORPH_OT_jump,
    POLEMORPH_OT_remove,
    POLEMORPH_OT_sweep,
    POLEMORPH_OT_refit,
    POLEMORPH_OT_export,
)
