"""What the last decision taught, as the panel says it."""

from functools import partial

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from scanward.workflows.review.lessons.teaching import BETWEEN_LESSONS, lesson_mark, settled_in_words, settled_since
from scanward.workflows.review.lessons.template_edits import TemplateEdit, edit_taught
from scanward.workflows.review.value_answers import kind_taught
from scanward.workflows.review.verdicts import Answer
from scanward_gui.context import Context
from scanward_gui.modes.review.template_edit import offer_edit
from scanward_gui.widgets import controls

NO_KIND = "", ""
MOST_LINES = 2
EARLIER_LESSON = "An earlier lesson belongs in the template."


class LessonNote(QWidget):
    """Says what the last decision has taught, with a button where that belongs in the template.

    Lessons that do not fit are left to its tooltip. It takes no room while there is nothing to say.
    """

    grown = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._project = context, context.project
        self._learned, self._kind = "", NO_KIND
        self._effect, self._is_tight = "", False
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
        sentences = [settled_in_words(settled)]
        if more and self._learned:
            sentences.append(f"{more:,} more {'has' if more == 1 else 'have'} this proposal.")
        self._effect = " ".join(filter(None, sentences))
        self._write()
        self.action.setEnabled(self._edit is not None)
        self.button.setText(controls.literal(f"Edit the template: {self._edit.title}…") if self._edit else "")
        self.setVisible(bool(self._texts()[0]))

    def set_tight(self, tight: bool) -> None:
        """With little room it keeps to one line, and leaves its button to the menu."""
        self._is_tight = tight
        self._write()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._write()

    def _texts(self) -> list[str]:
        """All that there is to say, and then ever shorter ways to say it."""
        lessons = self._learned.rstrip(".").split(BETWEEN_LESSONS) if self._learned else []
        said = [BETWEEN_LESSONS.join(lessons[:count]) for count in range(len(lessons), 0, -1)]
        texts = [f"Learned: {each}. {self._effect}".rstrip() for each in said]
        return texts or [self._effect or (EARLIER_LESSON if self._edit else "")]

    def _write(self) -> None:
        texts = self._texts()
        shown = next(filter(self._fits, texts), texts[-1])
        if self._is_tight:
            shown = self.fontMetrics().elidedText(shown, Qt.TextElideMode.ElideMiddle, self.label.width())
        self.label.setWordWrap(not self._is_tight)
        self.label.setText(shown)
        self.label.setToolTip(controls.tooltip("" if shown == texts[0] else texts[0]))
        self.button.setVisible(self._edit is not None and not self._is_tight)

    def _fits(self, text: str) -> bool:
        metrics, lines = self.fontMetrics(), 1 if self._is_tight else MOST_LINES
        needed = metrics.boundingRect(QRect(0, 0, self.label.width(), 0), Qt.TextFlag.TextWordWrap, text)
        return round(needed.height() / metrics.lineSpacing()) <= lines

    def _show_edit(self, edit: TemplateEdit | None) -> None:
        self._edit = edit if self._mark is not None else None  # Unless the decision was undone meanwhile.
        self.refresh()
        self.grown.emit()

    def _offer_edit(self) -> None:
        if self._edit:
            offer_edit(self._context, self._context.window, self._edit)
