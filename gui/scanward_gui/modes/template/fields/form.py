"""The form for the selected field. Each finished entry is saved at once, as one step."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox

from scanward.errors import ScanwardError
from scanward.odl.editing.item_settings import ItemSettings
from scanward.odl.editing.option_edits import questions_of_same_grid
from scanward.odl.handwriting import HANDWRITTEN_KINDS
from scanward.workflows.templates import authoring, views
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.drawing import questions
from scanward.workflows.templates.outline import OutlineEntry
from scanward_gui.modes.template.fields.form_rows import PRINTED_KINDS, FormRows
from scanward_gui.modes.template.fields.setting_text import as_text, from_text
from scanward_gui.modes.template.session import Session, in_words
from scanward_gui.widgets import controls


class FieldForm(FormRows):
    """Shows and saves the settings of the selected field, group or rule."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._entry: OutlineEntry | None = None
        """The one whose settings are in the inputs. None while they are being filled, so that nothing is saved."""
        self._template_name = ""
        self.entered.connect(self.commit)
        self.kind_chosen.connect(self._start_from_values)
        self.more.toggled.connect(self._show_rows)
        session.selection_changed.connect(self._follow)
        session.about_to_act.connect(self.commit)
        self._follow()

    def start_naming(self) -> None:
        first = self.line("name" if self._entry and self._kind() != "rule" else "formula")
        first.setFocus()
        first.selectAll()

    def revert(self) -> None:
        self._entry = None
        self._follow()

    def commit(self) -> None:
        session, entry = self._session, self._entry
        if entry is None or session.draft is None or session.template is None:
            return
        if entry not in session.entries or session.name != self._template_name:
            return  # An undo has taken away the field that was being typed for.
        try:
            settings = self._typed(entry.settings)
            if settings != entry.settings:
                self._save(session.draft, entry, settings)
            self.say("")
        except ScanwardError as error:
            self.say(f"Not saved: {in_words(error)}")
            self._show_rows()

    def _save(self, draft: Draft, entry: OutlineEntry, settings: ItemSettings) -> None:
        session = self._session
        if self._others_in_grid() and self.whole_grid.isChecked():
            questions.change_with_grid(session.project, draft, entry.address, settings)
        else:
            authoring.change(session.project, draft, entry.address, settings, session.context.key)
        self._entry = None
        session.reload()
        self._follow()

    def _typed(self, saved: ItemSettings) -> ItemSettings:
        changes: dict[str, Any] = {}
        for name, widget in self.inputs.items():
            if isinstance(widget, QCheckBox):
                changes[name] = widget.isChecked()
            elif isinstance(widget, QComboBox):
                if widget.currentIndex() >= 0:
                    changes[name] = widget.currentData()
            elif widget.text() != as_text(getattr(saved, name)):
                changes[name] = from_text(name, widget.text())
        return replace(saved, **changes)

    def _start_from_values(self) -> None:
        """A choice or a pattern starts from what the field holds on the project's pages."""
        session, kind = self._session, self._kind()
        if kind in ("choice", "pattern") and self._entry and session.template:
            seen = views.texts_seen(session.project, session.template, self._entry.path)
            if kind == "choice":
                line, start = self.line("choices"), as_text(seen)
            else:
                line, start = self.line("pattern"), views.pattern_like(seen[0] if seen else "")
            line.setText(line.text() or start)

    def _follow(self) -> None:
        session = self._session
        self.setEnabled(session.template is not None and not session.project.read_only)
        if session.entry and (session.entry, session.name) == (self._entry, self._template_name):
            return
        self._entry = None
        if session.entry:
            self._fill(session.entry.settings)
        self._entry, self._template_name = session.entry, session.name
        self.say("")
        self._show_rows()

    def _fill(self, settings: ItemSettings) -> None:
        for name, widget in self.inputs.items():
            value = getattr(settings, name)
            if isinstance(widget, QCheckBox):
                widget.setChecked(bool(value))
            elif isinstance(widget, QComboBox):
                choices = [widget.itemData(index) for index in range(widget.count())]
                widget.setCurrentIndex(choices.index(value) if value in choices else -1)
            else:
                # This also empties the box's own undo history, so that Ctrl+Z takes back the saved step.
                widget.setText(as_text(value))
                widget.setCursorPosition(len(widget.text()) if widget.hasFocus() else 0)

    def _kind(self) -> str:
        """As chosen in the form, saved or not."""
        if self._entry is None:
            return ""
        settings, box = self._entry.settings, self.inputs["kind"]
        assert isinstance(box, QComboBox)
        if settings.kind == "formula" and not settings.name:
            return "rule"
        return box.currentData() or settings.kind

    def _others_in_grid(self) -> int:
        """How many other questions its grid of options has."""
        entry, template = self._entry, self._session.template
        if template is None or entry is None or entry not in self._session.entries or not entry.settings.options:
            return 0
        return len(questions_of_same_grid(template, entry.address))

    def _traits(self) -> set[str]:
        """The entry's kind, and what else decides which rows it has."""
        if self._entry is None:
            return set()
        kind, settings = self._kind(), self._entry.settings
        traits = {
            "labelled": kind in PRINTED_KINDS and not settings.column and not settings.handwritten,
            "space": kind in HANDWRITTEN_KINDS and settings.cells is not None,
            "single": kind in PRINTED_KINDS and not settings.column and "[" not in self._entry.path,
            "options": kind == "marks" and settings.marking != "box",
            "in a grid": bool(self._others_in_grid()),
            "repeated": settings.repeated,
            "table": settings.table,
            "headed": settings.column and not settings.spanning,
            "text column": settings.column and kind == "text" and bool(settings.name),
        }
        return {kind, *(trait for trait, holds in traits.items() if holds)}

    def _show_rows(self) -> None:
        traits, entry = self._traits(), self._entry
        self.show_rows_for(traits)
        is_handwritten = entry is not None and entry.settings.handwritten
        for name in ("optional", "repeated"):
            self.inputs[name].setEnabled("formula" not in traits and not is_handwritten)
        self.inputs["repeated"].setVisible((entry is None or entry.table is None) and "marks" not in traits)
        self.inputs["optional"].setVisible("marks" not in traits)
        self.inputs["cells"].setEnabled(is_handwritten)
        others = controls.counted(self._others_in_grid(), "other question")
        self.whole_grid.setText(f"Also for the {others} of this grid")
        self.line("name").setPlaceholderText("none: passed over" if entry and entry.settings.column else "")
