"""Carrying out a page job. A page is decoded once and matched once, and its ink is looked at only where needed."""

from collections import ChainMap
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property

import cv2

from scanward import ocr
from scanward.errors import FileError, ScanwardError
from scanward.extraction.by_sample import BySample, SampleMatch, sections_by_sample, with_pointed_values
from scanward.extraction.extractor import PageMatch, match_page, sections_of
from scanward.extraction.regions_to_read import regions_to_read, suffices
from scanward.extraction.sections import Kept, PageExtraction
from scanward.extraction.topics import About
from scanward.formats.kinds import HEAD_BYTES, PICTURED, kind_of
from scanward.formats.opening import companions
from scanward.formats.source import Content, Source
from scanward.ocr.image import Image
from scanward.ocr.reading import Scan, cleaned_upright
from scanward.page import Box, Page
from scanward.project.documents import content_id
from scanward.workflows.documents import read_source_page
from scanward.workflows.pipeline.page_job import ExtractionTask, PageJob, PageResult
from scanward.workflows.pipeline.pen_work import PenWork


class PageWork:
    """One job while it is being done. `open_file` is not called for a page whose values need no look at its ink."""

    def __init__(self, job: PageJob, open_file: Callable[[], Source]) -> None:
        self._job, self._source = job, cache(open_file)
        self._scan: Scan | None = None
        self._match: PageMatch | None = None
        self._partial = False

    def result(self) -> PageResult:
        job, task = self._job, self._job.task
        cv2.setNumThreads(1)  # Pages run side by side.
        if task is None:
            return PageResult(None if job.page else self._page)
        rereadings: dict[str, str] = {}
        known = ChainMap(rereadings, dict(task.rereadings))
        samples = BySample(task.templates, self._picture, known, task.kept, job.reader, job.language)
        placed = self._values_first(task, samples)
        page = placed.words.upright_page() if placed else self._page
        read = None if job.page or task.zones_only else page
        try:
            placed = placed or samples.preferred(task.confusions, page, lambda: self._by_labels(task, page))
            if placed:
                rereader: ocr.Rereader | None = samples.rereader(placed)
                extraction = sections_by_sample(placed, rereader, page.pose, task.experience)
                extraction = self._with_pointed_values(task, extraction, page, known)
            else:
                rereader = self._rereader(page, known)
                extraction = sections_of(self._by_labels(task, page), rereader, task.experience)
            pen = PenWork(task.templates, samples, page.pose, known)
            extraction = pen.added_to(extraction, task.experience)
        except ScanwardError as error:
            return PageResult(read, PageExtraction(reason=str(error)), complete=False, partial=self._partial)
        except Exception as error:
            # The words are good all the same. The error's own text may quote the document.
            reason = f"an unexpected {type(error).__name__} stopped its extraction"
            return PageResult(read, PageExtraction(reason=reason), complete=False, partial=self._partial)
        failed = pen.failed or (rereader and rereader.failed)
        return PageResult(read, extraction, rereadings, not failed, self._partial)

    def _values_first(self, task: ExtractionTask, samples: BySample) -> SampleMatch | None:
        """A scan that is not read yet, and fits a sample beyond question, need not be read whole."""
        job = self._job
        if job.page or job.turns is not None or job.pose or not samples.are_there or self._own_words is not None:
            return None
        with suppress(Exception):  # It is tried again once the words are safe, and then reported.
            found = samples.match(task.confusions)
            if found is not None and not found.is_in_question and not _has_places(task, found.words.template):
                self._partial = True
                return found
        return None

    def _with_pointed_values(
        self, task: ExtractionTask, extraction: PageExtraction, page: Page, known: ChainMap[str, str]
    ) -> PageExtraction:
        if not extraction.sections or not _has_places(task, name := extraction.sections[0].template):
            return extraction
        section, own = extraction.sections[0], [each for each in task.templates if each.name == name]
        whole = match_page(own, page, task.confusions, Kept(name, True, section.template_page))
        section = with_pointed_values(section, whole, self._rereader(page, known), task.experience[name])
        return replace(extraction, sections=(section,))

    def _by_labels(self, task: ExtractionTask, page: Page) -> PageMatch:
        self._match = self._match or _matched(task, page)
        return self._match

    def _picture(self) -> Image | None:
        """None where the scan is out of reach, which the checks then say of each value."""
        try:
            return self._image
        except FileError:
            return None

    @cached_property
    def _page(self) -> Page:
        return self._job.page or self._read()

    @cached_property
    def _own_words(self) -> Page | None:
        job, source = self._job, self._source()
        if job.index >= source.page_count:
            raise FileError(job.path, f"has no page {job.index + 1}")
        return None if job.from_ink or job.turns is not None else source.page(job.index)

    @cached_property
    def _image(self) -> Image | None:
        return self._source().image(self._job.index)

    def _read(self) -> Page:
        job, source, own = self._job, self._source(), self._own_words
        if own is not None and not source.unread(job.index):
            return own
        if own is not None or self._image is None:
            return read_source_page(source, job.index, job.reader, job.language)
        scan = Scan(self._image, ocr.get_reader(job.reader, job.language), job.turns, job.pose)
        self._scan = scan
        return self._read_zones(scan, job.task) if job.task and job.task.zones_only else scan.read()

    def _read_zones(self, scan: Scan, task: ExtractionTask) -> Page:
        """Only the template's zones, where the page proves to lie as its sample did; else the rest as well."""
        height, width = scan.image.shape[:2]
        areas = regions_to_read(task.templates[0], width, height) if len(task.templates) == 1 else None
        if not areas or scan.reader.name != "ppocr":  # Tesseract takes as long for a part as for the whole.
            return scan.read()
        unread: list[Box] = []

        def in_zones(box: Box) -> bool:
            return any(box.shared_area(area) for area in areas)

        def wanted(box: Box) -> bool:
            if in_zones(box):
                return True
            unread.append(box)
            return False

        part = scan.read(wanted)
        found = _matched(task, part)
        if not suffices(found, areas, unread):
            return scan.read(lambda box: not in_zones(box), part)
        self._match = found
        return part

    def _rereader(self, page: Page, known: ChainMap[str, str]) -> ocr.Rereader | None:
        """None where the page never had a picture."""
        if page.plain:
            return None
        with suppress(FileError):  # Whatever it has is out of reach, which each check is then to say.
            if self._never_had_a_picture():
                return None

        def upright() -> Image:
            if self._scan is not None:
                return self._scan.image
            if self._image is None:
                raise FileError(self._job.path.name, "has no picture to read again")
            return ocr.upright(self._image, page.pose)

        def clean(image: Image) -> Image:
            if self._scan is not None:
                return self._scan.cleaned
            return image if self._image is None else cleaned_upright(self._image, page.pose, image)

        def background() -> Image | None:
            image = self._source().background(self._job.index) if page.reader == "pdf" else None
            return None if image is None else ocr.upright(image, page.pose)

        return ocr.Rereader(upright, known, language=self._job.language, clean=clean, background=background)

    def _never_had_a_picture(self) -> bool:
        """An OCR file whose image has gone from the project no longer gives its document's ID."""
        job = self._job
        if job.source or kind_of(Content(job.path).head(HEAD_BYTES)) in PICTURED or self._image is not None:
            return False
        return content_id(job.path, companions(job.path)) == job.document


def _has_places(task: ExtractionTask, template: str) -> bool:
    """Whether people have pointed at its values, so that the whole page is needed."""
    return template in task.experience and task.experience[template].has(About.PLACE)


def _matched(task: ExtractionTask, page: Page) -> PageMatch:
    return match_page(task.templates, page, task.confusions, task.kept)
