"""Where on a page a constant may be printed, however badly it was read."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.page_text import PageText, Row, Span, folded

MOST_WRONG = 0.4
"""The share of a label's letters that may be misread."""
MOST_INEXACT_HITS = 15
# In letters. A short label is found by chance inside any word, and a long one says no more for being longer.
SHORT_LABEL, LONGEST_COUNTED = 3, 12
WRONG_SHARE_COST, EDIT_COST, LENGTH_COST = 3.0, 0.35, 0.01
SIGN_COST, MOST_WRONG_SIGNS = 0.06, 4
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
    """Finds constants on one page, and remembers what it found."""

    def __init__(self, page_text: PageText) -> None:
        self.page_text = page_text
        self._starts = [
            (row, bisect_left(row.letters[1], at))
            for row in page_text.rows
            for at in row.token_starts
            if row.text[at].isalnum()
        ]
        self._heads: dict[int, list[str]] = {}
        self._found: dict[str, list[LabelHit]] = {}

    def hits(self, text: str) -> list[LabelHit]:
        """Cheapest first, and never two of the same print."""
        if text not in self._found:
            kept: list[LabelHit] = []
            taken = 0
            hits = self._letters(text) if folded(text) else self._signs(text)
            for hit in sorted(hits, key=lambda hit: hit.cost):
                if not hit.span.mask & taken:
                    kept.append(hit)
                    taken |= hit.span.mask
            self._found[text] = kept
        return self._found[text]

    def _signs(self, text: str) -> list[LabelHit]:
        signs = squeezed(text)
        return [
            LabelHit(Span(row, at, at + len(signs)), 0, 0.0)
            for row in self.page_text.rows
            if signs and signs in row.text
            for at in range(len(row.text))
            if row.text.startswith(signs, at)
        ]

    def _letters(self, text: str) -> list[LabelHit]:
        key = folded(text)
        allowed = int(MOST_WRONG * len(key))
        if len(key) not in self._heads:
            self._heads[len(key)] = [row.letters[0][at : at + len(key)] for row, at in self._starts]
        heads, cutoff = self._heads[len(key)], allowed + (len(key) > SHORT_LABEL)
        near = process.extract(key, heads, scorer=Levenshtein.distance, score_cutoff=cutoff, limit=None)
        chosen = [index for rank, (_, edits, index) in enumerate(near) if not edits or rank < MOST_INEXACT_HITS]
        found = (_hit_at(text, key, *self._starts[index], allowed) for index in chosen)
        return [hit for hit in found if hit]


def label_weight(text: str) -> int:
    """How much it says about a page that this label is on it."""
    return min(len(folded(text)), LONGEST_COUNTED)


def unlikely_edits(text: str, hit: LabelHit) -> int:
    """The wrong letters that no likeness of shape explains. With few, the print is this label badly read."""
    label, printed = (_LETTER_PAIRS.sub(lambda pair: _AS_ONE[pair[0]], folded(each)) for each in (text, hit.span.text))
    edits = Levenshtein.editops(label, printed)
    swapped = ({label[edit.src_pos], printed[edit.dest_pos]} for edit in edits if edit.tag == "replace")
    return min(len(edits) - sum(any(pair <= shape for shape in _SHAPES) for pair in swapped), hit.edits)


def _hit_at(text: str, key: str, row: Row, first: int, allowed: int) -> LabelHit | None:
    """The best run of letters from the row's letter number `first`. `key` is the folded text."""
    letters, places = row.letters
    slack = 0 if letters.startswith(key, first) else allowed
    trials = []
    for last in range(first + max(len(key) - slack, 1), min(first + len(key) + slack, len(letters)) + 1):
        edits, end = Levenshtein.distance(key, letters[first:last]), places[last - 1] + 1
        inside = not row.is_token_edge(end)
        if edits <= allowed and not (inside and len(key) <= SHORT_LABEL):
            cost = edits * (EDIT_COST + WRONG_SHARE_COST / len(key)) + INSIDE_TOKEN_COST * inside
            trials.append((cost + LENGTH_COST * abs(last - first - len(key)), edits, end))
    if not trials:
        return None
    cost, edits, end = min(trials)
    span = _with_signs(Span(row, places[first], end), squeezed(text))
    if len(key) < SHORT_LABEL and squeezed(text).isalpha() and not any(c.isalpha() for c in span.text):
        return None  # The number 1 is not the label "I".
    wrong_signs = max(Levenshtein.distance(squeezed(text), squeezed(span.text)) - edits, 0)
    cost += SIGN_COST * min(wrong_signs, MOST_WRONG_SIGNS)
    cost += INSIDE_WORD_COST * sum(not _stands_clear(row, at) for at in (span.start, span.end))
    before = row.text[row.cell_start(span.start) : span.start].rstrip().rstrip(" =(.")
    return LabelHit(span, edits, cost, tail=len(before) > 1 and before[-2:].isalpha())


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
