"""Where a person confirms, or types, what one printed name stands for."""

from collections.abc import Iterable

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QCompleter, QGridLayout, QLineEdit, QPushButton, QWidget

from scanward.extraction.naming.name_list import CommonName
from scanward_gui.widgets import controls

_CODE_WIDTH = 130


class NameEditor(QWidget):
    """Three fields and their buttons, under a line that says where their content comes from."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.reason = controls.ElidedLabel(), controls.label(tone="muted", wrap=True)
        self.title.setFont(controls.heading("").font())
        self.name, self.loinc, self.ucum = self.fields = QLineEdit(), QLineEdit(), QLineEdit()
        self.confirm = controls.primary_button("&Confirm")
        self.confirm.setAutoDefault(False)
        self.confirm.setToolTip("Confirm, and go to the next name that has none (Enter)")
        self.remove = QPushButton("Re&move", autoDefault=False)
        self.remove.setToolTip("Take this name off the list. Its results are exported as printed")
        self.ucum.setToolTip("The printed unit as UCUM spells it, such as 10*9/L. Numbers are never converted")
        self._known = QStringListModel(self)
        completer = QCompleter(self._known, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.name.setCompleter(completer)
        self._lay_out()

    @property
    def common(self) -> CommonName:
        return CommonName(*(field.text() for field in self.fields))

    def show_name(self, title: str, reason: str, common: CommonName) -> None:
        self.title.setText(title)
        self.reason.setText(reason)
        for field, text in zip(self.fields, (common.name, common.loinc, common.ucum), strict=True):
            field.setText(text)
        self.name.selectAll()

    def set_editable(self, editable: bool) -> None:
        """The lines above the fields stay legible: they may be saying why there is nothing to edit."""
        for widget in (*self.fields, self.confirm):
            widget.setEnabled(editable)

    def offer(self, names: Iterable[str]) -> None:
        """What typing a common name may be completed to."""
        self._known.setStringList(sorted(set(names), key=str.casefold))

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.title, 0, 0, 1, 5)
        grid.addWidget(self.reason, 1, 0, 1, 5)
        texts = "Common &name", "&LOINC code", "UCUM uni&t"
        for column, (text, field) in enumerate(zip(texts, self.fields, strict=True)):
            label = controls.label(text)
            label.setBuddy(field)
            grid.addWidget(label, 2, column)
            grid.addWidget(field, 3, column)
        for field in (self.loinc, self.ucum):
            field.setPlaceholderText("optional")
            field.setFixedWidth(_CODE_WIDTH)
        grid.addWidget(self.confirm, 3, 3)
        grid.addWidget(self.remove, 3, 4)
