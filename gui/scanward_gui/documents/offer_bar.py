"""A quiet bar above the scan, which offers the built-in template where pages look like laboratory reports."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from scanward.project import PageKey
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.mode_name import ModeName
from scanward_gui.widgets import controls

if TYPE_CHECKING:
    from scanward.workflows.templates.offer import LaboratoryOffer

TINT = 0.1


class OfferBar(QWidget):
    """Hidden until a page that matches no template has been found, in the background, to be such a report."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._looking = self._again = False
        self.label = controls.label("These look like laboratory reports.", wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.accept = controls.primary_button("Read their results")
        self.accept.setToolTip("Adds the built-in template lab-results, and opens Review. Undo takes it back.")
        self.accept.clicked.connect(self._accept)
        dismissing = controls.make_action(self, "Do not offer this again", self._dismiss, icon="mdi6.close")
        self.dismiss = controls.tool_button(dismissing)
        layout = controls.row(controls.IconView("mdi6.test-tube", "accent", 18), spacing=8)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.accept)
        layout.addWidget(self.dismiss)
        layout.setContentsMargins(10, 5, 6, 5)
        self.setLayout(layout)
        self.hide()

    def start(self) -> None:
        context = self._context
        action = context.add_action("Read &laboratory results", self._accept, icon="mdi6.test-tube")
        action.setEnabled(not context.project.read_only)
        if not context.project.read_only:
            for signal in (context.extraction_finished, context.templates_changed, context.documents_deleted):
                signal.connect(self._look)
            context.reading_finished.connect(self._look_further)
            self._look()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.translucent(theme.colour("accent"), TINT))

    @cached_property
    def _offer(self) -> "LaboratoryOffer":
        """Imported late: the start screen must not wait for the matcher."""
        from scanward.workflows.templates.offer import LaboratoryOffer

        return LaboratoryOffer(self._context.project)

    def _look_further(self) -> None:
        self._offer.allow_more_pages()
        self._look()

    def _look(self) -> None:
        """If that is under way, once more afterwards."""
        self._again = self._looking
        if not self._offer.is_open:
            self.hide()
        elif not self._looking:
            self._looking, jobs = True, self._context.jobs
            jobs.run(partial(self._offer.report_found, jobs.give_way), self._looked, failed=self._failed, bulk=True)

    def _looked(self, report: PageKey | None) -> None:
        self._looking = False
        self.setVisible(report is not None and self._offer.is_open)
        if self._again:
            self._look()

    def _failed(self, error: BaseException) -> None:
        self._looking = False
        with self._context.reporting():
            raise error

    def _accept(self) -> None:
        with self._context.reporting():
            self._offer.accept()
            self.hide()
            self._context.show_mode(ModeName.REVIEW)

    def _dismiss(self) -> None:
        with self._context.reporting():
            self.hide()
            self._offer.dismiss()
            self._context.canvas.setFocus()
            self._context.notify("Tools > Read laboratory results does the same at any time.")
