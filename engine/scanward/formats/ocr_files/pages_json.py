"""The JSON of `scanward read`: a document's pages, which can be read back."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from scanward.errors import FileError
from scanward.formats.file_names import readable_name
from scanward.formats.limits import MAX_COORDINATE
from scanward.formats.ocr_files.assembly import OcrPage, noted_pose, pose_note
from scanward.formats.ocr_files.page_json import page_from_dict, page_to_dict
from scanward.formats.ocr_files.plain import plain_text, text_to_page
from scanward.formats.source import decoding
from scanward.page import Box, Page, Pose, Word

_VERSION = 1


def write_pages_json(ocr_pages: Sequence[OcrPage], files: Sequence[str]) -> str:
    """`files` names the document of each page."""
    pages = [
        {"file": readable_name(file), **_page_data(ocr_page)} for ocr_page, file in zip(ocr_pages, files, strict=True)
    ]
    return json.dumps({"format": "scanward-pages", "version": _VERSION, "pages": pages}, ensure_ascii=False) + "\n"


def _page_data(ocr_page: OcrPage) -> dict[str, Any]:
    page = ocr_page.page
    data = page_to_dict(replace(page, words=tuple(replace(w, glyphs=()) for w in page.words), pose=ocr_page.pose))
    for word in data["words"]:
        word["box"] = None if page.plain else [round(corner, 2) for corner in word["box"]]
        word["confidence"] = round(word["confidence"], 4)
    if page.plain:
        data["text"] = plain_text(page)
    if ocr_page.image_name:
        data["image"] = ocr_page.image_name
    return data


def read_pages_json(text: str, path: Path) -> list[OcrPage]:
    with decoding(path, "JSON"):
        data = json.loads(text)
        if data["version"] > _VERSION:
            raise FileError(path, "was written by a newer Scanward. Update Scanward to read it")
        return [_ocr_page(page) for page in data["pages"]]


def _ocr_page(data: dict[str, Any]) -> OcrPage:
    if data.get("plain"):
        # Encoding it refuses half a character, which JSON can spell.
        return OcrPage(text_to_page(data["text"].encode().decode()))
    page = page_from_dict(data)
    if not _is_sound(page):
        raise ValueError("not a page")
    return OcrPage(replace(page, pose=Pose()), str(data.get("image", "")), noted_pose(pose_note(page.pose)))


def _is_sound(page: Page) -> bool:
    boxes = [Box(0, 0, page.width, page.height), *page.rulings, *(part.box for part in page.words)]
    boxes += [region.box for region in page.regions]
    return (
        min(page.width, page.height) >= 1
        and isinstance(page.reader, str)
        and isinstance(page.number, int)
        and all(abs(corner) <= MAX_COORDINATE for box in boxes for corner in box.corners)
        and all(box.width >= 0 and box.height >= 0 for box in boxes)
        and all(map(_is_sound_word, page.words))
        and all(isinstance(region.id, str) and isinstance(region.kind, str) for region in page.regions)
        and all(isinstance(i, int) and 0 <= i < len(page.words) for region in page.regions for i in region.words)
    )


def _is_sound_word(word: Word) -> bool:
    has_text = bool(word.text.strip().encode())  # Encoding it refuses half a character.
    styled_well = word.style is None or (word.style.size >= 0 and isinstance(word.style.font, str))
    return has_text and styled_well and 0 <= word.confidence <= 1 and isinstance(word.line, int) and not word.glyphs
