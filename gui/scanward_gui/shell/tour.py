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


class TourStep(NamedTuple):
    """One step of the tour. Its button leads to `mode`, and a decision of a kind in `done_by` ends it."""

    text: str
    button: str
    mode: ModeName | None = None
    done_by: tuple[str, ...] = ()


SEE = TourStep("These made-up pages have been read already. See the values on them.", "See the values", ModeName.REVIEW)
ANSWER = TourStep(
    "Values are marked on the scan, and this one is in doubt. Press Enter to accept it, or type what the page says.",
    "Go to Review",
    ModeName.REVIEW,
    (VALUE, ROW),
)
DRAW = TourStep(
    "Add a field: drag a box round “Speed 25 mm/s” at the foot of an ECG.",
    "Show me",
    ModeName.TEMPLATE,
    (TEMPLATE,),
)
EXPORT = TourStep("Export the values as a table. After that, drop your own scans on this window.", "Export…")
STOPS = SEE, ANSWER, DRAW, EXPORT


class TourBar(HintBar):
    """Shown in the demo, until it has been followed to its end or closed. It goes on when a step has been done."""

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
    def _stop(self) -> TourStep | None:
        number = self._preferences.tour_stop
        return STOPS[number] if self._is_demo and number < len(STOPS) else None

    def show_stop(self) -> None:
        if (stop := self._stop) is None:
            self.withdraw()
            return
        is_on_page = stop is not DRAW or self._can_draw_on(self._context.key)
        is_there = bool(stop.done_by) and stop.mode == self._mode and is_on_page
        text = f"Step {STOPS.index(stop) + 1} of {len(STOPS)}. {stop.text}"
        self.say("mdi6.map-marker-path", text, "" if is_there else stop.button)
        self.skip.setVisible(bool(stop.done_by))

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
        if (stop := self._stop) and any(decision.kind in stop.done_by for decision in step.decisions):
            self._go_on()

    def _go_on(self) -> None:
        self._preferences.tour_stop += 1
        self.show_stop()

    def _close(self) -> None:
        self._preferences.tour_stop = len(STOPS)
        self.show_stop()
        self._context.canvas.setFocus()
        self._context.notify("Help > Guided tour starts it again.")
