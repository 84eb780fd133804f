"""The rows of the Test names dialog: each printed name, with its common name or a suggestion."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from scanward.extraction.field_types.characters import unaccented
from scanward.extraction.naming.name_list import CommonName, NameList
from scanward.extraction.naming.printed import PrintedName
from scanward.extraction.naming.suggestions import NameSuggestion, Suggester, Usage
from scanward.workflows.export.names import Usages
from scanward_gui import theme
from scanward_gui.widgets import controls

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

HEADINGS = ("Printed name", "Unit", "Times", "State", "Common name", "LOINC", "UCUM")
PRINTED, UNIT, TIMES, STATE, COMMON, LOINC, UCUM = range(len(HEADINGS))
CONFIRMED, SUGGESTED, UNNAMED = "Confirmed", "Suggested", "No name yet"
_ICONS = {
    CONFIRMED: ("mdi6.check-circle-outline", "ok"),
    SUGGESTED: ("mdi6.help-circle-outline", "review"),
    UNNAMED: ("mdi6.circle-small", "muted"),
}
_ROOT = QModelIndex()


class NameTable(QAbstractTableModel):
    """The commonest names come first. Suggestions are worked out only for the rows that are looked at."""

    def __init__(self) -> None:
        super().__init__()
        self.usages: Usages = {}
        self.names: NameList = {}
        self.rows: list[PrintedName] = []
        self._suggester = Suggester({}, {})
        self._suggestions: dict[PrintedName, NameSuggestion | None] = {}

    def fill(self, usages: Usages, names: NameList, search: str, only_unnamed: bool) -> None:
        self.beginResetModel()
        self.usages, self.names = usages, names
        self._suggester, self._suggestions = Suggester(usages, names), {}
        wanted = (each for each in dict.fromkeys((*usages, *names)) if not (only_unnamed and each in names))
        found = (each for each in wanted if unaccented(search.strip()) in self._searched(each))
        self.rows = sorted(found, key=lambda each: (-self._times(each), each.key))
        self.endResetModel()

    def suggestion(self, printed: PrintedName) -> NameSuggestion | None:
        if printed not in self._suggestions:
            self._suggestions[printed] = None if printed in self.names else self._suggester.suggest(printed)
        return self._suggestions[printed]

    def common(self, printed: PrintedName) -> CommonName | None:
        """Confirmed or suggested."""
        suggestion = self.suggestion(printed)
        return suggestion.common if suggestion else self.names.get(printed)

    def state(self, printed: PrintedName) -> str:
        if printed in self.names:
            return CONFIRMED
        return SUGGESTED if self.suggestion(printed) else UNNAMED

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return HEADINGS[section] if orientation is Qt.Orientation.Horizontal and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        printed, column = self.rows[index.row()], index.column()
        if role == Role.DisplayRole:
            return self._text(printed, column)
        if role == Role.ToolTipRole:
            return controls.tooltip(self._text(printed, column))
        if role == Role.DecorationRole and column == STATE:
            return theme.icon(*_ICONS[self.state(printed)])
        if role == Role.FontRole and column >= COMMON and printed not in self.names:
            font = QFont()
            font.setItalic(True)
            return font
        return None

    def _text(self, printed: PrintedName, column: int) -> str:
        if column < STATE:
            return (printed.full_name, printed.unit, f"{self._times(printed):,}")[column]
        common = self.common(printed) or CommonName("")
        return (self.state(printed), common.name, common.loinc, common.ucum)[column - STATE]

    def _times(self, printed: PrintedName) -> int:
        return self.usages.get(printed, Usage()).count

    def _searched(self, printed: PrintedName) -> str:
        common = self.names.get(printed, CommonName(""))
        return unaccented(f"{printed} {common.name} {common.loinc}")
