"""What the window shows while no project is open."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from scanward_gui import theme
from scanward_gui.widgets import controls
from scanward_gui.widgets.toast import Toast

COLUMN_WIDTH, SHOWN_RECENT = 520, 5


class _DropZone(controls.EmptyState):
    """The framed area that invites dropping files."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.translucent(theme.colour("muted"), 0.6), 1.2, Qt.PenStyle.DashLine))
            painter.setBrush(self.palette().base())
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 10, 10)


class StartScreen(QWidget):
    """Offers the demo, a new project and the recent ones."""

    chosen = Signal(object)

    def __init__(self, demo: QAction, others: Sequence[QAction], add: QAction) -> None:
        super().__init__()
        self.zone = _DropZone("mdi6.tray-arrow-down", "")
        self.zone.setFixedHeight(200)
        self.zone.add(self._button(QPushButton("Choose files…"), add))
        self.demo = self._button(controls.primary_button("Open the demo"), demo)
        buttons = QHBoxLayout()
        buttons.addWidget(self.demo)
        for action in others:
            buttons.addWidget(self._button(QPushButton(action.iconText()), action))
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)
        self._column = QWidget()
        self._column.setFixedWidth(COLUMN_WIDTH)
        column = QVBoxLayout(self._column)
        column.setSpacing(14)
        column.addLayout(_title())
        column.addWidget(self.zone)
        column.addLayout(buttons)
        column.addLayout(self._recent)
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        layout.addWidget(self._column, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
        self.toast = Toast(self)
        self.show_busy("")

    def show_busy(self, doing: str) -> None:
        self._column.setEnabled(not doing)
        if doing:
            self.zone.set(doing, "", "mdi6.timer-sand")
        else:
            hint = "Images, PDF, DICOM, OCR files or text. Everything stays on this computer."
            self.zone.set("Drop scans or a folder here", hint, "mdi6.tray-arrow-down")

    def show_recent(self, folders: Sequence[Path]) -> None:
        while (item := self._recent.takeAt(0)) and (widget := item.widget()):
            widget.hide()
            widget.deleteLater()
        if folders:
            heading = controls.label("Recent projects", "muted")
            heading.setContentsMargins(0, 6, 0, 4)
            self._recent.addWidget(heading)
        for folder in folders[:SHOWN_RECENT]:
            self._recent.addWidget(self._recent_button(folder))

    def _recent_button(self, folder: Path) -> QPushButton:
        button = QPushButton(flat=True)
        button.setAccessibleName(f"Open {folder.name}")
        button.setFixedHeight(30)
        button.setCursor(Qt.CursorShape.PointingHandCursor)
        row = QHBoxLayout(button)
        row.setContentsMargins(6, 0, 6, 0)
        place = controls.ElidedLabel(str(folder.parent), "muted")
        place.setForegroundRole(QPalette.ColorRole.WindowText)  # Or it takes the button's colour.
        place.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        row.addWidget(controls.IconView("mdi6.folder-outline"))
        row.addWidget(controls.label(folder.name))
        row.addSpacing(16)
        row.addWidget(place, 1)
        button.clicked.connect(lambda: self.chosen.emit(folder))
        return button

    @staticmethod
    def _button(button: QPushButton, action: QAction) -> QPushButton:
        button.setMinimumHeight(30)
        button.clicked.connect(action.trigger)
        return button


def _title() -> QHBoxLayout:
    logo = QLabel()
    logo.setPixmap(QApplication.windowIcon().pixmap(52, 52))
    words = QVBoxLayout()
    words.setSpacing(0)
    words.addWidget(controls.label("Scanward", bold=True, scale=2))
    words.addWidget(controls.label("From scanned clinical paper to data that you can sign off", "muted"))
    row = QHBoxLayout()
    row.addWidget(logo)
    row.addLayout(words, 1)
    return row
