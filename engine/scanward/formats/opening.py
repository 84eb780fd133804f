"""Opening any input, recognised by its content."""

import re
from functools import lru_cache
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.annotations import brat
from scanward.formats.kinds import HEAD_BYTES, OCR_FILES, PICTURED, Kind, kind_of
from scanward.formats.limits import check_pages, check_words
from scanward.formats.markup import markup_text, parse_html, parse_xml
from scanward.formats.notices import notice
from scanward.formats.ocr_files.alto import read_alto
from scanward.formats.ocr_files.assembly import OcrPage
from scanward.formats.ocr_files.hocr import read_hocr
from scanward.formats.ocr_files.page_xml import read_page_xml
from scanward.formats.ocr_files.pages_json import read_pages_json
from scanward.formats.ocr_files.pairing import PICTURE_SUFFIXES, OcrFileSource
from scanward.formats.ocr_files.pdftohtml import read_pdftohtml
from scanward.formats.ocr_files.plain import text_to_page, text_to_pages
from scanward.formats.ocr_files.tsv import read_tsv
from scanward.formats.source import Content, Source, decoding
from scanward.formats.text import read_text

_READS = (
    "Scanward reads images, PDF, DICOM and plain text, "
    "and the files of other OCR and annotation programs (hOCR, ALTO, PAGE, Tesseract TSV, pdftohtml XML, brat)"
)
_FEWEST_WORDS = 20
"""Less text than this under an image's name is what a failed copy or download leaves."""
_REFUSALS = {
    rb"PK\x03\x04": "is an office document or a ZIP archive. Save it as a PDF, or unpack it",
    rb"\xd0\xcf\x11\xe0|\{\\rtf|%!PS": "is an office or printer document. Save it as a PDF",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "is a compressed archive. Unpack it first",
}


def open_source(path: Path | str, password: str | None = None) -> Source:
    path = Path(path)
    kind = _kind(path)
    if kind in PICTURED:
        return _open_picture(path, password)
    with decoding(path, "file"):
        source = OcrFileSource(path, _ocr_pages(path, kind), lambda picture: _open_picture(picture, password))
    for fault in source.unpaired:
        notice(path, f"is shown without a scan, because {fault.path.name} cannot be used: {fault.cause}")
    return source


def companions(path: Path) -> list[Path]:
    """The other files that `open_source` reads: an OCR file's images, or the text under brat annotations."""
    try:
        kind = _kind(path)
        if kind is Kind.BRAT:
            return [brat.text_file_of(path)]
        if kind in OCR_FILES:
            with decoding(path, "file"), OcrFileSource(path, _ocr_pages(path, kind), _open_picture) as source:
                return source.companions
    except FileError:
        pass  # The fault is reported when the file is opened.
    return []


def _kind(path: Path) -> Kind:
    head = Content(path).head(HEAD_BYTES)
    # Annotations with no span have no content to go by.
    if path.suffix.lower() == ".ann" and not head.strip():
        return Kind.BRAT
    kind = kind_of(head)
    if not head and path.suffix.lower() != ".txt":
        raise FileError(path, "is empty. Copy or export it again")
    if kind is Kind.TEXT and path.suffix.lower() in PICTURE_SUFFIXES and len(head.split()) < _FEWEST_WORDS:
        raise FileError(path, f"is named as a {path.suffix} file but is not one. Copy or export it again")
    if kind is Kind.OTHER_MARKUP:
        raise FileError(path, f"is a web page or an XML file of another kind. {_READS}")
    if kind is Kind.UNKNOWN:
        causes = (cause for start, cause in _REFUSALS.items() if re.match(start, head))
        raise FileError(path, next(causes, f"is damaged, or of an unknown kind. {_READS}"))
    return kind


def _open_picture(path: Path, password: str | None = None) -> Source:
    """The decoders are slow to load, so each is imported when a file needs it."""
    content, kind = Content(path), _kind(path)
    if kind is Kind.PDF:
        from scanward.formats.pdf.document import PdfSource

        return PdfSource(content, password)
    if kind is Kind.DICOM:
        from scanward.formats.images.dicom import open_dicom

        return open_dicom(content, password)
    from scanward.formats.images.raster import RasterSource

    return RasterSource(content)


def _ocr_pages(path: Path, kind: Kind) -> list[OcrPage]:
    if kind is Kind.BRAT:
        return [OcrPage(text_to_page(brat.read_brat(path).text, "brat"))]
    if kind is Kind.TEXT:
        text = read_text(path)
        check_pages(path, text.count("\f") or 1)
        check_words(path, text)
        return [OcrPage(page) for page in text_to_pages(text)]
    if kind is Kind.TSV:
        return read_tsv(read_text(path), path)
    if kind is Kind.JSON:
        return read_pages_json(read_text(path), path)
    return _marked_up_ocr_pages(markup_text(Content(path).whole(), path), path, kind)


@lru_cache(maxsize=1)
def _marked_up_ocr_pages(text: str, path: Path, kind: Kind) -> list[OcrPage]:
    """A book in one file is opened anew for each of its pages, and is parsed once."""
    if kind is Kind.HOCR:
        return read_hocr(parse_html(text, path))
    if kind is Kind.PDFTOHTML:
        # pdftohtml lets its tags for bold, italics and links cross; as empty elements they cannot.
        text = re.sub(r"</[abi]>|<a\s[^<>]*>", "", re.sub(r"<([bi])>", r"<\1/>", text))
        return read_pdftohtml(parse_xml(text, path))
    return (read_alto if kind is Kind.ALTO else read_page_xml)(parse_xml(text, path))
