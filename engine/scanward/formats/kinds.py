"""What a file is, by its first bytes."""

import re
from enum import Enum, auto

from scanward.formats.annotations.brat import looks_like_brat
from scanward.formats.text import looks_binary, marked_encoding, unix_lines

HEAD_BYTES = 65_536


class Kind(Enum):
    """The kinds of input file that can be told apart by their content."""

    IMAGE = auto()
    PDF = auto()
    DICOM = auto()
    ALTO = auto()
    PAGE = auto()
    HOCR = auto()
    TSV = auto()
    PDFTOHTML = auto()
    JSON = auto()
    BRAT = auto()
    TEXT = auto()
    OTHER_MARKUP = auto()
    UNKNOWN = auto()


PICTURED = (Kind.IMAGE, Kind.PDF, Kind.DICOM)
OCR_FILES = (Kind.ALTO, Kind.PAGE, Kind.HOCR, Kind.TSV, Kind.PDFTOHTML, Kind.JSON)

_IMAGE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|\0\0\0\x0cjP  |\xffO\xffQ|GIF8[79]a|RIFF....WEBP|BM....\0\0\0\0"
    rb"|....ftyp(?:avi[fs]|hei[cxms]|mif1)|P[1-6]\s+(?:#[^\n]*\n\s*)*\d+\s+\d+\s",
    re.DOTALL,
)
_BARE_DICOM = re.compile(rb"[\x02\x08]\0[\0-\x18]\0(?:UL|CS|UI|OB|.\0\0\0)", re.DOTALL)
_ROOT = re.compile(r"<(?![?!])(?:[\w.-]+:)?([\w.-]+)")
_ROOTS = {"alto": Kind.ALTO, "pcgts": Kind.PAGE, "pdf2xml": Kind.PDFTOHTML}
_HOCR_CLASS = re.compile(r"""class\s*=\s*["']?[\w ]{0,80}\bocrx?_(?:page|carea|par|line|word)|name=.ocr-system""")
_TSV_ROW = re.compile(r"level\tpage_num\t|[1-5](?:\t-?\d+){9}\t-?[\d.,]+(?:\t|\n|$)")


def kind_of(head: bytes) -> Kind:
    # A DICOM file's preamble may be a TIFF header, and its body may hold a PDF.
    if head[128:132] == b"DICM" or _BARE_DICOM.match(head):
        return Kind.DICOM
    if _IMAGE.match(head):
        return Kind.IMAGE
    if head.startswith(b"PK\x03\x04"):
        return Kind.UNKNOWN
    if head.startswith(b"%PDF-") or re.search(rb"%PDF-\d\.\d[\r\n]", head[:1024]):
        return Kind.PDF
    text = unix_lines(head.decode(marked_encoding(head) or "utf-8", "replace")).lstrip("\ufeff \n").rstrip("\0")
    return Kind.UNKNOWN if looks_binary(text) or text.startswith(("{\\rtf", "%!PS")) else _text_kind(text)


def _text_kind(text: str) -> Kind:
    if text.lstrip().startswith("<"):
        root = _ROOT.search(re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", text))
        name = root[1].lower() if root else ""
        if name in _ROOTS:
            return _ROOTS[name]
        if _HOCR_CLASS.search(text):
            return Kind.HOCR
        if name == "html" or text.startswith(("<?xml", "<!DOCTYPE")):
            return Kind.OTHER_MARKUP
    if _TSV_ROW.match(text):
        return Kind.TSV
    if re.match(r'\{\s*"format":\s*"scanward-pages"', text):
        return Kind.JSON
    return Kind.BRAT if looks_like_brat(text) else Kind.TEXT
