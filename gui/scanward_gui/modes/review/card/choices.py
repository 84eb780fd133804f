"""The card's part for a question that is answered by a mark: its options, each with a key."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget

from scanward.odl.marks import answer_names, answer_text, marked_in
from scanward.odl.tree import Marks
from scanward_gui.modes.review.card.entry import STEPS
from scanward_gui.modes.review.card.parts import CandidateButtons, Shown

NONE = "none"
KEYS = "123456789"
HINTS = {
    "one": "A number key or a click answers",
    "box": "A number key or a click answers",
    "any": "A number key or a click marks an option, or clears it. Enter accepts",
}


def keys_for(names: Sequence[str]) -> list[str]:
    """For each name, and last for no answer. An option that is called 0 or 3 has that key, and no other could."""
    if all(name.isdecimal() for name in names):
        own = list(names) if all(len(name) == 1 for name in names) else [""] * len(names)
        return [*own, "0" if all(own) and "0" not in own else ""]
    return [*(KEYS[at : at + 1] for at in range(len(names))), "0"]


class Choices(CandidateButtons):
    """Where one option is wanted, choosing it is the answer. Where any may be marked, each is switched on and off."""

    answered = Signal()
    marked = Signal(object)
    """The options that the entry names, counted from 0."""
    caption = "Options"

    def __init__(self) -> None:
        super().__init__()
        self._marks = Marks("one", ())
        self._keys: list[str] = []
        self._marked: tuple[int, ...] = ()
        self._text = ""
        self.list.setAccessibleName("Options")
        self.list.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
        self.list.currentRowChanged.disconnect()
        self.list.itemClicked.connect(lambda item: self._take(self.list.row(item), final=True))

    def suits(self, shown: Shown) -> bool:
        return shown.marks is not None

    def show_question(self, shown: Shown) -> None:
        assert shown.marks is not None
        self._marks, names = shown.marks, answer_names(shown.marks)
        self._keys = keys_for(names)
        self._options = names if shown.marks.kind == "box" else [*names, NONE]
        self.list.clear()
        labelled = zip(self._keys, self._options, strict=False)
        self.list.addItems([name if key in ("", name) else f"[{key}] {name}" for key, name in labelled])
        self.list.setToolTip(HINTS[shown.marks.kind])
        self._fit()

    def follow(self, text: str) -> None:
        marked = marked_in(self._marks, text)
        self._marked, self._text = marked or (), text
        rows = () if marked is None else marked or (len(self._options) - 1,)
        for row in range(self.list.count()):
            self.list.item(row).setSelected(row in rows)
        self.marked.emit(self._marked)

    def take_key(self, event: QKeyEvent) -> bool:
        if event.key() in STEPS and self._marks.kind != "any":
            now = self._marked[0] if self._marked else len(self._options) - 1
            self._take((now + STEPS[event.key()]) % len(self._options), final=False)
            return True
        is_naming = marked_in(self._marks, self._text) is None
        keys = self._keys[: len(self._options)]
        if is_naming or not event.text() or event.text() not in keys:
            return False
        if not event.isAutoRepeat():
            self._take(keys.index(event.text()), final=True)
        return True

    def point_at(self, option: int, *, final: bool) -> None:
        """An option was clicked on a picture. A lone box is switched."""
        self._take(len(self._marked) if self._marks.kind == "box" else option, final=final)

    def _take(self, row: int, *, final: bool) -> None:
        marked = {row} if row < len(self._marks.options) else set()
        if self._marks.kind == "any" and marked:
            marked ^= set(self._marked)
        text = answer_text(self._marks, marked)
        self.offered.emit(text)
        self.follow(text)
        if final and self._marks.kind != "any":
            self.answered.emit()
