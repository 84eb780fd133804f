"""Which options make up a question, and what the print beside them calls each."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mean
from typing import Literal

from scanward.extraction.marks.finding.options import FoundOption, around, columns_of, pitch_of, rows_of
from scanward.extraction.marks.finding.phrases import Phrase, is_legible, is_level, joined
from scanward.page import Box

Direction = Literal["", "rows", "columns"]
"""Whether each row or each column of a grid is a question. Empty where the page is to tell."""

# In heights of a line: from a box to its label, between the lines of a heading, and from a heading to what it heads.
LABEL_GAP, LINE_GAP, HEADING_GAP = 2.0, 0.7, 3.0
LONE_LABEL_GAP = 30
"""A box that is alone on its line may stand at the far end of it."""
HEADING_LINES = 4
_NUMBERED = re.compile(r"(?:Q|No\.? ?)?(\d{1,3}[a-z]?)(?:[.):]+(?!\d)|$| (?=[A-Z]))\s*")


@dataclass(frozen=True, slots=True)
class FoundQuestion:
    """Options with their `names`, and the question's `wording`. In a grid's column, `column` is its heading.

    `area` holds the options and the print that goes with them. With no names, it is a lone box.
    """

    options: tuple[FoundOption, ...]
    names: tuple[str, ...]
    wording: Phrase | None
    area: Box
    column: str = ""

    @property
    def number(self) -> str:
        """As printed before its wording."""
        found = _NUMBERED.match(self.wording.text) if self.wording else None
        return found[1] if found else ""


class Arrangement:
    """Options among the phrases of a page whose print is `line` high."""

    def __init__(self, options: Sequence[FoundOption], phrases: Sequence[Phrase], line: float) -> None:
        self._rows, self._phrases, self._line = rows_of(options), phrases, line

    def questions(self, direction: Direction) -> list[FoundQuestion]:
        labels = [self._labels(row) for row in self._rows]
        is_grid = len(self._rows) > 1 and all(len(row) > 1 for row in self._rows) and not any(labels)
        if direction == "columns" or (not direction and is_grid and self._runs_down()):
            return [each for group in self._groups() for each in self._down(group)]
        found: list[FoundQuestion] = []
        headed: list[tuple[Sequence[FoundOption], list[str]]] = []
        for at, (row, own) in enumerate(zip(self._rows, labels, strict=True)):
            if own or len(row) == 1 or row[0].text:
                for part in self._labelled(at, own):
                    found[-1:] = self._merged(found[-1], part) if found else [part]
            else:
                if headings := self._headings(at):
                    headed.append((row, headings))
                over = (names for other, names in reversed(headed) if _has_columns_of(row, other))
                wording = self._wording(at)
                found.append(_question(row, next(over, _numbers(row)), wording, [wording]))
        return [each for question in found for each in self._finished(question)]

    # Options with a label each

    def _labels(self, row: Sequence[FoundOption]) -> list[Phrase]:
        """One for each option, all on the same side; or none."""
        if row[0].text:
            return []
        reach = LABEL_GAP * self._line
        after = [self._next_to(each.box, 1, reach) for each in row]
        before = [self._next_to(each.box, -1, reach if len(row) > 1 else LONE_LABEL_GAP * self._line) for each in row]
        return next(([each for each in side if each] for side in (after, before) if all(side)), [])

    def _next_to(self, box: Box, side: int, reach: float) -> Phrase | None:
        def gap(other: Box) -> float:
            return other.x0 - box.x1 if side > 0 else box.x0 - other.x1

        level = (each for each in self._phrases if is_level(each.box, box) and -box.width < gap(each.box) < reach)
        return min(level, key=lambda each: gap(each.box), default=None)

    def _labelled(self, at: int, labels: Sequence[Phrase]) -> Iterator[FoundQuestion]:
        """A row may hold several questions, each with its wording in front."""
        row = self._rows[at]
        parts: list[tuple[Phrase | None, list[FoundOption], list[Phrase]]] = []
        lead: Phrase | None = None
        for number, option in enumerate(row):
            label, spare = _without_question(labels[number], option.box) if labels else (None, None)
            left = row[number - 1].box.x1 if number else 0
            free = [each for each in self._phrases if each not in labels and is_level(each.box, option.box)]
            between = [each for each in free if left < each.box.cx < option.box.x0]
            is_worded = any((_NUMBERED.fullmatch(each.text) and len(row) > 1) or each.is_wording for each in between)
            between = between if is_worded else []
            leads = spare and spare.box.cx < option.box.cx
            wording = joined(filter(None, [lead, *between, spare if leads else None]))
            lead = None if leads else spare
            if wording or not parts:
                parts.append((wording, [], []))
            parts[-1][1].append(option)
            parts[-1][2].extend(filter(None, [label]))
        for wording, options, own in parts:
            names = [_name(each.text) for each in own] or [each.text for each in options]
            yield _question(options, names, wording, [*own, wording])

    def _merged(self, last: FoundQuestion, part: FoundQuestion) -> list[FoundQuestion]:
        """Options with no wording of their own go on from the line before, unless a heading comes between."""
        gap = Box(min(last.area.x0, part.area.x0) - self._line, last.area.y1, part.area.x1, part.area.y0)
        between = [each for each in self._phrases if gap.y0 < each.box.cy < gap.y1 and gap.x_overlap(each.box) > 0]
        is_headed = any(each.asks or each.box.x0 < part.area.x0 + self._line / 2 for each in between)
        is_far = not between and gap.height > HEADING_GAP * self._line
        is_unlike = bool(last.options[0].text) != bool(part.options[0].text)
        if part.wording or is_unlike or is_headed or is_far or set(last.names) & set(part.names):
            return [last, part]
        area = Box.around((last.area, part.area))
        return [replace(last, options=last.options + part.options, names=last.names + part.names, area=area)]

    def _finished(self, question: FoundQuestion) -> Iterator[FoundQuestion]:
        """A box with a question for its label stands by itself."""
        if len(question.options) > 1 and not all(name.endswith("?") for name in question.names):
            names = question.names if _are_distinct(question.names) else _numbers(question.options)
            wording = question.wording or self._heading_over(question.area)
            yield replace(question, names=tuple(names), wording=wording)
            return
        for option in question.options:
            label = self._next_to(option.box, 1, LABEL_GAP * self._line) or self._next_to(option.box, -1, math.inf)
            yield _question([option], [], label, [label])

    def _heading_over(self, area: Box) -> Phrase | None:
        over = [
            each
            for each in self._phrases
            if -self._line / 2 < area.y0 - each.box.y1 < HEADING_GAP * self._line and each.box.x_overlap(area) > 0
        ]
        return max(over, key=lambda each: (round(each.box.y1 / self._line + each.asks), -each.box.x0), default=None)

    # Grids

    def _wording(self, at: int) -> Phrase | None:
        """The print to the left of a row: its lines, of which the row may be level with the first, middle or last."""
        row = around(self._rows[at])
        left = [each for each in self._phrases if each.box.x1 < row.x0 + self._line / 2]
        own = [each for each in left if self._row_nearest(each.box) == at]
        level = [each for each in own if each.box.y_overlap(row) > -LINE_GAP * self._line]
        first = next((each for each in own if _NUMBERED.match(each.text) and self._is_by(each, row)), None)
        if first:
            return joined(each for each in own if each.box.cy > first.box.y0 and (each in level or each is first))
        return joined([each for each in level if is_level(each.box, row)] or level)

    def _is_by(self, phrase: Phrase, row: Box) -> bool:
        return phrase.box.y_overlap(row) > -2 * self._line

    def _row_nearest(self, box: Box) -> int:
        return min(range(len(self._rows)), key=lambda at: abs(self._rows[at][0].box.cy - box.cy))

    def _headings(self, at: int) -> list[str]:
        """What stands over each option of a row, up to the row before; or nothing, if that does not name them all."""
        row = self._rows[at]
        top = around(self._rows[at - 1]).y1 if at else 0
        pitch = pitch_of(row) if len(row) > 1 else 4 * self._line
        words = [word for each in self._phrases for word in each.words if top < word.box.cy < row[0].box.y0]
        span = around(row).padded(pitch / 2, 0)
        over: list[list[Phrase]] = [[] for _ in row]
        for phrase in (each for each in self._phrases if each.words[0] in words):
            # The headings of narrow columns run together.
            reached = sum(phrase.box.x0 < each.box.cx < phrase.box.x1 for each in row)
            for part in [phrase] if reached < 2 else [Phrase((word,)) for word in phrase.words]:
                if span.x0 < part.box.cx < span.x1:
                    over[min(range(len(row)), key=lambda k: abs(row[k].box.cx - part.box.cx))].append(part)
        names = [self._lowest_lines(each, row[0].box.y0, first=not at) for each in over]
        return names if _are_distinct(names) else []

    def _lowest_lines(self, phrases: Sequence[Phrase], bottom: float, *, first: bool) -> str:
        taken: list[Phrase] = []
        reach = (2 if first else 1) * HEADING_GAP * self._line
        for phrase in sorted(phrases, key=lambda each: -each.box.cy):
            if bottom - phrase.box.y1 > reach or len(taken) > 2 * HEADING_LINES:
                break
            taken.append(phrase)
            bottom, reach = phrase.box.y0, LINE_GAP * self._line
        text = " ".join(each.text for each in phrases if each in taken)
        return _name(re.sub(r"(?<=[^\W\d])- (?=[a-zäöüéè])", "", text))

    def _runs_down(self) -> bool:
        """Rows are the usual questions. Two rows with one wording are options, though, and so the marks may show."""
        wordings = [each.text for at in range(len(self._rows)) if (each := self._wording(at))]
        across = mean(sum(each.marked for each in row) > 1 for row in self._rows)
        columns = (column for group in self._groups() for column in columns_of(self._options_in(group)))
        down = mean(sum(each.marked for each in column) > 1 for column in columns)
        return len(wordings) - len(set(wordings)) > 1 or across > 1 / len(self._rows) + 2 * down

    def _groups(self) -> list[range]:
        """Of rows. A line of print between two rows starts a new one."""
        starts = [0]
        for at, (above, row) in enumerate(pairwise(self._rows), 1):
            gap = around(above).y1, around(row).y0
            if any(gap[0] < each.box.y0 and each.box.y1 < gap[1] for each in self._phrases):
                starts.append(at)
        return [range(start, end) for start, end in pairwise([*starts, len(self._rows)])]

    def _options_in(self, group: range) -> list[FoundOption]:
        return [each for at in group for each in self._rows[at]]

    def _down(self, group: range) -> Iterator[FoundQuestion]:
        columns = columns_of(self._options_in(group))
        headings = self._headings(group[0]) or self._headings(0)
        headings = headings if len(headings) == len(columns) else _numbers(columns)
        wordings = {each: self._wording(at) for at in group for each in self._rows[at]}
        area = Box.around([each.box for each in wordings.values() if each] or [around(self._options_in(group))])
        title = self._heading_over(area)
        if len(group) == 1 or all(each and each.text.endswith("?") for each in wordings.values()):
            for option in self._options_in(group):
                heading = next(name for name, column in zip(headings, columns, strict=True) if option in column)
                yield FoundQuestion((option,), (), wordings[option], option.box, heading)
            return
        for heading, column in zip(headings, columns, strict=True):
            names = [_name(wording.text) if (wording := wordings[each]) else each.text for each in column]
            names = names if _are_distinct(names) else _numbers(column)
            yield FoundQuestion(tuple(column), tuple(names), title, around(column), heading)


def _question(
    options: Sequence[FoundOption], names: Sequence[str], wording: Phrase | None, beside: Sequence[Phrase | None]
) -> FoundQuestion:
    area = Box.around([around(options), *(each.box for each in beside if each)])
    return FoundQuestion(tuple(options), tuple(names), wording, area)


def _has_columns_of(row: Sequence[FoundOption], other: Sequence[FoundOption]) -> bool:
    return len(row) == len(other) and all(a.box.x_overlap(b.box) > 0 for a, b in zip(row, other, strict=True))


def _without_question(label: Phrase, option: Box) -> tuple[Phrase, Phrase | None]:
    """The label, and the wording of a question that was printed hard by it."""
    words = label.words
    ends = [at for at, word in enumerate(words, 1) if word.text.endswith((":", "?"))]
    if label.box.cx < option.cx and ends and ends[-1] < len(words):
        return Phrase(words[ends[-1] :]), Phrase(words[: ends[-1]])
    return label, None


def _name(text: str) -> str:
    return " ".join(text.split()).strip("_.:,; ")


def _numbers(options: Sequence[object]) -> list[str]:
    return [str(number) for number in range(1, len(options) + 1)]


def _are_distinct(names: Sequence[str]) -> bool:
    plain = {"".join(name.casefold().split()) for name in names if any(map(is_legible, name))}
    return len(plain) == len(names)
