"""Where records begin and end in a file: each begins with its template's first page."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scanward.extraction.records.form import Form
from scanward.extraction.records.subjects import subject_key
from scanward.extraction.sections import Section
from scanward.extraction.values import DECIDED

ID_DIGITS = 12


class SectionKey(NamedTuple):
    """Which section: the ID of the file's content, the page in it, and the form on that page. Both count from 0."""

    document: str
    page: int
    number: int = 0


@dataclass(frozen=True, slots=True)
class SectionHead:
    """As much of a section as it takes to say which record it belongs to."""

    key: SectionKey
    template: str
    template_page: int
    subject: str = ""
    subject_decided: bool = False
    printed_number: int = 0


def head_of(key: SectionKey, section: Section, form: Form) -> SectionHead:
    subject = form.subject_in(section.values)
    return SectionHead(
        key,
        section.template,
        section.template_page,
        subject_key(subject) if subject else "",
        subject is not None and subject.status in DECIDED,
        section.numbering[0] if section.numbering else 0,
    )


def record_id(keys: Sequence[SectionKey]) -> str:
    """The same in every project and command, and whatever the order of the record's pages within its file."""
    first = min(key for key in keys if key.document == keys[0].document)
    document = hashlib.sha256(first.document.encode(errors="replace")).hexdigest()[:ID_DIGITS]
    return f"s{document}-{first.page + 1}" + (f"-{first.number + 1}" if first.number else "")


def grouped(heads: Iterable[SectionHead], form_of: Callable[[str], Form]) -> Iterator[list[SectionHead]]:
    """The records among a file's sections, each with its pages in order. Nothing joins across a first page."""
    run: list[SectionHead] = []
    for head in heads:
        if head.template_page == 1:
            yield from _records_in(run, form_of)
            run = []
        run.append(head)
    yield from _records_in(run, form_of)


def _records_in(run: Sequence[SectionHead], form_of: Callable[[str], Form]) -> Iterator[list[SectionHead]]:
    printed = Counter(head.subject for head in run)
    records: list[list[SectionHead]] = []
    for head in run:
        form = form_of(head.template)
        roomy = [record for record in records if _has_room(record, head, form)]
        own = next((record for record in roomy if head.subject and record[0].subject == head.subject), None)
        # A page that shows another number stays, as a question: more often than not, a digit was misread.
        in_order = (record for record in reversed(roomy) if _follows(record[-1], head))
        own = own or next((record for record in in_order if not _is_anothers(head, record[0], printed)), None)
        if own is None or (own is not records[-1] and not head.subject):
            records.append([head])
        else:
            own.append(head)
    for record in records:
        numbered = all(head.printed_number for head in record)
        yield sorted(record, key=lambda head: (head.template_page, head.printed_number * numbered))


def _has_room(record: Sequence[SectionHead], head: SectionHead, form: Form) -> bool:
    page = form.page(head.template_page)
    if page is None or record[0].template != head.template:
        return False
    return page.repeats or all(other.template_page != head.template_page for other in record)


def _follows(last: SectionHead, head: SectionHead) -> bool:
    goes_back = 0 < head.printed_number <= last.printed_number
    return head.template_page >= last.template_page and not goes_back


def _is_anothers(head: SectionHead, first: SectionHead, printed: Counter[str]) -> bool:
    """A person has read the page's number, and the record's is beyond doubt too."""
    differs = bool(head.subject and first.subject) and head.subject != first.subject
    return differs and head.subject_decided and (first.subject_decided or printed[first.subject] > 1)
