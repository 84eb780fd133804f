"""The runs of characters that could be a field's value, from a given start."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import regex

from scanward.correction.confusions import LOOKALIKES, Confusions
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.characters import FRACTION_SIGNS, SMUDGES, is_comb, plain
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import choices, has_digit, kind_as_printed, kind_of
from scanward.extraction.field_types.numbers import CURRENCY, LIMIT
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.matching import spellings
from scanward.extraction.page_text import Row, Span
from scanward.odl.tree import LABORATORY, NUMBERS, Shape

LONGEST_VALUE = 48
# For ending short of the print's own end; given back when the next item of the template begins just there.
IN_PHRASE_COST, IN_WORD_COST, IN_VALUE_COST = 0.1, 0.3, 1.5
IN_TEXT_COST = 0.6
UNUSUAL_COST = 0.8
# For print that may be one value or several: taken as one, and for each later part that is taken by itself. They are
# close, so that the template's other fields decide, and a draw is a question.
JOINED_COST, PARTED_COST = 0.25, 0.4
# For the first and a later part of what can only be one value. Together they cost more than an empty field.
TORN_HEAD_COST, TORN_TAIL_COST = 2.5, 1.2
MOST_SPACES = {"date": 7, "time": 6, "pattern": 5, **dict.fromkeys(NUMBERS, 4)}
MOST_SPACES_IN_REPAIR = 5
# In characters: how far into a value its first digit may stand, and how far back a number may have begun.
FIRST_DIGIT, FIRST_DIGIT_OF_DATE, LOOK_BACK = 16, 28, 16
# In heights of the print: digits that are nearer than this are one number, though read as two words.
GLUED = 0.25
# What a 0 or a 6 with a gap or a blot is read as.
ROUND_LETTERS = frozenset("CDGQc")
_LIMIT_BEFORE = re.compile(rf"(?:[<>≤≥]|(?<![^\W\d])(?:{LIMIT})) ?$", re.IGNORECASE)
_BRACKET_BEFORE = regex.compile(rf"\( ?(?:{CURRENCY} ?)?$")
_BRACKET_AFTER = regex.compile(r"-? ?\p{Sc}? ?\)")
_NUMERAL = re.compile(rf"[\d{FRACTION_SIGNS}]")
# Results of a dipstick or a culture. A longer row of dashes is a line to write on.
_GRADE = re.compile(r"(\()?(?:\+(?: ?\+)*|-{1,3}|±|\+ ?/? ?-|-/?\+|[Ø∅])(?(1)\))")


@dataclass(frozen=True, slots=True)
class Candidate:
    """A run of print that could be a value, and the cost of its ending where it does."""

    span: Span
    fit: Fit
    loose_end: float


def is_text(text: str) -> bool:
    """Whether it says something: it has a letter or a digit, or is a grade such as `+++`."""
    return any(map(str.isalnum, text)) or _GRADE.fullmatch(plain(text)) is not None


def continues_before(span: Span, kind: str) -> bool:
    """Whether the characters just before the span look like more of the same value."""
    before = plain(span.row.text[: span.start])
    if kind in NUMBERS and _LIMIT_BEFORE.search(before, max(len(before) - LOOK_BACK, 0)):
        return True
    if kind == "money" and _BRACKET_BEFORE.search(before) and _BRACKET_AFTER.match(span.row.text, span.end):
        return True
    if kind in ("text", "choice") or not before or before[-1] == " ":
        return False
    if before[-1].isalpha():
        return kind == "pattern" or not before[-2:].isalpha() or len(before) == 1 or before[-1] in LOOKALIKES
    if before[-1] in ".,:/*+~^·×":
        # A point may be a decimal one, unless it ends an abbreviation or a row of dots.
        abbreviation = before[-2:-1].isalpha() and not before[:-1].rstrip("oO")[-1:].isdigit()
        loose_point = before[-1] in ".," and not abbreviation and before[-2:] != ".."
        return before[-2:-1].isdigit() or (loose_point and kind in NUMBERS)
    if kind in NUMBERS and before[-1] in SMUDGES and not (kind != "int" and before[-1] in "$€£"):
        return True
    return before[-1].isdigit() or (before[-1] in "-<>≤≥" and (kind in NUMBERS or before[-2:-1].isalnum()))


def continues_after(span: Span, kind: str) -> bool:
    """Whether the characters just after the span look like more of the same value. A unit does not."""
    after = plain(span.row.text[span.end : span.cell_end])
    if kind in ("text", "choice") or not after:
        return False
    if after[0] == " ":
        glued = span.row.glyph(span.end + 1).x0 - span.box.x1 < GLUED * span.row.height
        return (after[1] in ".," and after[2:3].isdigit() and kind in NUMBERS) or (after[1].isdigit() and glued)
    if after[0].isalpha():
        # Few units start with an o, so in `1Omg` it is likelier to be a zero.
        like_digit = after[0] in "oO" or (after[0] in "lIBSZ" and not after[1:2].isalpha())
        return kind in ("pattern", "time") or after[1:2].isdigit() or like_digit or _is_broken_digit(span)
    if after[0] in ".," and after[1:2] in ("o", "O") and kind in NUMBERS:
        return True
    if after[0] in SMUDGES and (kind != "money" or after[0] not in "$€£") and "[" not in span.row.text[: span.start]:
        return True
    joins_a_digit = after[0] in ".,:/-'*+~^·×" and after[1:].lstrip()[:1].isdigit() and after[:2] != ", "
    return after[0].isnumeric() or joins_a_digit


def _is_broken_digit(span: Span) -> bool:
    """The C of `37C` is a unit, but not that of `17C ms`, which has its unit still to come."""
    letter, *words = span.row.text[span.end :].split()
    return letter in ROUND_LETTERS and bool(words) and is_unmistakable_unit(words[0])


class Candidates:
    """Finds the candidates on one page, each only once.

    `constants` are the template's labels and units: a power of ten that one of them names is no part of a number.
    """

    def __init__(self, confusions: Confusions, constants: Iterable[str] = ()) -> None:
        self._confusions = confusions
        self._unit_powers = spellings.powers_named(constants)
        self._found: dict[tuple[int, int, int, bool], list[Candidate]] = {}
        self._scanned: dict[tuple[int, int, int, bool], list[Candidate]] = {}

    def at(self, shape: Shape, row: Row, start: int, *, lenient: bool) -> list[Candidate]:
        """With `lenient`, misfits too: the template is sure that the value stands here."""
        key = id(shape), row.number, start, lenient
        if key not in self._found:
            found = self._starting(shape, row, start, lenient)
            if found and kind_of(shape) not in ("text", "choice", "flag", "unit"):
                tail = self._tail_cost(shape, row, start)
                found = [_weighed(shape, candidate, found, tail) for candidate in found]
            self._found[key] = found
        return self._found[key]

    def _tail_cost(self, shape: Shape, row: Row, start: int) -> float:
        """For beginning at a later word of a number, as at the `000` of `245 000`."""
        kind = kind_as_printed(shape, row.text[start])
        if kind not in NUMBERS or row.text[start - 1 : start] != " ":
            return 0.0
        heads = (at for at in row.token_starts if start - LOOK_BACK <= at < start and row.text[at].isdecimal())
        wholes = [
            whole.span
            for at in heads
            if not continues_before(Span(row, at, at + 1), kind)
            for whole in self._starting(shape, row, at, False)
            if whole.span.end > start and _is_spelt_out(whole) and not _is_misjoined(shape, whole)
        ]
        return max((PARTED_COST if spellings.may_be_several(span) else TORN_TAIL_COST for span in wholes), default=0.0)

    def _starting(self, shape: Shape, row: Row, start: int, lenient: bool) -> list[Candidate]:
        key = id(shape), row.number, start, lenient
        if key not in self._scanned:
            self._scanned[key] = list(self._scan(shape, row, start, lenient))
        return self._scanned[key]

    def _scan(self, shape: Shape, row: Row, start: int, lenient: bool) -> Iterator[Candidate]:
        kind = kind_of(shape)
        combs = [] if kind in ("text", "choice", *LABORATORY) else spellings.combs(row, start, even=kind in NUMBERS)
        for span in _runs(shape, row, start, lenient):
            fit = None if span in combs else self._fit(shape, span, lenient)
            printed_as = kind_as_printed(shape, span.text)
            if fit and (fit := spellings.in_context(span, fit, printed_as, self._unit_powers)):
                fit = replace(fit, cost=fit.cost + UNUSUAL_COST) if fitting.is_unusual(shape, fit.text) else fit
                yield Candidate(span, fit, _loose_end(span, printed_as))
        for span in combs:
            if (fit := fitting.exact(shape, span.text)) and (kind not in NUMBERS or span.text[-1].isalnum()):
                fit = replace(fit, cost=fitting.PROBLEM_COST * _has_problem(fit))
                yield Candidate(span, fit, _loose_end(span, kind))

    def _fit(self, shape: Shape, span: Span, lenient: bool) -> Fit | None:
        kind, text, row = kind_of(shape), span.text, span.row
        if kind == "text":
            return fitting.exact(shape, text) if is_text(text) else None
        if fit := fitting.exact(shape, text):
            return fit
        kind, whole = kind_as_printed(shape, text), row.is_word_edge(span.end)
        if kind == "text":
            return None
        if not row.is_token_edge(span.end) or (kind in NUMBERS and (" " in text or not (lenient or has_digit(text)))):
            return None
        if kind in NUMBERS and not has_digit(text) and (len(text) > 2 or not whole):
            return None
        if kind == "pattern" and (" " in text or not (whole or row.text[span.end] in ",;/")):
            return None  # Trying repairs on every run of a line would cost more than all else together.
        if kind in ("date", "time") and text.count(" ") > MOST_SPACES_IN_REPAIR:
            return None
        if fit := fitting.repaired(shape, text, self._confusions, span.glyphs):
            return fit
        clear = whole or row.text[span.end] == "/"
        return fitting.misfit(shape, text) if lenient and clear and " " not in text else None


def _runs(shape: Shape, row: Row, start: int, lenient: bool) -> Iterator[Span]:
    """The runs from the start that stay in one cell, shortest first."""
    kind, last = kind_of(shape), row.cell_end(start)
    if kind != "text":
        last = min(last, start + max([LONGEST_VALUE, *(len(choice) + 4 for choice in choices(shape))]))
    reach = start + (FIRST_DIGIT_OF_DATE if kind == "date" else FIRST_DIGIT)
    if kind in (*NUMBERS, "date", "time") and not lenient and not _NUMERAL.search(row.text, start, min(last, reach)):
        return
    cuts_digits = kind in ("date", "time", "pattern")
    for end in range(start + 1, last + 1):
        if row.text.count(" ", start, end) > MOST_SPACES.get(kind, end):
            return
        if row.text[end - 1] != " " and (cuts_digits or row.is_token_edge(end)):
            yield Span(row, start, end)


def _has_problem(fit: Fit) -> bool:
    return fit.typed is None or bool(fit.typed.problem)


def _is_spelt_out(candidate: Candidate) -> bool:
    """Whether the print is a value as it stands, with nothing mended and no word cut."""
    span, fit = candidate.span, candidate.fit
    unchanged = fit.text == span.text or is_comb(span.text)
    return fit.typed is not None and not fit.repaired and unchanged and span.row.is_token_edge(span.end)


def _is_misjoined(shape: Shape, whole: Candidate) -> bool:
    """Under `int(100, 800)`, `2 343` is likelier a stray 2 and 343 than either 2343 or 2."""
    text = whole.span.text
    if not _has_problem(whole.fit) or is_comb(text) or not spellings.may_be_several(whole.span):
        return False
    head, _, tail = text.partition(" ")
    first, rest = fitting.exact(shape, head), fitting.exact(shape, tail)
    return (first is None or _has_problem(first)) and rest is not None and not _has_problem(rest)


def _weighed(shape: Shape, candidate: Candidate, others: list[Candidate], tail_cost: float) -> Candidate:
    """With the costs of being only a part of a longer spelling, or of joining what may be several values."""
    span, fit, loose_end = candidate.span, candidate.fit, candidate.loose_end
    for whole in others:
        longer = whole.span.end > span.end and not fitting.is_unusual(shape, whole.fit.text)
        if longer and whole.fit.typed != fit.typed and _is_spelt_out(whole):
            loose_end = max(loose_end, _head_cost(span, whole))
    spaced_out = kind_of(shape) in LABORATORY and is_comb(span.text)  # `0 - 5` is no row of boxes.
    if (typed := fit.typed) and spellings.may_be_several(span) and not spaced_out:
        parts = (part for part in others if part.span.end < span.end and span.row.text[part.span.end] in " |")
        first = next(parts, None)
        if _is_misjoined(shape, candidate):
            fit = replace(fit, cost=fit.cost + TORN_HEAD_COST)
        elif (first and spellings.could_stand_alone(first.fit, span)) or spellings.comb_goes_on(span):
            problem = typed.problem or f"“{span.text}” could be one value or several"
            fit = replace(fit, typed=replace(typed, problem=problem), cost=fit.cost + JOINED_COST)
    return Candidate(span, replace(fit, cost=fit.cost + tail_cost) if tail_cost else fit, loose_end)


def _head_cost(head: Span, whole: Candidate) -> float:
    """For ending inside a longer spelling. If the template's next item takes the rest, most of it is given back."""
    if spellings.may_be_several(whole.span) or _has_problem(whole.fit):
        return IN_TEXT_COST
    rest = head.row.text[head.end : whole.span.end]
    return TORN_HEAD_COST if rest[0] == " " and rest[1].isnumeric() else IN_VALUE_COST


def _loose_end(span: Span, kind: str) -> float:
    if span.end == span.cell_end:
        return 0.0
    if kind == "text":
        return IN_TEXT_COST + IN_WORD_COST * (not span.row.is_word_edge(span.end))
    if continues_after(span, kind):
        cuts_digits = span.row.text[span.end - 1 : span.end + 1].isdecimal()
        if span.row.text[span.end].isdigit() and not span.row.text[span.end].isdecimal():
            return IN_TEXT_COST  # A raised digit is a footnote's or a power's.
        if kind == "time" and span.row.text[span.end].isalpha():
            return 2 * IN_TEXT_COST
        return IN_TEXT_COST if span.row.is_word_edge(span.end) else IN_VALUE_COST + IN_TEXT_COST * cuts_digits
    if kind == "time" and span.row.text[span.end :].lstrip()[:2].upper() in ("AM", "PM"):
        return IN_VALUE_COST
    return IN_PHRASE_COST if span.row.is_word_edge(span.end) else IN_WORD_COST
