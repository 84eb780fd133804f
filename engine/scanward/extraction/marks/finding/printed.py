"""Options that are print to be ringed, such as `0 1 2 3` or `Yes / No`."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from scanward.extraction.marks.finding.frames import BoxInk
from scanward.extraction.marks.finding.options import FoundOption, centred, columns_of, rows_of
from scanward.extraction.marks.finding.phrases import Phrase, part_of, phrases_of
from scanward.page import Box, Word

_USUAL_ANSWERS = (
    {"yes", "no"},
    {"y", "n"},
    {"true", "false"},
    {"male", "female"},
    {"m", "f"},
    {"left", "right"},
    {"oui", "non"},
    {"ja", "nein"},
    {"ja", "nee"},
    {"sí", "no"},
    {"sim", "não"},
)
_NUMBER = re.compile(r"[-+]?\d{1,2}")
FEWEST_NUMBERS = 3
# In heights of a line: the gap between a number and its caption, and the least side of an option.
CAPTION_GAP, LEAST_SIDE = 0.8, 1.0
UNEVEN = 0.25
"""Of the step between numbers."""


def printed_options(
    words: Sequence[Word], drawing: BoxInk, box: Box, line: float, *, asked_for: bool
) -> list[FoundOption]:
    """Only a scale of numbers, the usual answers, and rows that repeat are options, unless those were `asked_for`."""
    inside = [word for word in words if box.contains(word.box.cx, word.box.cy)]
    parts = [FoundOption(each.box, each.text) for each in _parts(inside, line)]
    found = _repeated(parts) or [each for row in rows_of(parts) for each in _scale(row, drawing, box) or _usual(row)]
    if found:
        found = _with_captions(found, [each for each in parts if not _is_among(each, found)], line)
    elif asked_for:
        found = _stacked([each for each in parts if not each.text.endswith((":", "?"))], line)
    least = LEAST_SIDE * line
    return [
        replace(each, box=centred(each.box.cx, each.box.cy, max(each.box.width, least), max(each.box.height, least)))
        for each in found
    ]


def _parts(words: Sequence[Word], line: float) -> Iterator[Phrase]:
    """Phrases, parted further at strokes, after a question, and between numbers and between the usual answers."""
    strokes, pieces = [], []
    for word in words:
        is_fraction = word.text.casefold() == "n/a" or (re.fullmatch(r"[\d/]+", word.text) and len(word.text) > 1)
        for each in re.finditer(r".+" if is_fraction else r"[^/|]+|[/|]", word.text):
            part = part_of(word, *each.span())
            if each[0] in "/|":
                strokes.append(centred(part.box.cx, part.box.cy, 0, part.box.height))
            else:
                pieces.append(part)
    for phrase in phrases_of(pieces, strokes, line):
        start = 0
        for at, (word, following) in enumerate(pairwise(phrase.words), 1):
            are_numbers = _NUMBER.fullmatch(word.text) and _NUMBER.fullmatch(following.text)
            are_answers = {word.text.casefold(), following.text.casefold()} in _USUAL_ANSWERS
            if are_numbers or are_answers or word.text.endswith((":", "?")):
                yield Phrase(phrase.words[start:at])
                start = at
        yield Phrase(phrase.words[start:])


def _repeated(parts: Sequence[FoundOption]) -> list[FoundOption]:
    """Columns in which row after row says the same. Print that a ring has made illegible is filled in."""
    columns = []
    for column in columns_of(parts):
        text, count = Counter(each.text for each in column).most_common(1)[0]
        if count > 1 and 2 * count > len(column):
            columns.append([each for each in column if each.text == text])
    own = [each for column in columns for each in column]
    rows = [row for row in rows_of(own) if 2 * len(row) >= len(columns)]
    names = [column[0].text for column in columns]
    is_wide = len(columns) > 2 and len(rows) > 2 and len(set(names)) == len(names) and len(own) > len(parts) / 2
    if len(columns) < 2 or not (is_wide or _are_a_scale(names) or _are_usual(names)):
        return []
    return [_where_it_crosses(column, row) for row in rows for column in columns]


def _where_it_crosses(column: Sequence[FoundOption], row: Sequence[FoundOption]) -> FoundOption:
    width, height = median(each.box.width for each in column), median(each.box.height for each in column)
    level = median(each.box.cy for each in row)
    nearest = sorted(column, key=lambda each: abs(each.box.cy - level))[:3]
    return FoundOption(centred(median(each.box.cx for each in nearest), level, width, height), column[0].text)


def _are_a_scale(names: Sequence[str]) -> bool:
    if len(names) < FEWEST_NUMBERS or not all(map(_NUMBER.fullmatch, names)):
        return False
    return {int(b) - int(a) for a, b in pairwise(names)} in ({1}, {-1})


def _are_usual(names: Sequence[str]) -> bool:
    return any(answers <= {name.casefold() for name in names} for answers in _USUAL_ANSWERS)


def _usual(row: Sequence[FoundOption]) -> list[FoundOption]:
    """Such as Yes and No, with what follows them."""
    pairs = (at for at in range(len(row)) if _are_usual([each.text for each in row[at : at + 2]]))
    start = next(pairs, len(row))
    end = next((at for at in range(start, len(row)) if row[at].text.endswith((":", "?"))), len(row))
    return [*row[start:end], *(_usual(row[end:]) if end < len(row) else ())]


def _scale(row: Sequence[FoundOption], drawing: BoxInk, box: Box) -> list[FoundOption]:
    """Numbers that count up or down in even steps. One that was not read is there if its place has ink."""
    numbers = [each for each in row if _NUMBER.fullmatch(each.text)]
    steps = [(b.box.cx - a.box.cx) / (int(b.text) - int(a.text)) for a, b in pairwise(numbers) if a.text != b.text]
    if len(numbers) < FEWEST_NUMBERS or not steps or not (step := median(steps)):
        return []
    origin = median(each.box.cx - step * int(each.text) for each in numbers)
    even = [each for each in numbers if abs(each.box.cx - origin - step * int(each.text)) < UNEVEN * abs(step)]
    known = {int(each.text): each for each in even}
    if len(known) < FEWEST_NUMBERS or 2 * len(known) <= max(known) - min(known) + 1:
        return []
    size = median(each.box.width for each in even), median(each.box.height for each in even)
    level = median(each.box.cy for each in even)
    for number in range(max(min(known) - 1, min(*known, 0)), max(known) + 2):
        place = centred(origin + step * number, level, *size)
        is_wording = any(len(each.text) > 3 and each.box.shared_area(place) for each in row)
        if number not in known and box.contains(place.cx, level) and not is_wording and drawing.has_ink(place):
            known[number] = FoundOption(place, str(number))
    return sorted(known.values(), key=lambda each: each.box.cx)


def _is_among(part: FoundOption, options: Sequence[FoundOption]) -> bool:
    return any(part.box.shared_area(each.box) > min(part.box.area, each.box.area) / 2 for each in options)


def _with_captions(options: Sequence[FoundOption], others: Sequence[FoundOption], line: float) -> list[FoundOption]:
    """Words under every option belong to it, since people ring those as well."""
    stacks = _stacked([*options, *others], line)
    whole = [next(stack for stack in stacks if stack.box.contains(each.box.cx, each.box.cy)) for each in options]
    if len(set(whole)) < len(options) or any(a.box.y1 <= b.box.y1 for a, b in zip(whole, options, strict=True)):
        return list(options)
    return [FoundOption(replace(a.box, y0=b.box.y0), b.text) for a, b in zip(whole, options, strict=True)]


def _stacked(parts: Sequence[FoundOption], line: float) -> list[FoundOption]:
    """Lines that are centred one under another are one option, unless all are in one column."""
    stacks: list[FoundOption] = []
    is_list = all(len(row) == 1 for row in rows_of(parts))
    for part in sorted(parts, key=lambda each: each.box.y0):
        for at, stack in enumerate([] if is_list else stacks):
            if abs(stack.box.cx - part.box.cx) < line * 0.7 and part.box.y0 - stack.box.y1 < CAPTION_GAP * line:
                stacks[at] = FoundOption(Box.around((stack.box, part.box)), f"{stack.text} {part.text}")
                break
        else:
            stacks.append(part)
    return stacks
