"""Finding the lines that head a table, and which field each of their words stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from scanward.extraction.field_types.dates import read_date
from scanward.extraction.field_types.fitting import digits_of
from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.laboratory import is_result_word
from scanward.extraction.field_types.times import read_time
from scanward.extraction.page_text import Span, folded
from scanward.extraction.tables.contents import LIKELY, likeness
from scanward.extraction.tables.lines import TokenLine, Tokens, box_of, ends_in_colon, span_of, text_of
from scanward.extraction.tables.schema import Schema
from scanward.odl.tree import DateOrder, Item
from scanward.page import Box

# In words: a heading, a phrase that may hold several, and a number with its unit.
MOST_WORDS, LONGEST_PHRASE, WORDS_IN_A_VALUE = 6, 12, 2
# A heading of this many letters may have one misread. A Chinese character counts for two.
LETTERS_FOR_AN_EDIT = 7
STACKED = 2.0
"""In heights of a line: how far apart the lines of one heading may be."""
PASSED_OVER = -1
"""In place of a field, for the date over earlier results."""

DIGITS_OF_A_DATE = 4
"""A heading with so many may be a date, though it cannot be read as one."""

_TIME = re.compile(r"\d\d?:\d\d")
_WITH_TIME = re.compile(r"(.+) (\S*:\S*(?: [ap]\.?m\.?)?)", re.IGNORECASE)

Words = dict[str, tuple[frozenset[int], int]]
"""By its folded text, the fields that a heading stands for, and its place in their lists."""


@dataclass(frozen=True, slots=True)
class Heading:
    """Print over a column. It has no `fields` if the template does not know it. `rank` is its place in their lists."""

    span: Span
    fields: frozenset[int] = frozenset()
    rank: int = 0

    @property
    def box(self) -> Box:
        return self.span.box


@dataclass(frozen=True, slots=True)
class Head:
    """The headings of a table, on the lines from `first` to `last`."""

    first: int
    last: int
    headings: tuple[Heading, ...]

    @property
    def known(self) -> int:
        return sum(bool(heading.fields) for heading in self.headings)


def heads_in(lines: Sequence[TokenLine], schema: Schema) -> list[Head]:
    heads: list[Head] = []
    for at, line in enumerate(lines):
        if (heads and at <= heads[-1].last) or not _is_head(line, schema):
            continue
        above = at > (heads[-1].last + 1 if heads else 0) and _is_stacked(lines[at - 1], line, schema)
        below = at + 1 < len(lines) and _is_stacked(lines[at + 1], line, schema)
        own = lines[at - above : at + below + 1]
        headings = [heading for each in own for heading in _headings(each, schema)]
        heads.append(Head(at - above, at + below, tuple(_by_date(headings, schema))))
    return heads


def _is_head(line: TokenLine, schema: Schema) -> bool:
    """Most of its words name columns, and none is a value."""
    if len(line.tokens) < 2 or line.is_prose:
        return False
    headings = _headings(line, schema)
    known = [each for each in headings if each.fields]
    named = {each.fields for each in known if each.fields & set(schema.named)}
    if not named - {frozenset([schema.stub])} or len(headings) < 2:
        return False
    plain = len(named) > 2
    unknown = [each for each in headings[1:] if not each.fields]
    if any(_is_value(each.span.text, schema) for each in unknown if not plain or each.span.end < known[-1].span.end):
        return False
    labels = sum(map(ends_in_colon, line.phrases[len(named) > 1 :]))
    # "Normal" is a result as well as a heading.
    results = all(is_result_word(each.span.text) for each in known if each is not headings[0])
    dated = sum(_is_date(each.span.text) for each in headings)
    mostly_known = 2 * (len(known) + dated) >= len(headings) and len(line.phrases) > 1
    if plain:
        return labels in (0, len(line.phrases) - 1)
    telling = len(named) > 1 or dated > 0 or schema.key in next(iter(named))
    return mostly_known and telling and not (results or labels)


def _is_date(text: str) -> bool:
    return bool(_date(text, "dmy") or _date(text, "mdy"))


def _is_value(text: str, schema: Schema) -> bool:
    if _is_date(text):
        return not schema.is_laboratory
    like_a_cell = any(likeness(shape, text) >= LIKELY for shape in schema.value_shapes)
    return like_a_cell or (text[0].isdecimal() and len(text.split()) <= WORDS_IN_A_VALUE)


def _is_stacked(line: TokenLine, head: TokenLine, schema: Schema) -> bool:
    """Whether the line holds more of the headings. Words in the first column alone are a title."""
    if abs(line.box.cy - head.box.cy) > STACKED * max(line.height, head.height):
        return False
    headings = _headings(line, schema)
    known = [each for each in headings if each.fields or _is_date(each.span.text) or _TIME.fullmatch(each.span.text)]
    is_title = line.box.x0 < box_of(head.phrases[0]).x1 and headings[0] not in known
    values = any(_is_value(each.span.text, schema) for each in headings if each not in known)
    return 2 * len(known) > len(headings) and not (values or is_title or any(map(ends_in_colon, line.phrases)))


def _headings(line: TokenLine, schema: Schema) -> list[Heading]:
    words = _words(schema.table)
    return [heading for phrase in _closed_up(line.phrases) for heading in _in_phrase(phrase, words)]


def _closed_up(phrases: Sequence[Tokens]) -> list[Tokens]:
    """A heading of two Chinese characters is spaced out to the width of four."""
    closed: list[Tokens] = []
    for phrase in phrases:
        if closed and _is_one_character(closed[-1][-1].text) and _is_one_character(phrase[0].text):
            closed[-1] = [*closed[-1], *phrase]
        else:
            closed.append(phrase)
    return closed


def _is_one_character(text: str) -> bool:
    return len(text) == 1 and text.isalpha() and not text.isascii()


def _in_phrase(phrase: Tokens, words: Words) -> list[Heading]:
    """The longest known runs of words. A few words between them, as in "Result (mg/dL)", add nothing."""
    at, found = 0, []
    while at < len(phrase) <= LONGEST_PHRASE:
        runs = (phrase[at:end] for end in range(min(at + MOST_WORDS, len(phrase)), at, -1))
        run, word = next(((run, word) for run in runs if (word := _known(text_of(run), words))), (phrase[:1], ""))
        if word:
            found.append(Heading(span_of(run), *words[word]))
        at += len(run)
    spaces = sum(each.span.text.count(" ") + 1 for each in found)
    wordy = sum(token.text.isalpha() for token in phrase)
    return found if found and 2 * spaces >= wordy else [Heading(span_of(phrase))]


def _key(heading: str) -> str:
    """How headings are compared: folded, and without a note in brackets."""
    return folded(heading.partition("(")[0] or heading) or heading


def _known(text: str, words: Words) -> str:
    key = _key(text)
    if key in words or len(key) + sum(not each.isascii() for each in key) < LETTERS_FOR_AN_EDIT:
        return key if key in words else ""
    near = process.extractOne(key, words.keys(), scorer=Levenshtein.distance, score_cutoff=1)
    return near[0] if near else ""


@lru_cache(maxsize=32)
def _words(table: Item) -> Words:
    words: Words = {}
    for at, item in enumerate(Schema(table).fields):
        for rank, text in enumerate(item.headings):
            key = _key(text)
            fields, first = words.get(key, (frozenset(), rank))
            words[key] = fields | {at}, first
    return words


def dates_over(lines: Sequence[TokenLine], schema: Schema) -> Sequence[Heading]:
    """The dates among the lines over a table, if they stand side by side as those of earlier results do."""
    phrases = [Heading(span_of(phrase)) for line in lines for phrase in line.phrases]
    rows = Counter(each.span.row for each in phrases if _is_date(each.span.text))
    dated = [each for each in _by_date(phrases, schema) if each.fields] if max(rows.values(), default=0) > 1 else []
    return dated if len(rows) == 1 else []


def _by_date(headings: Sequence[Heading], schema: Schema) -> Sequence[Heading]:
    """Of columns under dates, the latest has the results. Day and month are read so that the dates run one way."""
    dated = [each for each in headings if schema.is_laboratory and not each.fields and _is_date(each.span.text)]
    times = [each for each in headings if not each.fields and _TIME.fullmatch(each.span.text)]
    latest: dict[bool, set[frozenset[Heading]]] = {True: set(), False: set()}
    for order in ("dmy", "mdy"):
        dates = [_date(each.span.text, order) for each in dated]
        if dates and all(dates):
            under = [next((time.span.text for time in times if time.box.x_overlap(each.box) > 0), "") for each in dated]
            dates = [date + time.zfill(5) for date, time in zip(dates, under, strict=True)]
            in_order = dates in (sorted(dates), sorted(dates, reverse=True))
            latest[in_order].add(frozenset(each for each, date in zip(dated, dates, strict=True) if date == max(dates)))
    beside_its_heading = len(dated) == 1 and any(schema.key in each.fields for each in headings)
    if len(choices := latest[True] or latest[False]) != 1 or beside_its_heading:
        return headings
    if any(_may_be_another_date(each, dated) for each in headings):
        return headings
    (own,) = choices
    fields = {each: frozenset([schema.key if each in own else PASSED_OVER]) for each in dated}
    return [replace(each, fields=fields.get(each, each.fields)) for each in headings]


def _may_be_another_date(heading: Heading, dated: Sequence[Heading]) -> bool:
    """Then nothing says which is the latest. The first words of a line stand over the names."""
    span = heading.span
    if heading.fields or heading in dated or not span.start or _TIME.fullmatch(span.text):
        return False
    return len(digits_of(span.text)) >= DIGITS_OF_A_DATE and any(each.span.row is span.row for each in dated)


@lru_cache(maxsize=1024)
def _date(text: str, order: DateOrder) -> str:
    """The date and any time after it, in a form that sorts. Empty for what is no date."""
    text = text.strip("()[]")
    timed = _WITH_TIME.fullmatch(text)
    day, time = timed.groups() if timed else (text, "")
    read = read_date(day, order) if has_digit(day) else None
    if not (read and read[0]):
        return ""
    clock = read_time(time)
    return f"{read[0]} {clock[0] if clock else time}"
