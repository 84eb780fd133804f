"""Print that is about the paper rather than the patient: page numbers, "continued", and the specks on a blank back."""

import re
from collections.abc import Iterator, Set

from scanward.extraction.page_text import PageText, Row, Span, folded

# Shares of the page's height, at its head and foot.
MARGIN, OUTER_MARGIN = 0.15, 0.1
# In heights of a line: a bare 2/3 any nearer to other print may be that label's value.
CLEARANCE = 15
MOST_BARE_PAGES = 30
MOST_SPECKS, LONGEST_SPECK, UNSURE = 12, 2, 0.5

_PAGE = r"(?<![^\W\d_])(?:page|p[aá]gina|p[aá]g\.?|seite|blatt|bladzijde|blad|blz\.?|hoja|feuille|sheet)"
_COUNT = r"([1-9]\d{0,2}) ?(?:of|de|sur|von|van|/) ?([1-9]\d{0,2})(?![\d/]|[.,]\d)"
_NUMBERING = re.compile(rf"{_PAGE}(?: n[or°]\.?)? ?:? ?{_COUNT}", re.IGNORECASE)
_BARE_NUMBERING = re.compile(rf"(?:[ps]\. ?|[-(] ?)?{_COUNT}(?: ?[-)])?", re.IGNORECASE)
_NUMBER_ALONE = re.compile(rf"{_PAGE} ?:? ?(\d{{1,3}})|- ?(\d{{1,3}}) ?-", re.IGNORECASE)
_CONTINUED = re.compile(
    r"\b(?:(?:to be )?continue[sd]|cont['’]?d|cont\.|p\.?t\.?o|please turn over|(?:à )?sui(?:te|vre)|fortsetzung"
    r"|bitte wenden|(?:wordt )?vervolgd?|z\.o\.z|contin[uú]a(?:ci[oó]n)?)(?!\w)"
    r"(?: (?:on|from|the|next|previous|overleaf|page|à|la|de|en|suivante|précédente|auf|von|der|nächsten?|seite"
    r"|folgt|op|van|volgende|vorige|pagina|página|siguiente|anterior)\b|(?<=page) \d+|(?<=seite) \d+|(?<=gina) \d+)*",
    re.IGNORECASE,
)


def numbering_of(page_text: PageText) -> tuple[int, int] | None:
    """(2, 3) where the head or foot says "Page 2 of 3", and nothing there says otherwise."""
    said = {numbering for _, numbering in _numberings(page_text)}
    return said.pop() if len(said) == 1 else None


def page_number_of(page_text: PageText) -> tuple[int, int] | None:
    """As `numbering_of`, and (2, 0) where the head or foot says no more than "Page 2"."""
    if any(_numberings(page_text)):
        return numbering_of(page_text)
    said = {number for _, number in _numbers_alone(page_text) if number}
    return (said.pop(), 0) if len(said) == 1 else None


def mark_rows(page_text: PageText, labels: Set[str]) -> set[Row]:
    """The lines that number the page, or say no more than that it or one of the folded `labels` is continued."""
    rows = {row for row, _ in _numberings(page_text)} | {row for row, _ in _numbers_alone(page_text)}
    for row in page_text.rows:
        if says_continued(row.text) and folded(_CONTINUED.sub("", row.text)) in {"", *labels}:
            rows.add(row)
    return rows


def says_continued(text: str) -> bool:
    return _CONTINUED.search(text) is not None


def is_blank(page_text: PageText) -> bool:
    """Whether there is nothing but what a reader makes of dust and punch holes: a stray sign here and there."""
    count = 0
    for row in page_text.rows:
        words = [word for word in row.words if folded(word.text)]
        sure = "".join(folded(word.text) for word in words if word.confidence >= UNSURE)
        if len(sure) > LONGEST_SPECK and set(sure) - {"o", "i"}:
            return False
        count += len(words)
    return count <= MOST_SPECKS


def _numberings(page_text: PageText) -> Iterator[tuple[Row, tuple[int, int]]]:
    for row in (row for row in page_text.rows if _in_margin(row, page_text, MARGIN)):
        found = [(int(each[1]), int(each[2])) for each in _NUMBERING.finditer(row.text)]
        for cell in row.cells():
            bare = _BARE_NUMBERING.fullmatch(cell.text)
            if bare and int(bare[2]) <= MOST_BARE_PAGES and _stands_apart(cell, page_text):
                found.append((int(bare[1]), int(bare[2])))
        yield from ((row, (number, total)) for number, total in found if number <= total)


def _numbers_alone(page_text: PageText) -> Iterator[tuple[Row, int]]:
    for row in (row for row in page_text.rows if _in_margin(row, page_text, MARGIN)):
        found = (_NUMBER_ALONE.fullmatch(cell.text) for cell in row.cells())
        yield from ((row, int(each[1] or each[2])) for each in found if each)


def _in_margin(row: Row, page_text: PageText, share: float) -> bool:
    return not share * page_text.page.height < row.level < (1 - share) * page_text.page.height


def _stands_apart(cell: Span, page_text: PageText) -> bool:
    row = cell.row
    if row not in (page_text.rows[0], page_text.rows[-1]) or not _in_margin(row, page_text, OUTER_MARGIN):
        return False
    before = Span(row, 0, max(cell.start - 1, 0))
    return not before.text or (cell.box.x0 - before.box.x1 > CLEARANCE * page_text.line and before.text[-1] != ":")
