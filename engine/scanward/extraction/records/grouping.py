"""Where records begin and end in a file: each begins with its template's first page.

A run is a first page and all up to the next one. Two runs are linked only where pages were swapped or scanned twice,
which those two runs alone decide. So a project need only look at the runs near a change.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from scanward.extraction.records.form import Form
from scanward.extraction.records.gaps import fingerprint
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
    fingerprint: str = ""


Run = Sequence[SectionHead]


def head_of(key: SectionKey, section: Section, form: Form) -> SectionHead:
    subject = form.subject_in(section.values)
    return SectionHead(
        key,
        section.template,
        section.template_page,
        subject_key(subject) if subject else "",
        subject is not None and subject.status in DECIDED,
        section.printed_number,
        fingerprint(section, form) if form.spans_pages else "",
    )


def record_id(keys: Sequence[SectionKey]) -> str:
    """The same in every project and command, and whatever the order of the record's pages within its file."""
    first = min(key for key in keys if key.document == keys[0].document)
    document = hashlib.sha256(first.document.encode(errors="replace")).hexdigest()[:ID_DIGITS]
    return f"s{document}-{first.page + 1}" + (f"-{first.number + 1}" if first.number else "")


def runs_in(heads: Iterable[SectionHead]) -> list[Run]:
    runs: list[list[SectionHead]] = []
    for head in heads:
        if head.template_page == 1 or not runs:
            runs.append([])
        runs[-1].append(head)
    return list(runs)


def are_linked(run: Run, following: Run, form_of: Callable[[str], Form]) -> bool:
    """Whether a record has pages in both."""
    return _comes_again(run, following, form_of) or bool(_early_pages(run, following, form_of))


def grouped(runs: Iterable[Run], form_of: Callable[[str], Form]) -> Iterator[list[SectionHead]]:
    """The records in runs that follow each other in a file, each with its pages in order."""
    gathered: list[SectionHead] = []
    last: Run = ()
    for run in runs:
        if _comes_again(last, run, form_of):
            gathered += run
        else:
            early = _early_pages(last, run, form_of)
            yield from _records_in(gathered[: len(gathered) - len(early)], form_of)
            gathered = [*run[:1], *early, *run[1:]]
        last = run
    yield from _records_in(gathered, form_of)


def _comes_again(run: Run, following: Run, form_of: Callable[[str], Form]) -> bool:
    """The first page is a copy, and nothing after it says that this is another visit with the same first page."""
    if not (run and following and following[0].template_page == 1 and _is_copy(following[0], run[0])):
        return False
    new = (head for head in following if not any(_is_copy(head, other) for other in run))
    return not any(_compete(head, other, form_of) for head in new for other in run)


def _early_pages(run: Run, following: Run, form_of: Callable[[str], Form]) -> list[SectionHead]:
    """The pages at the end of a run that belong after the next first page: they show its subject, and it lacks them."""
    if not (run and following and following[0].template_page == 1 and following[0].subject):
        return []
    first = following[0]

    def may_be_its(head: SectionHead) -> bool:
        return head.template == first.template and head.subject in ("", first.subject)

    def is_early(at: int) -> bool:
        head = run[at]
        if head.template_page == 1 or not (head.subject and may_be_its(head)):
            return False
        if any(_compete(head, other, form_of) for other in following if may_be_its(other)):
            return False
        if run[0].template_page != 1 or not may_be_its(run[0]):
            return True
        # After a first page of the same subject, only a page for which there is no room.
        own = [other for other in run[:at] if may_be_its(other)]
        return not _has_room(own, head, form_of(head.template)) and not any(_is_copy(head, other) for other in own)

    count = len(list(takewhile(is_early, reversed(range(len(run))))))
    return list(run[len(run) - count :])


def _is_copy(head: SectionHead, other: SectionHead) -> bool:
    same_page = (head.template, head.template_page) == (other.template, other.template_page)
    same_print = (head.subject, head.fingerprint) == (other.subject, other.fingerprint)
    return same_page and same_print and bool(head.fingerprint) and not _are_numbered_apart(head, other)


def _compete(head: SectionHead, other: SectionHead, form_of: Callable[[str], Form]) -> bool:
    """Whether both could be the same page of a record."""
    if (head.template, head.template_page) != (other.template, other.template_page):
        return False
    page = form_of(head.template).page(head.template_page)
    return not (page and page.repeats and _are_numbered_apart(head, other))


def _are_numbered_apart(head: SectionHead, other: SectionHead) -> bool:
    return 0 != head.printed_number != other.printed_number != 0


def _records_in(run: Run, form_of: Callable[[str], Form]) -> Iterator[list[SectionHead]]:
    printed = Counter(head.subject for head in run)
    records: list[list[SectionHead]] = []
    for head in run:
        if original := next((record for record in records if any(_is_copy(head, each) for each in record)), None):
            original.append(head)
            continue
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
