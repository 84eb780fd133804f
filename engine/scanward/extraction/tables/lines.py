"""A page's rows as lines of tokens: the smallest pieces of print that a column's edge may part."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import regex

from scanward.extraction.field_types.characters import plain
from scanward.extraction.page_text import PageText, Row, Span
from scanward.layout.phrases import TYPEWRITER_SPACE, WIDE_GAP
from scanward.page import Box, Style

# In heights of the line: how far from its number a sign may stand, and a dash from the ends of its range.
SIGN_REACH, DASH_REACH = 4.0, 2.5
WORDS_IN_PROSE = 9

# Chinese has no spaces, so a cell may begin wherever its characters meet others.
_TOKEN = regex.compile(
    r"(?P<leader>[.·…_]{3,}|…+|[-=*]{5,}|[|│]|(?<![^ ]):(?!\d\d)|:(?= |$))"
    r"|(?:[(]?\p{Han}(?:\p{Han}|[()])*(?:[a-zA-Z(][^ |\p{Han}:)]*\)?)?"
    r"|(?:(?![.·…_]{3}|:(?: |$)|\(\p{Han})[^ |│…\p{Han}])+)"
)
_NUMBER = regex.compile(r"[(\[]?\d+(?:[.,]\d+)*[)\]]?")
_COMPARATOR = regex.compile(r"[(\[]?(?:[<>]=?|[≤≥]|=[<>])")


@dataclass(frozen=True, slots=True, eq=False)
class Token:
    """A word or a part of one. It stands `apart` from the one before it after a wide gap, a bar or a row of dots."""

    span: Span
    text: str
    box: Box
    apart: bool

    @property
    def style(self) -> Style | None:
        return self.span.words[0].style


Tokens = Sequence[Token]


@dataclass(frozen=True, eq=False)
class TokenLine:
    """The tokens of one row of print, from the left. There is at least one."""

    tokens: Tokens

    @property
    def row(self) -> Row:
        return self.tokens[0].span.row

    @cached_property
    def box(self) -> Box:
        return box_of(self.tokens)

    @cached_property
    def height(self) -> float:
        return height_of(self.tokens)

    @cached_property
    def phrases(self) -> list[Tokens]:
        return phrases_of(self.tokens)

    @property
    def is_prose(self) -> bool:
        first = self.phrases[0]
        words = sum(any(map(str.isalpha, token.text)) for token in first)
        return words >= WORDS_IN_PROSE or len(regex.findall(r"\p{Han}", text_of(first))) > 2 * WORDS_IN_PROSE


def lines_of(page_text: PageText, zone: Box | None = None) -> list[TokenLine]:
    """With a zone, only the phrases that reach into it."""
    lines = (
        TokenLine(tokens) for row in page_text.rows if (tokens := _joined(list(_tokens(row, page_text)), row.height))
    )
    if zone is None:
        return list(lines)
    inside = ([token for phrase in line.phrases if _is_in(phrase, zone) for token in phrase] for line in lines)
    return [TokenLine(tokens) for tokens in inside if tokens]


def phrases_of(tokens: Tokens) -> list[Tokens]:
    phrases: list[list[Token]] = []
    for token in tokens:
        if token.apart or not phrases:
            phrases.append([])
        phrases[-1].append(token)
    return list(phrases)


def span_of(tokens: Tokens) -> Span:
    return Span(tokens[0].span.row, tokens[0].span.start, tokens[-1].span.end)


def text_of(tokens: Tokens) -> str:
    return tokens[0].span.row.text[tokens[0].span.start : tokens[-1].span.end] if tokens else ""


def box_of(tokens: Tokens) -> Box:
    return tokens[0].box if len(tokens) == 1 else Box.around(token.box for token in tokens)


def height_of(tokens: Tokens) -> float:
    return max(median(token.box.height for token in tokens), 1.0)


def ends_in_colon(tokens: Tokens) -> bool:
    span = tokens[-1].span
    return plain(span.row.text[span.end : span.end + 2]).lstrip().startswith(":")


def token_of(span: Span, *, apart: bool = False) -> Token:
    return Token(span, span.text, span.box, apart)


def _is_in(phrase: Tokens, zone: Box) -> bool:
    box = box_of(phrase)
    return zone.y0 <= box.cy <= zone.y1 and box.x_overlap(zone) > 0


def _tokens(row: Row, page_text: PageText) -> Iterator[Token]:
    wide = max(WIDE_GAP * row.height, min(TYPEWRITER_SPACE * page_text.character, 2 * WIDE_GAP * row.height))
    end, led = None, False
    for found in _TOKEN.finditer(plain(row.text)):
        span = Span(row, *found.span())
        if found["leader"]:
            # A colon that ends a word belongs to running text as often as to a table.
            led |= found[0] != ":" or row.is_word_edge(span.start)
            end = end and span.box.x1
        else:
            yield token_of(span, apart=led or end is None or span.box.x0 - end > wide)
            end, led = span.box.x1, False


def _joined(tokens: list[Token], height: float) -> list[Token]:
    """A limit and a range are one token each, so that no column takes a part of them."""
    for at in reversed(range(len(tokens) - 1)):
        if at + 1 >= len(tokens):
            continue
        first, second, *third = tokens[at : at + 3]
        gap = (second.box.x0 - first.box.x1) / height
        if _COMPARATOR.fullmatch(plain(first.text)) and second.text[0].isdecimal() and gap < SIGN_REACH:
            tokens[at : at + 2] = [_as_one(first, second)]
        elif third and _is_range(first, second, third[0], height):
            tokens[at : at + 3] = [_as_one(first, third[0])]
    return tokens


def _is_range(low: Token, dash: Token, high: Token, height: float) -> bool:
    if dash.text not in ("-", "~", "～", "à") or not (_NUMBER.fullmatch(low.text) and _NUMBER.fullmatch(high.text)):
        return False
    is_minus_sign = dash.apart and not high.apart
    return not is_minus_sign and max(dash.box.x0 - low.box.x1, high.box.x0 - dash.box.x1) < DASH_REACH * height


def _as_one(first: Token, last: Token) -> Token:
    return token_of(replace(first.span, end=last.span.end), apart=first.apart)
