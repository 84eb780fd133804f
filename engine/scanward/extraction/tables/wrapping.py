"""What a line under a row's name is: the rest of the name, a note on it such as the method, or something new."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from statistics import median

import regex

from scanward.extraction.field_types.characters import plain, unaccented
from scanward.extraction.tables.lines import Tokens, box_of, ends_in_colon, height_of, text_of

SMALLER = 0.87
"""Type of less than this share of a name's size is a note's."""
# In characters: how far in a note may begin after its dots, and the longest abbreviation, which is no title.
DOTTED_INDENT, LONGEST_ABBREVIATION = 5, 6
FEW_WORDS = 3
# In heights of a line: steps from one line of a cell to the next, and the margin before the next column.
TYPED_STEP, SCANNED_STEP, DENSE, MARGIN = 1.7, 1.9, 2.5, 3.0
SHORTEST_FULL = 12
"""In characters: no cell is so narrow that a shorter line fills it."""
CLOSER = 0.85
"""A step that is this share of the one between rows lies within a row."""
_UNFINISHED = regex.compile(r"(?:[-,/&+]|\b(?:and|of|or|for|the|in|to|de|des|du|en|et|und|van|y))$")


class Sequel(Enum):
    """An UNCLEAR line is set close under the name, with nothing to say whether it is a part of it or a note."""

    REST = auto()
    NOTE = auto()
    UNCLEAR = auto()
    NEW = auto()


def begins_with(tokens: Tokens, words: tuple[str, ...], *, as_label: bool) -> bool:
    """With `as_label`, a single word counts only if a colon or nothing follows: "Sample volume" may be a test."""
    text, bare = _bare(text_of(tokens)), _all_bare(words)
    if not text.startswith(bare):
        return False
    for word in filter(text.startswith, bare):
        rest = text[len(word) :]
        if not rest.strip(" .*") or rest.lstrip(" .").startswith(":"):
            return True
        needs_a_colon = as_label and " " not in word
        if not needs_a_colon and not rest[0].isalnum():
            return True
    return False


@lru_cache(maxsize=1024)
def _bare(text: str) -> str:
    return unaccented(plain(text)).lstrip("*-([. ")


@lru_cache(maxsize=32)
def _all_bare(words: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(_bare, words))


def is_note(tokens: Tokens, name: Tokens) -> bool:
    """Whether it is set off from a name as notes are: after dots, or in smaller or slanted type."""
    span = tokens[0].span
    if span.row.text[: span.start].rstrip().endswith(("..", "…", "….")) and span.start <= DOTTED_INDENT:
        return True
    own, other = tokens[0].style, name[0].style
    if own and other and own.size and other.size:
        return (own.size < SMALLER * other.size) or (own.italic and not other.italic and not own.bold)
    narrower = _letter_width(tokens) < SMALLER * _letter_width(name)
    same_case = text_of(tokens).isupper() >= text_of(name).isupper()
    return narrower and height_of(tokens) < (SMALLER if same_case else SMALLER**2) * height_of(name) * 1.05


def is_bracketed(tokens: Tokens) -> bool:
    return regex.fullmatch(r"[(\[].*[)\]]", plain(text_of(tokens))) is not None


@dataclass(slots=True)
class Spacing:
    """How a table is set: how far right its names reach, where the next column begins, and the step between rows."""

    widest: float
    next_column: float
    pitch: float = 0.0

    def line_step(self, tokens: Tokens) -> float:
        """The longest step to a cell's next line. A scanned word's box is only as high as its ink."""
        height = height_of(tokens)
        if tokens[0].style:
            return TYPED_STEP * height
        return max(SCANNED_STEP * height, 1.1 * self.pitch if self.pitch < DENSE * height else 0.0)

    def sequel(self, above: Tokens, tokens: Tokens) -> Sequel:
        before, text, height = plain(text_of(above)), plain(text_of(tokens)), max(height_of(above), height_of(tokens))
        step = box_of(tokens).cy - box_of(above).cy
        if step > max(self.line_step(above), self.line_step(tokens)):
            return Sequel.NEW
        if is_note(tokens, above):
            return Sequel.NOTE
        if stands_out(tokens, above):
            return Sequel.NEW
        if is_unfinished(above, tokens):
            return Sequel.REST
        reach = box_of(above).x1 + tokens[0].box.width + height / 3
        full = reach > max(self.widest, self.next_column - MARGIN * height) and len(before) >= SHORTEST_FULL
        close, lower = step < CLOSER * self.pitch, text[0].islower() and text.split()[0].islower()
        if full and (close or lower or text[0] == "("):
            return Sequel.REST
        if lower and not before[0].islower() and len(text.split()) <= FEW_WORDS and not close:
            return Sequel.REST
        return Sequel.UNCLEAR if close or full or lower or text[0] == "(" else Sequel.NEW


def looks_alike(one: Tokens, other: Tokens) -> bool:
    """Whether the file says that both are in the same type, and they begin flush."""
    flush = abs(one[0].box.x0 - other[0].box.x0) < height_of(one) / 2
    return flush and one[0].style is not None and one[0].style == other[0].style


def is_unfinished(above: Tokens, tokens: Tokens) -> bool:
    """Whether a bracket, a hyphen or a word such as "of" joins the two lines."""
    before, text = plain(text_of(above)), plain(text_of(tokens))
    return (
        before.count("(") > before.count(")") or text.count(")") > text.count("(") or bool(_UNFINISHED.search(before))
    )


def stands_out(tokens: Tokens, above: Tokens) -> bool:
    """As a title does: bolder, further left, with a colon or in capitals."""
    own, other, text = tokens[0].style, above[0].style, text_of(tokens)
    bolder = bool(own and other and (own.bold > other.bold or own.size * SMALLER > other.size > 0))
    is_long = sum(map(str.isalpha, text)) > LONGEST_ABBREVIATION
    capitals = is_long and text.isupper() and not text_of(above).isupper() and text[0] != "("
    further_left = tokens[0].box.x0 < above[0].box.x0 - height_of(above)
    return bolder or capitals or further_left or ends_in_colon(tokens)


def _letter_width(tokens: Tokens) -> float:
    return median(token.box.width / len(token.text) for token in tokens)
