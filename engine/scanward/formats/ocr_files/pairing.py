"""An OCR file with the image that it describes.

A name inside a file is never followed as a path: only its last part counts, and only next to the file.
"""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from scanward.errors import FileError
from scanward.formats.limits import check_pages
from scanward.formats.ocr_files.assembly import OcrPage, rescaled
from scanward.formats.source import Source
from scanward.page import Page, Pose

if TYPE_CHECKING:
    from scanward.ocr.image import Image

PICTURE_SUFFIXES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".bmp", ".gif", ".webp", ".heic", ".dcm", ".pdf")
_OCR_FOLDERS = ("page", "alto", "hocr")
"""Transcription tools keep the images one folder above these."""
_SAME_SHAPE = 0.02


@dataclass(frozen=True, slots=True)
class _Scan:
    """The picture that belongs to one page of an OCR file."""

    name: str
    source: Source
    index: int
    size: tuple[int, int]


class OcrFileSource(Source):
    """Pages that a file states. `open_picture` opens an image, a PDF or a DICOM file, and refuses all else."""

    def __init__(self, path: Path, ocr_pages: Sequence[OcrPage], open_picture: Callable[[Path], Source]) -> None:
        check_pages(path, len(ocr_pages))
        self._ocr_pages, self.page_count = ocr_pages, len(ocr_pages)
        self._scans: dict[int, _Scan] = {}
        self.companions: list[Path] = []
        self.unpaired: list[FileError] = []
        claims = defaultdict(list)
        by_name = {name: _picture_file(path, name) for name in {ocr_page.image_name for ocr_page in ocr_pages}}
        for index, ocr_page in enumerate(ocr_pages):
            if not ocr_page.page.plain and (picture := by_name[ocr_page.image_name]):
                claims[picture].append(index)
        for picture, indexes in claims.items():
            try:
                self._pair(open_picture(picture), picture, indexes)
            except FileError as error:
                self.unpaired.append(error)

    def _pair(self, source: Source, picture: Path, indexes: list[int]) -> None:
        scans = {}
        for frame, index in enumerate(indexes if source.page_count == len(indexes) else ()):
            ocr_page = self._ocr_pages[index]
            width, height = _upright_size(source.size(frame), ocr_page.pose)
            if abs(width * ocr_page.page.height / (height * ocr_page.page.width) - 1) <= _SAME_SHAPE:
                scans[index] = _Scan(picture.name, source, frame, (width, height))
        if len(scans) < len(indexes):
            source.close()
            raise FileError(picture, "it has another shape or number of pages")
        self._scans |= scans
        self.companions.append(picture)

    def page(self, index: int) -> Page:
        page = self._ocr_pages[index].page
        if (scan := self._scans.get(index)) is None:
            return page
        width, height = scan.size
        return replace(rescaled(page, width / page.width, height / page.height), width=width, height=height)

    def image(self, index: int) -> "Image | None":
        if (scan := self._scans.get(index)) is None or (image := scan.source.image(scan.index)) is None:
            return None
        from scanward.ocr import upright

        return upright(image, self._ocr_pages[index].pose)

    def origin(self, index: int) -> tuple[str, Pose]:
        """The name of the page's image file, and how that image is made upright."""
        scan, ocr_page = self._scans.get(index), self._ocr_pages[index]
        return scan.name if scan else ocr_page.image_name, ocr_page.pose

    def close(self) -> None:
        for scan in self._scans.values():
            scan.source.close()


def _upright_size(size: tuple[int, int], pose: Pose) -> tuple[int, int]:
    if pose == Pose():
        return size
    from scanward.ocr.geometry.deskew import transform

    return transform(*size, pose)[1:]


def _picture_file(path: Path, stated: str) -> Path | None:
    """The image of the stated name, or else one named like the file: scan.png for scan.hocr or scan.alto.xml."""
    stems = (path.stem, Path(path.stem).stem if Path(path.stem).suffix[1:].isalpha() else path.stem)
    names = [re.split(r"[/\\:]", stated)[-1], path.stem]
    names += [stem + end for stem in stems for suffix in PICTURE_SUFFIXES for end in (suffix, suffix.upper())]
    folder = path.absolute().parent
    for place in (path.parent, *([folder.parent] if folder.name.lower() in _OCR_FOLDERS else [])):
        for name in names:
            # Unlike Path.is_file, this is false for a name that is too long.
            if name.lower().endswith(PICTURE_SUFFIXES) and name != path.name and os.path.isfile(place / name):  # noqa: PTH113
                return place / name
    return None
