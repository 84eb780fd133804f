"""The list of suggested fields, in which they are ticked and named."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QFontMetrics, QPalette
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from scanward.extraction.learning.suggestions import SuggestedField
from scanward.workflows.templates.authoring import is_placeholder_name
from scanward_gui import theme
from scanward_gui.modes.template.fields.kinds import KINDS
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import PALE_SELECTION

Index = QModelIndex | QPersistentModelIndex
NAME, KIND, VALUES = range(3)
NAME_WIDTH, KIND_WIDTH = 180, 130
CELL_PADDING = 10
_TEXTS = Qt.ItemDataRole.UserRole
_BETWEEN = "  |  "
# The style's own outline is lost on a dark list.
_EMPTY_TICK_BOX = "QTreeView::indicator:unchecked { border: 1px solid rgb(140, 146, 156); border-radius: 2px; }"


class SuggestedRow(QTreeWidgetItem):
    """One suggested field, with the name and the tick that the author has given it."""

    def __init__(self, field: SuggestedField) -> None:
        kind = "Table" if field.kind == "table" else KINDS[field.kind].words
        texts = [text or "–" for text in field.texts]
        super().__init__([field.name, kind, _BETWEEN.join(texts)])
        self.field = field
        self.setFlags(self.flags() | Qt.ItemFlag.ItemIsUserCheckable | Qt.ItemFlag.ItemIsEditable)
        self.setData(VALUES, _TEXTS, texts)
        self.setToolTip(VALUES, controls.tooltip("\n".join(texts)))
        self.tick(field.advised)

    @property
    def name(self) -> str:
        return self.text(NAME).strip()

    @property
    def is_ticked(self) -> bool:
        return self.checkState(NAME) == Qt.CheckState.Checked

    @property
    def needs_name(self) -> bool:
        return self.is_ticked and is_placeholder_name(self.name)

    def tick(self, ticked: bool = True) -> None:
        self.setCheckState(NAME, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)


class _Cells(QStyledItemDelegate):
    """Leaves room to type in a row, marks the names that say nothing, and shows no value in part."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(super().sizeHint(option, index).width(), option.fontMetrics.height() + CELL_PADDING)

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if index.column() == VALUES:
            option.text = whole_values(index.data(_TEXTS), option.fontMetrics, option.rect.width() - CELL_PADDING)
        elif index.column() == NAME and option.checkState == Qt.CheckState.Checked and is_placeholder_name(option.text):
            option.font.setItalic(True)
            option.palette.setColor(QPalette.ColorRole.Text, theme.colour("review"))


def whole_values(texts: Sequence[str], metrics: QFontMetrics, width: int) -> str:
    """As many as fit the width, and at least the first."""
    for count in range(len(texts), 1, -1):
        line = _BETWEEN.join(texts[:count] if count == len(texts) else [*texts[:count], "…"])
        if metrics.horizontalAdvance(line) <= width:
            return line
    return "".join(texts[:1])


class FieldTable(QTreeWidget):
    """A row for each suggested field. Enter after a name goes on to the next field that needs one."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[SuggestedRow] = []
        self.setAccessibleName("Suggested fields")
        self.setHeaderLabels(["Name", "Type", "On these pages"])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setStyleSheet(PALE_SELECTION + _EMPTY_TICK_BOX)
        self.setItemDelegate(_Cells(self))
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.setColumnWidth(NAME, NAME_WIDTH)
        self.setColumnWidth(KIND, KIND_WIDTH)
        self.header().setSectionResizeMode(VALUES, QHeaderView.ResizeMode.Stretch)
        self.itemDoubleClicked.connect(self.start_naming)

    @property
    def new_names(self) -> dict[str, str]:
        """Of the ticked fields, by their suggested names."""
        return {row.field.name: row.name for row in self.rows if row.is_ticked}

    def show_fields(self, fields: Sequence[SuggestedField]) -> None:
        self.rows = []
        self.clear()
        self.rows = [SuggestedRow(field) for field in fields]
        self.addTopLevelItems(self.rows)

    def start_naming(self) -> None:
        if (row := self.currentItem()) is not None:
            self._edit_name(row)

    def name_next(self, start: int = 0) -> None:
        """Opens the first name from that row on that says nothing, if there is one."""
        if (row := next(self.unnamed(start), None)) is not None:
            self._edit_name(row)

    def unnamed(self, start: int = 0) -> Iterator[SuggestedRow]:
        return (row for row in self.rows[start:] if row.needs_name)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # Enter.
            self.name_next(self.currentIndex().row() + 1)

    def _edit_name(self, row: QTreeWidgetItem) -> None:
        self.setCurrentItem(row, NAME)
        self.editItem(row, NAME)
