"""Finds the typed rows of a list among the lines of an example's pages."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from rapidfuzz import fuzz

from scanward.extraction.learning.examples import places_in
from scanward.extraction.page_text import PageText, Row, Span
from scanward.odl.fields import unnumbered
from scanward.odl.tree import Variable

# How alike, in percent, a misread cell must be, and how much of a row must be on a line.
ALIKE, LEAST_FOUND = 75, 0.5
SHORT_CELL, HEAVIEST_CELL = 3, 6


@dataclass(frozen=True, slots=True)
class ExampleRow:
    """A typed row where it is printed: its page from 0, its line, and its cells by paths such as `drugs[].dose`."""

    page: int
    line: Row
    cells: Mapping[str, Span]


def rows_of_list(
    name: str, values: Mapping[str, str], page_texts: Sequence[PageText], variables: Mapping[str, Variable]
) -> list[ExampleRow]:
    """In order. A row that is not found is left out."""
    typed: dict[int, dict[str, str]] = {}
    for path, text in values.items():
        if found := re.match(rf"{re.escape(name)}\[(\d+)\]", path):
            typed.setdefault(int(found[1]), {})[unnumbered(path)] = text
    lines = [(page, row) for page, page_text in enumerate(page_texts) for row in page_text.rows]
    paired = list(_paired([typed[number] for number in sorted(typed)], lines))
    places = [
        {path: places_in([row], text, variables[path]) for path, text in cells.items()} for cells, _, row in paired
    ]
    order = _column_order(places)
    rows = (ExampleRow(page, row, _in_order(each, order)) for (_, page, row), each in zip(paired, places, strict=True))
    return [row for row in rows if row.cells]


def _paired(
    typed: Sequence[Mapping[str, str]], lines: Sequence[tuple[int, Row]]
) -> Iterator[tuple[Mapping[str, str], int, Row]]:
    """The pairing of rows with lines that finds most of them and keeps their order."""
    best = [[0.0] * (len(lines) + 1) for _ in range(len(typed) + 1)]
    for number in reversed(range(len(typed))):
        for at in reversed(range(len(lines))):
            found = _share_found(typed[number], lines[at][1].text.casefold())
            taking = best[number + 1][at + 1] + found if found > LEAST_FOUND else 0.0
            best[number][at] = max(taking, best[number + 1][at], best[number][at + 1])
    number = at = 0
    while number < len(typed) and at < len(lines):
        found = _share_found(typed[number], lines[at][1].text.casefold())
        if found > LEAST_FOUND and best[number][at] == best[number + 1][at + 1] + found:
            yield typed[number], *lines[at]
            number, at = number + 1, at + 1
        elif best[number][at] == best[number][at + 1]:
            at += 1
        else:
            number += 1


def _share_found(cells: Mapping[str, str], line: str) -> float:
    """Of two lines that hold a row, the one with less else on it comes out a little better."""
    found = wanted = 0.0
    for text in map(str.casefold, cells.values()):
        weight = min(len(text), HEAVIEST_CELL)
        wanted += weight
        if len(text) <= SHORT_CELL:
            found += weight * bool(text in line and re.search(rf"(?<![\d.,]){re.escape(text)}(?![.,]?\d)", line))
        elif len(line) >= len(text) * ALIKE / 100:
            found += weight * fuzz.partial_ratio(text, line, score_cutoff=ALIKE) / 100
    return found / wanted - len(line) / 10_000


def _column_order(places: Sequence[Mapping[str, Sequence[Span]]]) -> list[str]:
    """From the cells that stand in only one place on their line; failing any, as typed."""
    paths = list(dict.fromkeys(path for row in places for path in row))
    lefts = {path: [row[path][0].box.x0 for row in places if len(row.get(path, ())) == 1] for path in paths}
    return sorted(paths, key=lambda path: median(lefts[path])) if all(lefts.values()) else paths


def _in_order(places: Mapping[str, Sequence[Span]], order: Sequence[str]) -> dict[str, Span]:
    """A whole cell is likelier than a part of one, as the 12 of `Vitamin B12   12` is."""
    cells, end = {}, 0
    for path in order:
        later = [span for span in places.get(path, ()) if span.start >= end]
        if later:
            cells[path] = min(later, key=lambda span: (span.start not in span.row.cell_starts, span.start))
            end = cells[path].end
    return cells
