"""Each mode's icon, and how it is built."""

from typing import TYPE_CHECKING

from scanward_gui.context import Context
from scanward_gui.mode import Mode
from scanward_gui.mode_name import ModeName

if TYPE_CHECKING:
    from scanward_gui.services.project import Services

ICONS = {
    ModeName.READ: "mdi6.text-recognition",
    ModeName.TEMPLATE: "mdi6.selection-drag",
    ModeName.REVIEW: "mdi6.check-all",
    ModeName.COLUMNS: "mdi6.view-column-outline",
    ModeName.STRUCTURE: "mdi6.view-dashboard-outline",
}


def import_modes() -> None:
    """For the background, once a project is open: importing a mode would stall the window when it is first shown."""
    import scanward_gui.modes.columns.mode
    import scanward_gui.modes.review.mode
    import scanward_gui.modes.structure.mode
    import scanward_gui.modes.template.mode  # noqa: F401


def create_mode(name: ModeName, context: Context, services: "Services") -> Mode:
    """A mode is not imported before a project is open, to keep the window's start quick."""
    match name:
        case ModeName.READ:
            from scanward_gui.modes.read.mode import ReadMode

            return ReadMode(context)
        case ModeName.TEMPLATE:
            from scanward_gui.modes.template.mode import TemplateMode

            return TemplateMode(context)
        case ModeName.REVIEW:
            from scanward_gui.modes.review.mode import ReviewMode

            return ReviewMode(context, services.review)
        case ModeName.COLUMNS:
            from scanward_gui.modes.columns.mode import ColumnsMode

            return ColumnsMode(context, services.columns)
        case ModeName.STRUCTURE:
            from scanward_gui.modes.structure.mode import StructureMode

            return StructureMode(context, services.text, services.learners)
