"""The Template menu, and when each of its actions can be used."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction

from scanward_gui.modes.template import library
from scanward_gui.modes.template.fields import commands
from scanward_gui.modes.template.measure import ask_to_measure
from scanward_gui.modes.template.scan.options import OptionActions

if TYPE_CHECKING:
    from scanward_gui.modes.template.mode import TemplateMode


class TemplateActions:
    """Adds the actions to the mode's menu, in the order in which they are made here."""

    def __init__(self, mode: TemplateMode) -> None:
        self._session = mode.session
        self._add_template_actions(mode)
        mode.separator()
        self._add_field_actions(mode)
        mode.separator()
        self._add_view_actions(mode)

    def _add_template_actions(self, mode: TemplateMode) -> None:
        action, session = mode.action, self._session
        self.new = action("&New template…", partial(library.new, session), "Ctrl+T", "mdi6.plus")
        self.learn = action("&Learn from examples…", mode.open_examples, icon="mdi6.auto-fix")
        self.built_in = action(
            "Add the built-in template for laborator&y reports",
            partial(library.add_built_in, session),
            icon="mdi6.test-tube",
        )
        self.import_files = action("&Import templates…", partial(library.import_files, session), icon="mdi6.import")
        self.export = action("E&xport template…", partial(library.export, session), icon="mdi6.export")
        self.rename = action("&Rename template…", partial(library.rename, session), icon="mdi6.pencil-outline")
        self.delete = action("Delete &template", partial(library.delete, session))

    def _add_field_actions(self, mode: TemplateMode) -> None:
        action, session = mode.action, self._session
        self.suggest = action("Sugg&est fields", mode.suggest, "Ctrl+Shift+L", "mdi6.lightbulb-on-outline")
        self.by_hand = action("Draw &handwritten fields", mode.pen_switched, "Ctrl+H", "mdi6.draw", checkable=True)
        self.options = OptionActions(session.context, action)
        self.add_total = action("Add up the scores", partial(commands.add_total, session), icon="mdi6.sigma")
        self.add_labelled = action(
            "Add a field by its la&bel…", partial(commands.add_labelled, session), "Ctrl+L", "mdi6.playlist-plus"
        )
        self.add_formula = action(
            "Add a r&ule or computed field…", partial(commands.add_formula, session), icon="mdi6.scale-balance"
        )
        self.add_column = action(
            "Add a &column to the table…", partial(commands.add_column, session), icon="mdi6.table-column-plus-after"
        )
        self.rename_field = action("Rename &field", mode.start_naming, "F2")
        self.repeat_row = action("Repeat its ro&w as a table", partial(commands.repeat_row, session), icon="mdi6.table")
        self.delete_field = action(
            "&Delete field", partial(commands.delete, session), "Delete", "mdi6.trash-can-outline"
        )
        self.delete_zone = action("Delete &zone and its fields", partial(commands.delete_zone, session), "Shift+Delete")

    def _add_view_actions(self, mode: TemplateMode) -> None:
        action = mode.action
        action("Switch between fields and &ODL", lambda: mode.panel.switch_tab(), "F7")
        self.show_sample = action("Show the &sample", lambda: mode.panel.show_sample())
        self.show_grid = action("Show the &grid", mode.follow, "Ctrl+G", checkable=True)
        self.show_grid.setChecked(True)
        self.measure = action(
            "&Measure against a truth table…", partial(ask_to_measure, self._session), icon="mdi6.target"
        )

    @property
    def for_template(self) -> list[QAction | None]:
        """The menu beside the template's name. None is a line between actions."""
        return [self.learn, self.built_in, None, self.import_files, self.export, None, self.measure, None, self.delete]

    @property
    def for_adding(self) -> list[QAction | None]:
        """The menu of the Add button."""
        drawn = self.by_hand, *self.options.actions
        typed = self.add_labelled, self.add_column, self.add_formula, self.add_total
        return [self.suggest, None, *drawn, None, *typed]

    @property
    def for_field(self) -> list[QAction]:
        """The menu of a right click on a field."""
        return [self.rename_field, self.repeat_row, self.add_column, self.delete_field, self.delete_zone]

    def enable(self, *, suggesting: bool, learning: bool) -> None:
        session, draft = self._session, self._session.draft
        writable = not session.project.read_only
        changeable = writable and draft is not None and not suggesting
        sound = changeable and session.template is not None
        # Among the examples, Delete and F2 are for the cells.
        entry = session.entry if sound and not learning else None
        for action in (self.new, self.learn, self.built_in, self.import_files):
            action.setEnabled(writable)
        for action in (self.suggest, self.by_hand, *self.options.actions):
            action.setEnabled(writable)
        for action in (self.rename, self.delete, self.add_labelled, self.add_formula, self.add_total):
            action.setEnabled(changeable)
        for action in (self.export, self.measure, self.show_sample):
            action.setEnabled(draft is not None)
        self.add_column.setEnabled(sound and session.table is not None)
        self.rename_field.setEnabled(entry is not None or suggesting)
        self.repeat_row.setEnabled(bool(entry and entry.in_row))
        self.delete_field.setEnabled(sound and not learning and bool(entry or session.active_zone))
        self.delete_zone.setEnabled(bool(entry and entry.zone))
