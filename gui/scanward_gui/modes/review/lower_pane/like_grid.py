"""Like errors side by side: untick the odd one, and confirm the rest at once."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPen, QResizeEvent, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from scanward.project.records.questions import Question
from scanward.workflows.review.value_answers import is_stray_line
from scanward_gui import theme
from scanward_gui.modes.review.card.crop_view import paint_crop
from scanward_gui.modes.review.card.crops import Crops
from scanward_gui.modes.review.card.entry import ENTER_KEYS
from scanward_gui.modes.review.glance import Glance
from scanward_gui.widgets.controls import ElidedLabel, heading, label, primary_button, tooltip

TILE, ROW_TILE, MARGINS = QSize(148, 88), QSize(740, 82), 24
CAPTION, TICK, WIDEST_TILE, MEASURED = 26, 44, 740, 20


class LikeGrid(QWidget):
    """Shows only as many as fit, so that nothing is confirmed unseen."""

    confirmed = Signal(list, list)
    """The ticked questions, and the unticked."""
    chosen = Signal(object)

    def __init__(self, crops: Crops, is_fit: Callable[[Question], bool]) -> None:
        super().__init__()
        self.crops, self._is_fit = crops, is_fit
        self._like: Sequence[Question] = ()
        self._glance = Glance()
        self.questions: list[Question] = []
        self.unticked: set[Question] = set()
        self.heading, self.button = ElidedLabel(), primary_button("Confirm")
        self.heading.setFont(heading("").font())
        self.tiles = _Tiles(self)
        self.button.clicked.connect(self.confirm)
        self.tiles.itemClicked.connect(lambda item: self.toggle(self.tiles.row(item)))
        self.tiles.currentRowChanged.connect(self._choose)
        crops.ready.connect(self._redraw)
        top = QHBoxLayout()
        top.addWidget(self.heading, 1)
        top.addWidget(label("Click or Space unticks; Enter confirms the rest.", "muted"))
        top.addWidget(self.button)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 8, 6)
        column.addLayout(top)
        column.addWidget(self.tiles, 1)

    def show_questions(self, like: Sequence[Question]) -> None:
        self._like, self.questions, self.unticked = like, [], set()
        metrics = QFontMetrics(theme.mono_font())
        widest = max((metrics.horizontalAdvance(_proposed(each)) for each in like[:MEASURED]), default=0)
        size = ROW_TILE if like and like[0].row else QSize(max(widest + TICK, TILE.width()), TILE.height())
        self.tiles.setGridSize(size.boundedTo(QSize(min(WIDEST_TILE, max(self.width() - MARGINS, 1)), size.height())))
        self.refit()

    def refit(self) -> None:
        room, tile = self.tiles.viewport().size(), self.tiles.gridSize()
        across, down = max((room.width() - 2) // tile.width(), 1), max(room.height() // tile.height(), 1)
        fitting = list(self._like[: across * down])
        if fitting != self.questions or not fitting:
            self.tiles.blockSignals(True)
            self.tiles.clear()
            self.questions = fitting
            self._glance.restart()
            for question in fitting:
                item = QListWidgetItem(_caption(question), self.tiles)
                item.setToolTip(tooltip(f"{question.title}: {question.reason}"))
            self.tiles.setCurrentRow(0)
            self.tiles.blockSignals(False)
            self.unticked |= {question for question in fitting if not self._is_fit(question)}
            self.crops.fetch(fitting)
        self._redraw()

    def toggle(self, row: int) -> None:
        if 0 <= row < len(self.questions) and self._is_fit(self.questions[row]):
            self.unticked ^= {self.questions[row]}
            self._redraw()

    def confirm(self) -> None:
        if self.button.isEnabled() and not self._glance.is_too_short():
            self.confirmed.emit(self._ticked(), [each for each in self.questions if each in self.unticked])

    def _choose(self, row: int) -> None:
        if row >= 0:
            self.chosen.emit(self.questions[row])

    def _ticked(self) -> list[Question]:
        return [each for each in self.questions if each not in self.unticked]

    def _redraw(self) -> None:
        error = self._like[0].error or self._like[0].title if self._like else ""
        self.heading.setText(f"{len(self.questions)} of {len(self._like):,}: {error}" if error else "")
        self.button.setText(f"Confirm {len(self._ticked())}")
        is_drawn = all(self.crops.get(each) for each in self.questions)
        if not is_drawn:
            self._glance.restart()
        self.button.setEnabled(bool(self._ticked()) and is_drawn)
        self.tiles.viewport().update()


class _Tiles(QListWidget):
    def __init__(self, grid: LikeGrid) -> None:
        super().__init__()
        self._grid = grid
        self.setAccessibleName("Like errors")
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setGridSize(TILE)
        self.setMinimumHeight(TILE.height() + 6)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_Tile(grid))
        # A shortcut, since a plain Space would go to the scan whenever the pointer rests there.
        space = QShortcut(QKeySequence("Space"), self, lambda: grid.toggle(self.currentRow()))
        space.setContext(Qt.ShortcutContext.WidgetShortcut)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            if not event.isAutoRepeat():
                self._grid.confirm()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._grid.refit()


class _Tile(QStyledItemDelegate):
    def __init__(self, grid: LikeGrid) -> None:
        super().__init__(grid)
        self._grid = grid

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return self._grid.tiles.gridSize()

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        grid = self._grid
        question, area = grid.questions[index.row()], option.rect.adjusted(3, 3, -3, -3)
        ticked, current = question not in grid.unticked, index.row() == grid.tiles.currentRow()
        painter.save()
        painter.setOpacity(1 if ticked else 0.45)
        paint_crop(painter, QRectF(area.adjusted(2, 2, -2, -CAPTION)), grid.crops.get(question))
        painter.setOpacity(1)
        line = QRect(area.left() + 28, area.bottom() - CAPTION, area.width() - 32, CAPTION)
        tick = theme.icon("mdi6.checkbox-marked", "accent") if ticked else theme.icon("mdi6.checkbox-blank-outline")
        tick.paint(painter, QRect(area.left() + 4, line.top() + 3, 20, 20))
        painter.setFont(theme.mono_font())
        painter.setPen(theme.colour("text"))
        caption = _caption(question)
        if painter.fontMetrics().horizontalAdvance(caption) > line.width():
            caption = _proposed(question)
        if painter.fontMetrics().horizontalAdvance(caption) > line.width():
            painter.setFont(option.font)
            caption = painter.fontMetrics().elidedText(caption, Qt.TextElideMode.ElideRight, line.width())
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, caption)
        painter.setPen(QPen(theme.colour("accent"), 2) if current else QPen(option.palette.mid().color()))
        painter.drawRect(area)
        painter.restore()


def _proposed(question: Question) -> str:
    if question.row:
        return question.row.text or ("not a row" if is_stray_line(question) else "")
    return question.proposal


def _caption(question: Question) -> str:
    proposal = _proposed(question) or "no value"
    return proposal if question.proposal == question.seen else f"{question.seen} → {proposal}"
