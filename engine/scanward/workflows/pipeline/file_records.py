"""Records from files, by a template or by the best of several."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from scanward.errors import ScanwardError
from scanward.extraction.records.files import RecordSplitter
from scanward.extraction.sections import PageExtraction
from scanward.extraction.values import Extraction, Record
from scanward.formats.exports.value_rows import NO_FIELDS, Place, ValueRow
from scanward.formats.file_names import readable_name
from scanward.odl.tree import Template
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.file_run import FilePage, ReadOptions, run_files
from scanward.workflows.pipeline.page_job import ExtractionTask


@dataclass(frozen=True, slots=True)
class FileRecord:
    """A record with its file. `document` is the ID of the file's content."""

    path: Path
    document: str
    record: Record

    @property
    def rows(self) -> list[ValueRow]:
        """A row for each value; a page that shows no form gets one that says so."""
        record = self.record
        file = readable_name(self.path)
        pages = tuple(Place(file, page, self.document) for page in record.pages)
        row = partial(ValueRow, file, document=self.document, record=record.id, pages=pages)
        rows = [row(value.page, record.template, value, record.reason) for value in record.values]
        return rows or [row(record.pages[0], record.template, None, record.reason or NO_FIELDS)]


def extract_files(
    templates: Sequence[Template], paths: Iterable[Path], options: ReadOptions, call: workers.Call = workers.call
) -> Iterator[FileRecord | ScanwardError]:
    """In the order of the files. A page that cannot be read yields its error, and is missing from its record."""
    last: tuple[FilePage, RecordSplitter] | None = None
    for page in _pages(templates, paths, options, call):
        if isinstance(page, ScanwardError):
            yield page
            continue
        if last and last[0].path != page.path:
            yield from _placed(last[0], last[1].finish())
            last = None
        splitter = last[1] if last else RecordSplitter(templates, page.document)
        yield from _placed(page, splitter.add(page.index, _found_on(page)))
        last = page, splitter
    if last:
        yield from _placed(last[0], last[1].finish())


def extract_pages(
    templates: Sequence[Template], path: Path, options: ReadOptions, call: workers.Call = workers.call
) -> Iterator[Extraction]:
    """For each page of a file, what is printed on it of its first record. Raises at a page that cannot be read."""
    splitter = RecordSplitter(templates, "")
    waiting: list[FilePage] = []
    records: list[Record] = []
    for page in _pages(templates, [path], options, call):
        if isinstance(page, ScanwardError):
            raise page
        waiting.append(page)
        records += [*splitter.add(page.index, _found_on(page)), *(splitter.finish() if page.is_last else ())]
        while waiting and (splitter.open_from is None or waiting[0].index < splitter.open_from):
            yield _on_page(waiting.pop(0), records)
        records = [record for record in records if waiting and max(record.pages) > waiting[0].index]


def _pages(
    templates: Sequence[Template], paths: Iterable[Path], options: ReadOptions, call: workers.Call
) -> Iterator[FilePage | ScanwardError]:
    return run_files(paths, options, ExtractionTask(tuple(templates), zones_only=True), call)


def _found_on(page: FilePage) -> PageExtraction:
    assert page.result.extraction is not None, "the job had a task"
    return page.result.extraction


def _placed(page: FilePage, records: Iterable[Record]) -> Iterator[FileRecord]:
    return (FileRecord(page.path, page.document, record) for record in records)


def _on_page(page: FilePage, records: Sequence[Record]) -> Extraction:
    number = page.index + 1
    own = [record for record in records if record.template and number in record.pages]
    if not own:
        return Extraction("", reason=_found_on(page).reason)
    others = f"the page holds {len(own)} forms, and this is the first" if len(own) > 1 else ""
    values = tuple(value for value in own[0].values if value.page == number)
    return Extraction(own[0].template, values, others or own[0].reason)
