"""Example pages with their typed values: where those values stand, and what print is the same on every page."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.field_types.kinds import has_digit, interpret
from scanward.extraction.matching.candidates import continues_after, continues_before
from scanward.extraction.page_text import PageText, Row, Span, folded
from scanward.extraction.registration.label_search import LabelSearch
from scanward.odl.tree import NUMBERS, Variable
from scanward.page import Page

TypedRecord = tuple[Sequence[Page], Mapping[str, str]]
"""The pages of one filled-in form, and the values that a person typed for it, by path."""

ALIKE = 0.75
# How much more a place may differ from the typed value than the best does; and print too sure to be misread.
MISREAD, SURE = 0.36, 0.9
# What counts against a place: any difference at all, and being a part of a longer word or of a longer number.
ANY_EDIT, IN_A_WORD, IN_A_NUMBER = 0.1, 0.32, 1.0
# In characters: how much longer than typed a number may be printed, and anything else.
LONGER_NUMBER, LONGER_TEXT = 10, 4
SHORT_VALUE = 3
"""Characters. Such a value turns up by chance, so only its best places count."""
FEWEST_LETTERS = 3
"""Of a word that can be told by its letters."""
MOST_LABEL_WORDS = 6
_CURRENCY = re.compile(r"[:\s(-]*([A-Z]{2,3}|Rs|kr)\)?")
FILLERS = " :;=|._·•"


def filled_in(values: Mapping[str, str]) -> dict[str, str]:
    """The typed values that are not blank, without spaces at their ends."""
    return {path: text.strip() for path, text in values.items() if text.strip()}


class Example:
    """One page with its typed values, and the `places` where each of them is printed."""

    def __init__(self, page: Page, values: Mapping[str, str]) -> None:
        self.page_text = PageText(page)
        self.finder = LabelSearch(self.page_text)
        self.values = filled_in(values)
        self.places: dict[str, list[Span]] = {}
        self.letters = "\n".join(row.letters[0] for row in self.page_text.rows)
        self.words = sorted({folded(word.text) for word in page.words})

    def locate(self, path: str, variable: Variable) -> None:
        self.places[path] = places_in(self.page_text.rows, self.values[path], variable)

    @property
    def value_mask(self) -> int:
        """The print that is surely a value. A `0` found in ten places claims none of them."""
        mask = 0
        for spans in self.places.values():
            for span in spans:
                mask |= span.mask if len(spans) == 1 or len(span.text) > SHORT_VALUE else 0
        return mask

    def has_word(self, word: str) -> bool:
        key = folded(word)
        if has_digit(word) and sum(map(str.isalpha, word)) < FEWEST_LETTERS:
            return key in self.words
        if len(key) >= FEWEST_LETTERS and key in self.letters:
            return True
        return bool(process.extractOne(key, self.words, scorer=Levenshtein.normalized_similarity, score_cutoff=ALIKE))


def places_in(rows: Sequence[Row], wanted: str, variable: Variable) -> list[Span]:
    """Every place where a typed value is printed; failing any, where it may have been misread."""
    found = [pair for row in rows for pair in _places(row, wanted, variable)]
    least = min((wrong for wrong, _ in found), default=0.0)
    places, taken = [], 0
    for wrong, span in sorted(found, key=lambda pair: (pair[0], -len(pair[1].text))):
        if wrong <= least + MISREAD * (len(wanted) > SHORT_VALUE) and not span.mask & taken:
            places.append(span)
            taken |= span.mask
    return places


def _places(row: Row, wanted: str, variable: Variable) -> Iterator[tuple[float, Span]]:
    key, typed, kind = text_key(wanted), interpret(variable, wanted), variable.kind
    allowed = len(key) // 4
    # A number may be typed plainly where the page has groups, a fraction or a power.
    longer = LONGER_NUMBER if kind in NUMBERS else LONGER_TEXT
    for start in row.token_starts:
        trials = []
        for end in range(start + 1, min(start + len(wanted) + allowed + longer, len(row.text)) + 1):
            span = Span(row, start, end)
            if row.text[end - 1] == " " or not (row.is_token_edge(end) or kind == "date"):
                continue
            edits = Levenshtein.distance(key, text_key(span.text), score_cutoff=allowed + 3)
            if edits and kind in NUMBERS and typed and typed.value:
                seen = interpret(variable, span.text)
                if seen and seen.value and Decimal(seen.value) == Decimal(typed.value):
                    edits = 0
            other_number = kind in NUMBERS and edits and span.confidence > SURE and interpret(variable, span.text)
            if edits <= allowed and not other_number:
                trials.append((edits / len(key) + ANY_EDIT * bool(edits) + _cut(span, kind), span))
        if trials and (best := min(trials, key=lambda trial: trial[0]))[0] < 1:
            yield best


def _cut(span: Span, kind: str) -> float:
    """A value may share a word with others, as in `373/461`, but `24` is not to be found in `24.00`."""
    text, wrong = span.row.text, 0.0
    for continues, sign in ((continues_before(span, kind), span.start - 1), (continues_after(span, kind), span.end)):
        if continues and text[sign] not in "/ ":
            wrong += IN_A_NUMBER if kind in NUMBERS and not text[sign].isalpha() else IN_A_WORD
    return wrong


@dataclass(frozen=True, slots=True)
class Stability:
    """Tells the print of the form from the print that changes, by what the other examples have."""

    examples: Sequence[Example]

    def is_fixed(self, word: str, own: Example, *, everywhere: bool = False) -> bool:
        if sum(map(str.isdigit, word)) > 1 and not any(map(str.isalpha, word)):
            return False
        others = [example.has_word(word) for example in self.examples if example is not own]
        if not others:
            return sum(map(str.isdigit, word)) <= sum(map(str.isalpha, word)) + ("%" in word)
        return not folded(word) or (all(others) if everywhere else any(others))

    def label_before(self, span: Span, example: Example) -> Span | None:
        """The phrase that runs up to a value on its line."""
        row, taken = span.row, example.value_mask
        before = row.text[: span.start].rstrip()
        last = len(before.rstrip(FILLERS + "$€£♥"))
        if not last:
            return None
        has_closing_sign = before[last:].strip() in (":", ".:", ".", "=") and row.cell_end(last - 1) >= len(before)
        end = len(before) if has_closing_sign else last
        first = row.cell_start(last - 1)
        if first and _CURRENCY.fullmatch(row.text[first:last]):  # It stands by the amount; the label is further left.
            first = row.cell_start(max(len(row.text[:first].rstrip(FILLERS)) - 1, 0))
        starts = [at for at in row.token_starts if first <= at < last]
        starts = [at for at in starts if row.is_word_edge(at) or (row.text[at - 1].isdigit() and _ends_number(row, at))]
        start, unsteady = last, None
        for at in reversed(starts[-MOST_LABEL_WORDS:]):
            piece = Span(row, at, start)
            word = piece.text.strip()
            if piece.mask & taken or (word.endswith(":") and folded(row.text[start:last])):
                break
            closed = row.text[end - 1] == ":" and start < last
            if closed and not self.is_fixed(word, example, everywhere=True) and not has_digit(word):
                break  # What stands before "ID:" on only some pages is likely a name.
            if not self.is_fixed(word, example):
                if has_digit(word):
                    break
                unsteady = start if unsteady is None else unsteady
            start = at
        if unsteady is not None and len(folded(row.text[unsteady:last])) >= FEWEST_LETTERS:
            start = unsteady
        while start < last and not row.text[start].isalnum():
            start += 1
        return Span(row, start, end) if any(map(str.isalpha, row.text[start:last])) else None

    def phrases(self, example: Example) -> Iterator[Span]:
        """Runs of words that are on every example, and are no values."""
        taken = example.value_mask
        for row in example.page_text.rows:
            words = [
                Span(row, start, start + len(word.text)) for start, word in zip(row.starts, row.words, strict=True)
            ]

            def run_of(word: Span) -> int:
                fixed = not word.mask & taken and self.is_fixed(word.text, example, everywhere=True)
                return word.row.cell_start(word.start) if fixed else -1

            for cell, run in groupby(words, run_of):
                kept = list(run)[:MOST_LABEL_WORDS]
                # What follows a colon is a value, even if the examples happen to share it.
                kept = kept[: next((n + 1 for n, word in enumerate(kept) if word.text.endswith(":")), None)]
                span = Span(row, kept[0].start, kept[-1].end)
                is_long_enough = len(folded(span.text)) + span.text.endswith(":") >= FEWEST_LETTERS
                if cell >= 0 and is_long_enough and any(map(str.isalpha, span.text)):
                    yield span


def _ends_number(row: Row, at: int) -> bool:
    """As in `35Years`, where the label begins inside the word."""
    word = row.text[row.starts[row.word_index(at)] : at]
    following = row.text[at : at + FEWEST_LETTERS]
    return word.isdigit() and following.isalpha() and len(following) == FEWEST_LETTERS
