"""Examples of several pages: on which page each typed value stands, and which pages are the same page of the form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from statistics import mean

from scanward.extraction.learning.examples import Example, Stability, filled_in
from scanward.extraction.learning.landmarks import landmarks_of
from scanward.extraction.learning.links import chosen_links
from scanward.extraction.learning.tables.example_rows import rows_of_list
from scanward.extraction.page_text import Span, folded
from scanward.odl.tree import Variable
from scanward.page import Page

# A value any shorter turns up on another page by chance, so it counts there only behind the same label.
DISTINCT_VALUE = 4


class RecordExample:
    """One filled-in form. `rows` are by the name of their list; `homes` give the page of each other field, from 0."""

    def __init__(self, pages: Sequence[Page], values: Mapping[str, str], variables: Mapping[str, Variable]) -> None:
        self.values = filled_in(values)
        single = {path: text for path, text in self.values.items() if "[" not in path}
        self.pages = [Example(page, single) for page in pages]
        lists = dict.fromkeys(path.partition("[")[0] for path in self.values if "[" in path)
        page_texts = [page.page_text for page in self.pages]
        self.rows = {name: rows_of_list(name, self.values, page_texts, variables) for name in lists}
        self.homes: dict[str, int] = {}
        self._tops = [0.0, *accumulate(page.height for page in pages)]
        self.whole = Example(self._stacked(pages), single)
        for path in single:
            for number, page in enumerate(self.pages):
                page.locate(path, variables[path])
                page.places[path] = [span for span in page.places[path] if not self._in_a_list(number, span.box.cy)]
            self.whole.locate(path, variables[path])
            spans = self.whole.places[path]
            self.whole.places[path] = [span for span in spans if not self._in_a_list(*self.find(span))]

    def find(self, span: Span) -> tuple[int, float]:
        """The page of a span of the `whole`, and its height there."""
        number = max(number for number, top in enumerate(self._tops[:-1]) if top <= max(span.box.cy, 0))
        return number, span.box.cy - self._tops[number]

    def pages_of(self, key: str) -> list[int]:
        """Of a field or a list."""
        return [self.homes[key]] if key in self.homes else sorted({row.page for row in self.rows.get(key, ())})

    def _stacked(self, pages: Sequence[Page]) -> Page:
        placed = zip(pages, self._tops, strict=False)
        words = tuple(replace(word, box=word.box.moved(0, top)) for page, top in placed for word in page.words)
        return Page(max(page.width for page in pages), self._tops[-1], words)

    def _in_a_list(self, page: int, height: float) -> bool:
        lines = (row.line for rows in self.rows.values() for row in rows if row.page == page)
        return any(abs(line.level - height) < line.height / 2 for line in lines)


@dataclass(frozen=True, slots=True)
class FormPage:
    """A page of the form: its fields and lists, and for each example the pages that it takes up there."""

    keys: tuple[str, ...]
    pages: tuple[tuple[int, ...], ...]


def settle_homes(records: Sequence[RecordExample], paths: Sequence[str]) -> dict[str, list[tuple[int, float]]]:
    """A short value is printed in many places. Its home is where the examples agree on a way to find it.

    Gives the page and height of each field on each example; (-1, 0) where it is not found.
    """
    wholes = [record.whole for record in records]
    links = chosen_links(wholes, paths, landmarks_of(wholes))
    places = {}
    for path, link in links.items():
        places[path] = [each.find(link.spans[at]) if at in link.spans else (-1, 0.0) for at, each in enumerate(records)]
        for record, (page, _) in zip(records, places[path], strict=True):
            record.homes |= {path: page} if page >= 0 else {}
    return places


def repeated_fields(records: Sequence[RecordExample], paths: Sequence[str]) -> list[str]:
    """Those that are printed alike on several pages of every example that has several."""
    long = [record for record in records if len(record.pages) > 1]
    return [path for path in paths if long and all(len(pages_showing(path, each, records)) > 1 for each in long)]


def pages_showing(path: str, record: RecordExample, records: Sequence[RecordExample]) -> list[int]:
    if path not in record.homes:
        return []
    stability, text = Stability([each.whole for each in records]), folded(record.values[path])

    def labels(page: Example) -> set[str]:
        spans = (span for span in page.places[path] if folded(span.text) == text)
        found = (stability.label_before(span, page) for span in spans)
        return {folded(label.text) for label in found if label}

    own = labels(record.pages[record.homes[path]])
    return [
        number
        for number, page in enumerate(record.pages)
        if page.places[path] and (len(text) >= DISTINCT_VALUE or own & labels(page))
    ]


def form_pages(records: Sequence[RecordExample], keys: Sequence[str]) -> list[FormPage]:
    """In order. What shares a page on any example belongs to one page of the form, which a list may draw out."""
    groups: list[list[str]] = []
    for key in (key for key in keys if any(record.pages_of(key) for record in records)):
        touched = [group for group in groups if any(_meet(key, other, records) for other in group)]
        groups = [group for group in groups if group not in touched]
        groups.append([*(other for group in touched for other in group), key])
    found = [_form_page(part, records) for group in groups for part in _parted(group, records)]
    found.sort(key=lambda page: mean(pages[0] for pages in page.pages if pages))
    return list(_with_other_pages(found, records))


def _meet(one: str, other: str, records: Sequence[RecordExample]) -> bool:
    return any(set(record.pages_of(one)) & set(record.pages_of(other)) for record in records)


def _parted(group: list[str], records: Sequence[RecordExample]) -> list[list[str]]:
    """Only a list can draw a page out. Without one, each field goes by the first example that has it."""
    if any(key in record.rows for key in group for record in records):
        return [group]
    if all(len(pages) < 2 for pages in _form_page(group, records).pages):
        return [group]
    parts: dict[int, list[str]] = {}
    for key in group:
        parts.setdefault(next(each.homes[key] for each in records if key in each.homes), []).append(key)
    return list(parts.values())


def _form_page(keys: Sequence[str], records: Sequence[RecordExample]) -> FormPage:
    used = ([page for key in keys for page in record.pages_of(key)] for record in records)
    return FormPage(tuple(keys), tuple(tuple(range(min(each), max(each) + 1)) if each else () for each in used))


def _with_other_pages(found: Sequence[FormPage], records: Sequence[RecordExample]) -> Iterator[FormPage]:
    """Pages on which nothing was typed are matched up by their order between the others."""
    done = [0] * len(records)
    for page in (*found, None):
        ends = [len(each.pages) for each in records]
        if page:
            ends = [pages[0] if pages else start for pages, start in zip(page.pages, done, strict=True)]
        for step in range(max(end - start for start, end in zip(done, ends, strict=True))):
            between = zip(done, ends, strict=True)
            yield FormPage((), tuple((start + step,) if start + step < end else () for start, end in between))
        if page:
            yield page
            done = [max(pages[-1] + 1, at) if pages else at for pages, at in zip(page.pages, done, strict=True)]
