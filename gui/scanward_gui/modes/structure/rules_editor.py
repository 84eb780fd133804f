"""The logical rules of one label at a time: its gain beside each neighbour."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from scanward.labels.logic import EDGE, STRONGEST, Gains, Side, Situation, gain_of
from scanward_gui.widgets.controls import heading, label

_HEADINGS = {Side.BEFORE: "If the block before is", Side.AFTER: "If the block after is"}
_NO_BLOCK = {Side.BEFORE: "none: first on the page", Side.AFTER: "none: last on the page"}


class GainBox(QSpinBox):
    """A spin box that shows a rule's gain with its sign."""

    def textFromValue(self, value: int) -> str:
        return f"{value:+d}" if value else "0"


class RulesEditor(QWidget):
    """Lets a person change the gains of the logical rules.

    `edits` holds the gains that differ from the learned ones.
    """

    def __init__(self, learned: Gains, edits: Gains) -> None:
        super().__init__()
        self._learned, self.edits = learned, dict(edits)
        self._names: dict[str, str] = {}
        self.boxes: dict[Situation, GainBox] = {}
        self.choice, self._area = QComboBox(), QScrollArea(widgetResizable=True)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.choice.setAccessibleName("Label whose rules are shown")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.reset = QPushButton("Back to the learned rules", autoDefault=False)
        top = QHBoxLayout()
        top.addWidget(label("Gains for"))
        top.addWidget(self.choice)
        top.addStretch()
        top.addWidget(self.reset)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self._area, 1)
        note = (
            "A label gains or loses by its neighbours in the reading order. That weighs one third, and the block’s "
            "look two thirds. Gains are learned from your labels; those you change are bold, and outlast retraining."
        )
        layout.addWidget(label(note, tone="muted", wrap=True))
        self.choice.currentIndexChanged.connect(self._fill)
        self.reset.clicked.connect(self._reset)

    def set_labels(self, labels: Sequence[tuple[str, str]]) -> None:
        """Each label as the model knows it, and as it is named now."""
        self._names, chosen = dict(labels), self.choice.currentData()
        self.choice.clear()
        for known, name in labels:
            self.choice.addItem(name, known)
        self.choice.setCurrentIndex(max(self.choice.findData(chosen), 0))

    def _fill(self) -> None:
        own, table = self.choice.currentData(), QWidget()
        grid, self.boxes = QGridLayout(table), {}
        grid.setColumnMinimumWidth(2, 24)
        for column, side in zip((0, 3), Side, strict=True) if own else ():
            grid.addWidget(heading(_HEADINGS[side]), 0, column, 1, 2)
            grid.setColumnStretch(column, 1)
            for row, (neighbour, name) in enumerate({**self._names, EDGE: _NO_BLOCK[side]}.items(), 1):
                situation = Situation(own, side, neighbour)
                box = self.boxes[situation] = GainBox(minimum=-STRONGEST, maximum=STRONGEST)
                box.setAlignment(Qt.AlignmentFlag.AlignRight)
                box.setAccessibleName(f"{_HEADINGS[side]} {name}")
                box.setValue(self.edits.get(situation, gain_of(self._learned, situation)))
                box.valueChanged.connect(partial(self._set, situation))
                grid.addWidget(label(name), row, column)
                grid.addWidget(box, row, column + 1)
        grid.setRowStretch(len(self._names) + 2, 1)
        self._area.setWidget(table)
        self._mark_edits()

    def _set(self, situation: Situation, gain: int) -> None:
        self.edits[situation] = gain
        if gain == gain_of(self._learned, situation):
            del self.edits[situation]
        self._mark_edits()

    def _reset(self) -> None:
        self.edits = {situation: gain for situation, gain in self.edits.items() if situation not in self.boxes}
        self._fill()

    def _mark_edits(self) -> None:
        for situation, box in self.boxes.items():
            font = box.font()
            font.setBold(situation in self.edits)
            box.setFont(font)
            box.setToolTip(f"Learned: {gain_of(self._learned, situation):+d}")
        self.reset.setEnabled(any(situation in self.edits for situation in self.boxes))
