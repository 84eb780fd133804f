"""What the panel says of the work: how much is left, what was learned, and why there is no card."""

from functools import partial

from PySide6.QtGui import QAction

from scanward.formats.exports.provenance import SpotCheck
from scanward.project.records.proposals import Shows
from scanward.project.records.questions import Kind, Question
from scanward.workflows.review.spot_check import spot_check_result
from scanward_gui.context import Context
from scanward_gui.modes.review.panel import Panel, say
from scanward_gui.widgets.controls import sentence

NO_KIND = "", ""


class Progress:
    """Writes into the panel, and counts the like errors on their button."""

    def __init__(self, context: Context, side: Panel, like_errors: QAction) -> None:
        self._context, self._project, self._side, self._like_errors = context, context.project, side, like_errors
        self._lesson: tuple[str, Kind] = "", NO_KIND

    def set_lesson(self, learned: str = "", kind: Kind = NO_KIND) -> None:
        """What the last decision taught, and the kind of the questions that now have its proposal."""
        self._lesson = learned, kind

    def show(self, question: Question | None) -> None:
        side, queue = self._side, self._project.questions
        count, postponed = queue.count(), queue.postponed
        side.count.setText(f"{count:,} to review" * bool(count) + f"\n{postponed:,} postponed" * bool(postponed))
        like = queue.count_kind(question.kind, question) if question else 0
        self._like_errors.setIconText(f"{like:,} like it" if like else "Like errors")
        self._like_errors.setEnabled(bool(like) or self._like_errors.isChecked())
        learned, kind = self._lesson
        more = queue.count_kind(kind)
        spread = f": {more:,} more {'has' if more == 1 else 'have'} this proposal" * bool(more)
        say(side.learned, f"Learned that {learned.rstrip('.')}{spread}." if learned else "")
        unmatched = self._project.listings.count_unmatched() if self._project.templates.names() else 0
        say(side.unmatched, f"Pages that match no template: {unmatched:,}" * bool(unmatched))
        if question is None:
            side.show_empty(*self._why_empty(count), onward=bool(count))

    def measure_spot_check(self) -> None:
        def show(result: SpotCheck | None) -> None:
            say(self._side.spot_check, f"Spot check: {result.summary}" if result else "")

        self._context.jobs.run(partial(spot_check_result, self._project), show, key="review: spot check")

    def _why_empty(self, count: int) -> tuple[str, str]:
        key = self._context.key
        state = self._project.proposals.state(key) if key else None
        if not count and not self._project.templates.names():
            return "No values yet", "Make a template first: in Template mode, drag a box round a value."
        if count and state and not state.template:
            return "No values on this page", "" if state.shows is Shows.DISMISSED else sentence(state.reason)
        if count:
            return "Nothing to review on this page", "Click any value on the scan to open it."
        return "Nothing to review", "Export the table, or test the trusted values with Review > Spot check."
