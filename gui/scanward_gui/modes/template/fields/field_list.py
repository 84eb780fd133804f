"""The template's fields, each with its value on the page shown."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from scanward.odl.editing.item_settings import ItemSettings
from scanward.odl.resolve import Address
from scanward.workflows.templates.authoring import is_placeholder_name
from scanward.workflows.templates.views import by_field
from scanward_gui import theme
from scanward_gui.modes.template.fields.kinds import KINDS, KindLook
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.states import explained, joined, state_of
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import PALE_SELECTION

NARROWEST_NAMES, WIDEST_NAMES = 110, 185
ROW_PADDING = 12
NAME, VALUE, PAGE = range(3)
RUNS_ON = "On this page, or a later one that the list runs on to"
_MARKINGS = {
    "one": KindLook("One option is marked", "mdi6.radiobox-marked"),
    "any": KindLook("Any options are marked", "mdi6.checkbox-multiple-marked-outline"),
    "box": KindLook("Tick box", "mdi6.checkbox-marked-outline"),
}


class FieldList(QTreeWidget):
    """The template's outline, whose selection is the session's."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._rows: list[QTreeWidgetItem] = []
        self._parents: list[int | None] = []
        self.setAccessibleName("Fields")
        self.setHeaderLabels(["Field", "On this page", "Page"])
        self.header().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Interactive)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(VALUE, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(PAGE, QHeaderView.ResizeMode.ResizeToContents)
        self.setColumnHidden(PAGE, True)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setStyleSheet(PALE_SELECTION)
        self.setMinimumHeight(110)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.itemSelectionChanged.connect(self._chosen)
        self.itemClicked.connect(self._chosen)
        session.template_changed.connect(self._fill)
        session.selection_changed.connect(self._follow)
        session.values_changed.connect(self._show_values)

    def _fill(self) -> None:
        entries = self._session.entries
        rows: dict[Address | None, int] = {entry.address: row for row, entry in enumerate(entries)}
        parents = [rows.get(entry.parent) for entry in entries]
        # A click that takes the focus from the form saves it first; the row under the pointer must outlive that.
        if parents != self._parents:
            self.blockSignals(True)
            self.clear()
            self._rows, self._parents = [], parents
            for parent in parents:
                self._rows.append(QTreeWidgetItem(self.invisibleRootItem() if parent is None else self._rows[parent]))
            self.expandAll()
            self.blockSignals(False)
        font = self.font()
        for entry, row in zip(entries, self._rows, strict=True):
            kind, title = _kind(entry.settings), _title(entry.settings)
            row.setText(NAME, title)
            font.setItalic(entry.is_field and is_placeholder_name(entry.settings.name))
            row.setFont(NAME, font)
            row.setIcon(NAME, theme.icon(kind.icon, "muted"))
            row.setToolTip(NAME, controls.tooltip(f"{entry.path or title}: {kind.words.lower()}"))
            row.setFirstColumnSpanned(not entry.is_field)
            row.setText(PAGE, entry.pages)
            row.setToolTip(PAGE, RUNS_ON if "+" in entry.pages else "")
        self.setColumnHidden(PAGE, not any(entry.pages for entry in entries))
        self.setColumnWidth(NAME, min(max(self.sizeHintForColumn(NAME) + ROW_PADDING, NARROWEST_NAMES), WIDEST_NAMES))
        self._show_values()

    def _show_values(self) -> None:
        values, settled = self._session.shown_values()
        grouped = by_field(values)
        for entry, row in zip(self._session.entries, self._rows, strict=False):
            own = grouped.get(entry.path, []) if entry.is_field else []
            state = state_of(own, settled)
            row.setText(VALUE, joined(own) or (state.words if own and settled else ""))
            row.setData(VALUE, Qt.ItemDataRole.DecorationRole, state.icon if own else None)
            row.setToolTip(VALUE, controls.tooltip(explained(own, settled)))

    def _follow(self) -> None:
        session = self._session
        self.blockSignals(True)
        if session.entry:
            self.setCurrentItem(self._rows[session.entries.index(session.entry)])
        else:
            self.clearSelection()
        self.blockSignals(False)

    def _chosen(self) -> None:
        session = self._session
        for row in self.selectedItems():
            entry = session.entries[self._rows.index(row)]
            session.select(entry.address, entry.zone)
            values = by_field(session.shown_values().values).get(entry.path, ())
            boxes = [value.box for value in values if value.box]
            if boxes:
                session.context.canvas.reveal(boxes[0])


def _kind(settings: ItemSettings) -> KindLook:
    if settings.handwritten:
        return KindLook(f"{KINDS[settings.kind].words}, handwritten", "mdi6.draw")
    if settings.kind == "marks":
        return _MARKINGS[settings.marking]
    if settings.name:
        return KINDS[settings.kind]
    return KindLook("Not read", "mdi6.eye-off-outline") if settings.column else KindLook("Rule", "mdi6.scale-balance")


def _title(settings: ItemSettings) -> str:
    if not settings.name:
        return f"Passed over: {', '.join(settings.headings) or 'a column'}" if settings.column else settings.formula
    if settings.table:
        return settings.name + (" (table, goes on)" if settings.continues else " (table)")
    if settings.continues:
        return f"{settings.name} (goes on)"
    remark = "repeats" if settings.repeated else settings.role
    return f"{settings.name} ({remark})" if remark else settings.name
