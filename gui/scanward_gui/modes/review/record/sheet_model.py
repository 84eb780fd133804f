"""The Qt model of a record's sheet."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from scanward.project.records.questions import Identity
from scanward.workflows.review.meanings import date_in_words
from scanward_gui import theme
from scanward_gui.modes.review.record.lines import LineKind, RecordCell, SheetLine
from scanward_gui.widgets.rows_view import TITLE_TINT, shown_as

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

LEAST_COLUMNS = 2


class SheetModel(QAbstractTableModel):
    """Shows SheetLines."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: Sequence[SheetLine] = ()
        self._columns = LEAST_COLUMNS
        self._places: dict[Identity, tuple[int, int]] = {}

    def show(self, lines: Sequence[SheetLine]) -> bool:
        """Whether the lines are of other kinds than before."""
        reshaped = _shape(lines) != _shape(self.lines)
        if reshaped:
            self.beginResetModel()
        self.lines, self._columns = lines, max([LEAST_COLUMNS, *(len(line.cells) for line in lines)])
        self._places = {
            cell.identity: (row, column)
            for row, line in enumerate(lines)
            for column, cell in enumerate(line.cells)
            if isinstance(cell, RecordCell)
        }
        if reshaped:
            self.endResetModel()
        return reshaped

    @property
    def places(self) -> list[tuple[int, int]]:
        """The row and column of every cell, in reading order."""
        return list(self._places.values())

    def place_of(self, identity: Identity | None) -> tuple[int, int] | None:
        return self._places.get(identity) if identity else None

    def cell(self, index: Index) -> RecordCell | None:
        content = self._content(index)
        return content if isinstance(content, RecordCell) else None

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else self._columns

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        content, kind = self._content(index), self.lines[index.row()].kind
        if role == Role.DisplayRole:
            return text_of(content)
        if role == Role.FontRole and kind is LineKind.TITLE:
            font = QFont()
            font.setBold(True)
            return font
        if role == Role.BackgroundRole and kind is LineKind.HEADINGS:
            return theme.translucent(theme.colour("muted"), TITLE_TINT)
        if isinstance(content, RecordCell):
            return shown_as(content.value, role)
        return theme.colour("muted") if role == Role.ForegroundRole else None

    def _content(self, index: Index) -> RecordCell | str:
        cells = self.lines[index.row()].cells if index.isValid() else ()
        return cells[index.column()] if 0 <= index.column() < len(cells) else ""


def text_of(content: RecordCell | str) -> str:
    if isinstance(content, str):
        return content
    value = content.value
    in_words = date_in_words(value.text, value.value) if value.kind == "date" else ""
    return f"{value.text}   ({in_words})" if in_words else value.text


def _shape(lines: Sequence[SheetLine]) -> list[tuple[LineKind, int]]:
    return [(line.kind, len(line.cells)) for line in lines]
