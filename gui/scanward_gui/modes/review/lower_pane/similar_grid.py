"""Similar errors side by side: untick the odd one, and confirm the rest at once."""

import math
from collections.abc import Callable, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPen, QResizeEvent, QShortcut
from PySide6.QtWidgets import (
    QGridLayout,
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
from scanward_gui.widgets.controls import ElidedLabel, heading, primary_button, tooltip

# A tile's width, in pixels: for a few digits, for most values, and for a whole row.
NARROW_TILE, USUAL_TILE, WIDEST_TILE = 116, 148, 740
TILE_HEIGHT, CAPTION_HEIGHT = 84, 24
TICK, ROOM_FOR_TICK, TILE_GAP = 20, 44, 3
MEASURED = 20
"""So many captions say how wide the tiles are."""
UNTICKED_OPACITY = 0.45
HINT = "Untick any that is wrong, with a click or Space. Enter confirms the rest."


class SimilarGrid(QWidget):
    """Shows only as many as fit, so that nothing is confirmed unseen."""

    confirmed = Signal(list, list)
    """The ticked questions, and the unticked."""
    chosen = Signal(object)

    def __init__(self, crops: Crops, is_fit: Callable[[Question], bool]) -> None:
        super().__init__()
        self.crops, self._is_fit = crops, is_fit
        self._similar: Sequence[Question] = ()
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
        top = QGridLayout()
        top.setVerticalSpacing(0)
        top.addWidget(self.heading, 0, 0)
        top.addWidget(ElidedLabel(HINT, "muted"), 1, 0)
        top.addWidget(self.button, 0, 1, 2, 1)
        top.setColumnStretch(0, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 8, 6)
        column.setSpacing(4)
        column.addLayout(top)
        column.addWidget(self.tiles, 1)

    def show_questions(self, similar: Sequence[Question]) -> None:
        self._similar, self.questions, self.unticked = similar, [], set()
        self.refit()

    def height_for(self, rows: int) -> int:
        """What it takes to show that many rows of tiles, or all tiles if they fill fewer."""
        round_tiles = self.minimumSizeHint().height() - self.tiles.minimumHeight() + 2 * TILE_GAP
        return round_tiles + TILE_HEIGHT * min(rows, math.ceil(len(self._similar) / self._across()))

    def refit(self) -> None:
        across, down = self._across(), max(self.tiles.viewport().height() // TILE_HEIGHT, 1)
        self.tiles.setGridSize(QSize(min(self._room_across() // across, WIDEST_TILE), TILE_HEIGHT))
        fitting = list(self._similar[: across * down])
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

    def _room_across(self) -> int:
        return max(self.tiles.viewport().width() - TILE_GAP, 1)

    def _across(self) -> int:
        return max(self._room_across() // _tile_width(self._similar[:MEASURED]), 1)

    def _choose(self, row: int) -> None:
        if row >= 0:
            self.chosen.emit(self.questions[row])

    def _ticked(self) -> list[Question]:
        return [each for each in self.questions if each not in self.unticked]

    def _redraw(self) -> None:
        error = (self._similar[0].error or self._similar[0].title) if self._similar else ""
        self.heading.setText(f"{len(self.questions)} of {len(self._similar):,}: {error}" if error else "")
        self.button.setText(f"Confirm {len(self._ticked())}")
        is_drawn = all(self.crops.get(each) for each in self.questions)
        if not is_drawn:
            self._glance.restart()
        self.button.setEnabled(bool(self._ticked()) and is_drawn)
        self.tiles.viewport().update()


class _Tiles(QListWidget):
    def __init__(self, grid: SimilarGrid) -> None:
        super().__init__()
        self._grid = grid
        self.setAccessibleName("Similar errors")
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setMinimumHeight(TILE_HEIGHT + 2 * TILE_GAP)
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
    def __init__(self, grid: SimilarGrid) -> None:
        super().__init__(grid)
        self._grid = grid

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return self._grid.tiles.gridSize()

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        grid = self._grid
        question = grid.questions[index.row()]
        area = option.rect.adjusted(TILE_GAP, TILE_GAP, -TILE_GAP, -TILE_GAP)
        ticked, current = question not in grid.unticked, index.row() == grid.tiles.currentRow()
        painter.save()
        painter.setOpacity(1 if ticked else UNTICKED_OPACITY)
        paint_crop(painter, QRectF(area.adjusted(2, 2, -2, -CAPTION_HEIGHT)), grid.crops.get(question))
        painter.setOpacity(1)
        line = QRect(area.left() + 4, area.bottom() - CAPTION_HEIGHT + 1, area.width() - 8, CAPTION_HEIGHT)
        tick = theme.icon("mdi6.checkbox-marked", "accent") if ticked else theme.icon("mdi6.checkbox-blank-outline")
        tick.paint(painter, QRect(line.left(), line.center().y() - TICK // 2 + 1, TICK, TICK))
        _write_caption(painter, line.adjusted(TICK + 4, 0, 0, 0), question, option.font)
        painter.setPen(QPen(theme.colour("accent"), 2) if current else QPen(option.palette.mid().color()))
        painter.drawRect(area)
        painter.restore()


def _tile_width(questions: Sequence[Question]) -> int:
    """The least that shows each proposal whole, and if that takes little more, what was read too."""
    if questions and questions[0].row:
        return WIDEST_TILE
    measure = QFontMetrics(theme.mono_font()).horizontalAdvance
    proposals = [measure(_proposed(each)) + ROOM_FOR_TICK for each in questions]
    captions = [min(measure(_caption(each)) + ROOM_FOR_TICK, USUAL_TILE) for each in questions]
    return max([NARROW_TILE, *proposals, *captions])


def _write_caption(painter: QPainter, line: QRect, question: Question, narrow_font: QFont) -> None:
    """Where it is too long, what was read is left out first."""
    painter.setFont(theme.mono_font())
    painter.setPen(theme.colour("text"))
    caption = _caption(question)
    if painter.fontMetrics().horizontalAdvance(caption) > line.width():
        caption = _proposed(question)
    if painter.fontMetrics().horizontalAdvance(caption) > line.width():
        painter.setFont(narrow_font)
        caption = painter.fontMetrics().elidedText(caption, Qt.TextElideMode.ElideRight, line.width())
    painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, caption)


def _proposed(question: Question) -> str:
    if question.row:
        return question.row.text or ("not a row" if is_stray_line(question) else "")
    return question.proposal


def _caption(question: Question) -> str:
    proposal = _proposed(question) or "no value"
    return proposal if question.proposal == question.seen else f"{question.seen} → {proposal}"
