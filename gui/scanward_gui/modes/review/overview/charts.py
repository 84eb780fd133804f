"""The overview's two pictures."""

import math
from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from scanward.extraction.records.sign_off import RecordState
from scanward.workflows.review.overview import Period
from scanward_gui import theme
from scanward_gui.widgets.record_states import LOOKS

Align = Qt.AlignmentFlag

STATES = RecordState.SIGNED, RecordState.NO_QUESTIONS, RecordState.TO_ASK, RecordState.VOID
BAR_HEIGHT, GAP, LEAST_PIXELS, PALE = 10, 2, 4, 0.35
CHART_HEIGHT, BAR_SHARE, WIDEST_BAR = 135, 0.7, 60
ANSWERED, OPEN = "accent", "review"


def _fill(state: RecordState) -> QColor:
    colour = theme.colour(LOOKS[state].tone)
    return theme.translucent(colour, PALE) if state is RecordState.NO_QUESTIONS else colour


class StateBar(QWidget):
    """The records' shares by state. A state that has any record shows, however few."""

    def __init__(self) -> None:
        super().__init__()
        self._states = Counter[RecordState]()
        self.setFixedHeight(BAR_HEIGHT)

    def show_states(self, states: Counter[RecordState]) -> None:
        self._states = states
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        present = [state for state in STATES if self._states[state]]
        room, left = self.width() + GAP - len(present) * (GAP + LEAST_PIXELS), 0.0
        with QPainter(self) as painter:
            for state in present:
                width = LEAST_PIXELS + room * self._states[state] / self._states.total()
                painter.fillRect(QRectF(left, 0, width, self.height()), _fill(state))
                left += width + GAP


class EffortChart(QWidget):
    """A bar for each run of records: the values asked about per record, the answered below the open."""

    def __init__(self) -> None:
        super().__init__()
        self.periods: Sequence[Period] = ()
        self.setFixedHeight(CHART_HEIGHT)
        self.setAccessibleName("Questions per record over time")

    def show_periods(self, periods: Sequence[Period]) -> None:
        self.periods = periods
        self.setAccessibleDescription("; ".join(f"{_name(each)}: {each.answered + each.open:.1f}" for each in periods))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.periods:
            return
        line, slot = self.fontMetrics().height(), self.width() / len(self.periods)
        floor = self.height() - 2 * line - GAP
        unit = (floor - line - GAP) / max(*(each.answered + each.open for each in self.periods), 1)
        widest = max(self.fontMetrics().horizontalAdvance(_name(each)) for each in self.periods)
        named_every = math.ceil((widest + line) / slot)
        with QPainter(self) as painter:
            painter.setPen(self.palette().mid().color())
            painter.drawLine(QLineF(0, floor, self.width(), floor))
            day = ""
            for number, period in enumerate(self.periods):
                column = QRectF(number * slot, 0, slot, floor)
                self._paint_bar(painter, column, period, unit)
                if number % named_every == 0:
                    text = _name(period) if period.day == day else f"{_name(period)}\n{period.day}"
                    day = period.day
                    painter.setPen(theme.colour("muted"))
                    below = QRectF(column.left(), floor + GAP, slot, 2 * line)
                    painter.drawText(below, Align.AlignHCenter | Qt.TextFlag.TextDontClip, text)

    def _paint_bar(self, painter: QPainter, column: QRectF, period: Period, unit: float) -> None:
        width, top = min(BAR_SHARE * column.width(), WIDEST_BAR), column.bottom()
        for count, tone in ((period.answered, ANSWERED), (period.open, OPEN)):
            top -= count * unit
            painter.fillRect(QRectF(column.center().x() - width / 2, top, width, count * unit), theme.colour(tone))
        painter.setPen(theme.colour("text"))
        above = QRectF(column.left(), 0, column.width(), top - GAP)
        painter.drawText(above, Align.AlignHCenter | Align.AlignBottom, f"{period.answered + period.open:.1f}")


def _name(period: Period) -> str:
    return f"{period.first:,}–{period.last:,}" if period.last > period.first else f"{period.first:,}"
