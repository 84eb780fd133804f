"""The demo's short guided path: see the values, answer a question, draw a field, export."""

from typing import NamedTuple

from PySide6.QtCore import Signal

from scanward.project import PageKey
from scanward.project.types import ROW, TEMPLATE, VALUE, Step
from scanward.workflows.projects.lifecycle import demo_folder
from scanward_gui.context import Context
from scanward_gui.mode_name import ModeName
from scanward_gui.support.preferences import Preferences
from scanward_gui.widgets import controls
from scanward_gui.widgets.hint_bar import HintBar

TEMPLATE_TO_DRAW_IN = "ecg"


class TourStop(NamedTuple):
    """One stop of the tour. Its button leads to `mode`, and a decision of a kind in `done_by` ends it."""

    text: str
    button: str
    mode: ModeName | None = None
    done_by: tuple[str, ...] = ()


SEE = TourStop(
    "Scanward has found the values on these made-up pages.",
    "See the values",
    ModeName.REVIEW,
)
ANSWER = TourStop(
    "Review asks about doubtful values. Look at the ink, then press Enter to accept, or type what the page says.",
    "Go to Review",
    ModeName.REVIEW,
    (VALUE, ROW),
)
DRAW = TourStop(
    "Add a field for all ECGs: drag a box round “Speed 25 mm/s” at the foot of one.",
    "Show me",
    ModeName.TEMPLATE,
    (TEMPLATE,),
)
EXPORT = TourStop("Export the values as a table. After that, drop your own scans on this window.", "Export…")
STOPS = SEE, ANSWER, DRAW, EXPORT


class TourBar(HintBar):
    """Shown in the demo, until it has been followed to its end or closed. It goes on when a stop's task is done."""

    export_requested = Signal()

    def __init__(self, context: Context, preferences: Preferences) -> None:
        super().__init__(self._accept, self._close, "Close the tour")
        self._context, self._preferences = context, preferences
        self._mode: ModeName | None = None
        self.skip = controls.tool_button(controls.make_action(self, "Skip", self._go_on), text=True)
        self.add_button(self.skip)
        project = context.project
        self._is_demo = project.folder == demo_folder().resolve() and not project.read_only
        context.mode_shown.connect(self._mode_shown)
        context.page_shown.connect(self.show_stop)
        context.decisions_changed.connect(self._decided)

    @property
    def _stop(self) -> TourStop | None:
        number = self._preferences.tour_stop
        return STOPS[number] if self._is_demo and number < len(STOPS) else None

    def show_stop(self) -> None:
        """Shows where the user has got to, or nothing once the tour is over."""
        if (stop := self._stop) is None:
            self.withdraw()
            return
        text = f"Step {STOPS.index(stop) + 1} of {len(STOPS)}. {stop.text}"
        self.say("mdi6.map-marker-path", text, "" if self._can_be_done_here(stop) else stop.button)
        self.skip.setVisible(bool(stop.done_by))

    def _can_be_done_here(self, stop: TourStop) -> bool:
        """Whether the mode and the page that its task needs are on screen, so that its button has nothing to do."""
        if not stop.done_by or stop.mode != self._mode:
            return False
        return stop is not DRAW or self._can_draw_on(self._context.key)

    def _can_draw_on(self, key: PageKey | None) -> bool:
        return key is not None and self._context.project.proposals.template_of(key) == TEMPLATE_TO_DRAW_IN

    def _accept(self) -> None:
        context, stop = self._context, self._stop
        if stop is None:
            return
        if stop is DRAW:
            first_pages = (PageKey(document.id, 0) for document in context.documents.shown)
            context.go_to(next(filter(self._can_draw_on, first_pages), context.key))
        if not stop.done_by:
            self._go_on()
        if stop.mode:
            context.show_mode(stop.mode)
        else:
            self.export_requested.emit()
        if stop is DRAW:
            context.canvas.fit()

    def _mode_shown(self, mode: ModeName) -> None:
        self._mode = mode
        if self._stop is SEE and mode == SEE.mode:
            self._go_on()
        self.show_stop()

    def _decided(self, step: Step) -> None:
        stop = self._stop
        if stop and any(decision.kind in stop.done_by for decision in step.decisions):
            self._go_on()

    def _go_on(self) -> None:
        self._preferences.tour_stop += 1
        self.show_stop()

    def _close(self) -> None:
        self._preferences.tour_stop = len(STOPS)
        self.show_stop()
        self._context.canvas.setFocus()
        self._context.notify("Help > Guided tour starts it again.")
