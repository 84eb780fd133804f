"""What to do with pages that were just added."""

from typing import NamedTuple

from scanward.project.types import TEMPLATE, VALUE, Step
from scanward_gui.context import Context
from scanward_gui.mode_name import ModeName
from scanward_gui.widgets.controls import counted
from scanward_gui.widgets.hint_bar import HintBar


class Advice(NamedTuple):
    """A sentence, and the mode in which to act on it."""

    icon: str
    text: str
    button: str = ""
    mode: ModeName | None = None


READING = Advice("mdi6.timer-sand", "The new pages are being read. You can look through them meanwhile.")
NO_TEMPLATE = Advice(
    "mdi6.vector-rectangle",
    "To get values from pages like this, drag a box round each value once, in Template mode. "
    "For just the text, choose Export.",
    "Draw fields",
    ModeName.TEMPLATE,
)
NO_QUESTIONS = Advice(
    "mdi6.check",
    "The values were found, and none is in doubt. Look them over and sign off in Review, or choose Export.",
    "See the values",
    ModeName.REVIEW,
)


class NextStepBar(HintBar):
    """Follows added documents until they are read. It goes once the user sets to work, or changes the mode."""

    def __init__(self, context: Context) -> None:
        super().__init__(self._accept, self._end, "Close this hint")
        self._context = context
        self._documents: list[str] = []
        self._mode: ModeName | None = None
        self._advice = READING
        context.mode_shown.connect(self._mode_shown)
        context.decisions_changed.connect(self._decided)
        context.documents_deleted.connect(self._end)
        for signal in (context.reading_finished, context.extraction_finished, context.questions_changed):
            signal.connect(self._advise)

    def follow(self, documents: list[str]) -> None:
        self._documents = documents
        self._advise()

    def _advise(self) -> None:
        advice = self._next_step() if self._documents else None
        if advice is None:
            self.withdraw()
        else:
            self._advice = advice
            self.say(advice.icon, advice.text, advice.button if advice.mode != self._mode else "")

    def _next_step(self) -> Advice | None:
        """None where no page could be read, which the list of problems tells."""
        project = self._context.project
        if project.pages.count("waiting"):
            return READING
        pages = (state for document in self._documents for state in project.proposals.states(document).values())
        if any(state.template for state in pages):
            if questions := project.questions.count():
                text = f"The values were found. Review has {counted(questions, 'question')} for you."
                return Advice("mdi6.help-circle-outline", text, "Review", ModeName.REVIEW)
            return NO_QUESTIONS
        if project.templates.names() and project.proposals.due():
            return READING
        documents = filter(None, map(project.documents.get, self._documents))
        return NO_TEMPLATE if any(each.failed < each.page_count for each in documents) else None

    def _accept(self) -> None:
        if mode := self._advice.mode:
            self._context.show_mode(mode)

    def _mode_shown(self, mode: ModeName) -> None:
        self._mode = mode
        if self._advice is READING:
            self._advise()
        else:
            self._end()

    def _decided(self, step: Step) -> None:
        if any(decision.kind in (TEMPLATE, VALUE) for decision in step.decisions):
            self._end()

    def _end(self) -> None:
        if self.isAncestorOf(self._context.window.focusWidget() or self._context.window):
            self._context.canvas.setFocus()
        self.follow([])
