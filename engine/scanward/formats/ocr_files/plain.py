"""Plain text as pages whose words sit on a typewriter grid."""

import re

from scanward.page import Box, Page, Word

CHARACTER_WIDTH, LINE_HEIGHT = 12, 24
_LEADING = 2
WORD_HEIGHT = LINE_HEIGHT - 2 * _LEADING


def text_to_page(text: str, reader: str = "text") -> Page:
    lines = [line.expandtabs() for line in text.removesuffix("\n").split("\n")]
    words = tuple(_word(found, row) for row, line in enumerate(lines) for found in re.finditer(r"\S+", line))
    return Page(max(1, *map(len, lines)) * CHARACTER_WIDTH, len(lines) * LINE_HEIGHT, words, reader, plain=True)


def _word(found: re.Match[str], row: int) -> Word:
    top = row * LINE_HEIGHT + _LEADING
    box = Box(found.start() * CHARACTER_WIDTH, top, found.end() * CHARACTER_WIDTH, top + WORD_HEIGHT)
    return Word(found[0], box, line=row)


def text_to_pages(text: str) -> list[Page]:
    """A form feed ends a page."""
    parts = text.split("\f")
    if len(parts) > 1 and not parts[-1].strip():
        parts.pop()
    return [text_to_page(part) for part in parts]


def plain_text(page: Page) -> str:
    """A plain page's text again, with its blank lines and runs of spaces."""
    rows: dict[int, str] = {}
    for word in page.words:
        row = rows.get(word.line, "")
        rows[word.line] = (row and row + " ").ljust(round(word.box.x0 / CHARACTER_WIDTH)) + word.text
    return "\n".join(rows.get(number, "") for number in range(max(rows, default=-1) + 1))
