"""The file browser, for the operators that write a file."""

from bpy.props import BoolProperty, StringProperty
from bpy.types import Context

from ..compat import PATH_OPTIONS


class SaveDialog:
    filepath: StringProperty(
        name="File", description="Where to write", subtype="FILE_PATH", options=PATH_OPTIONS
    )
    check_existing: BoolProperty(
        name="Check Existing",
        description="Warn before overwriting",
        default=True,
        options={"HIDDEN"},
    )

    def ask_for_path(self, context: Context, suggestion: str) -> set[str]:
        self.filepath = suggestion
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}
