"""Which words are selected, and the pointer and keys that change that."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from scanward.page import Box
from scanward_gui.canvas import BoxTool, Pointer
from scanward_gui.modes.read.marks import MarkedPage

_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class WordTool(BoxTool):
    """Selects words on the scan.

    A drag selects the words in it. Where there are none, or while `drawing`, it asks for the box to be read.
    """

    def __init__(
        self,
        changed: Callable[[], None],
        edit: Callable[[], None],
        read_box: Callable[[Box], None],
        show_menu: Callable[[], None],
    ) -> None:
        self.marked: MarkedPage | None = None
        self.selection: list[int] = []
        self.drawing = False
        self._anchor = self._caret = 0
        self._changed, self._edit, self._read_box, self._show_menu = changed, edit, read_box, show_menu

    def select(self, indexes: Iterable[int]) -> None:
        self.selection = sorted(indexes)
        if self.selection:
            self._anchor, self._caret = self.selection[0], self.selection[-1]
        self._changed()

    def clicked(self, pointer: Pointer) -> None:
        index = self._word_at(pointer)
        if index is None:
            self.select(self.selection if pointer.shift or pointer.control else [])
        elif pointer.control:
            self.select({*self.selection} ^ {index})
        else:
            self._move_to(index, pointer.shift)

    def dragged(self, box: Box, pointer: Pointer) -> None:
        if self.marked is None:
            return
        words = self.marked.shown.words
        inside = [index for index, word in enumerate(words) if box.contains(word.box.cx, word.box.cy)]
        if inside and not self.drawing:
            self.select({*inside, *(self.selection if pointer.shift or pointer.control else ())})
        elif min(box.width, box.height) > pointer.reach / 2:
            self._read_box(box)

    def double_click(self, pointer: Pointer) -> None:
        if (index := self._word_at(pointer)) is not None:
            self.select([index])
            self._edit()

    def hover(self, pointer: Pointer) -> None:
        on_word = not self.drawing and self._word_at(pointer) is not None
        self.cursor = Qt.CursorShape.ArrowCursor if on_word else Qt.CursorShape.CrossCursor

    def context_menu(self, pointer: Pointer) -> None:
        if (index := self._word_at(pointer)) is not None and index not in self.selection:
            self.select([index])
        self._show_menu()

    def tooltip(self, pointer: Pointer) -> str:
        index = self._word_at(pointer)
        return self.marked.describe(index) if self.marked and index is not None else ""

    def key(self, event: QKeyEvent) -> bool:
        key = Qt.Key(event.key())
        if self.marked is None or not self.marked.page.words:
            return False
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._edit()
        elif key not in _STEPS:
            return False
        elif not self.selection:
            self.select([0])
        else:
            across = min(max(self._caret + _STEPS[key], 0), len(self.marked.page.words) - 1)
            sideways = key in (Qt.Key.Key_Left, Qt.Key.Key_Right)
            index = across if sideways else self.marked.word_on_next_line(self._caret, _STEPS[key])
            self._move_to(index, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        return True

    def _move_to(self, index: int, extend: bool) -> None:
        anchor = self._anchor if extend and self.selection else index
        self.select(range(min(anchor, index), max(anchor, index) + 1))
        self._anchor, self._caret = anchor, index

    def _word_at(self, pointer: Pointer) -> int | None:
        return self.marked.word_at(pointer.x, pointer.y, pointer.reach / 2) if self.marked else None
