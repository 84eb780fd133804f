"""Filling the card's entry with words that are pointed at on the scan."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from rapidfuzz.distance import Levenshtein

from scanward.page import Box, Word
from scanward.project.records.questions import Question
from scanward.project.types import VALUE
from scanward.workflows.review.pointing import pointed_at
from scanward.workflows.words import read_drawn_box
from scanward_gui.context import Context
from scanward_gui.modes.review.card.card import Card

TAKEN = "Taken from the scan. Enter saves it, and Esc drops it."
READING = "Reading what is in the box…"
NOTHING_READ = "Nothing could be read in the box. Type what it says."
LEAST_LIKENESS = 0.5
"""A text that is less like the words pointed at was not taken from them: the click was a stray one."""


class Pointing(QObject):
    """It only fills the entry. Nothing is decided until the reviewer accepts that."""

    moved = Signal()
    """The card is about other ink now."""

    def __init__(self, context: Context, card: Card) -> None:
        super().__init__(context)
        self._context, self._card = context, card
        self._question: Question | None = None
        self._text = ""
        self.box: Box | None = None
        self.is_reading = False
        card.entry.textEdited.connect(self._stop_reading)

    @property
    def is_possible(self) -> bool:
        return self._question is not None and self._question.source == VALUE and not self._context.project.read_only

    def follow(self, question: Question | None) -> None:
        self._question, self._text, self.box, self.is_reading = question, "", None, False

    def drop(self) -> None:
        self.follow(self._question)
        self._card.show_note("")
        self.moved.emit()

    def take_word(self, x: float, y: float, extend: bool) -> None:
        """With `extend`, all from the words taken so far to this one."""
        if self._take(Box(x, y, x, y), self.box if extend else None):
            self._card.entry.setFocus()

    def take_box(self, box: Box) -> None:
        if self._question is None or not self.is_possible:
            return
        if not self._take(box, None):
            self._text, self.box, self.is_reading = "", box, True
            self._card.show_note(READING, "muted")
            self.moved.emit()
            reading = partial(read_drawn_box, self._context.project, self._question.key, box)
            done = partial(self._was_read, box)
            self._context.jobs.run(reading, done, failed=lambda _error: done(()), key="review: box")
        self._card.entry.setFocus()

    def ink_of(self, text: str) -> Box | None:
        """The box that this answer was taken from, if any."""
        if not text or self._question is None:
            return None
        if not self._text:
            return self.box if text != self._question.proposal else None
        return self.box if Levenshtein.normalized_similarity(text, self._text) >= LEAST_LIKENESS else None

    def _take(self, box: Box, earlier: Box | None) -> bool:
        if self._question is None or not self.is_possible:
            return False
        find = partial(pointed_at, self._context.project, self._question)
        found = find(box)
        if found and earlier:
            found = find(Box.around([earlier, found[1]]))
        if found:
            self._offer(*found)
        return found is not None

    def _offer(self, text: str, box: Box) -> None:
        self._text, self.box, self.is_reading = text, box, False
        self._card.entry.offer(text)
        self._card.show_note(TAKEN, "accent")
        self.moved.emit()

    def _was_read(self, box: Box, words: tuple[Word, ...]) -> None:
        if not self.is_reading or box != self.box:
            return
        self.is_reading = False
        if words:
            self._offer(" ".join(word.text for word in words), Box.around(word.box for word in words))
        else:
            self._card.show_note(NOTHING_READ, "review")

    def _stop_reading(self) -> None:
        """What is typed meanwhile is never written over."""
        self.is_reading = False
