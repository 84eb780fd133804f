"""Pages by fields, filled in as the values arrive, so that the author sees where the template fails."""

from collections import Counter
from functools import cached_property
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QTableView, QVBoxLayout, QWidget

from scanward.extraction.values import Status, Value
from scanward.odl.fields import unnumbered
from scanward.project import PageKey
from scanward.workflows.review.values import PageValues
from scanward.workflows.templates import views as template_views
from scanward.workflows.templates.views import by_field
from scanward_gui import theme
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.states import (
    DOUBTED,
    MISSING,
    PALE_SELECTION,
    PENDING,
    UNMATCHED,
    explained,
    joined,
    state_of,
)
from scanward_gui.widgets import controls

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
GATHER_MILLISECONDS, PAGES_A_MILLISECOND = 120, 10
ROW_HEIGHT, NARROWEST, WIDEST, MEASURED_ROWS, SPANNED_ROWS = 22, 56, 220, 40, 100
_TROUBLE = (DOUBTED, MISSING)


class Row:
    """A large project has very many, so a row's values are gathered only once it is in view."""

    def __init__(self, key: PageKey, title: str, page: PageValues | None, template: str, version: str) -> None:
        self.key, self.title, self.page = key, title, page
        self.owner = page.template if page else None
        """The page's template: "" for none, None while that is not known."""
        self.waiting, self.failed = page is None, False
        self.own = self.owner == template != ""
        self.settled = page is not None and self.own and page.proposed.version == version
        standings = page.standings if page and self.settled else ()
        self.troubled = {unnumbered(each.value.field) for each in standings if each.value.status is Status.REVIEW}

    @cached_property
    def values(self) -> dict[str, list[Value]]:
        return by_field(self.page.extraction.values) if self.page and self.own else {}


class GridModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self.paths: list[str] = []
        self._trouble: Counter[str] = Counter()

    def set(self, rows: list[Row], paths: list[str]) -> None:
        reshaped = (len(rows), len(paths)) != (len(self.rows), len(self.paths))
        if reshaped:
            self.beginResetModel()
        self.rows, self.paths = rows, paths
        self._trouble = Counter(path for row in rows for path in row.troubled)
        if reshaped:
            self.endResetModel()
        elif rows and paths:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(paths) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(paths) - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.paths)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.rows[section].title if role == Role.DisplayRole and section < len(self.rows) else None
        path = self.paths[section] if section < len(self.paths) else ""
        count = self._trouble[path]
        if role == Role.DisplayRole:
            return path.replace("[]", "") + (f" ({count})" if count else "")
        if role == Role.ToolTipRole and count:
            return f"Goes to review on {controls.counted(count, 'page')}"
        return theme.colour("review") if role == Role.ForegroundRole and count else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        if not row.own:
            return self._about_page(row, role) if index.column() == 0 else None
        values = row.values.get(self.paths[index.column()], [])
        state = state_of(values, row.settled)
        if role == Role.DisplayRole:
            return joined(values)
        if role == Role.DecorationRole:
            return state.icon
        if role == Role.BackgroundRole and state in _TROUBLE:
            return theme.translucent(theme.colour(state.tone), 0.14)
        if role == Role.AccessibleTextRole:
            return f"{joined(values)}, {state.words}"
        return controls.tooltip(explained(values, row.settled)) if role == Role.ToolTipRole else None

    def _about_page(self, row: Row, role: int) -> Any:
        if row.failed:
            text, icon, tip = "could not be read", MISSING.icon, "File > Problems gives the cause."
        elif row.waiting or row.page is None:
            text, icon, tip = "waiting", PENDING.icon, ""
        elif row.owner:
            text, icon, tip = f"uses {row.owner}", theme.icon("mdi6.arrow-right", "muted"), ""
        else:
            text, icon, tip = UNMATCHED.words, UNMATCHED.icon, controls.sentence(row.page.extraction.reason)
        by_role: dict[int, Any] = {
            Role.DisplayRole: text,
            Role.DecorationRole: icon,
            Role.ToolTipRole: controls.tooltip(tip),
            Role.ForegroundRole: theme.colour("muted"),
        }
        return by_role.get(role)


class Grid(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._following = session, False
        self._kept: dict[PageKey, Row] = {}
        self._stamp = "", ""
        self.model, self.table = GridModel(), QTableView()
        self.summary, self.only_trouble = controls.ElidedLabel(tone="muted"), QCheckBox("Only pages with trouble")
        self._gather = QTimer(self, singleShot=True)
        table = self.table
        table.setModel(self.model)
        table.setAccessibleName("Pages by fields")
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.setStyleSheet(PALE_SELECTION)
        table.setFrameShape(QTableView.Shape.NoFrame)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        table.horizontalHeader().setHighlightSections(False)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setDefaultSectionSize(max(ROW_HEIGHT, self.fontMetrics().height() + 4))
        table.verticalHeader().setMaximumWidth(WIDEST)
        top = QHBoxLayout()
        top.setContentsMargins(8, 3, 8, 3)
        top.addWidget(self.summary, 1)
        top.addWidget(self.only_trouble)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(table)
        table.selectionModel().selectionChanged.connect(self._chosen)
        table.verticalScrollBar().valueChanged.connect(self._span)
        self.only_trouble.toggled.connect(self.refresh)
        self._gather.timeout.connect(self.refresh)
        session.template_changed.connect(self.refresh)
        session.selection_changed.connect(self.follow)

    def refresh_soon(self) -> None:
        if not self._gather.isActive():
            # A refresh visits every page, so a large project gets fewer.
            self._gather.start(GATHER_MILLISECONDS + len(self._kept) // PAGES_A_MILLISECOND)

    def refresh(self) -> None:
        """The template's own pages come first, and those of other templates last."""
        session = self._session
        rows = sorted(self._all_rows(), key=lambda row: 0 if row.own or row.owner is None else 1 + bool(row.owner))
        self.summary.setText(_summary(rows))
        if self.only_trouble.isChecked():
            rows = [row for row in rows if row.troubled or row.failed or row.owner == ""]
        paths = [entry.path for entry in session.entries if entry.is_field]
        across, down = self.table.horizontalScrollBar(), self.table.verticalScrollBar()
        scrolled = across.value(), down.value()
        self.model.set(rows, paths)
        self._fit_columns()
        self.follow(scroll=False)
        self.table.updateGeometries()
        across.setValue(scrolled[0])
        down.setValue(scrolled[1])
        self._span()

    def follow(self, scroll: bool = True) -> None:
        """Marks the cell of the page shown and the field selected."""
        session, model = self._session, self.model
        row = next((number for number, row in enumerate(model.rows) if row.key == session.context.key), -1)
        chosen = session.entry is not None and session.entry.path in model.paths
        index = model.index(row, model.paths.index(session.entry.path) if session.entry and chosen else 0)
        flags = QItemSelectionModel.SelectionFlag
        self._following = True
        self.table.setAutoScroll(scroll)
        self.table.selectionModel().setCurrentIndex(index, flags.ClearAndSelect if chosen else flags.Clear)
        self.table.setAutoScroll(True)
        self._following = False

    def _all_rows(self) -> list[Row]:
        """A row is kept until its page's values or the template change."""
        session, stamp = self._session, (self._session.name, self._session.version)
        kept, self._kept, self._stamp = self._kept if stamp == self._stamp else {}, {}, stamp
        outdated = template_views.outdated(session.project)
        failed = {info.key for info in session.project.pages.failed()}
        for document in session.context.documents.all.values():
            for index in range(document.page_count):
                key = PageKey(document.id, index)
                page, row = session.values.peek(key), kept.get(key)
                if row is None or row.page is not page:
                    title = document.name + (f", page {index + 1}" if document.page_count > 1 else "")
                    row = Row(key, title, page, *stamp)
                row.failed = page is None and key in failed
                row.waiting = not row.failed and (page is None or key in outdated or (row.own and not row.settled))
                self._kept[key] = row
        return list(self._kept.values())

    def _fit_columns(self) -> None:
        model, measure = self.model, self.table.fontMetrics().horizontalAdvance
        for column, path in enumerate(model.paths):
            cells = [measure(joined(row.values.get(path, []))) + 34 for row in model.rows[:MEASURED_ROWS]]
            title = measure(model.headerData(column, Qt.Orientation.Horizontal)) + 14
            self.table.setColumnWidth(column, min(max(NARROWEST, title, *cells), WIDEST))
        if model.paths and any(not row.own for row in model.rows):
            lacking = measure(UNMATCHED.words) + 34 - self.table.horizontalHeader().length()
            self.table.setColumnWidth(0, self.table.columnWidth(0) + max(lacking, 0))

    def _span(self) -> None:
        """A page with no values says why across its row. Spans are slow, so only those near the view are made."""
        first, rows = max(self.table.rowAt(0), 0), self.model.rows
        self.table.clearSpans()
        for number in range(first, min(first + SPANNED_ROWS, len(rows))):
            if not rows[number].own and len(self.model.paths) > 1:
                self.table.setSpan(number, 0, 1, len(self.model.paths))

    def _chosen(self) -> None:
        chosen = [] if self._following else self.table.selectionModel().selectedIndexes()
        for index in chosen[:1]:
            session, row, path = self._session, self.model.rows[index.row()], self.model.paths[index.column()]
            if row.own and (entry := session.entry_at(path)):
                session.entry = entry
            values = sorted(row.values.get(path, []), key=lambda value: state_of([value]) not in _TROUBLE)
            session.context.go_to(row.key, next((value.box for value in values if value.box), None))
            session.gripped = None
            session.selection_changed.emit()


def _summary(rows: list[Row]) -> str:
    done = [row for row in rows if not row.waiting]
    counts = {
        "complete": sum(row.own and not row.troubled for row in done),
        "with values to review": sum(bool(row.troubled) for row in done),
        "not matched": sum(row.owner == "" for row in done),
        "unreadable": sum(row.failed for row in done),
        "for other templates": sum(bool(row.owner) and not row.own for row in done),
        "waiting": len(rows) - len(done),
    }
    parts = ", ".join(f"{count:,} {words}" for words, count in counts.items() if count)
    return f"{controls.counted(len(rows), 'page')}: {parts}" if rows else "No pages yet"
