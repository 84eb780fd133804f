"""A value with the print round it, as the comparison with the ink wants it."""

import unicodedata

from scanward.extraction.page_text import PageText, Span
from scanward.ocr.ink.terms import Letter, Passage

# So many characters on each side are taken along, if they are within so many heights of the value.
NEIGHBOURS, CONTEXT = 4, 3.5
# In a word that came without the places of its characters, one may lie off by this share of the way to its nearer end.
UNEVENNESS = 0.3


def passage_of(page_text: PageText, span: Span, text: str, before: float, after: float) -> Passage:
    """`text` is what the span is taken to say, character for character."""
    row, box = span.row, span.box
    near = box.padded(CONTEXT * box.height, box.height / 2)
    start, end = max(span.start - NEIGHBOURS, 0), min(span.end + NEIGHBOURS, len(row.text))
    line = row.text[: span.start] + text + row.text[span.end :]
    letters = (_letter(span, at, line[at]) for at in range(start, end) if _has_ink(line[at]))
    others = (word.box for other in page_text.rows_near(near) if other is not row for word in other.words)
    return Passage(
        tuple(letter for letter in letters if letter.x1 > near.x0 and letter.x0 < near.x1),
        box,
        tuple(other for other in others if other.shared_area(near)),
        before,
        after,
    )


def _has_ink(character: str) -> bool:
    """A code that stands for no known character says nothing of the ink in its place."""
    return character != "\ufffd" and unicodedata.category(character)[0] not in "CZ"


def _letter(span: Span, at: int, text: str) -> Letter:
    row = span.row
    glyph, word = row.glyph(at), row.words[row.word_index(at)]
    play = 0.0 if word.glyphs else UNEVENNESS * min(glyph.x0 - word.box.x0, word.box.x1 - glyph.x1)
    index = at - span.start if span.start <= at < span.end else None
    return Letter(text, glyph.x0 - play, glyph.x1 + play, index, row.is_word_edge(at))
