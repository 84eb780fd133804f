"""What records and their pages are called for a person, and which pages may be joined to a record."""

from typing import NamedTuple

from scanward.extraction.records.form import Form
from scanward.extraction.records.grouping import SectionKey
from scanward.odl.pages import TemplatePage
from scanward.project import PageKey, Project
from scanward.project.records.listings import RecordLine
from scanward.project.records.proposals import Shows
from scanward.project.records.standing import StoredRecord, page_of

MOST_LISTED = 200


class JoinablePage(NamedTuple):
    """A page that could be added to a record, with what tells it from others."""

    section: SectionKey
    name: str
    read_as: str
    subject: str


def title(project: Project, record: StoredRecord) -> str:
    """Such as `48213 · 2026-11-14 · pages 4, 5`."""
    line, first = project.listings.line(record.id), record.sections[0]
    own = dict.fromkeys(str(key.page + 1) for key in record.sections if key.document == first.document)
    elsewhere = sum(key.document != first.document for key in record.sections)
    pages = f"{'pages' if len(own) > 1 else 'page'} {', '.join(own)}"
    if elsewhere:
        pages += f" and {elsewhere} from elsewhere"
    return " · ".join(filter(None, [line and line.subject, line and line.date, pages]))


def full_title(project: Project, record: StoredRecord) -> str:
    """A record with no subject is known by its file."""
    line = project.listings.line(record.id)
    document = project.documents.get(line.document) if line else None
    if line is None or document is None or line.subject:
        return title(project, record)
    is_whole_file = len(record.sections) == document.page_count == 1
    return " · ".join(filter(None, [document.name, line.date if is_whole_file else title(project, record)]))


def page_role(page: TemplatePage) -> str:
    return f"the rest of page {page.written}'s list" if page.overflow else f"page {page.written}"


def template_name(form: Form, name: str, template_page: int) -> str:
    """With which of its pages is meant, if it has several."""
    page = form.page(template_page) if form.spans_pages else None
    return f"{name}: {page_role(page)}" if page else name


def line_name(line: RecordLine, file: str, page_count: int) -> str:
    """Such as `batch.tif, pages 4–6`."""
    pages = f"page {line.page + 1}" if line.page == line.last_page else f"pages {line.page + 1}–{line.last_page + 1}"
    return _with_form(f"{file}, {pages}" if page_count > 1 else file, line.section)


def page_name(project: Project, key: PageKey, own_document: str = "") -> str:
    """With its file, unless that goes without saying."""
    document = project.documents.get(key.document)
    if document is None or key.document == own_document:
        return f"page {key.index + 1}"
    return f"{document.name}, page {key.index + 1}" if document.page_count > 1 else document.name


def neighbour(project: Project, record: StoredRecord, step: int) -> list[SectionKey]:
    """The record, or the page with no form, that comes before (-1) or after (1), across files and past blank pages."""
    own = [key for key in record.sections if key.document == record.sections[0].document]
    edge = min(own) if step < 0 else max(own)
    found = project.listings.next_page(page_of(edge), step, (Shows.FORM, Shows.UNMATCHED))
    if found is None:
        return []
    records = project.records.on_page(found)
    sections = records[0 if step > 0 else -1].sections if records else [SectionKey(*found)]
    return [key for key in sections if key not in record.sections]


def loose_pages(project: Project, record: StoredRecord, text: str) -> list[JoinablePage]:
    """With `text`, all pages whose file's name or subject holds it. The record's own subject comes first."""
    line = project.listings.line(record.id)
    found = project.listings.pages_to_join(text, line.subject if line else "", record.id, MOST_LISTED)
    templates = project.records.templates()
    return [
        JoinablePage(
            key,
            _with_form(page_name(project, page_of(key)), key.number),
            template_name(templates.form(template), template, number) or "no template",
            subject,
        )
        for key, template, number, subject in found
    ]


def _with_form(name: str, section: int) -> str:
    """The first form on a page needs no number."""
    return f"{name}, form {section + 1}" if section else name
