"""The file browser, for the operators that write a file."""

from typing import cast

from bpy.props import BoolProperty
from bpy.types import Context, Operator

from ..compat import path_property
from .jobs import Outcome


class SaveDialog:
    """A mix-in that gives an operator a file browser, to ask where to write."""

    filepath: path_property("File", "Where to write")
    check_existing: BoolProperty(
        name="Check Existing",
        description="Warn before overwriting",
        default=True,
        options={"HIDDEN"},
    )

    def ask_for_path(self, context: Context, suggestion: str) -> Outcome:
        self.filepath = suggestion
        context.window_manager.fileselect_add(cast(Operator, self))
        return {"RUNNING_MODAL"}
