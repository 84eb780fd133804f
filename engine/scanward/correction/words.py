"""Changes of running text carried over to a page's words, and word edits read as lessons."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from rapidfuzz.distance import Levenshtein

from scanward.correction.changes import TextChange, WordLesson, applied
from scanward.correction.pieces import passages
from scanward.page import Box, Page, Word

CONTEXT_WORDS = 5

# A word's index in its page, and its start and end in the running text.
Span = tuple[int, int, int]


@dataclass(frozen=True, slots=True)
class Correction:
    """A proposed change to words of a page.

    `text` in place of whole words, which are known by their text and box. With a `reason`, a person decides.
    """

    words: tuple[tuple[str, Box], ...]
    text: str
    confidence: float
    reason: str = ""
    others: tuple[str, ...] = ()
    context: tuple[str, str] = ("", "")

    @property
    def seen(self) -> str:
        return " ".join(text for text, _ in self.words)

    @property
    def box(self) -> Box:
        """Around the words on its first line."""
        first = self.words[0][1]
        return Box.around(
            box for _, box in self.words if box is first or (box.y0 < first.cy < box.y1 and box.x0 > first.x0)
        )


def corrections_of(page: Page, text: str, spans: Sequence[Span], changes: Iterable[TextChange]) -> list[Correction]:
    """Changes that share a word become one correction, which is sure only if they all are."""
    starts = [start for _, start, _ in spans]
    groups: list[tuple[int, int, list[TextChange]]] = []
    for change in changes:
        # A doubtful comma is not worth a person's time.
        if change.sure or any(map(str.isalnum, change.seen + change.text)):
            first, last = bisect_right(starts, change.start) - 1, bisect_left(starts, change.end) - 1
            if groups and groups[-1][1] >= first:
                groups[-1] = groups[-1][0], last, [*groups[-1][2], change]
            else:
                groups.append((first, last, [change]))
    return [_correction(page, text, spans, *group) for group in groups]


def _correction(
    page: Page, text: str, spans: Sequence[Span], first: int, last: int, changes: list[TextChange]
) -> Correction:
    start, end = spans[first][1], spans[last][2]
    local = [replace(change, start=change.start - start, end=change.end - start) for change in changes]

    def written(chosen: list[TextChange]) -> str:
        return " ".join(applied(text[start:end], chosen).split())

    def said(some: Sequence[Span]) -> str:
        return " ".join(page.words[index].text for index, _, _ in some)

    return Correction(
        tuple((page.words[index].text, page.words[index].box) for index, _, _ in spans[first : last + 1]),
        written(local),
        min(change.confidence for change in changes),
        next((change.reason for change in changes if change.reason), ""),
        tuple(
            written([*local[:at], replace(change, text=other), *local[at + 1 :]])
            for at, change in enumerate(local)
            for other in change.others
        ),
        (said(spans[max(first - CONTEXT_WORDS, 0) : first]), said(spans[last + 1 : last + 1 + CONTEXT_WORDS])),
    )


def located(page: Page, corrections: Iterable[Correction]) -> Iterator[tuple[list[int], Correction]]:
    """The corrections whose words the page still has, with their indexes."""
    indexes = {(word.text, word.box): index for index, word in enumerate(page.words)}
    for correction in corrections:
        if all(word in indexes for word in correction.words):
            yield [indexes[word] for word in correction.words], correction


def with_corrections(page: Page, corrections: Iterable[Correction]) -> tuple[Page, list[range]]:
    """The corrected page, and for each word of the given page the indexes of the words that it became."""
    replaced: dict[int, list[Word]] = {}
    for indexes, correction in located(page, corrections):
        replaced |= {index: [] for index in indexes}
        replaced[indexes[0]] = _spread(page.words[indexes[0]], correction)
    words: list[Word] = []
    became = []
    for index, word in enumerate(page.words):
        start = len(words)
        words += replaced.get(index, [word])
        became.append(range(start, len(words)))
    regions = (replace(each, words=tuple(new for old in each.words for new in became[old])) for each in page.regions)
    return replace(page, words=tuple(words), regions=tuple(regions)), became


def _spread(word: Word, correction: Correction) -> list[Word]:
    box = correction.box
    step = box.width / len(correction.text)
    return [
        replace(
            word,
            text=part[0],
            box=replace(box, x0=box.x0 + part.start() * step, x1=box.x0 + part.end() * step),
            glyphs=(),
        )
        for part in re.finditer(r"\S+", correction.text)
    ]


def lessons_of(seen: str, right: str, *, rejected: bool = False) -> list[WordLesson]:
    """One lesson for each stretch of pieces that differs. If none does, the words are confirmed as they stand."""
    ones, others = ([piece for passage in passages(text) for piece in passage] for text in (seen, right))
    if seen == right:
        return [] if rejected else [WordLesson(piece.text, piece.text) for piece in ones if piece.key[0].isalpha()]
    edits = Levenshtein.opcodes([piece.text for piece in ones], [piece.text for piece in others])
    lessons, one, other = [], 0, 0
    for block in edits.as_matching_blocks():
        if one < block.a and other < block.b:
            before = seen[ones[one].start : ones[block.a - 1].end]
            after = right[others[other].start : others[block.b - 1].end]
            # Numbers and marks differ from place to place; what was decided on one says nothing of the next.
            if any(map(str.isalpha, after)) and not any(map(str.isnumeric, after)):
                lessons.append(WordLesson(before, after, rejected))
        one, other = block.a + block.size, block.b + block.size
    return lessons
