"""A file as one running text, which still knows the pages and words that it came from."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scanward.correction.words import Span
from scanward.formats.kinds import HEAD_BYTES, Kind, kind_of
from scanward.formats.ocr_files.plain import plain_text
from scanward.formats.source import Content
from scanward.formats.text import read_text
from scanward.page import Page
from scanward.workflows.documents import read_document

PAGE_BREAK = "\n\f"


@dataclass(frozen=True, slots=True)
class PlacedPage:
    """A page, and where its text starts and ends in the file's."""

    page: Page
    start: int
    end: int


@dataclass(frozen=True)
class TextFile:
    """A file's text. A plain text file has no `pages`."""

    text: str
    pages: tuple[PlacedPage, ...] = ()

    @property
    def read_text(self) -> str:
        """The text without the typed pages, in which nothing can have been misread."""
        if not self.pages:
            return self.text
        return PAGE_BREAK.join(self.text[each.start : each.end] for each in self.pages if not each.page.typed)

    def is_typed(self, offset: int) -> bool:
        return any(each.start <= offset < each.end and each.page.typed for each in self.pages)

    def spans(self, placed: PlacedPage) -> Iterator[Span]:
        end = placed.start
        for index, word in enumerate(placed.page.words):
            if (start := self.text.find(word.text, end, placed.end)) >= 0:
                end = start + len(word.text)
                yield index, start, end


def read_text_file(path: Path, language: str = "en", reader: str = "auto", password: str | None = None) -> TextFile:
    """A text file as it stands, line ends included; any other document as its lines, with form feeds between pages."""
    head = Content(path).head(HEAD_BYTES)
    if not head or kind_of(head) is Kind.TEXT:
        return TextFile(read_text(path, keep_line_ends=True) if head else "")
    texts, pages, start = [], [], 0
    for page in read_document(path, reader, language, password):
        texts.append(plain_text(page).rstrip("\n"))
        pages.append(PlacedPage(page, start, start + len(texts[-1])))
        start += len(texts[-1]) + len(PAGE_BREAK)
    return TextFile(PAGE_BREAK.join(texts) + "\n", tuple(pages))
