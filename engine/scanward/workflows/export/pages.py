"""The forms in which pages of words leave Scanward."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from scanward.errors import FileError, ReaderError, ScanwardError
from scanward.formats.ocr_files.alto import write_alto
from scanward.formats.ocr_files.assembly import OcrPage
from scanward.formats.ocr_files.hocr import write_hocr
from scanward.formats.ocr_files.page_xml import write_page_xml
from scanward.formats.ocr_files.pages_json import write_pages_json
from scanward.formats.ocr_files.pairing import OcrFileSource
from scanward.formats.ocr_files.plain import plain_text
from scanward.formats.opening import open_source
from scanward.formats.source import Source
from scanward.page import Box, Page, Pose, Region, Word
from scanward.workflows.documents import read_source_page
from scanward.workflows.pipeline.workers import core_count

if TYPE_CHECKING:
    from scanward.layout.block import Block
    from scanward.ocr.image import Image

_MOST_WORKERS = 4
SUFFIXES = {"text": ".txt", "json": ".json", "hocr": ".hocr", "alto": ".alto.xml", "page": ".page.xml", "pdf": ".pdf"}


@dataclass(frozen=True, slots=True)
class PageExport:
    """A page on its way out. Its text and its upright image are made only for the formats that need them."""

    file: str
    sheet: OcrPage
    text: Callable[[], str]
    image: Callable[[], "Image | None"]


def read_for_export(
    paths: Sequence[Path], reader_name: str = "auto", language: str = "en", password: str | None = None
) -> Iterator[list[PageExport] | ScanwardError]:
    """For each file in turn its pages, or why it cannot be read. Pages are read on all cores."""
    workers = min(core_count(), _MOST_WORKERS)
    documents, pages = ThreadPoolExecutor(workers), ThreadPoolExecutor(workers)

    def read(path: Path) -> list[PageExport] | ScanwardError:
        try:
            with open_source(path, password) as source:
                one = partial(_read_page, path, source, reader_name, language, password)
                return list(pages.map(one, range(source.page_count)))
        except ReaderError as error:
            return FileError(path, str(error))
        except ScanwardError as error:
            return error

    try:
        yield from documents.map(read, paths)
    finally:
        documents.shutdown(wait=False, cancel_futures=True)
        pages.shutdown(cancel_futures=True)
        documents.shutdown()


def _read_page(
    path: Path, source: Source, reader_name: str, language: str, password: str | None, index: int
) -> PageExport:
    """A file's own words keep their order; a reader's are put in the order of reading."""
    page = read_source_page(source, index, reader_name, language)
    image = partial(_image_from_file, path, password, index, page.pose)
    if isinstance(source, OcrFileSource):
        return PageExport(path.name, OcrPage(page, *source.origin(index)), partial(_text, page), image)
    if page.reader.startswith("pdf"):
        return PageExport(path.name, OcrPage(page, path.name), partial(_text, page), image)
    from scanward.workflows.structure.layout import analyse

    blocks = analyse(page, _upright_image(source, index, page.pose))
    return arranged(path.name, page, blocks, path.name, page.pose, image)


def arranged(
    file: str, page: Page, blocks: Sequence["Block"], image_name: str, pose: Pose, image: Callable[[], "Image | None"]
) -> PageExport:
    """The page with its words in the order of the blocks, and a region for each block."""
    from scanward.workflows.structure.layout import blocks_text

    words: list[Word] = []
    regions = [region for region in page.regions if region.kind == "image"]
    for number, block in enumerate(blocks, 1):
        first = len(words)
        for line in block.lines:
            row = words[-1].line + 1 if words else 0
            words += [replace(page.words[index], line=row) for index in line]
        if len(words) > first:
            box = Box.around(word.box for word in words[first:])
            regions.append(Region(f"b{number}", box, "text", tuple(range(first, len(words)))))
    ordered = replace(page, words=tuple(words), regions=tuple(regions))
    return PageExport(file, OcrPage(ordered, image_name, pose), partial(blocks_text, page, blocks), image)


def pages_files(pages: Sequence[PageExport], format_name: str) -> list[str | bytes]:
    """One file, except in PAGE, which has one for each page."""
    sheets = [page.sheet for page in pages]
    if format_name == "text":
        return ["\f".join(page.text() + "\n" for page in pages)]
    if format_name == "json":
        return [write_pages_json(sheets, [page.file for page in pages])]
    if format_name == "page":
        return [write_page_xml(sheet) for sheet in sheets]
    if format_name == "pdf":
        from scanward.formats.pdf.searchable import write_searchable_pdf

        return [write_searchable_pdf((page.sheet.page, page.image()) for page in pages)]
    return [{"hocr": write_hocr, "alto": write_alto}[format_name](sheets)]


def numbered(folder: Path, stem: str, suffix: str, count: int) -> list[Path]:
    if count == 1:
        return [folder / f"{stem}{suffix}"]
    return [folder / f"{stem}-{number:04}{suffix}" for number in range(1, count + 1)]


def _text(page: Page) -> str:
    if page.plain:
        return plain_text(page)
    from scanward.workflows.structure.layout import ordered_text

    return ordered_text(page)


def _image_from_file(path: Path, password: str | None, index: int, pose: Pose) -> "Image | None":
    with open_source(path, password) as source:
        return _upright_image(source, index, pose)


def _upright_image(source: Source, index: int, pose: Pose) -> "Image | None":
    from scanward.ocr import upright

    image = source.image(index)
    return None if image is None else upright(image, pose)
