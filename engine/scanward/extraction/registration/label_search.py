"""Where on a sheet a constant may be printed, however badly it was read."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.page_text import PageText, Row, Span, folded

MOST_WRONG = 0.4
MOST_SIGHTINGS = 60
WRONG_SHARE_COST, EDIT_COST, SIGN_COST = 3.0, 0.35, 0.06
# A label that is only part of a word, or the tail of a phrase, is likely part of another label.
INSIDE_TOKEN_COST, INSIDE_WORD_COST, TAIL_COST = 1.0, 0.2, 0.6

# Folded letters that worn print makes alike, and pairs that it makes look like one.
_SHAPES = [
    set(letters) for letters in ["ceo", "aoeus", "itfj", "nrmhu", "bh6o", "gq9y", "s58", "uvy", "z2", "dbo", "pf", "kx"]
]
_AS_ONE = {"rn": "m", "ci": "d", "vv": "w"}
_LETTER_PAIRS = re.compile("|".join(_AS_ONE))


@dataclass(frozen=True, slots=True)
class LabelHit:
    """A place where a constant may be printed.

    `edits` counts wrong letters and digits. `tail` says that other words run into it from the left.
    """

    span: Span
    edits: int
    cost: float
    tail: bool = False


class LabelSearch:
    """Finds constants on one sheet, and remembers what it found."""

    def __init__(self, sheet: PageText) -> None:
        self.sheet = sheet
        self._starts = [
            (row, bisect_left(row.letters[1], at))
            for row in sheet.rows
            for at in row.token_starts
            if row.text[at].isalnum()
        ]
        self._heads: dict[int, list[str]] = {}
        self._found: dict[str, list[LabelHit]] = {}

    def sightings(self, text: str) -> list[LabelHit]:
        """Cheapest first, and never two of the same print."""
        if text not in self._found:
            kept: list[LabelHit] = []
            taken = 0
            for sighting in sorted(self._letters(text) if folded(text) else self._signs(text), key=lambda s: s.cost):
                if not sighting.span.mask & taken:
                    kept.append(sighting)
                    taken |= sighting.span.mask
            self._found[text] = kept
        return self._found[text]

    def _signs(self, text: str) -> list[LabelHit]:
        signs = squeezed(text)
        return [
            LabelHit(Span(row, at, at + len(signs)), 0, 0.0)
            for row in self.sheet.rows
            if signs and signs in row.text
            for at in range(len(row.text))
            if row.text.startswith(signs, at)
        ]

    def _letters(self, text: str) -> list[LabelHit]:
        key = folded(text)
        allowed = int(MOST_WRONG * len(key))
        if len(key) not in self._heads:
            self._heads[len(key)] = [row.letters[0][at : at + len(key)] for row, at in self._starts]
        heads, cutoff = self._heads[len(key)], allowed + (len(key) > 3)
        near = process.extract(key, heads, scorer=Levenshtein.distance, score_cutoff=cutoff, limit=None)
        chosen = [index for rank, (_, edits, index) in enumerate(near) if not edits or rank < MOST_SIGHTINGS // 4]
        found = (_sighting(text, key, *self._starts[index], allowed) for index in chosen)
        return [sighting for sighting in found if sighting]


def unlikely_edits(text: str, hit: LabelHit) -> int:
    """The wrong letters that no likeness of shape explains. With few, the print is this label badly read."""
    label, printed = (_LETTER_PAIRS.sub(lambda pair: _AS_ONE[pair[0]], folded(each)) for each in (text, hit.span.text))
    edits = Levenshtein.editops(label, printed)
    swapped = ({label[edit.src_pos], printed[edit.dest_pos]} for edit in edits if edit.tag == "replace")
    return min(len(edits) - sum(any(pair <= shape for shape in _SHAPES) for pair in swapped), hit.edits)


def _sighting(text: str, key: str, row: Row, first: int, allowed: int) -> LabelHit | None:
    letters, places = row.letters
    slack = 0 if letters.startswith(key, first) else allowed
    trials = []
    for last in range(first + max(len(key) - slack, 1), min(first + len(key) + slack, len(letters)) + 1):
        edits, end = Levenshtein.distance(key, letters[first:last]), places[last - 1] + 1
        inside = not row.is_token_edge(end)
        if edits <= allowed and not (inside and len(key) < 4):
            cost = edits * (EDIT_COST + WRONG_SHARE_COST / len(key)) + INSIDE_TOKEN_COST * inside
            trials.append((cost + 0.01 * abs(last - first - len(key)), edits, end))
    if not trials:
        return None
    cost, edits, end = min(trials)
    span = _with_signs(Span(row, places[first], end), squeezed(text))
    if len(key) <= 2 and squeezed(text).isalpha() and not any(c.isalpha() for c in span.text):
        return None  # The number 1 is not the label "I".
    cost += SIGN_COST * min(max(Levenshtein.distance(squeezed(text), squeezed(span.text)) - edits, 0), 4)
    cost += INSIDE_WORD_COST * sum(not _stands_clear(row, at) for at in (span.start, span.end))
    before = row.text[row.cell_start(span.start) : span.start].rstrip()
    tail = len(before := before.rstrip(" =(.")) > 1 and before[-2:].isalpha()
    return LabelHit(span, edits, cost, tail)


def _stands_clear(row: Row, at: int) -> bool:
    return row.is_word_edge(at) or row.text[at] in ":=" or row.text[at - 1] in ":="


def _with_signs(span: Span, constant: str) -> Span:
    """Takes in the signs that the constant begins and ends with, where they were read."""
    text, start, end = span.row.text, span.start, span.end
    letters = [at for at, character in enumerate(constant) if character.isalnum()]
    for sign in reversed(constant[: letters[0]]):
        if (before := text[:start].rstrip()).endswith(sign):
            start = len(before) - 1
    for sign in constant[letters[-1] + 1 :]:
        if (after := text[end:].lstrip()).startswith(sign):
            end = len(text) - len(after) + 1
    return Span(span.row, start, end)
