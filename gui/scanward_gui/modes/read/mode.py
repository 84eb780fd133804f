"""Read mode's actions: selecting, correcting and adding words, and reading again."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby

from PySide6.QtGui import QCursor, QGuiApplication, QPainter

from scanward.page import Box, Line, Page, Word
from scanward.project import PageKey
from scanward.workflows import words
from scanward.workflows.pipeline import reading
from scanward_gui import theme
from scanward_gui.canvas import BoxLayer, View, draw_box
from scanward_gui.canvas.typesetting import Typesetter
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.mode import Mode
from scanward_gui.modes.read.again_dialog import ReadAgainDialog
from scanward_gui.modes.read.editor import WordEditor
from scanward_gui.modes.read.marks import Mark, MarkedPage
from scanward_gui.modes.read.panel import ReadPanel
from scanward_gui.modes.read.selection import WordTool
from scanward_gui.modes.read.text_view import WordsView

SURE_OUTLINE = 0.3
# Of a word's height: the room between its ink and the outline, which would otherwise hide thin strokes.
CLEARANCE = 0.14
# A longer selection is dropped when the words change.
FOLLOWED_WORDS = 12
# A word that is to be checked against its ink is first enlarged, if it is tiny on screen.
TINY_PIXELS, LEGIBLE_PIXELS = 9, 14


class ReadMode(Mode):
    """The mode in which a page's words are looked over and corrected."""

    panel: ReadPanel
    tool: WordTool
    panel_width = 400
    keys = (
        ("Click, drag, arrows", "Select words; Shift extends"),
        ("Double-click, Enter", "Correct the word"),
        ("Tab while correcting", "Go on to the next word"),
        ("Drag where no word is", "Read a missed word"),
    )

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tool = WordTool(self._selection_changed, self._edit, self._read_box, self._show_menu)
        self.editor = WordEditor(context.canvas)
        self._typeset = Typesetter(context.canvas)
        self._key: PageKey | None = None
        self._layers: list[BoxLayer] = []
        self._selected: BoxLayer | None = None
        self._found: list[int] = []
        self._being_read: Box | None = None
        self._make_actions()
        editing = self.edit, self.split, self.join, self.delete, self.add
        turning = self.left, self.right
        self.panel = ReadPanel(WordsView(self.tool.key), editing, self.next_doubt, turning, self.again)
        self.panel.text.selected.connect(self.tool.select)
        self.panel.text.opened.connect(self._edit)
        self.panel.text.customContextMenuRequested.connect(self._show_menu)
        for signal in (context.word_proposals_changed, context.documents.searched, context.reading_requested):
            signal.connect(self._refresh)
        context.image_ready.connect(self._enable_actions)

    def page_changed(self) -> None:
        context, earlier = self.context, self.tool.marked
        key, page, same = context.key, context.page, context.key == self._key
        if not same:
            self.editor.leave()
            self._being_read = None
        elif earlier and page and earlier.page.pose != page.pose:
            self.cancel()
        chosen = [word.box for word in self._chosen()] if same else []
        self._key, self.tool.marked, self._found = key, None, []
        if key and page:
            edits = words.edits_on(context.project, key, page)
            self.tool.marked = MarkedPage(page, self._typeset(page), edits, context.word_proposals(key, page))
            self._found = self.tool.marked.matching(context.documents.query)
        self._layers = _layers(self.tool.marked, self._found) if self.tool.marked else []
        present = key is not None and context.project.pages.exists(key)
        self.panel.show_page(context.project.pages.info(key) if key and present else None, self.tool.marked, same)
        self.tool.select(_words_in(page, chosen) if page else [])

    def paint(self, painter: QPainter, view: View) -> None:
        for layer in (*(self._layers if self.boxes.isChecked() else ()), self._selected):
            if layer:
                layer.paint(painter)
        if box := self.editor.box or self._being_read:
            draw_box(
                painter, _outline(box), theme.colour("accent", on_paper=True), 0, 2, dashed=self.editor.box is None
            )
        self.editor.paint_stem(painter, view)

    def cancel(self) -> None:
        if self.editor.box is None:
            self.tool.select([])
        self.editor.dismiss()
        self._being_read = None
        self._set_drawing(False)

    def activated(self) -> None:
        self._typeset = Typesetter(self.context.canvas)
        self.context.canvas.set_typesetter(self._typeset)

    def deactivated(self) -> None:
        self.editor.leave()
        self._being_read = None
        self.context.canvas.set_typesetter(None)

    def _make_actions(self) -> None:
        self.edit = self.action("&Correct word", self._edit, "F2", "mdi6.pencil-outline")
        self.split = self.action("&Split word", self._split, "S", "mdi6.arrow-split-vertical")
        self.join = self.action("&Join words", self._join, "J", "mdi6.arrow-collapse-horizontal")
        self.delete = self.action("&Delete words", self._delete, ("Del", "Backspace"), "mdi6.eraser")
        self.add = self.action(
            "Dr&aw a box to read",
            lambda: self._set_drawing(self.add.isChecked()),
            "A",
            "mdi6.shape-rectangle-plus",
            True,
        )
        self.separator()
        self.next_doubt = self.action(
            "&Next doubtful word", partial(self._go_to_doubt, 1), "N", "mdi6.help-box-outline"
        )
        self.next_doubt.setIconText("Next doubt")
        self.action("&Previous doubtful word", partial(self._go_to_doubt, -1), "Shift+N")
        self.action("Select all &words", lambda: self.tool.select(self._every_index()), "Ctrl+A")
        self.action("Copy &text", self._copy, "Ctrl+C", "mdi6.content-copy")
        self.boxes = self.action("Show word &boxes", self.context.canvas.update_overlay, "Ctrl+B", checkable=True)
        self.boxes.setChecked(True)
        self.separator()
        self.left = self.action("Rotate &left", partial(self._rotate, -1), "Ctrl+L", "mdi6.rotate-left")
        self.right = self.action("Rotate &right", partial(self._rotate, 1), "Ctrl+R", "mdi6.rotate-right")
        self.again = self.action("Read a&gain…", self._ask_to_read_again, "F5", "mdi6.text-box-search-outline")

    def _refresh(self) -> None:
        if self.active:
            self.page_changed()

    def _every_index(self) -> range:
        return range(len(self.tool.marked.page.words) if self.tool.marked else 0)

    def _chosen(self) -> list[Word]:
        return [self.tool.marked.page.words[index] for index in self.tool.selection] if self.tool.marked else []

    def _selection_changed(self) -> None:
        marked, text = self.tool.marked, self.panel.text
        boxes = [marked.box(index) for index in self.tool.selection] if marked else []
        self._selected = BoxLayer(map(_outline, boxes), theme.colour("accent", on_paper=True), 0.06, 2)
        text.highlight(self.tool.selection, self._found, scroll=not text.textCursor().hasSelection())
        self.panel.show_selection(marked, self.tool.selection)
        self._enable_actions()
        if len(boxes) == 1 or (boxes and text.hasFocus()):
            self.context.canvas.reveal(boxes[-1])
        self.context.canvas.update_overlay()

    def _enable_actions(self) -> None:
        marked, selection, writable = self.tool.marked, self.tool.selection, not self.context.project.read_only
        joinable = writable and marked is not None and words.can_join(marked.page, selection)
        single = writable and len(selection) == 1
        self.edit.setEnabled(single or joinable)
        self.split.setEnabled(single)
        self.join.setEnabled(joinable)
        self.delete.setEnabled(writable and bool(selection))
        # A box drawn on text that was set anew has no place on the page.
        self.add.setEnabled(writable and marked is not None and marked.shown.plain == marked.page.plain)
        for action in (self.left, self.right):
            action.setEnabled(writable and self.context.image is not None)
        self.again.setEnabled(writable and self._key is not None and (self.context.image is not None or not marked))

    def _show_menu(self) -> None:
        self.menu.popup(QCursor.pos())

    def _set_drawing(self, drawing: bool) -> None:
        self.tool.drawing = drawing
        self.add.setChecked(drawing)

    def _edit(self, label: str = "Edit word") -> None:
        key, marked, chosen, selection = self._key, self.tool.marked, self._chosen(), self.tool.selection
        if key is None or marked is None or not self.edit.isEnabled():
            return
        shown = " ".join(map(marked.editable_text, selection))
        in_doubt = any(marked.mark(index) not in (Mark.SURE, Mark.EDITED) for index in selection)

        def commit(text: str, step: int) -> None:
            # Enter on a doubtful word confirms it, where Tab only passes it.
            if text.split() != shown.split() or (in_doubt and not step):
                words.replace_words(self.context.project, key, chosen, text, label if text != shown else "Confirm word")
                self.context.catch_up()
            if step:
                self._edit_neighbour(step)

        self._open_editor(Box.around(map(marked.box, selection)), shown, commit)

    def _edit_neighbour(self, step: int) -> None:
        if selection := self.tool.selection:
            index = selection[-1] + 1 if step > 0 else selection[0] - 1
            if index in self._every_index():
                self.tool.select([index])
                self._edit()

    def _open_editor(self, box: Box, text: str, commit: Callable[[str, int], None]) -> None:
        canvas = self.context.canvas
        height = box.height * canvas.scale
        if 0 < height < TINY_PIXELS:
            canvas.zoom(LEGIBLE_PIXELS / height, canvas.to_widget(box).center())
        self.editor.open(box, text, commit)

    def _split(self) -> None:
        self._edit("Split word")
        self.editor.setCursorPosition(len(self.editor.text()) // 2)
        self.context.notify("Type a space where the word should part, then press Enter.")

    def _join(self) -> None:
        if self._key:
            words.join_words(self.context.project, self._key, self._chosen())

    def _delete(self) -> None:
        if self._key:
            words.delete_words(self.context.project, self._key, self._chosen())

    def _copy(self) -> None:
        if marked := self.tool.marked:
            lines = groupby(self.tool.selection or self._every_index(), lambda index: marked.page.words[index].line)
            texts = (" ".join(filter(None, map(marked.text, line))) for _, line in lines)
            QGuiApplication.clipboard().setText("\n".join(texts))

    def _go_to_doubt(self, step: int) -> None:
        doubts = self.tool.marked.doubtful()[::step] if self.tool.marked else []
        if not doubts:
            self.context.notify("No word on this page is in doubt.")
            return
        here = self.tool.selection
        beyond = [index for index in doubts if here and (index - here[0]) * step > 0]
        self.tool.select((beyond or doubts)[:1])

    def _read_box(self, box: Box) -> None:
        key = self._key
        if key is None or not self.add.isEnabled():
            return

        def read(found: tuple[Word, ...]) -> None:
            if self._being_read == box:
                self._being_read = None
                self._offer(key, Page(0, 0, found or (Word("", box),)).lines)

        self._set_drawing(False)
        self.tool.select([])
        self._being_read = box
        self.context.jobs.run(partial(words.read_drawn_box, self.context.project, key, box), read, key="drawn box")

    def _offer(self, key: PageKey, lines: Sequence[Line]) -> None:
        """What was read in a drawn box becomes the user's word, so it is shown for them to confirm, line by line."""

        def commit(text: str, _step: int) -> None:
            if text.strip():
                same = text == lines[0].text
                words.add_words(self.context.project, key, lines[0].words if same else [Word(text, lines[0].box)])
            if lines[1:] and key == self.context.key:
                self._offer(key, lines[1:])

        self._open_editor(lines[0].box, lines[0].text, commit)
        self.context.notify("Press Enter to add this." if lines[0].text else "Nothing was read there. Type the word.")

    def _rotate(self, quarter_turns: int) -> None:
        self.editor.leave()
        if self._key:
            reading.rotate(self.context.project, self._key, quarter_turns)

    def _ask_to_read_again(self) -> None:
        if key := self._key:
            self.context.jobs.run(
                reading.readers,
                lambda readers: prompts.show(ReadAgainDialog(self.context, key, readers)),
                key="readers",
            )


def _outline(box: Box) -> Box:
    room = CLEARANCE * min(box.height, 2 * box.width)
    return box.padded(room, room)


def _words_in(page: Page, boxes: Sequence[Box]) -> list[int]:
    """So that the selection stays with the ink when words are split, joined or deleted."""
    if not boxes or len(boxes) > FOLLOWED_WORDS:
        return []
    return [
        index
        for index, word in enumerate(page.words)
        if any(box.shared_area(word.box) > min(box.area, word.box.area) / 2 for box in boxes)
    ]


def _layers(marked: MarkedPage, found: Sequence[int]) -> list[BoxLayer]:
    boxes: dict[Mark, list[Box]] = {mark: [] for mark in Mark}
    for index, word in enumerate(marked.shown.words):
        boxes[marked.mark(index)].append(_outline(word.box))
    layers = []
    for mark, marked_boxes in boxes.items():
        colour = theme.colour(mark.value.tone, on_paper=True)
        if mark is Mark.SURE:
            colour = theme.translucent(colour, 0 if marked.page.plain else SURE_OUTLINE)
        layers.append(BoxLayer(marked_boxes, colour, mark.value.fill, dashed=mark.value.dashed))
    hits = (_outline(marked.box(index)) for index in found)
    return [*layers, BoxLayer(hits, theme.colour("ok", on_paper=True), 0.25, 2)]
