"""What only the page can say about a spelling: whether its gaps are those of one value, and what follows it."""

import re
from collections.abc import Iterable, Set
from dataclasses import replace
from itertools import pairwise

from scanward.extraction.field_types.characters import is_comb, plain, uncombed
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.numbers import POWER_OF_TEN, exponent_of, power_in
from scanward.extraction.page_text import Row, Span
from scanward.odl.tree import NUMBERS

# The step from one box of a comb to the next, at most: in heights of its print, and in widths of a character.
COMB_HEIGHTS, COMB_WIDTHS = 3.0, 4.5
# How much longer than its shortest step a comb's longest may be.
COMB_UNEVENNESS = 1.35
LONGEST_COMB = 24
# In widths of a digit: a wider gap is more than one space, even on a typewriter.
GROUP_GAP = 1.7
# The powers of ten that blood counts have in their units.
UNIT_POWERS = (3, 6, 9, 12)
_POWER = re.compile(rf"(?<!\d){POWER_OF_TEN}")
_PER = re.compile(r" ?(?:/|per\b)")
_MORE_BOXES = re.compile(r" ?(?:[^\w /] ?)?\d")
_GAP_IN_DIGITS = re.compile(r"(?<=\d) (?=\d)")
# No number by itself is written `000` or `050`, and a currency or a bracket holds the groups together.
_LOOSE_GROUPS = re.compile(r"[-+]?\d{1,3}(?: [1-9]\d\d)+(?![\d ]*\d)\S*(?: \D)?")


def powers_named(constants: Iterable[str]) -> set[int]:
    return {exponent_of(power) for text in constants for power in _POWER.findall(plain(text))}


def combs(row: Row, start: int, *, even: bool) -> list[Span]:
    """The runs of single characters from the start that stand as in a row of boxes, shortest first.

    Unlike other values they may cross wide gaps. The boxes of a date or a code come in groups, and are not `even`.
    """
    first = row.word_index(start)
    words = []
    for word in row.words[first : first + LONGEST_COMB] if row.starts[first] == start else ():
        if len(word.text) > 1:
            break
        words.append(word)
    if len(words) < 2:
        return []
    height, width = max(word.box.height for word in words), max(word.box.width for word in words)
    furthest = min(COMB_HEIGHTS * height, COMB_WIDTHS * width) * (1 if even else 2)
    spans, steps = [], []
    for count, (left, right) in enumerate(pairwise(words), 2):
        step = right.box.cx - left.box.cx
        steps += [step] if even and (left.text + right.text).isdecimal() else []
        if step > furthest or (steps and max(steps) > COMB_UNEVENNESS * min(steps)):
            break
        spans.append(Span(row, start, start + 2 * count - 1))
    return [span for span in spans if uncombed(span.text) != span.text]


def may_be_several(span: Span) -> bool:
    """Whether the same print could be values side by side, as `120 130` and `8 9 9` could."""
    text = span.text
    return (is_comb(text) and uncombed(text) != text) or _LOOSE_GROUPS.fullmatch(text) is not None


def comb_goes_on(span: Span) -> bool:
    """Whether the next box seems to hold more: a digit, or a point that was read as some other sign."""
    row, last = span.row, span.row.word_index(span.end - 1)
    if not is_comb(span.text) or not _MORE_BOXES.match(row.text, span.end):
        return False
    following = row.glyph(span.end + (row.text[span.end] == " "))
    return following.x0 - row.words[last].box.x1 < COMB_HEIGHTS * row.height


def could_stand_alone(first: Fit, whole: Span) -> bool:
    """Whether the field could hold the first part by itself, so that the template does not settle the matter."""
    if first.typed is None:
        return False
    # In `1 100.00` the 1 may be a quantity. Where thousands are parted by spaces, decimals mostly follow a comma.
    count_before_price = first.typed.malformed and "." in whole.text and not is_comb(whole.text)
    return not first.typed.problem or count_before_price


def in_context(span: Span, fit: Fit, kind: str, unit_powers: Set[int]) -> Fit | None:
    """The fit of a run that is no comb, with any doubt that its surroundings raise; None if they rule it out."""
    if fit.typed is None or kind not in NUMBERS:
        return fit
    text, after = span.text, plain(span.row.text[span.end : span.cell_end])
    if any(_is_wide(span.row, span.start + gap.start()) for gap in _GAP_IN_DIGITS.finditer(text)):
        return None
    if "|" not in text and _GAP_IN_DIGITS.search(text) and uncombed(text) != text:
        return None  # Single digits that `combs` did not find evenly spaced.
    if text.endswith("-") and (after[:1] == "-" or after[:1].isalnum() or after[1:2].isdecimal()):
        return None  # The dash of a range or a leader.
    if (power := power_in(text)) is None:
        return fit
    per = _PER.match(after) is not None
    if power in unit_powers or (per and power in UNIT_POWERS):
        return None
    if per or (power in UNIT_POWERS and _POWER.search(plain(text))):
        problem = fit.typed.problem or f"the power of ten in “{text}” could belong to the unit"
        return replace(fit, typed=replace(fit.typed, problem=problem))
    return fit


def _is_wide(row: Row, space: int) -> bool:
    index = row.word_index(space)
    if row.word_index(space + 1) == index:
        return False
    left, right = row.words[index : index + 2]
    digit = max(word.box.width / len(word.text) for word in (left, right))
    return right.box.x0 - left.box.x1 > GROUP_GAP * digit
