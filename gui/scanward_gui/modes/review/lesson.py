"""What the last decision taught, as the panel says it."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from scanward.workflows.review.value_answers import kind_taught
from scanward.workflows.review.verdicts import Answer
from scanward_gui.context import Context
from scanward_gui.widgets import controls

NO_KIND = "", ""


class LessonNote(QWidget):
    """Takes no room while there is nothing to say."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._project = context, context.project
        self._learned, self._kind = "", NO_KIND
        self.label = controls.label("", "ok", wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = controls.row(controls.IconView("mdi6.school-outline", "ok"), self.label, spacing=6)
        row.setStretch(1, 1)
        row.setContentsMargins(0, 0, 0, 0)
        self.setLayout(row)
        self.hide()

    def begin(self) -> None:
        """A decision is about to be made."""

    def tell(self, answer: Answer, learned: str) -> None:
        self._learned = learned
        self._kind = kind_taught(self._project, answer.question, answer.text) if answer.text else NO_KIND

    def forget(self) -> None:
        self._learned, self._kind = "", NO_KIND
        self.refresh()

    def refresh(self) -> None:
        more = self._project.questions.count_kind(self._kind)
        spread = f": {more:,} more {'has' if more == 1 else 'have'} this proposal" * bool(more)
        text = f"Learned that {self._learned.rstrip('.')}{spread}." if self._learned else ""
        self.label.setText(text)
        self.setVisible(bool(text))
