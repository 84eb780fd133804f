"""Values from files, by a template or by the best of several."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from scanward.errors import ScanwardError
from scanward.extraction.extractor import extract as extract_page
from scanward.extraction.extractor import match_page
from scanward.extraction.records.grouping import SectionKey, record_id
from scanward.extraction.regions_to_read import regions_to_read, suffices
from scanward.extraction.values import Extraction
from scanward.formats.exports.value_rows import ValueRow
from scanward.formats.file_names import readable_name
from scanward.ocr.reading import Scan
from scanward.odl.tree import Template
from scanward.page import Box, Page
from scanward.workflows.pipeline.batch import ReadOptions, ReadPage, for_each_page
from scanward.workflows.templates.files import load_template, load_templates

__all__ = ["PageValues", "extract_files", "extract_page", "load_template", "load_templates"]


@dataclass(frozen=True, slots=True)
class PageValues:
    """The values found on one page. `document` is the ID of its file's content, and `number` counts from 1."""

    path: Path
    document: str
    number: int
    extraction: Extraction

    @property
    def rows(self) -> list[ValueRow]:
        """A row for each field; a page that matches no template gets one that says so."""
        found = self.extraction
        record = record_id([SectionKey(self.document, self.number - 1)])
        row = partial(ValueRow, readable_name(self.path), self.number, document=self.document, record=record)
        if not found.template:
            return [row("", None, found.reason)]
        return [row(found.template, value) for value in found.values]


def extract_files(
    templates: Sequence[Template], paths: Iterable[Path], options: ReadOptions | None = None
) -> Iterator[PageValues | ScanwardError]:
    """Each page's values, in order. What cannot be read yields its error, and the rest goes on."""

    def work(read: ReadPage) -> PageValues:
        return PageValues(read.path, read.document, read.index + 1, extract_page(templates, read.page, read.rereader))

    return for_each_page(paths, work, options or ReadOptions(), partial(_read_what_is_needed, templates))


def _read_what_is_needed(templates: Sequence[Template], scan: Scan) -> Page:
    """Only the template's zones, where the page proves to lie as its sample did; else the rest as well."""
    areas = regions_to_read(templates[0], scan.image.shape[1], scan.image.shape[0]) if len(templates) == 1 else None
    if not areas or scan.reader.name != "ppocr":  # Tesseract takes as long for a part as for the whole.
        return scan.read()

    def wanted(box: Box) -> bool:
        return any(box.shared_area(area) for area in areas)

    part = scan.read(wanted)
    return part if suffices(match_page(templates, part), areas, ()) else scan.read(lambda box: not wanted(box), part)
