"""Learning a template from the values of a few pages, typed under the scan that shows them."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from scanward.errors import ScanwardError
from scanward.page import Box
from scanward.project import PageKey
from scanward.workflows.templates import relearning, typed_examples, views
from scanward.workflows.templates.truth import in_project
from scanward_gui.canvas import BoxTool, Pointer
from scanward_gui.dialogs import prompts
from scanward_gui.modes.template.choosers import TABLES, ask_to_open
from scanward_gui.modes.template.grid.pane import ROW_HEIGHT
from scanward_gui.modes.template.session import Session
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import PALE_SELECTION

FIRST_PAGES, FIRST_ROWS, COLUMN_WIDTH = 3, 4, 150
MOST_NOTES = 8
NO_VALUE = "-"
HINT = (
    "Name each field. Under each page, type its value as printed or drag a box round it on the scan; "
    f"type {NO_VALUE} if it has none. For a form of several pages, any one of its pages will do."
)


class ExampleTool(BoxTool):
    """Draws boxes round example values. It shows no zones, which would only be in the way."""

    def __init__(self, drawn: Callable[[Box], None]) -> None:
        self._drawn = drawn

    def dragged(self, box: Box, pointer: Pointer) -> None:
        self._drawn(box)


class ExamplesPane(QWidget):
    """The table in which the values are typed.

    A row for each field; the first column holds its name, and each other is a page.
    """

    closed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._context = session, session.context
        self._keys: list[PageKey] = []
        self.table = self._make_table()
        self.learn = controls.primary_button("Learn the template")
        self.afresh = QPushButton("Clear…")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 6)
        layout.setSpacing(4)
        layout.addWidget(controls.label(HINT, wrap=True))
        layout.addWidget(self.table, 1)
        layout.addLayout(self._make_buttons())
        self._context.documents_deleted.connect(self._forget_deleted)
        self._restore(typed_examples.load(session.project))
        # A loaded table changes many cells, and is saved once.
        self._saving = QTimer(self, singleShot=True, interval=0)
        self._saving.timeout.connect(self._save)
        self.table.model().dataChanged.connect(lambda: self._saving.start())

    def _make_table(self) -> QTableWidget:
        table = QTableWidget(FIRST_ROWS, 1)
        table.setAccessibleName("Example values")
        table.setHorizontalHeaderLabels(["Name of the field"])
        table.horizontalHeader().setDefaultSectionSize(COLUMN_WIDTH)
        table.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        table.verticalHeader().hide()
        table.setStyleSheet(PALE_SELECTION)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.setEditTriggers(table.editTriggers() | QTableWidget.EditTrigger.SelectedClicked)
        table.currentCellChanged.connect(self._show_page)
        table.itemChanged.connect(self._grow)
        clear = controls.make_action(
            self, "Clear", lambda: table.takeItem(table.currentRow(), table.currentColumn()), "Delete"
        )
        clear.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        table.addAction(clear)
        return table

    def _make_buttons(self) -> QHBoxLayout:
        add, load, close = QPushButton("Add the page shown"), QPushButton("Load from a file…"), QPushButton("Close")
        load.setToolTip("CSV or XLSX with the columns file, field and value")
        add.clicked.connect(self._add_shown)
        load.clicked.connect(lambda: ask_to_open(self, "Load example values", TABLES, self.load))
        self.afresh.clicked.connect(self._start_afresh)
        close.clicked.connect(self.closed)
        self.learn.clicked.connect(self._learn)
        return controls.row(add, load, self.afresh, None, close, self.learn, spacing=6)

    def begin(self) -> None:
        """An empty table is given the page shown and those after it."""
        key = None if self._keys else self._context.key
        while key and len(self._keys) < FIRST_PAGES:
            self._column(key)
            key = self._context.documents.neighbour(key, 1)
        self.table.setFocus()
        if self.table.currentRow() < 0:
            self.table.setCurrentCell(0, 0)

    def take(self, box: Box) -> None:
        """The words in a box on the scan go into the selected row."""
        key, page = self._context.key, self._context.page
        if key and page and (text := views.text_in(page, box)):
            row, column = max(self.table.currentRow(), 0), self._column(key)
            self.table.setItem(row, column, QTableWidgetItem(text))
            if self._text(row, 0):
                self.table.setCurrentCell(row + 1, column)
            else:  # The field has yet to be named.
                self.table.setCurrentCell(row, 0)
            self.table.setFocus()

    def load(self, paths: Sequence[Path]) -> None:
        with self._context.reporting():
            for path in paths:
                examples, unknown = in_project.read_examples(self._session.project, path)
                self._fill(examples)
                if unknown:
                    count = controls.counted(len(unknown), "file")
                    self._context.notify(
                        f"Left out {count} that the project does not have, such as {unknown[0]}.", error=not examples
                    )

    def _restore(self, examples: typed_examples.TypedExamples) -> None:
        columns = {0: examples.names} | {self._column(key): texts for key, texts in examples.pages.items()}
        self.table.setRowCount(max(len(examples.names) + 1, FIRST_ROWS))
        for column, texts in columns.items():
            for row, text in enumerate(texts):
                self.table.setItem(row, column, QTableWidgetItem(text))

    def _save(self) -> None:
        rows = range(self._rows_in_use())

        def texts(column: int) -> list[str]:
            return [self._text(row, column) for row in rows]

        names = texts(0)
        pages = {key: texts(column) for column, key in enumerate(self._keys, 1)} if names else {}
        with self._context.reporting():
            typed_examples.save(self._session.project, typed_examples.TypedExamples(names, pages))

    def _start_afresh(self) -> None:
        """The table is kept in the project, and the next template needs other fields and pages."""

        def clear() -> None:
            self._keys.clear()
            self.table.setColumnCount(1)
            self.table.clearContents()
            self.table.setRowCount(FIRST_ROWS)
            self._save()
            self.begin()

        prompts.tell(self._context.window, "Clear the examples", "Clear all the names and values?", "Clear", clear)

    def _fill(self, examples: Mapping[PageKey, Mapping[str, str]]) -> None:
        for key, values in examples.items():
            column = self._column(key)
            for name, text in values.items():
                names = [self._text(row, 0) for row in range(self.table.rowCount())]
                row = names.index(name) if name in names else self._rows_in_use()
                self.table.setItem(row, 0, QTableWidgetItem(name))
                self.table.setItem(row, column, QTableWidgetItem(text or NO_VALUE))

    def _typed_rows(self) -> list[int]:
        columns = range(self.table.columnCount())
        return [row for row in range(self.table.rowCount()) if any(self._text(row, column) for column in columns)]

    def _rows_in_use(self) -> int:
        return max(self._typed_rows(), default=-1) + 1

    def _typed(self) -> dict[PageKey, dict[str, str]]:
        examples: dict[PageKey, dict[str, str]] = {key: {} for key in self._keys}
        names = set()
        for row in self._typed_rows():
            name = self._text(row, 0)
            if not name or name in names:
                self.table.setCurrentCell(row, 0)
                raise ScanwardError(f"two rows are named {name}" if name else f"row {row + 1} needs a name")
            names.add(name)
            for column, key in enumerate(self._keys, 1):
                if text := self._text(row, column):
                    examples[key][name] = "" if text == NO_VALUE else text
        return examples

    def _learn(self) -> None:
        self.learn.setFocus(Qt.FocusReason.OtherFocusReason)  # Ends the typing in a cell.
        try:
            examples, project, draft = self._typed(), self._session.project, self._session.draft
        except ScanwardError as error:
            self._session.explain(error)
            return
        self._context.jobs.run_with_progress(
            "Learning a template",
            lambda _: relearning.learned(project, examples, draft),
            self._learned,
            failed=self._session.explain,
            key="learn template",
        )

    def _learned(self, learning: relearning.Learning) -> None:
        session, notes = self._session, learning.notes
        session.choose(relearning.keep(session.project, learning))
        self.closed.emit()
        if notes:
            prompts.tell(
                self._context.window,
                "Template learned",
                "\n\n".join(["The template is made, but:", *map(controls.sentence, notes[:MOST_NOTES])]),
            )
        else:
            done = "Updated" if learning.updates else "Learned"
            self._context.notify(f"{done} the template {session.name}. The grid shows what it finds on each page.")

    def _text(self, row: int, column: int) -> str:
        return item.text().strip() if (item := self.table.item(row, column)) else ""

    def _column(self, key: PageKey) -> int:
        """The page's column, which is added if it has none."""
        if key not in self._keys:
            self._keys.append(key)
            document = self._context.documents.all[key.document]
            title = document.name + (f", page {key.index + 1}" if document.page_count > 1 else "")
            self.table.setColumnCount(len(self._keys) + 1)
            self.table.setHorizontalHeaderItem(len(self._keys), QTableWidgetItem(title))
        return self._keys.index(key) + 1

    def _add_shown(self) -> None:
        if self._context.key:
            self.table.setCurrentCell(0, self._column(self._context.key))
            self.table.setFocus()

    def _show_page(self, _row: int, column: int) -> None:
        if 0 < column <= len(self._keys):
            self._context.go_to(self._keys[column - 1])

    def _grow(self, item: QTableWidgetItem) -> None:
        self.table.setRowCount(max(self.table.rowCount(), item.row() + 2))

    def _forget_deleted(self) -> None:
        for column, key in reversed(list(enumerate(self._keys, 1))):
            if not self._session.project.pages.exists(key):
                self._keys.remove(key)
                self.table.removeColumn(column)
