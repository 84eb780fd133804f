"""The form for the selected field. Each finished entry is saved at once, as one step."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QToolButton, QWidget

from scanward.errors import ScanwardError
from scanward.odl.editing.item_settings import ItemSettings
from scanward.odl.editing.option_edits import fellows
from scanward.odl.handwriting import HANDWRITTEN_KINDS, MOST_CELLS
from scanward.odl.tree import NUMBERS
from scanward.workflows.templates import authoring
from scanward.workflows.templates import views as template_views
from scanward.workflows.templates.drawing import questions
from scanward.workflows.templates.views import OutlineEntry
from scanward_gui.modes.template.fields.kinds import KINDS
from scanward_gui.modes.template.fields.list_edit import ListEdit
from scanward_gui.modes.template.session import Session, in_words
from scanward_gui.widgets import controls

_ON_THE_PAGE = tuple(kind for kind in KINDS if kind not in ("marks", "formula", "group"))
_MEASURES = (*NUMBERS, "formula")
_LISTS = ("options", "label", "after", "choices", "headings", "exceptions", "endings")


def _split(text: str) -> tuple[str, ...]:
    parts = (part.replace("\\|", "|").strip() for part in re.split(r"(?<!\\)\|", text))
    return tuple(dict.fromkeys(filter(None, parts)))


def _bound(text: str) -> Decimal | None:
    text = text.strip().replace("−", "-")
    if re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", text):
        raise ScanwardError(f"{text} could be read in two ways. Write it with no comma")
    if text and not re.fullmatch(r"[-+]?([0-9]+[.,]?|[0-9]*[.,][0-9]+)", text):
        raise ScanwardError(f"“{text}” is not a number")
    return Decimal(text.replace(",", ".")) if text else None


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return " | ".join(text.replace("|", "\\|") for text in value)
    return f"{value:f}" if isinstance(value, Decimal) else value or ""


def _beside(*parts: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        layout.addWidget(part)
    row.setFocusProxy(parts[0])
    return row


class FieldForm(QWidget):
    """The settings of the selected field, group or rule.

    `inputs` are by the name of their setting.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._entry: OutlineEntry | None = None
        self._template = ""
        self.inputs: dict[str, QLineEdit | ListEdit | QComboBox | QCheckBox] = {}
        self._rows: list[tuple[QWidget, Sequence[str], bool]] = []
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 4, 0, 0)
        self._layout.setVerticalSpacing(4)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.problem = controls.label(tone="error", wrap=True)
        self.more = QToolButton(autoRaise=True, toolButtonStyle=controls.TEXT_BESIDE_ICON)
        self.more.setText("More")
        self.more.setCheckable(True)
        self._build()
        self._layout.addRow(self.problem)
        self.more.toggled.connect(self._show_rows)
        session.selection_changed.connect(self._follow)
        session.about_to_act.connect(self.commit)
        self._follow()

    def _build(self) -> None:
        line, row = self._line, self._row
        row("Name", line("name", "Name"), tuple(KINDS))
        row("Type", self._choice("kind", "Type", {kind: KINDS[kind].words for kind in _ON_THE_PAGE}), _ON_THE_PAGE)
        row("Formula", line("formula", "Formula", "qtc >= qt"), ("formula", "rule"))
        label = self._list("label", "Label", "none: found by its place", "As printed")
        above = self._check("below_label", "Above", "The label stands above the value, not before it")
        row("Label", _beside(label, above), ("labelled",))
        self._build_table_rows()
        self._build_option_rows()
        combs = {count: f"In {count} cells" for count in range(2, MOST_CELLS + 1)}
        cells = self._choice("cells", "Cells", {0: "On a line or in a frame", 1: "In 1 cell", **combs})
        by_hand = self._check("handwritten", "By hand", "It is read from the space, and a person checks it")
        row("Written", _beside(by_hand, cells), ("space",))
        row("Choices", line("choices", "Choices", "such as Male | Female", "Put | between the choices"), ("choice",))
        row(
            "Pattern",
            line("pattern", "Pattern", r"[A-Z]{2}\d+", r"\d is a digit, \p{L} a letter, + one or more"),
            ("pattern",),
        )
        orders = {
            "": "Not known: ask when unclear",
            "dmy": "Day, month, year",
            "mdy": "Month, day, year",
            "ymd": "Year, month, day",
        }
        row("Order", self._choice("order", "Order of day and month", orders), ("date",))
        outside = "A value outside the range goes to review as it is"
        low, high = line("low", "Lowest value", "any", outside), line("high", "Highest value", "any", outside)
        row("Range", _beside(low, controls.label("to"), high), NUMBERS)
        decimals = {count: "Any" if count is None else str(count) for count in (None, *range(7))}
        row("Decimals", self._choice("precision", "Decimals", decimals), ("float",))
        row("Unit", line("unit", "Unit"), _MEASURES)
        roles = {"": "None", "subject": "Subject: whose record it is", "date": "Date of the record"}
        row("Role", self._choice("role", "Role", roles), ("single",))
        self.inputs["role"].setToolTip("The subject, such as the patient's number, must agree on a record's pages")
        flags = _beside(
            self._check("optional", "Optional", "A page may leave it empty without being asked about"),
            self._check("repeated", "Repeating", "One value for each line, down to the end of its zone"),
            self._check("always_review", "Always review", "A person checks it on every page"),
        )
        self._layout.addRow(flags)
        self._rows.append((flags, tuple(KINDS), False))
        goes_on = self._check("continues", "Goes on over the page", "A long list may run on to further pages")
        self._layout.addRow(goes_on)
        self._rows.append((goes_on, ("repeated",), False))
        self._layout.addRow(self.more)
        self._rows.append((self.more, (*_ON_THE_PAGE, "marks", "formula"), False))
        row("Text after", line("after", "Text after", "", "Fixed text printed after the value"), ("labelled",), True)
        marks = {"": "Either", ".": "Point: 1.25", ",": "Comma: 1,25"}
        row("Decimal mark", self._choice("decimal_mark", "Decimal mark", marks), (*NUMBERS, "result", "range"), True)
        row(
            "LOINC code",
            line("loinc", "LOINC code", "", "For the FHIR export"),
            (*_ON_THE_PAGE, "marks", "formula"),
            True,
        )
        row("UCUM unit", line("ucum", "UCUM unit", "", "For the FHIR export"), _MEASURES, True)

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

    def start_naming(self) -> None:
        first = self.inputs["name" if self._entry and self._kind() != "rule" else "formula"]
        assert isinstance(first, QLineEdit)
        first.setFocus()
        first.selectAll()

    def revert(self) -> None:
        self._entry = None
        self._follow()

    def commit(self) -> None:
        session, entry = self._session, self._entry
        if entry is None or session.draft is None or session.draft.template is None:
            return
        if entry not in session.entries or session.name != self._template:
            return  # An undo has taken away the field that was being typed for.
        try:
            if (settings := self._typed(entry)) != entry.settings:
                if self._fellows() and self.whole_grid.isChecked():
                    questions.change_with_grid(session.project, session.draft, entry.address, settings)
                else:
                    authoring.change(session.project, session.draft, entry.address, settings, session.context.key)
                self._entry = None
                session.reload()
                self._follow()
            self._say("")
        except ScanwardError as error:
            self._say(f"Not saved: {in_words(error)}")
            self._show_rows()

    def _typed(self, entry: OutlineEntry) -> ItemSettings:
        changes: dict[str, Any] = {}
        for name, widget in self.inputs.items():
            if isinstance(widget, QCheckBox):
                changes[name] = widget.isChecked()
            elif isinstance(widget, QComboBox):
                changes |= {name: widget.currentData()} if widget.currentIndex() >= 0 else {}
            elif (text := widget.text()) != _as_text(getattr(entry.settings, name)):
                changes[name] = (
                    _split(text) if name in _LISTS else _bound(text) if name in ("low", "high") else text.strip()
                )
        return replace(entry.settings, **changes)

    def _kind_chosen(self) -> None:
        """A choice or a pattern starts from what the field holds on the project's pages."""
        session, kind = self._session, self._kind()
        if kind in ("choice", "pattern") and self._entry and session.draft and session.draft.template:
            seen = template_views.texts_seen(session.project, session.draft.template, self._entry.path)
            line = self.inputs["choices" if kind == "choice" else "pattern"]
            assert isinstance(line, QLineEdit)
            start = _as_text(seen) if kind == "choice" else template_views.pattern_like(seen[0] if seen else "")
            line.setText(line.text() or start)

    def _follow(self) -> None:
        session = self._session
        self.setEnabled(bool(session.draft and session.draft.template) and not session.project.read_only)
        if session.entry and (session.entry, session.name) == (self._entry, self._template):
            return
        self._entry = None
        for name, widget in self.inputs.items() if session.entry else ():
            value = getattr(session.entry.settings, name) if session.entry else None
            if isinstance(widget, QCheckBox):
                widget.setChecked(bool(value))
            elif isinstance(widget, QComboBox):
                widget.setCurrentIndex(next((i for i in range(widget.count()) if widget.itemData(i) == value), -1))
            else:
                # This also empties the box's own undo history, so that Ctrl+Z takes back the saved step.
                widget.setText(_as_text(value))
                widget.setCursorPosition(len(widget.text()) if widget.hasFocus() else 0)
        self._entry, self._template = session.entry, session.name
        self._say("")
        self._show_rows()

    def _kind(self) -> str:
        if self._entry is None:
            return ""
        settings, box = self._entry.settings, self.inputs["kind"]
        assert isinstance(box, QComboBox)
        return "rule" if settings.kind == "formula" and not settings.name else box.currentData() or settings.kind

    def _fellows(self) -> int:
        """The other questions of its grid."""
        entry, template = self._entry, self._session.draft and self._session.draft.template
        is_there = entry in self._session.entries
        return (
            len(fellows(template, entry.address)) if template and entry and is_there and entry.settings.options else 0
        )

    def _traits(self) -> set[str]:
        """The entry's kind, and what else decides which rows it has."""
        if self._entry is None:
            return set()
        kind, settings = self._kind(), self._entry.settings
        traits = {
            "labelled": kind in _ON_THE_PAGE and not settings.column and not settings.handwritten,
            "space": kind in HANDWRITTEN_KINDS and settings.cells is not None,
            "single": kind in _ON_THE_PAGE and not settings.column and "[" not in self._entry.path,
            "options": kind == "marks" and settings.marking != "box",
            "in a grid": bool(self._fellows()),
            "repeated": settings.repeated,
            "table": settings.table,
            "headed": settings.column and not settings.spanning,
            "text column": settings.column and kind == "text" and bool(settings.name),
        }
        return {kind, *(trait for trait, holds in traits.items() if holds)}

    def _show_rows(self) -> None:
        traits, entry = self._traits(), self._entry
        for widget, wanted, extra in self._rows:
            self._layout.setRowVisible(widget, not traits.isdisjoint(wanted) and (self.more.isChecked() or not extra))
        for name in ("optional", "repeated"):
            self.inputs[name].setEnabled("formula" not in traits and not (entry and entry.settings.handwritten))
        self.inputs["repeated"].setVisible((entry is None or entry.table is None) and "marks" not in traits)
        self.inputs["optional"].setVisible("marks" not in traits)
        self.whole_grid.setText(f"Also for the {controls.counted(self._fellows(), 'other question')} of this grid")
        self.inputs["cells"].setEnabled(bool(entry and entry.settings.handwritten))
        name_box = self.inputs["name"]
        assert isinstance(name_box, QLineEdit)
        name_box.setPlaceholderText("none: passed over" if entry and entry.settings.column else "")
        self.more.setArrowType(Qt.ArrowType.DownArrow if self.more.isChecked() else Qt.ArrowType.RightArrow)

    def _say(self, problem: str) -> None:
        self.problem.setText(problem)
        self._layout.setRowVisible(self.problem, bool(problem))

    def _row(self, title: str, widget: QWidget, traits: Sequence[str], extra: bool = False) -> None:
        self._layout.addRow(title, widget)
        self._rows.append((widget, traits, extra))

    def _line(self, name: str, title: str, placeholder: str = "", tip: str = "") -> QLineEdit:
        self.inputs[name] = line = QLineEdit(placeholderText=placeholder)
        line.setAccessibleName(title)
        line.setToolTip(tip)
        line.editingFinished.connect(self.commit)
        return line

    def _list(self, name: str, title: str, placeholder: str, tip: str) -> ListEdit:
        self.inputs[name] = entry = ListEdit(placeholder)
        entry.setAccessibleName(title)
        entry.setToolTip(f"{tip}. Put | between several")
        entry.editingFinished.connect(self.commit)
        return entry

    def _choice(self, name: str, title: str, options: Mapping[Any, str]) -> QComboBox:
        self.inputs[name] = box = QComboBox()
        box.setAccessibleName(title)
        for value, text in options.items():
            box.addItem(text, value)
        if name == "kind":
            box.activated.connect(self._kind_chosen)
        box.activated.connect(self.commit)
        return box

    def _check(self, name: str, title: str, tip: str) -> QCheckBox:
        self.inputs[name] = box = QCheckBox(title)
        box.setToolTip(tip)
        box.clicked.connect(self.commit)
        return box
