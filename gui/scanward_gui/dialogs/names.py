"""Test names: one common name for what laboratories print in many ways, confirmed by a person."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from scanward.errors import FileError, ScanwardError
from scanward.extraction.naming.name_list import CommonName
from scanward.extraction.naming.printed import PrintedName
from scanward.workflows.export import names as naming
from scanward_gui.context import Context
from scanward_gui.dialogs import name_table, prompts
from scanward_gui.dialogs.name_editor import NameEditor
from scanward_gui.dialogs.name_table import NameTable
from scanward_gui.widgets import controls

_PURPOSE = (
    "Give each test one name, whatever a laboratory prints. Exports use only the names that you confirm, and keep"
    " different units apart."
)
_WIDTHS = {
    name_table.UNIT: 110,
    name_table.TIMES: 60,
    name_table.STATE: 125,
    name_table.LOINC: 90,
    name_table.UCUM: 100,
}
_ROW_HEIGHT = 24
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def show_names(context: Context, parent: QWidget | None = None) -> "NamesDialog":
    dialog = NamesDialog(context, parent or context.window)
    prompts.show(dialog)
    return dialog


class NamesDialog(QDialog):
    """Lists the printed names of a project's results. Enter confirms one and goes to the next."""

    def __init__(self, context: Context, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Test names")
        self.resize(960, 620)
        self._context, self._project = context, context.project
        self._usages: naming.Usages | None = None
        self.model, self.table, self.editor = NameTable(), QTableView(), NameEditor()
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.only_unnamed = QCheckBox("&Only those to confirm")
        self.progress, self.message = controls.label(tone="muted"), controls.label(wrap=True)
        self.import_button = controls.push_button("&Import…", self._ask_import)
        self.export_button = controls.push_button("&Export…", self._ask_export)
        self.undo, self.redo = (
            controls.push_button("&Undo", lambda: self._step(False)),
            controls.push_button("&Redo", lambda: self._step(True)),
        )
        self._set_up_table()
        self._lay_out()
        self._connect()
        self._refresh()
        project = self._project
        self._loading = context.jobs.run(lambda: naming.printed_names(project), self._loaded)

    def done(self, result: int) -> None:
        """Names quote documents, which may be deleted next."""
        self._loading.cancel()
        self._usages = None
        self.model.fill({}, {}, "", False)
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._entered(event)
        elif event.matches(QKeySequence.StandardKey.Undo):
            self.undo.click()
        elif event.matches(QKeySequence.StandardKey.Redo):
            self.redo.click()
        else:
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """In a text box the arrows walk through the table, and undo takes back typing first, then decisions."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        assert isinstance(watched, QLineEdit)
        undoes = event.matches(QKeySequence.StandardKey.Undo) and not watched.isUndoAvailable()
        redoes = event.matches(QKeySequence.StandardKey.Redo) and not watched.isRedoAvailable()
        if event.key() in _MOVES:
            QApplication.sendEvent(self.table, event)
        elif undoes or redoes:
            self.keyPressEvent(event)
        return event.key() in _MOVES or undoes or redoes

    def import_from(self, path: Path) -> None:
        with self._changing():
            self._say(naming.import_names(self._project, path, self._usages or {}))

    def export_to(self, path: Path) -> None:
        with self._reporting():
            naming.export_names(self._project, path, self._usages)
            self._say(f"Exported to {path}. It holds all printed names: look it over before you share it.")

    @property
    def _current(self) -> PrintedName | None:
        index = self.table.currentIndex()
        return self.model.rows[index.row()] if index.isValid() else None

    def _set_up_table(self) -> None:
        table = self.table
        table.setModel(self.model)
        table.setAccessibleName("Printed names")
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.setTabKeyNavigation(False)
        table.setAlternatingRowColors(True)
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        header = table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        for column in (name_table.PRINTED, name_table.COMMON):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        for column, width in _WIDTHS.items():
            header.resizeSection(column, width)

    def _lay_out(self) -> None:
        self.search.setAccessibleName("Search")
        self.search.setFixedWidth(240)
        close = controls.push_button("Close", self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addWidget(controls.label(_PURPOSE, wrap=True))
        layout.addLayout(controls.row(self.search, self.only_unnamed, None, self.progress, spacing=12))
        layout.addWidget(self.table, 1)
        for widget in (self.editor, self.message, controls.rule()):
            layout.addWidget(widget)
        layout.addLayout(
            controls.row(self.import_button, self.export_button, self.undo, self.redo, None, close, spacing=6)
        )

    def _connect(self) -> None:
        self.table.selectionModel().currentRowChanged.connect(self._show_current)
        self.table.doubleClicked.connect(lambda: self.editor.name.setFocus())
        self.search.textChanged.connect(lambda: self._refresh())
        self.only_unnamed.toggled.connect(lambda: self._refresh())
        self.editor.confirm.clicked.connect(self._confirm)
        self.editor.remove.clicked.connect(self._remove)
        for field in (self.search, *self.editor.fields):
            field.installEventFilter(self)

    def _loaded(self, usages: naming.Usages) -> None:
        self._usages = usages
        self._refresh()
        self._go_to_unnamed(0)
        self.editor.name.setFocus()

    def _refresh(self, wanted: PrintedName | None = None) -> None:
        """Stays on the same name, or else at the same height."""
        wanted, row = wanted or self._current, self.table.currentIndex().row()
        scrolled = self.table.verticalScrollBar().value()
        names, usages = self._project.names.all(), self._usages
        listed = {} if usages is None else names
        self.model.fill(usages or {}, listed, self.search.text(), self.only_unnamed.isChecked())
        self.table.verticalScrollBar().setValue(scrolled)
        rows = self.model.rows
        self._go_to(rows.index(wanted) if wanted in rows else min(max(row, 0), len(rows) - 1))
        self.editor.offer(common.name for common in names.values())
        self.progress.setText("Looking for names…" if usages is None else naming.naming_progress(usages, names))
        log, writable = self._project.decisions, usages is not None and not self._project.read_only
        # Other work is undone in the main window, where it can be seen.
        self.undo.setEnabled(writable and log.undo_label() in naming.LABELS)
        self.redo.setEnabled(writable and log.redo_label() in naming.LABELS)
        self.import_button.setEnabled(writable)
        self.export_button.setEnabled(bool(usages is not None and (usages or names)))

    def _go_to(self, row: int) -> None:
        self.table.setCurrentIndex(self.model.index(row, 0))
        self._show_current()

    def _go_to_unnamed(self, start: int) -> None:
        rows = self.model.rows
        unnamed = (row for row in range(max(start, 0), len(rows)) if rows[row] not in self.model.names)
        if (row := next(unnamed, None)) is not None:
            self._go_to(row)

    def _show_current(self) -> None:
        printed = self._current
        editable = printed is not None and not self._project.read_only
        self.editor.set_editable(editable)
        self.editor.remove.setEnabled(editable and printed in self.model.names)
        if printed is None:
            self.editor.show_name(*self._why_empty(), CommonName(""))
            return
        if suggestion := self.model.suggestion(printed):
            reason = f"{suggestion.reason} Confirm it only if that is the same test."
        elif printed in self.model.names:
            reason = "Confirmed. Exports use this name."
        else:
            reason = "There is no suggestion. Keep the printed name, or type another."
        unit = f"in {printed.unit}" if printed.unit else "with no unit"
        title = f"{printed.full_name}, {unit}"
        self.editor.show_name(title, reason, self.model.common(printed) or CommonName(printed.full_name))

    def _why_empty(self) -> tuple[str, str]:
        if self._usages is None:
            return "", ""
        if self.search.text().strip():
            return "No name matches the search", ""
        if self._usages or self.model.names:
            return "Every printed name has a common name", ""
        return "There are no results yet", "Names appear here after Tools > Read laboratory results."

    def _entered(self, event: QKeyEvent) -> None:
        focused = self.focusWidget()
        if event.isAutoRepeat():  # A key that is held down confirms nothing.
            return
        if isinstance(focused, QPushButton):
            focused.click()
        elif focused in (self.table, *self.editor.fields):
            self.editor.confirm.click()
        else:
            self.editor.name.setFocus()

    def _confirm(self) -> None:
        if (printed := self._current) is None:
            return
        with self._reporting():
            naming.confirm_name(self._project, printed, self.editor.common)
            self._say(f"“{printed}” is now “{self._project.names.all()[printed].name}”.")
            self._refresh()
            self._go_to_unnamed(self.table.currentIndex().row())
            self.editor.name.setFocus()

    def _remove(self) -> None:
        if (printed := self._current) is not None:
            with self._changing():
                naming.remove_name(self._project, printed)
                self._say(f"“{printed}” is off the list.")
            self.editor.name.setFocus()

    def _step(self, redo: bool) -> None:
        log, before = self._project.decisions, self._project.names.all()
        with self._reporting():
            if step := log.redo() if redo else log.undo():
                after = self._project.names.all()
                self._say(f"{'Redone' if redo else 'Undone'}: {step.label}")
                changed = (each for each in (*before, *after) if before.get(each) != after.get(each))
                self._refresh(next(changed, None))
                self.editor.name.setFocus()

    def _ask_import(self) -> None:
        chooser = QFileDialog(self, "Import test names", filter="Lists of names (*.csv *.xlsx);;All files (*)")
        chooser.setFileMode(QFileDialog.FileMode.ExistingFile)
        chooser.fileSelected.connect(lambda name: self.import_from(Path(name)))
        prompts.show(chooser)

    def _ask_export(self) -> None:
        chooser = QFileDialog(self, "Export test names", filter="CSV (*.csv)")
        chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        chooser.setDefaultSuffix("csv")
        chooser.selectFile("test-names.csv")
        chooser.fileSelected.connect(lambda name: self.export_to(Path(name)))
        prompts.show(chooser)

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._reporting():
            yield
            self._refresh()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except ScanwardError as error:
            self._say(str(error) if isinstance(error, FileError) else controls.sentence(str(error)), "error")

    def _say(self, text: str, tone: str = "") -> None:
        self.message.setText(text)
        self.message.set_tone(tone)
