"""Shows the picture of the form that a template keeps, and lets the author rub out a part or leave it out."""

from collections.abc import Callable

from PySide6.QtGui import QPainter, QShowEvent
from PySide6.QtWidgets import QComboBox, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from scanward.extraction.samples.pictures import sample_at
from scanward.page import Box
from scanward.project.samples import KeptSample
from scanward.workflows.templates import paging
from scanward.workflows.templates.samples import sampling
from scanward.workflows.templates.scans import has_exact_places
from scanward_gui import theme
from scanward_gui.canvas import BoxTool, Canvas, Picture, Pointer, View, draw_box
from scanward_gui.modes.template.sample.keeper import SampleKeeper
from scanward_gui.modes.template.session import Session
from scanward_gui.widgets import controls

_WHAT_IT_IS = (
    "This picture of the empty form helps Scanward to find the values. It goes with the template when you export it, "
    "so only the labels stay legible. If it shows anything of a patient, drag a box round that part and rub it out."
)


class _Marker(BoxTool):
    """Marks the part to rub out. It is the scene of the sample's canvas as well as its tool."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.tool, self._changed = self, changed
        self.marked: Box | None = None

    def mark(self, box: Box | None) -> None:
        self.marked = box
        self._changed()

    def dragged(self, box: Box, pointer: Pointer) -> None:
        self.mark(box)

    def clicked(self, pointer: Pointer) -> None:
        self.mark(None)

    def paint(self, painter: QPainter, view: View) -> None:
        if self.marked:
            draw_box(painter, self.marked, theme.colour("error", on_paper=True), 0.1)
        super().paint(painter, view)


class SampleTab(QWidget):
    """The sample of one page of the template in hand, or why there is none."""

    def __init__(self, session: Session, keeper: SampleKeeper) -> None:
        super().__init__()
        self._session, self._keeper, self._url = session, keeper, ""
        self.canvas, self._marker = Canvas(), _Marker(self._enable)
        self.canvas.setAccessibleName("Sample")
        self.canvas.set_scene(self._marker)
        self.summary, self.pages = controls.label(bold=True), QComboBox()
        self.pages.setAccessibleName("Page of the template")
        self.rub, self.leave = QPushButton("Rub out the marked part"), QPushButton("Leave the sample out")
        self.empty, self.make = controls.EmptyState("mdi6.image-off-outline", ""), QPushButton("Make a sample")
        self.empty.add(self.make)
        shown = QWidget()
        column = QVBoxLayout(shown)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(controls.label(_WHAT_IT_IS, "muted", wrap=True))
        column.addWidget(self.canvas, 1)
        column.addLayout(controls.row(self.rub, None, self.leave))
        self._stack = QStackedWidget()
        self._stack.addWidget(self.empty)
        self._stack.addWidget(shown)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addLayout(controls.row(self.summary, None, self.pages))
        layout.addWidget(self._stack, 1)
        self.rub.clicked.connect(self._rub_out)
        self.leave.clicked.connect(self._leave_out)
        self.make.clicked.connect(self._ask_for)
        self.pages.activated.connect(self.follow)
        for signal in (session.template_changed, keeper.state_changed):
            signal.connect(self.follow)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.follow()

    def follow(self) -> None:
        draft, kept = self._session.draft, self._session.sample
        if not self.isVisible() or draft is None:
            return
        count = paging.page_count(draft.template) if draft.template else max(len(kept.pages), 1)
        if count != self.pages.count():
            self.pages.clear()
            self.pages.addItems([f"Page {number}" for number in range(1, count + 1)])
        self.pages.setVisible(count > 1)
        own = kept.page(self._written)
        made_of = f"Made from {controls.counted(len(own.sources), 'page')}" if own.sources else "Came with the template"
        self.summary.setText(made_of if own.picture else "")
        self._stack.setCurrentIndex(int(bool(own.picture)))
        self._say_why_none(kept, busy=self._keeper.is_busy_with(draft.name))
        if own.picture != self._url:
            self._show(own.picture)
        self._enable()

    def _leave_out(self) -> None:
        self._session.edit(lambda draft: sampling.leave_out(self._session.project, draft.name))

    def _ask_for(self) -> None:
        session = self._session
        session.edit(lambda draft: sampling.ask_for(session.project, draft.name, self._written, session.context.key))

    @property
    def _written(self) -> int:
        """The template's page whose sample is shown, from 1."""
        return max(self.pages.currentIndex(), 0) + 1

    def _say_why_none(self, kept: KeptSample, *, busy: bool) -> None:
        was_tried = kept.page(self._written).drawn_on is not None
        if kept.left_out:
            template = self._session.template
            needed = " Fields with an exact place go to review." if template and has_exact_places(template) else ""
            self.empty.set("The sample is left out", f"Values are found by their labels alone.{needed}")
        elif was_tried and busy:
            self.empty.set("Making the sample…")
        elif was_tried:
            why = "These pages have no fixed layout, or too little print, so values are found by their labels."
            self.empty.set("No sample", why)
        else:
            why = "A picture of the empty form makes a fixed layout quicker to read. Show a typical page first."
            self.empty.set("No sample yet", why)
        self.make.setVisible((kept.left_out or not was_tried) and not self._session.project.read_only)

    def _show(self, url: str) -> None:
        self._url, self._marker.marked = url, None
        self.canvas.show_page(0, 0, None)
        if url:
            with self._session.context.reporting():
                picture = Picture(sample_at(url).image)
                self.canvas.show_page(picture.width, picture.height, picture)

    def _enable(self) -> None:
        writable = not self._session.project.read_only
        self.rub.setEnabled(writable and self._marker.marked is not None)
        self.leave.setEnabled(writable)

    def _rub_out(self) -> None:
        session, box, labels = self._session, self._marker.marked, list[str]()
        if box:
            session.edit(lambda draft: labels.extend(sampling.rub_out(session.project, draft.name, self._written, box)))
        if labels:
            session.context.notify(f"“{labels[0]}” stays, since it is a label. To be rid of it, change the template.")
