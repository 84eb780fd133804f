"""Writes the items for a list that may run over pages, from its rows on the examples."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from statistics import median

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.learning.pages.record_examples import RecordExample
from scanward.extraction.learning.tables.example_rows import ExampleRow
from scanward.extraction.learning.zones import zone_of
from scanward.extraction.page_marks import mark_rows
from scanward.extraction.page_text import Span, folded
from scanward.odl.tree import Constant, Item, Length, Skip, Struct, Variable
from scanward.page import Box

# In heights of a line.
HEADING_REACH, SIDE_ROOM = 5, 2
ROW_NUMBER = r"\d+[.)]?"
SHORTEST_PHRASE, MOST_PHRASES, LONGEST_PHRASE = 4, 8, 6


def table_item(name: str, records: Sequence[RecordExample], fields: Mapping[str, Item], *, optional: bool) -> Item:
    """The list under its headings, in pixels of the first of the examples, all of which have rows."""
    rows, first = [row for record in records for row in record.rows[name]], records[0].rows[name][0]
    page_text = records[0].pages[first.page].page_text
    columns = list(_columns(rows, fields))
    element = replace(columns[0], name=name) if f"{name}[]" in fields else Item(Struct(tuple(columns)), name)
    element = replace(element, repeated=True, continues=True, optional=optional)
    headings = _headings(name, records)
    own = [cell.box for row in records[0].rows[name] if row.page == first.page for cell in row.line.cells()]
    body = Box.around([*own, *(heading.box for heading in headings)])
    zone = zone_of(
        Box(body.x0 - SIDE_ROOM * page_text.line, body.y0 - page_text.line / 2, page_text.page.width, body.y1)
    )
    if not headings:
        return Item(Struct((element,)), zone=zone)
    down = max(round((first.line.level - headings[0].row.level) / page_text.line) - 1, 1)
    labels = (Item(Constant(heading.text), at=zone_of(heading.box)) for heading in headings)
    return Item(Struct((*labels, Item(Skip("v", Length(down, "\\n"))), element)), zone=zone)


def fixed_lines(name: str, records: Sequence[RecordExample], pages: Sequence[Sequence[int]]) -> list[str]:
    """How the form's own lines round the list begin, on those pages. Once they are named, none is taken for a row."""
    seen: Counter[str] = Counter()
    for record, numbers in zip(records, pages, strict=True):
        rows = record.rows.get(name, [])
        for number in (number for number in numbers if rows and number >= rows[0].page):
            page_text = record.pages[number].page_text
            known = {row.line for each in record.rows.values() for row in each} | mark_rows(page_text, set())
            start = rows[0].line.number if number == rows[0].page else 0
            lines = (line for line in page_text.rows[start:] if line not in known)
            seen.update(_fixed_start(line.cells()[0], record, records) for line in lines)
    phrases = [text for text, _ in seen.most_common() if len(folded(text)) >= SHORTEST_PHRASE]
    return list({folded(text): text for text in phrases}.values())[:MOST_PHRASES] if len(records) > 1 else []


def _fixed_start(cell: Span, own: RecordExample, records: Sequence[RecordExample]) -> str:
    def is_fixed(word: str) -> bool:
        return not has_digit(word) and all(each.whole.has_word(word) for each in records if each is not own)

    return " ".join(takewhile(is_fixed, cell.text.split()[:LONGEST_PHRASE]))


def _headings(name: str, records: Sequence[RecordExample]) -> list[Span]:
    """The cells of the line above the first row that every example has."""
    first = records[0].rows[name][0]
    page_text = records[0].pages[first.page].page_text
    above = [row for row in page_text.rows[: first.line.number] if folded(row.text)][-1:]
    near = [row for row in above if first.line.level - row.level < HEADING_REACH * page_text.line]
    cells = [cell for row in near for cell in row.cells() if folded(cell.text)]
    if any(cell.mask & records[0].pages[first.page].value_mask for cell in cells):
        return []
    others = [record.whole for record in records[1:]]
    return [cell for cell in cells if all(other.has_word(word) for other in others for word in cell.text.split())]


def _columns(rows: Sequence[ExampleRow], fields: Mapping[str, Item]) -> Iterator[Item]:
    """The typed columns from left to right, with what else has to be passed over to reach them."""
    paths = list(dict.fromkeys(path for row in rows for path in row.cells))
    paths.sort(key=lambda path: median(row.cells[path].box.x0 for row in rows if path in row.cells))
    for path in paths:
        having = [row for row in rows if path in row.cells]
        if "]." in path:
            yield from _passed_over([_before(row.cells[path], row) for row in having], leading=path == paths[0])
        optional = path != paths[0] and (fields[path].optional or 2 * len(having) < len(rows))
        yield replace(fields[path], optional=optional)


def _before(cell: Span, row: ExampleRow) -> list[str]:
    """The print between a typed cell and the one before it, cell by cell."""
    start = max((other.end for other in row.cells.values() if other.end <= cell.start), default=0)
    edges = [start, *(at for at in row.line.cell_starts if start < at < cell.start), cell.start]
    texts = (row.line.text[begin:end].strip(" |") for begin, end in pairwise(edges))
    return [text for text in texts if text]


def _passed_over(between: Sequence[Sequence[str]], *, leading: bool) -> Iterator[Item]:
    usual = Counter(map(len, between)).most_common(1)[0][0]
    for at in range(usual):
        texts = [each[at] for each in between if len(each) == usual]
        if len(set(texts)) == 1 and not has_digit(texts[0]):
            yield Item(Constant(texts[0]), optional=not leading)
        elif all(re.fullmatch(ROW_NUMBER, text) for text in texts) and leading:
            yield Item(Variable("pattern", pattern=ROW_NUMBER))
        else:
            yield Item(Variable("text"), optional=not leading)
