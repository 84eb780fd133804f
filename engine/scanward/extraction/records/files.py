"""The records of one file as they stand without a project, where nobody has decided anything."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from scanward.extraction.records.assembly import assemble
from scanward.extraction.records.form import Form
from scanward.extraction.records.grouping import (
    Run,
    SectionHead,
    SectionKey,
    are_linked,
    grouped,
    head_of,
    record_id,
    runs_in,
)
from scanward.extraction.sections import PageExtraction
from scanward.extraction.values import Record
from scanward.odl.tree import Template

_form = lru_cache(maxsize=64)(Form)


class RecordSplitter:
    """Takes a file's pages in order, and gives each record once it is whole.

    A page that shows no form is given as a record with no template, unless it is a blank one among the pages of a form.
    """

    def __init__(self, templates: Sequence[Template], document: str) -> None:
        forms = defaultdict(partial(Form, None), {template.name: _form(template) for template in templates})
        self._form_of = forms.__getitem__
        self._document = document
        self._heads: list[SectionHead] = []
        self._pages: dict[int, PageExtraction] = {}
        self._strays: list[tuple[SectionKey, Record]] = []
        self._after_long_form = False

    @property
    def open_from(self) -> int | None:
        """The index of the first page whose record may yet go on."""
        return self._heads[0].key.page if self._heads else None

    def add(self, index: int, page: PageExtraction) -> Iterator[Record]:
        self._pages[index] = page
        for number, section in enumerate(page.sections):
            if section.template_page == 1:
                yield from self._settled()
            form = self._form_of(section.template)
            self._heads.append(head_of(SectionKey(self._document, index, number), section, form))
            self._after_long_form = form.spans_pages
        if not page.sections and not (page.blank and self._after_long_form):
            key = SectionKey(self._document, index)
            self._strays.append((key, Record(record_id([key]), "", (index + 1,), reason=page.reason)))
        if not self._after_long_form:
            yield from self.finish()

    def finish(self) -> Iterator[Record]:
        yield from self._given(runs_in(self._heads), ())

    def _settled(self) -> list[Record]:
        """At a first page. The run that ends here stays open, since it may be linked to the one that begins."""
        runs = runs_in(self._heads)
        if len(runs) < 2 or are_linked(runs[-2], runs[-1], self._form_of):
            return []
        return self._given(runs[:-1], runs[-1])

    def _given(self, runs: Sequence[Run], rest: Run) -> list[Record]:
        """The records of these runs, and the pages before the `rest` that show no form. Only the rest is kept."""
        end = rest[0].key.page if rest else math.inf
        found = [(key, record) for key, record in self._strays if key.page < end]
        self._strays = self._strays[len(found) :]
        for group in grouped(runs, self._form_of):
            keys = [head.key for head in group]
            found.append((min(keys), self._record(keys)))
        self._heads = list(rest)
        self._pages = {index: page for index, page in self._pages.items() if index >= end}
        return [record for _, record in sorted(found, key=lambda pair: pair[0])]

    def _record(self, keys: Sequence[SectionKey]) -> Record:
        sections = [self._pages[key.page].sections[key.number] for key in keys]
        form = self._form_of(sections[0].template)
        assembly = assemble(form, keys, sections, lambda _, index: self._pages.get(index))
        values = tuple(entry.value for entry in assembly.entries if not entry.repeat)
        by_field = {value.field: value for value in values}
        pages = tuple(dict.fromkeys(key.page + 1 for key in keys))
        subject, date = by_field.get(form.subject), by_field.get(form.date)
        return Record(record_id(keys), sections[0].template, pages, values, assembly.reason, subject, date)


def records_of(templates: Sequence[Template], pages: Sequence[PageExtraction], document: str = "") -> list[Record]:
    splitter = RecordSplitter(templates, document)
    return [record for index, page in enumerate(pages) for record in splitter.add(index, page)] + [*splitter.finish()]
