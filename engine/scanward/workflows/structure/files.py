"""The layout of files outside a project, and the forms in which a layout is written."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from scanward.formats.exports.layout_json import blocks_json
from scanward.formats.file_names import readable_name
from scanward.formats.opening import open_source
from scanward.layout.block import Block
from scanward.page import Page
from scanward.workflows.documents import read_source_page
from scanward.workflows.structure.layout import analyse, blocks_text


@dataclass(frozen=True, slots=True)
class LaidOut:
    """A document's page with its blocks, ready to be written. `number` counts from 1."""

    name: str
    number: int
    page: Page
    blocks: tuple[Block, ...]


def lay_out(
    path: Path, reader_name: str = "auto", language: str = "en", password: str | None = None
) -> Iterator[LaidOut]:
    with open_source(path, password) as source:
        for index in range(source.page_count):
            page = read_source_page(source, index, reader_name, language)
            image = source.image(index) if is_scan(page) else None
            if image is not None:
                from scanward.ocr import upright

                image = upright(image, page.pose)
            yield LaidOut(readable_name(path.name), index + 1, page, analyse(page, image))


def is_scan(page: Page) -> bool:
    """Whether the page's rules, if it has any, are only in its image."""
    if page.rulings or page.plain or not page.words:
        return False
    return page.reader != "pdf"


def as_json(pages: Sequence[LaidOut]) -> str:
    entries = [{"file": one.name, "page": one.number, **blocks_json(one.page, one.blocks)} for one in pages]
    return json.dumps({"pages": entries}, ensure_ascii=False) + "\n"


def as_text(pages: Sequence[LaidOut]) -> str:
    """A form feed parts pages."""
    return "\f".join(blocks_text(one.page, one.blocks) + "\n" for one in pages)


def as_workbook(pages: Sequence[LaidOut]) -> bytes:
    from scanward.formats.exports.layout_xlsx import tables_workbook

    return tables_workbook((one.name, one.number, block.table) for one in pages for block in one.blocks if block.table)


def count_tables(pages: Sequence[LaidOut]) -> int:
    return sum(block.table is not None for one in pages for block in one.blocks)


WRITERS: dict[str, Callable[[Sequence[LaidOut]], str | bytes]] = {"json": as_json, "text": as_text, "xlsx": as_workbook}
