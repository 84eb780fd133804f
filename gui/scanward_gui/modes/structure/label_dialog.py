"""The project's labels, their logical rules, and the trees as readable rules."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from scanward.labels.logic import EDGE, Situation
from scanward.workflows.labels.label_set import OFFERED, fault_in, label_set, rule_edits, save_labels
from scanward.workflows.labels.pages import BlockLabelling
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.modes.structure.rules_editor import RulesEditor
from scanward_gui.widgets.controls import label, make_action, push_button
from scanward_gui.widgets.rows_view import PALE_SELECTION
from scanward_gui.widgets.tab_order import move_focus

NUMBER_KEYS, BADGE = 9, 18
_KNOWN_AS = Qt.ItemDataRole.UserRole
"""The name that a label had when the dialog opened, which is how the model and the decisions know it."""


def edit_labels(context: Context, labelling: BlockLabelling) -> None:
    """Opens the dialog. Saving is a decision, so whoever shows labels hears of it."""
    prompts.show(LabelDialog(context, labelling))


class LabelDialog(QDialog):
    """The dialog in which a project's labels and logical rules are edited."""

    def __init__(self, context: Context, labelling: BlockLabelling) -> None:
        super().__init__(context.window)
        self.setWindowTitle("Labels and rules")
        self.resize(620, 470)
        self._context, self._saved, self._added = context, label_set(context.project), 0
        gains, trees = labelling.learned_rules()
        self.labels, self.rules = QListWidget(), RulesEditor(gains, rule_edits(context.project))
        self.labels.setSpacing(2)
        self.labels.setStyleSheet(PALE_SELECTION)
        self.labels.setAccessibleName("Labels")
        self.trees = QPlainTextEdit(
            trees, readOnly=True, placeholderText="Label a page, and the method's rules appear here."
        )
        self.trees.setAccessibleName("Learned rules")
        self.trees.setFont(theme.mono_font())
        self.tabs, self.fault = QTabWidget(), label(tone="error", wrap=True)
        for page, title in ((self._labels_page(), "Labels"), (self.rules, "Logical rules"), (self.trees, "Trees")):
            self.tabs.addTab(page, title)
        buttons = prompts.buttons_of(self)
        self._ok = next(button for button in buttons.buttons() if button.text() == "OK")
        layout = QVBoxLayout(self)
        for widget in (self.tabs, self.fault, buttons):
            layout.addWidget(widget)
        self.labels.itemChanged.connect(self._changed)
        self._take(self._saved)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return move_focus(self.focusWidget(), [self], forwards) or super().focusNextPrevChild(forwards)

    def _labels_page(self) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        slots: dict[str, Callable[[], None]] = {
            "&Add": self._add,
            "Re&name": self._rename,
            "&Remove": self._remove,
            "Move &up": partial(self._move, -1),
            "Move &down": partial(self._move, 1),
        }
        for row, (text, slot) in enumerate(slots.items()):
            grid.addWidget(push_button(text, slot), row, 1)
        offered = QPushButton("&Use a set", autoDefault=False)
        self.offered = menu = QMenu(offered)
        for name, labels in OFFERED.items():
            menu.addAction(make_action(menu, name, partial(self._take, labels)))
        offered.setMenu(menu)
        grid.addWidget(offered, len(slots) + 1, 1)
        grid.addWidget(self.labels, 0, 0, len(slots) + 2, 1)
        grid.setRowStretch(len(slots), 1)
        note = (
            "A label’s number is its key. Blocks follow a renamed label, and regain a removed one if you add it again."
        )
        grid.addWidget(label(note, tone="muted", wrap=True), len(slots) + 2, 0, 1, 2)
        return page

    def _entries(self) -> list[tuple[str, str]]:
        items = map(self.labels.item, range(self.labels.count()))
        return [(item.data(_KNOWN_AS), " ".join(item.text().split())) for item in items]

    def _append(self, name: str, known_as: str) -> None:
        item = QListWidgetItem(name)
        item.setData(_KNOWN_AS, known_as)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self.labels.addItem(item)

    def _take(self, labels: Sequence[str]) -> None:
        self.labels.clear()
        for name in labels:
            self._append(name, name)
        self.labels.setCurrentRow(0)
        self._changed()

    def _add(self) -> None:
        self._added += 1
        self._append("new label", f"\n{self._added}")  # No label's name has a line break.
        self.labels.setCurrentRow(self.labels.count() - 1)
        self._changed()
        self._rename()

    def _rename(self) -> None:
        if item := self.labels.currentItem():
            self.labels.editItem(item)

    def _remove(self) -> None:
        self.labels.takeItem(self.labels.currentRow())
        self._changed()

    def _move(self, step: int) -> None:
        row = self.labels.currentRow()
        if row >= 0 and 0 <= row + step < self.labels.count():
            self.labels.insertItem(row + step, self.labels.takeItem(row))
            self.labels.setCurrentRow(row + step)
            self._changed()

    def _changed(self) -> None:
        with QSignalBlocker(self.labels):
            for row in range(self.labels.count()):
                self.labels.item(row).setIcon(_badge(row, self.devicePixelRatioF()))
        entries = self._entries()
        fault = fault_in([name for _, name in entries])
        self.fault.setText(fault)
        self.fault.setVisible(bool(fault))
        self._ok.setEnabled(not fault)
        self.rules.set_labels(entries)

    def accept(self) -> None:
        names = dict(self._entries())
        renamed = {known: name for known, name in names.items() if known != name and known in self._saved}
        now = {**names, EDGE: EDGE}
        edits = {
            Situation(now[rule.label], rule.side, now[rule.neighbour]): gain
            for rule, gain in self.rules.edits.items()
            if rule.label in now and rule.neighbour in now
        }
        with self._context.reporting():
            save_labels(self._context.project, list(names.values()), edits, renamed)
            super().accept()


def _badge(row: int, ratio: float) -> QIcon:
    """The label's colour, with its key."""
    picture = QPixmap(round(BADGE * ratio), round(BADGE * ratio))
    picture.setDevicePixelRatio(ratio)
    picture.fill(theme.category(row))
    with QPainter(picture) as painter:
        painter.setPen(theme.colour("on-accent"))
        painter.drawText(0, 0, BADGE, BADGE, Qt.AlignmentFlag.AlignCenter, str(row + 1) if row < NUMBER_KEYS else "")
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)  # Or Qt would tint it.
    return icon
