"""The rows of the form for a field, and which fields each row is for."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QToolButton, QWidget

from scanward.odl.handwriting import MOST_CELLS
from scanward.odl.tree import NUMBERS
from scanward_gui.modes.template.fields.kinds import KINDS
from scanward_gui.modes.template.fields.list_edit import ListEdit
from scanward_gui.widgets import controls

PRINTED_KINDS = tuple(kind for kind in KINDS if kind not in ("marks", "formula", "group"))
MOST_DECIMALS = 6
_MEASURES = (*NUMBERS, "formula")
_FIELDS = (*PRINTED_KINDS, "marks", "formula")


class _Row(NamedTuple):
    """It is shown for a field with any of the `traits`; if it is `rare`, only under More."""

    widget: QWidget
    traits: Sequence[str]
    rare: bool


class FormRows(QWidget):
    """The form's inputs, by the names of their settings. It knows nothing of the template."""

    entered = Signal()
    """An entry is finished."""
    kind_chosen = Signal()
    """Comes before `entered`."""

    def __init__(self) -> None:
        super().__init__()
        self.inputs: dict[str, QLineEdit | ListEdit | QComboBox | QCheckBox] = {}
        self.problem = controls.label(tone="error", wrap=True)
        self.more = QToolButton(autoRaise=True, toolButtonStyle=controls.TEXT_BESIDE_ICON)
        self.more.setText("More")
        self.more.setCheckable(True)
        self._rows: list[_Row] = []
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 4, 0, 0)
        self._layout.setVerticalSpacing(4)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._build_first_rows()
        self._build_table_rows()
        self._build_option_rows()
        self._build_value_rows()
        self._build_last_rows()
        self._build_rare_rows()
        self._layout.addRow(self.problem)

    def line(self, name: str) -> QLineEdit:
        line = self.inputs[name]
        assert isinstance(line, QLineEdit)
        return line

    def show_rows_for(self, traits: Collection[str]) -> None:
        is_open = self.more.isChecked()
        for row in self._rows:
            is_for_it = any(trait in traits for trait in row.traits)
            self._layout.setRowVisible(row.widget, is_for_it and (is_open or not row.rare))
        self.more.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)

    def say(self, problem: str) -> None:
        self.problem.setText(problem)
        self._layout.setRowVisible(self.problem, bool(problem))

    def _build_first_rows(self) -> None:
        self._row("Name", self._line("name", "Name"), tuple(KINDS))
        kinds = {kind: KINDS[kind].words for kind in PRINTED_KINDS}
        self._row("Type", self._choice("kind", "Type", kinds), PRINTED_KINDS)
        self._row("Formula", self._line("formula", "Formula", "qtc >= qt"), ("formula", "rule"))
        label = self._list("label", "Label", "none: found by its place", "As printed")
        above = self._check("below_label", "Above", "The label stands above the value, not before it")
        self._row("Label", _beside(label, above), ("labelled",))

    def _build_table_rows(self) -> None:
        headings = self._list("headings", "Headings", "none: found by what it holds", "As printed over the column")
        self._row("Headings", headings, ("headed",))
        tip = "This is not a printed column: each row gets the title that stands above it, such as Haematology"
        self._row("", self._check("spanning", "Takes the section titles", tip), ("text column",))
        tip = "A line of the table that begins with one of these is left out"
        self._row(
            "Pass over", self._list("exceptions", "Lines to pass over", "such as Method | Sample", tip), ("table",)
        )
        tip = "A line that begins with one of these ends the table"
        self._row("Ends at", self._list("endings", "Where the table ends", "such as Comment | Note", tip), ("table",))

    def _build_option_rows(self) -> None:
        self._row(
            "Marked", self._choice("marking", "Marked", {"one": "One option", "any": "Any of them"}), ("options",)
        )
        self._row(
            "Options", self._list("options", "Options", "", "In the order in which they are printed"), ("options",)
        )
        tip = "A number for each option, with spaces between, and - for no score. Totals add them up"
        self._row("Scores", self._line("scores", "Scores", "none", tip), ("marks",))
        self.whole_grid = QCheckBox()
        self.whole_grid.setChecked(True)
        self.whole_grid.setToolTip("They are given the same names and scores when you change these")
        self._row("", self.whole_grid, ("in a grid",))

    def _build_value_rows(self) -> None:
        combs = {count: f"In {count} cells" for count in range(2, MOST_CELLS + 1)}
        cells = self._choice("cells", "Cells", {0: "On a line or in a frame", 1: "In 1 cell", **combs})
        by_hand = self._check("handwritten", "By hand", "It is read from the space, and a person checks it")
        self._row("Written", _beside(by_hand, cells), ("space",))
        choices = self._line("choices", "Choices", "such as Male | Female", "Put | between the choices")
        self._row("Choices", choices, ("choice",))
        pattern = self._line("pattern", "Pattern", r"[A-Z]{2}\d+", r"\d is a digit, \p{L} a letter, + one or more")
        self._row("Pattern", pattern, ("pattern",))
        orders = {
            "": "Not known: ask when unclear",
            "dmy": "Day, month, year",
            "mdy": "Month, day, year",
            "ymd": "Year, month, day",
        }
        self._row("Order", self._choice("order", "Order of day and month", orders), ("date",))
        tip = "A value outside the range goes to review as it is"
        low = self._line("low", "Lowest value", "any", tip)
        high = self._line("high", "Highest value", "any", tip)
        self._row("Range", _beside(low, controls.label("to"), high), NUMBERS)
        decimals = {None: "Any"} | {count: str(count) for count in range(MOST_DECIMALS + 1)}
        self._row("Decimals", self._choice("precision", "Decimals", decimals), ("float",))
        self._row("Unit", self._line("unit", "Unit"), _MEASURES)

    def _build_last_rows(self) -> None:
        roles = {"": "None", "subject": "Subject: whose record it is", "date": "Date of the record"}
        role = self._choice("role", "Role", roles)
        role.setToolTip("The subject, such as the patient's number, must agree on a record's pages")
        self._row("Role", role, ("single",))
        flags = _beside(
            self._check("optional", "Optional", "A page may leave it empty without being asked about"),
            self._check("repeated", "Repeating", "One value for each line, down to the end of its zone"),
            self._check("always_review", "Always review", "A person checks it on every page"),
        )
        self._wide_row(flags, tuple(KINDS))
        goes_on = self._check("continues", "Goes on over the page", "A long list may run on to further pages")
        self._wide_row(goes_on, ("repeated",))
        self._wide_row(self.more, _FIELDS)

    def _build_rare_rows(self) -> None:
        after = self._line("after", "Text after", "", "Fixed text printed after the value")
        self._row("Text after", after, ("labelled",), rare=True)
        mark = self._choice("decimal_mark", "Decimal mark", {"": "Either", ".": "Point: 1.25", ",": "Comma: 1,25"})
        self._row("Decimal mark", mark, (*NUMBERS, "result", "range"), rare=True)
        self._row("LOINC code", self._line("loinc", "LOINC code", "", "For the FHIR export"), _FIELDS, rare=True)
        self._row("UCUM unit", self._line("ucum", "UCUM unit", "", "For the FHIR export"), _MEASURES, rare=True)

    def _row(self, title: str, widget: QWidget, traits: Sequence[str], rare: bool = False) -> None:
        self._layout.addRow(title, widget)
        self._rows.append(_Row(widget, traits, rare))

    def _wide_row(self, widget: QWidget, traits: Sequence[str]) -> None:
        self._layout.addRow(widget)
        self._rows.append(_Row(widget, traits, rare=False))

    def _line(self, name: str, title: str, placeholder: str = "", tip: str = "") -> QLineEdit:
        self.inputs[name] = line = QLineEdit(placeholderText=placeholder)
        line.setAccessibleName(title)
        line.setToolTip(tip)
        line.editingFinished.connect(self.entered)
        return line

    def _list(self, name: str, title: str, placeholder: str, tip: str) -> ListEdit:
        self.inputs[name] = entry = ListEdit(placeholder)
        entry.setAccessibleName(title)
        entry.setToolTip(f"{tip}. Put | between several")
        entry.editingFinished.connect(self.entered)
        return entry

    def _choice(self, name: str, title: str, options: Mapping[Any, str]) -> QComboBox:
        self.inputs[name] = box = QComboBox()
        box.setAccessibleName(title)
        for value, text in options.items():
            box.addItem(text, value)
        if name == "kind":
            box.activated.connect(self.kind_chosen)
        box.activated.connect(self.entered)
        return box

    def _check(self, name: str, title: str, tip: str) -> QCheckBox:
        self.inputs[name] = box = QCheckBox(title)
        box.setToolTip(tip)
        box.clicked.connect(self.entered)
        return box


def _beside(*parts: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        layout.addWidget(part)
    row.setFocusProxy(parts[0])
    return row
