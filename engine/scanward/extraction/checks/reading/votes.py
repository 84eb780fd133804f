"""What each reading of a crop says about the one value in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import DASHES, kind_as_printed, squeezed
from scanward.extraction.page_text import Span
from scanward.ocr.rereading import Reading
from scanward.odl.tree import NUMBERS, Shape
from scanward.page import Box

# Against a fairly sure first reading, one that differs in more than this share is of something else.
MOST_APART, SURE_ENOUGH = 0.5, 0.8
# The reader confuses these with each other in any type, so readings that differ only in them agree.
_SAME = str.maketrans("～˜’‘“”×µμ（）", "~~''\"\"*uu()")


@dataclass(frozen=True, slots=True)
class Vote:
    """One reading of a value. `fit` is None where what was seen is not of the field's kind, or for a `failure`."""

    reader: str
    seen: str
    fit: Fit | None
    confidence: float
    failure: str = ""

    @property
    def key(self) -> str:
        return fit_key(self.fit) if self.fit else text_key(self.seen)

    @property
    def is_of_its_kind(self) -> bool:
        """Whether it gives a value of the field's kind, if need be by a repair."""
        return bool(self.fit and self.fit.typed)

    @property
    def is_exact(self) -> bool:
        """Whether it gives one as it was read."""
        return bool(self.fit and self.fit.typed and not self.fit.repaired)


def strength(confidence: float) -> float:
    """About 0.7 for a toss-up, 2.3 at 90%, 4.6 at 99%, and at most 8.5."""
    return -math.log(1.0002 - min(confidence, 1.0))


def fit_key(fit: Fit) -> str:
    """Two readings agree when they give the same value, as `$1,20` and `1.20` do."""
    return text_key(fit.typed.value if fit.typed and fit.typed.value else fit.text)


def text_key(text: str) -> str:
    return squeezed(text).translate(_SAME).casefold()


def crop_box(span: Span) -> Box:
    """Whole words: a reader's character boxes are too rough to cut by."""
    return Box.around(word.box for word in span.words)


def vote_of(shape: Shape, span: Span, reading: Reading, confusions: Confusions) -> Vote:
    """What a reading of the whole words says about the part of them that is the value."""
    context = span.whole_words
    before = len(squeezed(context.text[: span.start - context.start]))
    kept = [at for at, character in enumerate(reading.text) if not character.isspace()]
    other = squeezed(reading.text)
    kind = kind_as_printed(shape, span.text)
    start, end = _projected(squeezed(context.text), before, before + len(squeezed(span.text)), other, kind)
    if start >= end:
        return Vote(reading.reader, "", None, 0.0, reading.failure)
    seen = reading.text.translate(DASHES)[kept[start] : kept[end - 1] + 1]
    apart = Levenshtein.distance(text_key(seen), text_key(span.text)) > max(MOST_APART * len(span.text), 2)
    fit = None if apart and span.confidence > SURE_ENOUGH else fitted(shape, seen, confusions)
    return Vote(reading.reader, seen, fit, min(_at(reading.confidences, kept[start:end])))


def fitted(shape: Shape, seen: str, confusions: Confusions) -> Fit | None:
    return (
        fitting.exact(shape, seen) or fitting.exact(shape, squeezed(seen)) or fitting.repaired(shape, seen, confusions)
    )


def _at(confidences: Sequence[float], places: Sequence[int]) -> list[float]:
    return [confidences[at] for at in places if at < len(confidences)] or [0.0]


def _projected(first: str, start: int, end: int, other: str, kind: str) -> tuple[int, int]:
    """Where `first[start:end]` lies in `other`, with what is added at its edges and could change the value."""
    inner_start, inner_end, outer_start, outer_end = len(other), 0, 0, len(other)
    for step in Levenshtein.opcodes(first, other):
        for at in range(step.src_start, step.src_end) if step.tag in ("equal", "replace") else ():
            twin = min(step.dest_start + at - step.src_start, step.dest_end - 1)
            if at < start:
                outer_start = twin + 1
            elif at >= end:
                outer_end = min(outer_end, twin)
            else:
                inner_start, inner_end = min(inner_start, twin), twin + 1
    while inner_start > outer_start and _extends(other[inner_start - 1], kind, leading=True):
        inner_start -= 1
    while inner_end < outer_end and _extends(other[inner_end], kind, leading=False):
        inner_end += 1
    return inner_start, inner_end


def _extends(character: str, kind: str, *, leading: bool) -> bool:
    if kind in NUMBERS:
        return character.isdigit() or (leading and character in "-<>")
    return character.isalnum() if kind in ("text", "pattern") else character.isdigit()
