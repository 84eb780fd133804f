"""The foot of the record view: whether the record is signed, and Sign off."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from scanward.extraction.records.sign_off import RecordState, SignOff
from scanward.workflows.review.records.signing import signed_by
from scanward_gui import theme
from scanward_gui.widgets import controls
from scanward_gui.widgets.record_states import LOOKS

TINT, SHOWN_CHANGES = 0.1, 2


class SignBar(QWidget):
    """Tinted once there is a signature, good or void."""

    def __init__(self, sign: QAction) -> None:
        super().__init__()
        self._tone = ""
        self._icon = controls.IconView("mdi6.circle-outline", size=22)
        self.state, self.detail = controls.label(bold=True, wrap=True), controls.label(wrap=True)
        self.button = controls.primary_button("Sign off")
        self.button.setToolTip(sign.toolTip())
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.setMinimumHeight(2 * self.fontMetrics().height())
        self.button.clicked.connect(sign.trigger)
        texts = QVBoxLayout()
        texts.setSpacing(0)
        for text in (self.state, self.detail):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            texts.addWidget(text)
        row = controls.row(self._icon, spacing=8)
        row.addLayout(texts, 1)
        row.addWidget(self.button)
        row.setContentsMargins(9, 6, 9, 6)
        self.setLayout(row)

    def show_state(self, signed: SignOff | None, questions: int, advice: str) -> None:
        """`advice` is what to do about a record that has no signature."""
        state = signed.state if signed else RecordState.TO_ASK if questions else RecordState.NO_QUESTIONS
        look, detail, changes = LOOKS[state], advice, ""
        if signed is None:
            title = f"{controls.counted(questions, 'question')} to answer" if questions else "No questions, not signed"
        elif signed.changes:
            title = f"Changed since signed by {signed_by(signed)}"
            more = ["and more"] if len(signed.changes) > SHOWN_CHANGES else []
            detail = controls.sentence("What changed: " + "; ".join([*signed.changes[:SHOWN_CHANGES], *more]))
            changes = "\n".join(signed.changes)
        else:
            title, detail = "Signed", signed_by(signed)
        self._tone = look.tone if signed else ""
        self._icon.set(look.icon, look.tone)
        self.state.setText(title)
        self.state.set_tone(self._tone)
        self.detail.setText(detail)
        self.detail.set_tone("" if signed else "muted")
        self.detail.setToolTip(controls.tooltip(changes))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._tone:
                painter.fillRect(self.rect(), theme.translucent(theme.colour(self._tone), TINT))
            painter.fillRect(0, 0, self.width(), 1, self.palette().mid())
