"""Image preparation, and readers behind one Protocol."""

from scanward.ocr.geometry.deskew import upright
from scanward.ocr.reader import Reader
from scanward.ocr.reading import available_readers, get_reader, read_box, read_page, reader_languages
from scanward.ocr.rereading import Rereader

__all__ = [
    "Reader",
    "Rereader",
    "available_readers",
    "get_reader",
    "read_box",
    "read_page",
    "reader_languages",
    "upright",
]
