"""The page's text in reading order, in which a click corrects a sentence end or a name."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from scanward.project import PageKey
from scanward.prose.analysis import Prose
from scanward.workflows.prose.decisions import ProseModels
from scanward.workflows.prose.pages import PageProse, end_at, page_prose, toggle_end, toggle_name
from scanward.workflows.structure.pages import PageStructure
from scanward_gui.context import Context
from scanward_gui.modes.structure.text_view import ProseView
from scanward_gui.widgets.controls import label

KEYS = (
    ("Click a word in Text, or N", "Mark or unmark a name; drag over words for a longer one"),
    ("Click after a word in Text, or E", "End a sentence there, or join two"),
)
_HINT = "Names are underlined; a bar ends a sentence. Click a word or a stop to change that."
_HINT_LINES = 2
_QUOTED = 24


class TextPane(QWidget):
    """Shows a page's sentences and names, and turns gestures on them into decisions."""

    block_clicked = Signal(int)

    def __init__(self, context: Context, models: ProseModels) -> None:
        super().__init__()
        self._models = models
        self._context = context
        self._source: tuple[PageKey, PageStructure] | None = None
        self._selected: int | None = None
        self.page: PageProse | None = None
        self.view, self.hint = ProseView(), label(_HINT, tone="muted", wrap=True)
        self.hint.setContentsMargins(8, 0, 8, 6)
        self.hint.setFixedHeight(_HINT_LINES * self.hint.fontMetrics().lineSpacing() + 8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.hint)
        self.view.name_toggled.connect(self._toggle_name)
        self.view.end_toggled.connect(self._toggle_end)
        self.view.pointed.connect(self._explain)

    def show_page(self, key: PageKey, structure: PageStructure) -> None:
        if self._source != (key, structure):
            self.clear_page()
        self._source = source = key, structure
        project = self._context.project

        def arrived(page: PageProse) -> None:
            if self._source is source:
                self._show(page)

        self._context.jobs.run(lambda: page_prose(project, self._models, key, structure), arrived, key="prose")

    def clear_page(self) -> None:
        self._source = self.page = None
        self.view.show_prose(Prose("", (), (), ()))

    def select_block(self, index: int | None) -> None:
        self._selected = index
        parts = zip(self.page.prose.parts, self.page.blocks, strict=True) if self.page else ()
        self.view.show_stretch(next(((part.start, part.end) for part, blocks in parts if index in blocks), None))

    def _show(self, page: PageProse) -> None:
        fresh, self.page = self.page is None, page
        self.view.show_prose(page.prose)
        self.hint.setText(_HINT)
        if fresh:
            self.select_block(self._selected)

    def _toggle_name(self, start: int, end: int) -> None:
        with self._context.reporting():
            if self.page and toggle_name(self._context.project, self.page, start, end):
                self._decided(start)

    def _toggle_end(self, offset: int) -> None:
        with self._context.reporting():
            if self.page and toggle_end(self._context.project, self.page, offset):
                self._decided(offset)

    def _decided(self, offset: int) -> None:
        if self._source is None or self.page is None:
            return
        # At once, so that a quick second click acts on what the first one made.
        page = page_prose(self._context.project, self._models, *self._source, retrained=False)
        self._show(page)
        self.show_page(*self._source)
        for part, blocks in zip(page.prose.parts, page.blocks, strict=True):
            if part.start <= offset < part.end:
                self.block_clicked.emit(blocks[0])

    def _explain(self, offset: int) -> None:
        """Says what a click would do."""
        told = _HINT
        if self.page and offset >= 0:
            text = self.page.prose.text
            if not self.view.is_name_place(offset):
                if (end := end_at(self.page, offset)) is not None:
                    word = text[max(end - _QUOTED, 0) : end].split()[-1]
                    told = f"Click: {'no' if end in self.page.prose.ends else 'a'} sentence ends after “{word}”"
            elif name := self.page.name_at(offset):
                told = f"Click: “{text[slice(*name)]}” is no name."
            else:
                told = "Click: this is a name. Drag over words for a longer one."
        self.hint.setText(told)
