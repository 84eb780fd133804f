"""The overview: records by state, the open questions by field and reason, and questions per record over time."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from scanward.extraction.records.sign_off import RecordState
from scanward.project.records.cells import in_words
from scanward.workflows.review.lessons.template_edits import TemplateEdit, edits_on_offer
from scanward.workflows.review.overview import Overview, QuestionGroup, best_edit, overview
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.modes.review.overview.charts import ANSWERED, OPEN, STATES, EffortChart, StateBar
from scanward_gui.modes.review.panel import say
from scanward_gui.modes.review.template_edit import offer_edit
from scanward_gui.widgets import controls
from scanward_gui.widgets.record_states import LOOKS
from scanward_gui.widgets.rows_view import PALE_SELECTION

SIZE, SECTION_GAP, RELOAD_MILLISECONDS, MOST_GROUPS = (900, 660), 10, 800, 300
COLUMNS = "Questions", "Template", "Field", "Why they are asked"


class OverviewDialog(QDialog):
    """Worked out in the background, and again when records change. Each count leads to what it counts."""

    records_chosen = Signal(object)
    """A RecordState."""
    question_chosen = Signal(object)

    def __init__(self, context: Context) -> None:
        super().__init__(context.window)
        self._context = context
        self._groups: list[QuestionGroup] = []
        self._edits: list[TemplateEdit] = []
        self.setWindowTitle("Overview")
        self.resize(SIZE[0], min(SIZE[1], context.window.height()))
        self.template, self.bar, self.chart = QComboBox(), StateBar(), EffortChart()
        self.template.setAccessibleName("Template")
        self.template.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.template.addItem("All templates", None)
        self.template.activated.connect(self._load)
        self.total, self.notes = controls.heading("Counting…"), controls.label(tone="muted", wrap=True)
        self.states = {state: self._state_button(state) for state in STATES}
        self.questions, self.asked = self._make_list(), controls.heading("Open questions")
        self.go = QPushButton("Show these questions", autoDefault=False)
        self.go.clicked.connect(self._open)
        self.edit = QPushButton("Make this edit…", autoDefault=False)
        self.edit.clicked.connect(self._offer_edit)
        self._enable()
        self._lay_out()
        self.edit.hide()
        self._later = QTimer(self, singleShot=True, interval=RELOAD_MILLISECONDS)
        self._later.timeout.connect(self._load)
        for signal in (context.questions_changed, context.templates_changed):
            signal.connect(self._load_later)
        self._load()
        self.finished.connect(self._stop)

    def _state_button(self, state: RecordState) -> QPushButton:
        look = LOOKS[state]
        button = QPushButton(theme.icon(look.icon, look.tone), state.value, autoDefault=False)
        button.setToolTip(f"{look.meaning}. Click to go through these records.")
        button.clicked.connect(self.accept)
        button.clicked.connect(partial(self.records_chosen.emit, state))
        return button

    def _make_list(self) -> QTreeWidget:
        tree = QTreeWidget()
        tree.setRootIsDecorated(False)
        tree.setItemsExpandable(False)
        tree.setStyleSheet(f"{PALE_SELECTION} QTreeView::item {{ padding: 2px 12px 2px 0; }}")
        tree.setAccessibleName("Open questions by field and reason")
        tree.setHeaderLabels(COLUMNS)
        tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        tree.itemSelectionChanged.connect(self._enable)
        tree.itemActivated.connect(lambda item: self._offer_edit() if item.parent() else self._open())
        return tree

    def _lay_out(self) -> None:
        column = QVBoxLayout(self)
        column.addLayout(controls.row(self.total, None, self.template))
        column.addWidget(self.bar)
        column.addLayout(controls.row(*self.states.values(), spacing=6))
        column.addWidget(self.notes)
        column.addSpacing(SECTION_GAP)
        column.addLayout(controls.row(self.asked, None, self.edit, self.go))
        column.addWidget(self.questions, 1)
        column.addSpacing(SECTION_GAP)
        column.addLayout(_chart_heading())
        column.addWidget(self.chart)
        column.addWidget(prompts.buttons_of(self, accept="", reject="Close"))

    def _load_later(self) -> None:
        if not self._later.isActive():
            self._later.start()

    def _load(self) -> None:
        work = partial(overview, self._context.project, self.template.currentData())
        edits, jobs = partial(edits_on_offer, self._context.project), self._context.jobs
        # Edits are tried on pages first, which the counts need not wait for.
        self._jobs = jobs.run(work, self._show, key="review: overview"), jobs.run(edits, self._take_edits, key="edits")

    def _stop(self) -> None:
        self._later.stop()
        for job in self._jobs:
            job.cancel()

    def _show(self, found: Overview) -> None:
        for name in found.templates:
            if self.template.findData(name) < 0:
                self.template.addItem(name, name)
        self.template.setVisible(len(found.templates) > 1)
        self.total.setText(controls.counted(found.states.total(), "record"))
        self.bar.show_states(found.states)
        for state, button in self.states.items():
            button.setText(f"{state.value.capitalize()}: {found.states[state]:,}")
            button.setEnabled(bool(found.states[state]))
        say(self.notes, _notes(found))
        self.asked.setText(controls.counted(sum(group.size for group in found.groups), "open question"))
        if found.groups[:MOST_GROUPS] != self._groups:
            self._groups = found.groups[:MOST_GROUPS]
            self._fill_list()
        is_one_template = len(found.templates) <= 1 or bool(self.template.currentData())
        self.questions.setColumnHidden(COLUMNS.index("Template"), is_one_template)
        self.chart.show_periods(found.periods)

    def _take_edits(self, edits: list[TemplateEdit]) -> None:
        if edits != self._edits:
            self._edits = edits
            self._fill_list()

    def _fill_list(self) -> None:
        self.questions.clear()
        for group in self._groups:
            field = in_words(group.field) or "its pages"
            item = QTreeWidgetItem(
                self.questions, [f"{group.size:,}", group.template, field, controls.sentence(group.reason)]
            )
            item.setTextAlignment(0, Qt.AlignmentFlag.AlignCenter)
            if edit := best_edit(group, self._edits):
                removed = f"removes {min(edit.questions, group.size):,} of these"
                under = QTreeWidgetItem(item, ["", "", "", f"Template edit: {edit.title} ({removed})"])
                under.setIcon(len(COLUMNS) - 1, theme.icon("mdi6.auto-fix", "accent"))
                under.setForeground(len(COLUMNS) - 1, theme.colour("accent"))
        self.questions.expandAll()
        self.edit.setVisible(bool(self._edits))

    def _chosen(self) -> QuestionGroup | None:
        item = next(iter(self.questions.selectedItems()), None)
        return self._groups[self.questions.indexOfTopLevelItem(item.parent() or item)] if item else None

    def _chosen_edit(self) -> TemplateEdit | None:
        group = self._chosen()
        return best_edit(group, self._edits) if group and not self._context.project.read_only else None

    def _enable(self) -> None:
        self.go.setEnabled(self._chosen() is not None)
        self.edit.setEnabled(self._chosen_edit() is not None)

    def _offer_edit(self) -> None:
        if edit := self._chosen_edit():
            offer_edit(self._context, self, edit)

    def _open(self) -> None:
        if group := self._chosen():
            self.accept()
            self.question_chosen.emit(self._context.project.questions.find(group.first.identity))


def _notes(found: Overview) -> str:
    notes = (
        f"Pages that match no template: {found.unmatched:,}." if found.unmatched else "",
        f"Words in running text to review: {found.words:,}." if found.words else "",
        f"Spot check: {found.spot_check.summary}" if found.spot_check else "",
    )
    return " ".join(filter(None, notes))


def _chart_heading() -> QHBoxLayout:
    explanation = controls.label("values asked about, in the order in which the records were added", "muted")
    legend = controls.label("■ answered", ANSWERED), controls.label("■ open", OPEN)
    return controls.row(controls.heading("Questions per record"), explanation, None, *legend, spacing=10)
