"""A table's cells as they will be exported."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from scanward.layout.block import Table
from scanward_gui.widgets.rows_view import PALE_SELECTION

WIDEST_COLUMN = 320


class TableView(QTableWidget):
    """Shows the cells of the selected table."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Cells of the selected table")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setStyleSheet(PALE_SELECTION)
        self.setTabKeyNavigation(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.horizontalHeader().setMaximumSectionSize(WIDEST_COLUMN)

    def show_table(self, table: Table) -> None:
        rows = table.rows
        self.clearSpans()
        self.clear()
        self.setRowCount(len(rows))
        self.setColumnCount(len(rows[0]))
        for cell in table.cells:
            self.setItem(cell.row, cell.column, QTableWidgetItem(cell.text))
            if cell.row_span > 1 or cell.column_span > 1:
                self.setSpan(cell.row, cell.column, cell.row_span, cell.column_span)
        self.resizeColumnsToContents()
        self.resizeRowsToContents()
