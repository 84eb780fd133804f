"""The records of one file as they stand without a project, where nobody has decided anything."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from scanward.extraction.records.assembly import assemble
from scanward.extraction.records.form import Form
from scanward.extraction.records.grouping import SectionKey, grouped, head_of, record_id
from scanward.extraction.sections import PageExtraction, Section
from scanward.extraction.values import Record
from scanward.odl.tree import Template

_form = lru_cache(maxsize=64)(Form)


class RecordSplitter:
    """Takes a file's pages in order, and gives each record once it is whole.

    A page that shows no form is given as a record with no template, unless it is a blank one among the pages of a form.
    """

    def __init__(self, templates: Sequence[Template], document: str) -> None:
        self._forms = defaultdict(partial(Form, None), {template.name: _form(template) for template in templates})
        self._document = document
        self._sections: dict[SectionKey, Section] = {}
        self._strays: list[tuple[SectionKey, Record]] = []
        self._after_long_form = False

    @property
    def open_from(self) -> int | None:
        """The index of the first page whose record may yet go on."""
        return min((key.page for key in self._sections), default=None)

    def add(self, index: int, page: PageExtraction) -> Iterator[Record]:
        for number, section in enumerate(page.sections):
            if section.template_page == 1:
                yield from self.finish()
            self._sections[SectionKey(self._document, index, number)] = section
            self._after_long_form = self._forms[section.template].spans_pages
        if not page.sections and not (page.blank and self._after_long_form):
            key = SectionKey(self._document, index)
            self._strays.append((key, Record(record_id([key]), "", (index + 1,), reason=page.reason)))
        if not self._after_long_form:
            yield from self.finish()

    def finish(self) -> Iterator[Record]:
        sections, found = self._sections, self._strays
        self._sections, self._strays = {}, []
        form_of: Callable[[str], Form] = self._forms.__getitem__
        heads = (head_of(key, section, form_of(section.template)) for key, section in sections.items())
        for group in grouped(heads, form_of):
            keys = [head.key for head in group]
            found.append((min(keys), _record(form_of(group[0].template), keys, [sections[key] for key in keys])))
        yield from (record for _, record in sorted(found, key=lambda pair: pair[0]))


def records_of(templates: Sequence[Template], pages: Sequence[PageExtraction], document: str = "") -> list[Record]:
    splitter = RecordSplitter(templates, document)
    return [record for index, page in enumerate(pages) for record in splitter.add(index, page)] + [*splitter.finish()]


def _record(form: Form, keys: Sequence[SectionKey], sections: Sequence[Section]) -> Record:
    assembly = assemble(form, keys, sections)
    values = tuple(entry.value for entry in assembly.entries if not entry.repeat)
    by_field = {value.field: value for value in values}
    pages = tuple(dict.fromkeys(key.page + 1 for key in keys))
    subject, date = by_field.get(form.subject), by_field.get(form.date)
    return Record(record_id(keys), sections[0].template, pages, values, assembly.reason, subject, date)
