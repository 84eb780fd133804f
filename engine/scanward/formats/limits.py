"""How large an input may be. Each limit is checked before the memory is spent."""

import re
from itertools import islice
from pathlib import Path

from scanward.errors import FileError

MEGABYTE = 1_000_000
MAX_PIXELS = 150_000_000
"""A4 at 1200 dpi and A0 at 300 dpi both have about 140 million."""
MAX_PAGES = 10_000
MAX_FILE_BYTES = 2_000 * MEGABYTE
MAX_TEXT_BYTES = 100 * MEGABYTE
"""For all that is parsed whole: text, tables and OCR files."""
MAX_WORDS = 2_000_000
MAX_COORDINATE = 10_000_000


def check_pixels(path: Path, width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise FileError(
            path,
            f"the page is too large: it is {width:,} x {height:,} pixels, and Scanward reads pages of up to "
            f"{MAX_PIXELS // 1_000_000} million pixels. Scan or save it at a lower resolution",
        )


def check_pages(path: Path, count: int) -> None:
    if count > MAX_PAGES:
        raise FileError(path, f"has more than {MAX_PAGES:,} pages. Split it into smaller files")
    if count < 1:
        raise FileError(path, "has no pages. Scan or export it again")


def check_words(path: Path, text: str) -> None:
    if len(text) > MAX_WORDS and next(islice(re.finditer(r"\S+", text), MAX_WORDS, None), None):
        raise FileError(path, f"has more than {MAX_WORDS:,} words. Split it into smaller files")


def check_bytes(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise FileError(
            path,
            f"is too large: Scanward reads such files up to {limit // MEGABYTE:,} MB. Split it into smaller files",
        )
