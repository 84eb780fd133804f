"""From files and folders to pages of words."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.kinds import HEAD_BYTES, OCR_FILES, PICTURED, kind_of
from scanward.formats.ocr_files.pairing import PICTURE_SUFFIXES
from scanward.formats.opening import companions, open_source
from scanward.formats.project_files import has_store, is_store_file
from scanward.formats.source import Content, Source
from scanward.formats.text import read_text
from scanward.page import Box, Page

_SIDE_FILE = re.compile(
    r"\.(bak|cfg|conf|css|csv|db|dtd|ini|js|jsonl?|lnk|lock|log|md|npz|odl|ods|onnx|py|sqlite|tmp|toml|url|xlsx?|xsd"
    r"|ya?ml)$|^(readme|licen[sc]e)(\.txt)?$",
    re.IGNORECASE,
)
_NO_INPUT_NAMES = frozenset(("dicomdir", "__macosx", "__pycache__", "$recycle.bin", "system volume information"))
_SAME_WORD = 0.3
"""The share of a word found in a picture that, covered by the file's own words, shows it is one of them."""


def expand(paths: Iterable[Path], *, pair: bool = False) -> list[Path]:
    """Folders become their files, subfolders included, in natural order; no file comes twice.

    In a folder, the image of an OCR file and the text of a brat file are parts of those documents and are not listed;
    with `pair` that holds for files named one by one too. A project that lies in a folder is passed over.
    Any other path is kept, so that its fault is reported.
    """
    found: dict[str, Path] = {}
    for path in map(Path, paths):
        for file in _without_companions(_files_in(path)) if os.path.isdir(path) else [path]:  # noqa: PTH112
            found.setdefault(os.path.realpath(file), file)
    return _without_companions(list(found.values())) if pair else list(found.values())


def documents_in(files: Sequence[Path]) -> list[Path]:
    """As `expand`, for a command that cannot do with folders that hold nothing."""
    paths = expand(files)
    if files and not paths:
        raise FileError(files[0], "holds no documents")
    return paths


def read_document(
    path: Path, reader_name: str = "auto", language: str = "en", password: str | None = None
) -> Iterator[Page]:
    with open_source(path, password) as source:
        for index in range(source.page_count):
            yield read_source_page(source, index, reader_name, language)


def read_source_page(source: Source, index: int, reader_name: str = "auto", language: str = "en") -> Page:
    """The file's own words where it has good ones, and a reader's for a scan or a scan pasted into a page."""
    page = source.page(index)
    if page is not None and not source.unread(index):
        return page
    from scanward import ocr

    image, reader = source.image(index), ocr.get_reader(reader_name, language)
    assert image is not None, "a page has words or a picture"
    if page is None:
        return ocr.read_page(image, reader)
    for box in source.unread(index):
        page = _with_words(page, Page(0, 0, ocr.read_box(image, box, reader)))
    return page


def read_password(path: Path | None) -> str | None:
    """The first line of a password file."""
    return None if path is None else read_text(path).split("\n")[0]


def _with_words(page: Page, found: Page) -> Page:
    words = list(page.words)
    for line in found.lines:
        number = words[-1].line + 1
        words += [replace(word, line=number) for word in line.words if not _is_covered(word.box, page)]
    return replace(page, words=tuple(words))


def _is_covered(box: Box, page: Page) -> bool:
    return sum(box.shared_area(word.box) for word in page.words) > _SAME_WORD * box.area


def _without_companions(files: list[Path]) -> list[Path]:
    others = [file for file in files if file.suffix.lower() not in (*PICTURE_SUFFIXES, ".txt")]
    if len(others) == len(files):
        return files
    claimed = {os.path.realpath(companion) for file in others for companion in companions(file)}
    return [file for file in files if os.path.realpath(file) not in claimed] if claimed else files


def _files_in(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir(), key=_natural_order)
    except OSError:
        return [folder]
    files = []
    for entry in entries:
        if entry.name.startswith((".", "~$")) or entry.name.lower() in _NO_INPUT_NAMES:
            continue
        if not os.path.isdir(entry):  # noqa: PTH112 (Path.is_dir raises without permission)
            files += [entry] if _may_be_input(entry) else []
        elif not entry.is_symlink() and not has_store(entry):
            files += _files_in(entry)
    return files


def _may_be_input(path: Path) -> bool:
    if not _SIDE_FILE.search(path.name):
        return not is_store_file(path)
    try:
        return kind_of(Content(path).head(HEAD_BYTES)) in (*PICTURED, *OCR_FILES)
    except FileError:
        return False


def _natural_order(path: Path) -> tuple[str, str]:
    """Page 2 comes before page 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name.casefold()), path.name
