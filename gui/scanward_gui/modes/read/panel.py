"""Read mode's panel: its buttons, the text, and a word about the selection."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from scanward.project import PageInfo
from scanward_gui.modes.read.marks import MarkedPage
from scanward_gui.modes.read.text_view import WordsView
from scanward_gui.widgets import controls

READER_NAMES = {"ppocr": "PP-OCR", "tesseract": "Tesseract"}
_HINT = "Double-click a word to correct it.\nDraw a box round a missed one."


class ReadPanel(QWidget):
    """The side panel of Read mode."""

    def __init__(
        self,
        text: WordsView,
        editing: Sequence[QAction],
        next_doubt: QAction,
        turning: Sequence[QAction],
        read_again: QAction,
    ) -> None:
        super().__init__()
        self.text = text
        self.empty = controls.EmptyState("mdi6.text-recognition", "")
        self._again = QPushButton("Read again…")
        self._again.clicked.connect(read_again.trigger)
        self.empty.add(self._again)
        self.summary, self.detail = controls.ElidedLabel(), controls.label(tone="muted", wrap=True)
        self.detail.setFixedHeight(2 * self.detail.fontMetrics().lineSpacing() + 2)
        self.detail.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.detail.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.empty)
        self._stack.addWidget(text)
        row = controls.row(
            *map(controls.tool_button, editing),
            controls.tool_button(next_doubt, text=True),
            None,
            *map(controls.tool_button, (*turning, read_again)),
            spacing=2,
        )
        row.setContentsMargins(6, 4, 6, 4)
        foot = QVBoxLayout()
        foot.setContentsMargins(10, 6, 10, 4)
        foot.setSpacing(2)
        foot.addWidget(self.summary)
        foot.addWidget(self.detail)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(row)
        layout.addWidget(self._stack, 1)
        layout.addLayout(foot)

    def show_page(self, info: PageInfo | None, marked: MarkedPage | None, keep_place: bool) -> None:
        has_words = bool(marked and marked.page.words)
        self._stack.setCurrentWidget(self.text if has_words else self.empty)
        self._again.setVisible(info is not None and info.state != "waiting")
        if marked:
            self.text.show_page(marked, keep_place)
        if info is None:
            self.empty.set("No page yet", "Add scans, and their text appears here.", "mdi6.text-recognition")
        elif info.state == "failed":
            self.empty.set("This page could not be read", controls.sentence(info.error), "mdi6.alert-circle-outline")
        elif info.state == "waiting":
            self.empty.set(
                "Not read yet", "Pages are read in the background, the one on screen first.", "mdi6.timer-sand"
            )
        else:
            hint = "Draw a box round a word to read it, or rotate the page if it is not upright."
            self.empty.set("No words were found", hint, "mdi6.file-outline")
        self.summary.setText(_summary(info, marked) if info and marked and has_words else "")
        self.summary.set_tone("error" if info and info.state == "failed" else "")

    def show_selection(self, marked: MarkedPage | None, selection: Sequence[int]) -> None:
        if marked and len(selection) == 1:
            self.detail.setText(marked.describe(selection[0]))
        elif selection:
            self.detail.setText(f"{controls.counted(len(selection), 'word')} selected")
        else:
            self.detail.setText(_HINT if marked and marked.page.words else "")


def _summary(info: PageInfo, marked: MarkedPage) -> str:
    if info.state != "read":
        return "Waiting to be read again…" if info.state == "waiting" else "Reading again failed: see File > Problems"
    reader = READER_NAMES.get(marked.page.reader, "")
    corrected = sum(map(bool, marked.proposals.values()))
    counts = ((len(marked.doubtful()), "doubtful"), (corrected, "corrected"), (len(marked.edits), "edited"))
    parts = [
        controls.counted(len(marked.page.words), "word"),
        *(f"{count:,} {what}" for count, what in counts if count),
    ]
    return " · ".join([*parts, reader or "the file's own text"])
