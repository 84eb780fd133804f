"""The list on the left while records are reviewed: each with its state. Only the rows in view are fetched."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from scanward.extraction.records.sign_off import RecordState
from scanward.project import Project
from scanward.project.records.listings import RecordFilter
from scanward.workflows.review.records.record_names import line_name
from scanward_gui import theme
from scanward_gui.context import Badge, Context
from scanward_gui.widgets import controls
from scanward_gui.widgets.document_model import Index
from scanward_gui.widgets.record_states import LOOKS, state_badge

KEPT_ROWS, RELOAD_MILLISECONDS = 100, 700
PADDING, ICON, SMALL = 7, 18, 0.92
SELECTED_TINT = 0.16
NO_TEMPLATE = Badge("no template", icon="mdi6.file-question-outline")


class Listed(NamedTuple):
    """A record as the list shows it: by its subject and date if it has them, and else by its file."""

    title: str
    detail: str
    badge: Badge


class RecordListModel(QAbstractListModel):
    """The IDs of the records that are listed."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.ids: Sequence[str] = ()
        self.rows: dict[str, int] = {}
        self.listed = lru_cache(KEPT_ROWS)(partial(_listed, project))

    def show(self, ids: Sequence[str]) -> None:
        self.beginResetModel()
        self.ids, self.rows = ids, {record: row for row, record in enumerate(ids)}
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.ids)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        title, detail, badge = self.listed(self.ids[index.row()])
        text = "\n".join(filter(None, (title, badge.text, detail)))
        return controls.tooltip(text) if role == Qt.ItemDataRole.ToolTipRole else text


class RecordList(QWidget):
    """It follows the search box above it, and can be narrowed to one state."""

    chosen = Signal(str)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.current, self._following = "", False
        self.model, self.view, self.states = RecordListModel(context.project), QTableView(showGrid=False), QComboBox()
        self.count = controls.label(tone="muted", scale=SMALL)
        self.count.setContentsMargins(PADDING, 3, PADDING, 3)
        self.states.setAccessibleName("Which records")
        self.states.addItem("All records", None)
        for state, look in LOOKS.items():
            self.states.addItem(theme.icon(look.icon, look.tone), state.value.capitalize(), state.value)
        self._set_up_view()
        self._later = QTimer(self, singleShot=True, interval=RELOAD_MILLISECONDS)
        for signal in (self._later.timeout, self.states.currentIndexChanged, context.documents.searched):
            signal.connect(lambda *_: self._load())
        context.records_changed.connect(self._records_changed)
        self.view.selectionModel().currentRowChanged.connect(self._choose)
        top = controls.row(self.states)
        top.setContentsMargins(PADDING - 1, 0, PADDING - 1, PADDING - 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(self.view, 1)
        column.addWidget(self.count)

    @property
    def state(self) -> RecordState | None:
        return RecordState(self.states.currentData()) if self.states.currentData() else None

    def narrow_to(self, state: RecordState | None) -> None:
        self.states.setCurrentIndex(max(self.states.findData(state.value if state else None), 0))

    def follow(self, record: str) -> None:
        """Marks a record, or none, without telling of it."""
        self.current, row = record, self.model.rows.get(record, -1)
        if row != self.view.currentIndex().row():
            self._following = True
            self.view.setCurrentIndex(self.model.index(row))
            self._following = False

    def showEvent(self, event: QShowEvent) -> None:
        self._load()

    def _set_up_view(self) -> None:
        # A list view would ask about every row to lay itself out.
        view = self.view
        view.setModel(self.model)
        view.setItemDelegate(_Row(self.model, view))
        view.setAccessibleName("Records")
        view.setTabKeyNavigation(False)
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        view.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        view.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 2 * PADDING)
        view.horizontalHeader().hide()
        view.verticalHeader().hide()

    def _records_changed(self, _records: object) -> None:
        """States change at once. While a batch is extracted, rows are added now and then rather than one by one."""
        self.model.listed.cache_clear()
        self.view.viewport().update()
        if not self._later.isActive():
            self._later.start()

    def _load(self) -> None:
        if self.isVisible():
            wanted = RecordFilter(text=self._context.documents.query, state=self.state)
            self._context.jobs.run(partial(_load, self._context.project, wanted), self._show, key="review: records")

    def _show(self, loaded: tuple[list[str], str]) -> None:
        ids, summary = loaded
        self.count.setText(summary)
        if ids != self.model.ids:
            scrolled = self.view.verticalScrollBar().value()
            self.model.show(ids)
            self.view.updateGeometries()
            self.view.verticalScrollBar().setValue(scrolled)
            self.follow(self.current)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and not self._following and self.view.hasFocus():
            self.chosen.emit(self.model.ids[index.row()])


class _Row(QStyledItemDelegate):
    """Paints one record: its state's icon, its title, and under that its state in words."""

    def __init__(self, model: RecordListModel, view: QWidget) -> None:
        super().__init__(view)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        (title, detail, badge), rect = self._model.listed(self._model.ids[index.row()]), option.rect
        painter.save()
        painter.fillRect(rect, option.palette.base())  # Over the view's own, much stronger highlight.
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, theme.translucent(theme.colour("accent"), SELECTED_TINT))
            painter.fillRect(QRect(rect.x(), rect.y(), 3, rect.height()), theme.colour("accent"))
        icon = QRect(rect.x() + PADDING + 2, rect.center().y() - ICON // 2, ICON, ICON)
        theme.icon(badge.icon, badge.tone).paint(painter, icon)
        line = rect.adjusted(ICON + 2 * PADDING + 3, PADDING - 1, -PADDING, 0)
        line.setHeight(option.fontMetrics.height() + 1)
        _write(painter, line, title, "text")
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * SMALL)
        painter.setFont(font)
        line.translate(0, line.height())
        _write(painter, line, badge.text, badge.tone)
        line.setLeft(line.left() + painter.fontMetrics().horizontalAdvance(badge.text) + PADDING)
        _write(painter, line, detail, "muted")
        painter.restore()


def _write(painter: QPainter, line: QRect, text: str, tone: str) -> None:
    painter.setPen(theme.colour(tone))
    shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, max(line.width(), 0))
    painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, shown)


def _load(project: Project, wanted: RecordFilter) -> tuple[list[str], str]:
    total = sum(count for template, count in project.listings.count_by_template().items() if template)
    summary = f"{project.states.count_signed():,} of {controls.counted(total, 'record')} signed"
    return project.listings.ids(wanted), summary


def _listed(project: Project, record: str) -> Listed:
    line = project.listings.line(record)
    document = project.documents.get(line.document) if line else None
    if line is None or document is None:
        return Listed("", "", Badge("", icon=NO_TEMPLATE.icon))
    state, badge = project.states.of(record), NO_TEMPLATE
    if state is RecordState.TO_ASK:
        badge = state_badge(state, f"{project.states.count_questions(record):,} to ask")
    elif state:
        badge = state_badge(state)
    where = line_name(line, document.name, document.page_count)
    if line.subject:
        return Listed(" · ".join(filter(None, (line.subject, line.date))), where, badge)
    return Listed(where, line.template, badge)
