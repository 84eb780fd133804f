"""The bar over the workspace: which page, which mode, and Export."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QAbstractSpinBox, QGridLayout, QSizePolicy, QSpinBox, QWidget

from scanward.project import PageKey
from scanward_gui.context import Context
from scanward_gui.shell.menus import Menus
from scanward_gui.widgets import controls


class Header(QWidget):
    """The bar with the page's name, the mode switch and Export."""

    def __init__(self, context: Context, menus: Menus) -> None:
        super().__init__()
        self._context = context
        self.name, self.of = controls.ElidedLabel(), controls.label(tone="muted")
        self.number = QSpinBox(minimum=1, prefix="page ")
        self.number.setKeyboardTracking(False)
        self.number.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.number.setAccessibleName("Page number")
        self.number.valueChanged.connect(self._go_to_number)
        self.export = controls.primary_button("Export…")
        self.export.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.export.clicked.connect(menus.export.trigger)
        switch = controls.switch(menus.modes.values())
        turning = map(controls.tool_button, (menus.add_files, menus.previous_page, menus.next_page))
        others = map(controls.tool_button, (menus.undo, menus.redo, menus.zoom_out, menus.fit, menus.zoom_in))
        layout = QGridLayout(self)
        layout.setContentsMargins(6, 3, 8, 4)
        layout.addWidget(switch, 0, 1)
        # Two sides of equal width keep the modes still, whatever the document is called.
        sides = controls.row(*turning, self.name, self.number, self.of, None), controls.row(None, *others, self.export)
        for column, row in zip((0, 2), sides, strict=True):
            side = QWidget()
            row.setContentsMargins(0, 0, 0, 0)
            side.setLayout(row)
            side.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            layout.addWidget(side, 0, column)
            layout.setColumnStretch(column, 1)
            layout.setColumnMinimumWidth(column, sides[1].minimumSize().width())
        context.page_shown.connect(self._show_page)
        self._show_page()

    def _show_page(self) -> None:
        key = self._context.key
        document = self._context.documents.all.get(key.document) if key else None
        count = document.page_count if document else 1
        self.name.setText(document.name if document else "")
        self.of.setText(f"of {count:,}")
        with QSignalBlocker(self.number):
            self.number.setMaximum(count)
            self.number.setValue(key.index + 1 if key else 1)
        for widget in (self.number, self.of):
            widget.setVisible(count > 1)

    def _go_to_number(self, number: int) -> None:
        if key := self._context.key:
            self._context.go_to(PageKey(key.document, number - 1))
