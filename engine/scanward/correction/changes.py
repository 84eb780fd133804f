"""What the corrector proposes, and what a person teaches it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

_REST_OF_WORD = re.compile(r"(\S*)[^\S\r\n]*")


@dataclass(frozen=True, slots=True)
class TextChange:
    """A replacement that the corrector proposes in running text.

    `text` in place of `seen`, which runs from `start` to `end`. With a `reason`, it is for a person to decide.
    """

    start: int
    end: int
    seen: str
    text: str
    confidence: float
    reason: str = ""
    others: tuple[str, ...] = ()

    @property
    def sure(self) -> bool:
        return not self.reason


@dataclass(frozen=True, slots=True)
class WordLesson:
    """A person's word that `seen` stands for `right` (which may be the same), or, if `rejected`, that it does not."""

    seen: str
    right: str
    rejected: bool = False

    @property
    def is_misreading(self) -> bool:
        """A rewording says nothing on how characters are confused."""
        return 0 < Levenshtein.distance(self.seen, self.right) <= max(len(self.right) // 2, 1)


def applied(text: str, changes: Iterable[TextChange]) -> str:
    """The text with the changes made, line for line. A word joined over a line's end goes to the first line."""
    parts, done = [], 0
    owed = ""  # The line ends that a change took out, which follow once its word is complete.
    for change in [*changes, TextChange(len(text), len(text), "", "", 1.0)]:
        between = text[done : change.start]
        if owed and (rest := _REST_OF_WORD.match(between)) and (rest[1] != between or not change.seen):
            between, owed = rest[1] + owed + between[rest.end() :], ""
        parts += [between, change.text]
        owed += "".join(re.findall(r"\r?\n[^\S\r\n]*", change.seen))
        done = change.end
    return "".join(parts)
