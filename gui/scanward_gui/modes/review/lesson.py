"""What the last decision taught, as the panel says it."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from scanward.workflows.review.lessons.teaching import lesson_mark, settled_in_words, settled_since
from scanward.workflows.review.lessons.template_edits import TemplateEdit, edit_taught
from scanward.workflows.review.value_answers import kind_taught
from scanward.workflows.review.verdicts import Answer
from scanward_gui.context import Context
from scanward_gui.modes.review.template_edit import offer_edit
from scanward_gui.widgets import controls

NO_KIND = "", ""


class LessonNote(QWidget):
    """With a button where the lesson belongs in the template. It takes no room while there is nothing to say."""

    grown = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._project = context, context.project
        self._learned, self._kind = "", NO_KIND
        self._text, self._is_tight = "", False
        self._mark: int | None = None
        self._edit: TemplateEdit | None = None
        self.action = controls.make_action(self, "Put the lesson into the template…", self._offer_edit, "Ctrl+Shift+L")
        self.label, self.button = controls.label("", "ok", wrap=True), QPushButton()
        for widget in (self.label, self.button):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.setToolTip(self.action.toolTip())
        self.button.clicked.connect(self.action.trigger)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.addWidget(controls.IconView("mdi6.school-outline", "ok"), 0, 0)
        grid.addWidget(self.label, 0, 1)
        grid.addWidget(self.button, 1, 1)
        grid.setColumnStretch(1, 1)
        context.templates_changed.connect(lambda: self._show_edit(None))
        self.refresh()

    def begin(self) -> None:
        """A decision is about to be made."""
        self._mark = lesson_mark(self._project)

    def tell(self, answer: Answer, learned: str) -> None:
        """An edit on offer stays for as long as the reviewer goes on answering, so that it is not missed."""
        self._learned = learned
        self._kind = kind_taught(self._project, answer.question, answer.text) if answer.text else NO_KIND
        if learned:
            earned = partial(edit_taught, self._project, answer.question)
            self._context.jobs.run(earned, lambda edit: self._show_edit(edit or self._edit), key="review: edit")

    def forget(self) -> None:
        self._learned, self._kind, self._mark, self._edit = "", NO_KIND, None, None
        self.refresh()

    def refresh(self) -> None:
        more = self._project.questions.count_kind(self._kind)
        settled = settled_since(self._project, self._mark) if self._mark is not None else 0
        sentences = (
            f"Learned: {self._learned.rstrip('.')}." if self._learned else "",
            settled_in_words(settled),
            f"{more:,} more {'has' if more == 1 else 'have'} this proposal." if more and self._learned else "",
        )
        text = " ".join(filter(None, sentences)) or ("An earlier lesson belongs in the template." if self._edit else "")
        self._text = text
        self._write()
        self.action.setEnabled(self._edit is not None)
        self.button.setText(controls.literal(f"Edit the template: {self._edit.title}…") if self._edit else "")
        self.setVisible(bool(text))

    def set_tight(self, tight: bool) -> None:
        """With little room it keeps to one line, and leaves its button to the menu."""
        self._is_tight = tight
        self._write()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._write()

    def _write(self) -> None:
        short = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideMiddle, self.label.width())
        self.label.setWordWrap(not self._is_tight)
        self.label.setText(short if self._is_tight else self._text)
        self.label.setToolTip(controls.tooltip(self._text * self._is_tight))
        self.button.setVisible(self._edit is not None and not self._is_tight)

    def _show_edit(self, edit: TemplateEdit | None) -> None:
        self._edit = edit if self._mark is not None else None  # Unless the decision was undone meanwhile.
        self.refresh()
        self.grown.emit()

    def _offer_edit(self) -> None:
        if self._edit:
            offer_edit(self._context, self._context.window, self._edit)
