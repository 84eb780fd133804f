"""The page's blocks in reading order. Dragging a row reorders them."""

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QDropEvent, QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTreeWidget, QTreeWidgetItem

from scanward_gui import theme
from scanward_gui.modes.structure.shown_page import ShownPage
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import PALE_SELECTION

SHOWN_CHARACTERS = 200
WIDEST_LABEL = 125
"""Pixels. One long label must leave room for the blocks' text."""
SWATCH, SWATCH_LINE, LIGHTER_ON_DARK = 32, 5, 135


def swatch(colour: QColor, filled: bool = True) -> QIcon:
    """A label's colour: a disc, or a ring where no person has chosen the label."""
    pixmap = QPixmap(SWATCH, SWATCH)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour.lighter(LIGHTER_ON_DARK) if theme.is_dark() else colour, SWATCH_LINE))
        if filled:
            painter.setBrush(painter.pen().color())
        inset = SWATCH // 4
        painter.drawEllipse(pixmap.rect().adjusted(inset, inset, -inset, -inset))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # Or Qt would tint it.
    return icon


class BlockList(QTreeWidget):
    """The list in which blocks are selected and reordered."""

    picked = Signal(list)
    dropped_at = Signal(int)

    def __init__(self, shown_page: ShownPage) -> None:
        super().__init__()
        self._shown_page = shown_page
        self.setAccessibleName("Blocks in reading order")
        self.setColumnCount(3)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.header().setMinimumSectionSize(16)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.setStyleSheet(PALE_SELECTION)
        self.itemSelectionChanged.connect(self._report)

    def show_blocks(self) -> None:
        shown_page, scrolled = self._shown_page, self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            for index, block in enumerate(shown_page.blocks):
                text = " ".join(block.text[:SHOWN_CHARACTERS].split()) or "Picture"
                item = QTreeWidgetItem([str(index + 1), shown_page.caption(index), text])
                item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsDropEnabled)
                item.setTextAlignment(0, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                item.setIcon(1, swatch(shown_page.colour(index), shown_page.is_decided(index)))
                item.setToolTip(1, controls.tooltip(shown_page.caption(index)))
                item.setToolTip(2, controls.tooltip(text))
                if not shown_page.label(index):
                    item.setForeground(1, theme.colour("muted"))
                self.addTopLevelItem(item)
        self.doItemsLayout()
        self.setColumnWidth(1, min(self.sizeHintForColumn(1), WIDEST_LABEL))
        self.verticalScrollBar().setValue(scrolled)

    def show_selection(self) -> None:
        if self._rows() == self._shown_page.selected:
            return
        with QSignalBlocker(self):
            self.clearSelection()
            for index in self._shown_page.selected:
                if item := self.topLevelItem(index):
                    self.setCurrentItem(item, 0, QItemSelectionModel.SelectionFlag.NoUpdate)
                    item.setSelected(True)

    def dropEvent(self, event: QDropEvent) -> None:
        """The rows are moved by the decision, not by the list."""
        spot = event.position().toPoint()
        under = self.indexAt(spot)
        row = len(self._shown_page.blocks)
        if under.isValid():
            row = under.row() + (spot.y() > self.visualRect(under).center().y())
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.stopAutoScroll()
        self.setState(QAbstractItemView.State.NoState)
        self.dropped_at.emit(row - sum(index < row for index in self._shown_page.selected))

    def keyboardSearch(self, search: str) -> None:
        """Letters and digits are the mode's keys."""

    def _rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())

    def _report(self) -> None:
        self.picked.emit(self._rows())
