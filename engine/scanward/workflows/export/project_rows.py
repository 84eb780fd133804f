"""A project's values as rows for export, with people's decisions applied."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

from scanward.extraction.records.grouping import SectionKey, record_id
from scanward.extraction.records.sign_off import RecordState
from scanward.extraction.values import DECIDED, Status, Value
from scanward.formats.exports.provenance import NOBODY, Provenance
from scanward.formats.exports.status_counts import StatusCounts
from scanward.formats.exports.value_rows import NO_FIELDS, Place, ValueRow
from scanward.odl.tree import Template
from scanward.project import Decision, Document, PageKey, Project
from scanward.project.records.listings import RecordLine
from scanward.project.records.proposals import Shows
from scanward.project.records.standing import pointed_ink
from scanward.project.storage.database import NotWritableError
from scanward.project.types import VALUE, Progress
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.review.spot_check import spot_check_verdict


@contextmanager
def up_to_date(project: Project, progress: Progress = lambda done, total: None) -> Iterator[Project]:
    """The project with every read page extracted. If its disk is full, that is a read-only view of it."""
    with ExitStack() as stack:
        try:
            _extract_due(project, progress)
        except NotWritableError:
            view = stack.enter_context(Project.open(project.folder, read_only=True))
            view.passwords.update(project.passwords)
            _extract_due(view, progress)
            project = view
        yield project


def value_rows(project: Project, documents: Collection[str] | None = None) -> list[ValueRow]:
    """The records that begin in these documents. A page that gave nothing has a row too, so as not to go unnoticed."""
    everything = project.documents.all()
    names = {document.id: document.name for document in everything}
    rows = []
    for document in (each for each in everything if documents is None or each.id in documents):
        lines = [*project.listings.lines(document.id), *_pages_without_record(project, document)]
        for line in sorted(lines, key=lambda line: (line.page, line.section)):
            rows += _rows_of(project, line, names)
    return rows


def usable_templates(project: Project) -> list[Template]:
    return [stored.template for stored in project.records.templates().usable.values()]


def count_values(project: Project, documents: Collection[str] | None = None) -> StatusCounts:
    """What `value_rows` would hold, without loading it."""
    statuses = project.listings.count_by_status(documents)
    lines = [line for line in project.listings.lines() if documents is None or line.document in documents]
    chosen = (each for each in project.documents.all() if documents is None or each.id in documents)
    states = project.states.count(documents)
    whole = project.listings.documents_of_forms_only()
    idle = sum(len(_pages_without_record(project, document)) for document in chosen if document.id not in whole)
    return StatusCounts(
        checked=statuses[Status.CONFIRMED] + statuses[Status.CORRECTED],
        trusted=statuses[Status.OK],
        unreviewed=statuses[Status.REVIEW],
        unreadable=statuses[Status.UNREADABLE],
        pages_without_values=idle + sum(not line.template for line in lines),
        records=sum(bool(line.template) for line in lines),
        records_with_problems=sum(bool(line.template and line.reason) for line in lines),
        records_signed=states[RecordState.SIGNED],
        records_changed_since_signed=states[RecordState.VOID],
    )


def _extract_due(project: Project, progress: Progress) -> None:
    total = len(project.proposals.due(retry=True))
    for done, _ in enumerate(Pipeline(project).extract_due(), 1):
        progress(done, max(total, done))


def _rows_of(project: Project, line: RecordLine, names: Mapping[str, str]) -> list[ValueRow]:
    keys = dict.fromkeys(key[:2] for key in project.records.sections_of(line.id) or [SectionKey(*line.key)])
    pages = tuple(Place(names[document], page + 1, document) for document, page in keys)
    row = partial(
        ValueRow, template=line.template, record=line.id, pages=pages, sign_off=project.states.sign_off(line.id)
    )
    on_pages = (each for key in keys for each in project.decisions.in_force(VALUE, PageKey(*key)))
    decisions = {(each.key, each.place): each for each in on_pages}
    rows = [
        row(
            names[key.document],
            key.index + 1,
            value=_at_its_ink(value, decisions.get((key, place))),
            reason=line.reason,
            document=key.document,
            provenance=_provenance(value, decisions.get((key, place))),
        )
        for key, place, value in project.listings.values(line.id)
    ]
    reason = line.reason or NO_FIELDS
    return rows or [row(names[line.document], line.page + 1, value=None, reason=reason, document=line.document)]


def _at_its_ink(value: Value, decision: Decision | None) -> Value:
    return replace(value, box=pointed_ink(decision, value.status, value.box) or value.box)


def _provenance(value: Value, decision: Decision | None) -> Provenance:
    """A decision that no longer settles its value is nobody's word on it."""
    if decision is None:
        return NOBODY
    who = (decision.reviewer, decision.time) if value.status in DECIDED else ("", "")
    return Provenance(*who, spot_check_verdict(decision))


def _pages_without_record(project: Project, document: Document) -> list[RecordLine]:
    """Those that are unread or blank. A blank one among the pages of a form is only the back of a sheet."""
    states, templates, lines = project.proposals.states(document.id), project.records.templates(), []
    after_long_form = False
    for index in range(document.page_count):
        state, reason = states.get(index), ""
        if state is None:
            reason = project.pages.info(PageKey(document.id, index)).error or "the page has not been read yet"
        elif state.shows is Shows.FORM:
            after_long_form = templates.form(state.template).spans_pages
        elif state.shows is Shows.BLANK and not after_long_form:
            reason = state.reason
        if reason:
            name = record_id([SectionKey(document.id, index)])
            lines.append(RecordLine(name, "", "", document.id, index, index, 0, "", "", reason))
    return lines
