"""How each word of a page is shown."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from PySide6.QtGui import QTextCharFormat

from scanward.page import Box, Page
from scanward.workflows.words import Edit

DOUBTFUL_BELOW, UNLIKELY_BELOW = 0.9, 0.6

_Underline = QTextCharFormat.UnderlineStyle


class MarkStyle(NamedTuple):
    """The colour and lines in which a marked word is drawn."""

    tone: str
    fill: float
    dashed: bool
    underline: _Underline


class Mark(Enum):
    """The states in which a word is shown. Each differs by line as well as by colour."""

    SURE = MarkStyle("accent", 0.0, False, _Underline.NoUnderline)
    DOUBTFUL = MarkStyle("review", 0.2, True, _Underline.WaveUnderline)
    UNLIKELY = MarkStyle("error", 0.22, True, _Underline.WaveUnderline)
    PROPOSED = MarkStyle("accent", 0.16, True, _Underline.DotLine)
    EDITED = MarkStyle("edited", 0.16, False, _Underline.SingleUnderline)


@dataclass(frozen=True, slots=True)
class MarkedPage:
    """A page with people's edits and the corrector's proposals, by word.

    `shown` has the same words where the canvas draws them, which for wide plain text is not where the page has them.
    """

    page: Page
    shown: Page
    edits: Mapping[int, Edit]
    proposals: Mapping[int, str]

    def box(self, index: int) -> Box:
        return self.shown.words[index].box

    def text(self, index: int) -> str:
        return self.proposals.get(index, self.page.words[index].text)

    def editable_text(self, index: int) -> str:
        """A proposal that joins words is no text for just one of them: confirming it would double the rest."""
        joins = "" in (self.proposals.get(index), self.proposals.get(index + 1))
        return self.page.words[index].text if joins else self.text(index)

    def mark(self, index: int) -> Mark:
        if index in self.edits:
            return Mark.EDITED
        if index in self.proposals:
            return Mark.PROPOSED
        confidence = self.page.words[index].confidence
        if confidence >= DOUBTFUL_BELOW:
            return Mark.SURE
        return Mark.DOUBTFUL if confidence >= UNLIKELY_BELOW else Mark.UNLIKELY

    def doubtful(self) -> list[int]:
        return [index for index in range(len(self.page.words)) if self.mark(index) in (Mark.DOUBTFUL, Mark.UNLIKELY)]

    def describe(self, index: int) -> str:
        word = self.page.words[index]
        if edit := self.edits.get(index):
            if edit.before in ("", word.text):
                return f"“{word.text}”, {'confirmed' if edit.before else 'added'} by {edit.reviewer}"
            return f"“{word.text}”, corrected by {edit.reviewer} from “{edit.before}”"
        if self.proposals.get(index) == "":
            return f"“{word.text}”, joined automatically to the word before"
        if index in self.proposals:
            return f"“{self.proposals[index]}”, corrected automatically; read as “{word.text}”"
        return f"“{word.text}”, {int(word.confidence * 100)}% sure"

    def matching(self, query: str) -> list[int]:
        """The words that the search box finds."""
        terms = _folded(query).split()
        indexes = range(len(self.page.words)) if terms else ()
        texts = (_folded(f"{self.page.words[index].text} {self.proposals.get(index, '')}") for index in indexes)
        return [index for index, text in enumerate(texts) if any(term in text for term in terms)]

    def word_at(self, x: float, y: float, reach: float = 0) -> int | None:
        """Where boxes overlap, the one whose middle is nearest."""
        words = self.shown.words
        for margin in (0, reach):
            if near := [index for index, word in enumerate(words) if word.box.padded(margin, margin).contains(x, y)]:
                return min(near, key=lambda index: abs(words[index].box.cx - x) + abs(words[index].box.cy - y))
        return None

    def word_on_next_line(self, index: int, step: int) -> int:
        words = self.shown.words
        others = range(index + step, len(words) if step > 0 else -1, step)
        line = next((words[other].line for other in others if words[other].line != words[index].line), None)
        on_line = [other for other in others if words[other].line == line]
        return min(on_line, key=lambda other: abs(words[other].box.cx - words[index].box.cx), default=index)


def _folded(text: str) -> str:
    return "".join(
        letter for letter in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(letter)
    )
