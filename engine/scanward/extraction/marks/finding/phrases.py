"""The print beside options, in phrases: runs of words that no wide gap and no option parts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from scanward.page import Box, Line, Word

GAP = 1.1
"""In heights of a line: a wider one ends a phrase."""
SURE = 0.95


@dataclass(frozen=True, slots=True)
class Phrase(Line):
    """Words that are read together."""

    @property
    def is_sure(self) -> bool:
        return all(word.confidence > SURE for word in self.words)

    @property
    def is_wording(self) -> bool:
        return sum(each.isalpha() and is_legible(each) for each in self.text) > 1

    @property
    def asks(self) -> bool:
        return self.text.endswith((":", "?"))


def joined(phrases: Iterable[Phrase]) -> Phrase | None:
    words = tuple(word for phrase in phrases for word in phrase.words)
    return Phrase(words) if words else None


def phrases_of(words: Iterable[Word], options: Sequence[Box], line: float) -> list[Phrase]:
    """In reading order, without whatever a reader made of the options themselves."""
    own = [part for word in words for part in _outside(word, options)]
    runs: list[list[Word]] = []
    for word in sorted(own, key=lambda word: word.box.x0):
        run = next((run for run in reversed(runs) if _goes_on(run[-1].box, word.box, options, line)), None)
        if run is None:
            runs.append([word])
        else:
            run.append(word)
    phrases = (Phrase(tuple(run)) for run in runs)
    return in_reading_order(each for each in phrases if any(map(is_legible, each.text)))


def in_reading_order(phrases: Iterable[Phrase]) -> list[Phrase]:
    lines: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda each: each.box.cy):
        if lines and is_level(lines[-1][0].box, phrase.box):
            lines[-1].append(phrase)
        else:
            lines.append([phrase])
    return [phrase for line in lines for phrase in sorted(line, key=lambda each: each.box.x0)]


def is_level(one: Box, other: Box) -> bool:
    return one.y_overlap(other) > 0.5 * min(one.height, other.height)


def is_legible(character: str) -> bool:
    """A reader takes boxes and signs for Chinese characters."""
    return character.isalnum() and not "\u2e80" <= character <= "\u9fff"


def part_of(word: Word, start: int, end: int) -> Word:
    edges = _edges(word)
    box = replace(word.box, x0=edges[start][0], x1=edges[end - 1][1])
    return replace(word, text=word.text[start:end], box=box, glyphs=word.glyphs[start:end])


def _edges(word: Word) -> list[tuple[float, float]]:
    step = word.box.width / len(word.text)
    even = [(word.box.x0 + at * step, word.box.x0 + (at + 1) * step) for at in range(len(word.text))]
    return [(glyph.x0, glyph.x1) for glyph in word.glyphs] or even


def _outside(word: Word, options: Sequence[Box]) -> Iterator[Word]:
    under = [box for box in options if is_level(box, word.box) and box.x_overlap(word.box) > 0]
    if not under:
        yield word
        return
    start = 0
    for at, (left, right) in enumerate([*_edges(word), (under[0].cx, under[0].cx)]):
        if any(box.x0 - box.height / 8 < (left + right) / 2 < box.x1 + box.height / 8 for box in under):
            if at - start > 1 or (at > start and len(word.text) == 2):
                yield part_of(word, start, at)
            start = at + 1


def _goes_on(last: Box, word: Box, options: Sequence[Box], line: float) -> bool:
    if not is_level(last, word) or word.x0 - last.x1 > GAP * line:
        return False
    return not any(last.cx < box.cx < word.cx and is_level(box, word) for box in options)
