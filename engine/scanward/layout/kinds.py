"""What each group of lines is, by its type, its text and its place on the page."""

import re
from collections.abc import Iterator, Sequence

from scanward.layout.paragraphs import TextLine
from scanward.layout.phrases import Phrase, Row, box_of, phrases_to_rows, text_height
from scanward.layout.rules import Rules
from scanward.page import BlockKind, Box, Page

# Shares of the page's height.
HEAD_MARGIN = 0.11
FOOT_MARGIN = 0.86
FOOTNOTES_FROM = 0.6

# Lengths, in heights of the text.
MARGIN_GAP, PLAIN_MARGIN_GAP = 0.7, 2
TALLEST_IN_MARGIN = 1.4
GAP_UNDER_HEADING = 1.5
FOOTNOTE_RULE_REACH = 2

WIDER_GAP = 1.3
"""A gap sets a margin off if it is this many times the next one."""
SMALL_DECLARED, SMALL_MEASURED = 0.93, 0.85
"""A footnote's type is under this share of the body's."""
LEAST_ALPHANUMERIC = 0.5

FEWEST_ROWS_WITH_MARGINS = 5
MOST_MARGIN_ROWS, MOST_MARGIN_PHRASES, FEWEST_NOTE_WORDS = 3, 4, 4
MOST_TITLE_LINES, MOST_TITLE_WORDS, MOST_SUBSECTION_WORDS, FEWEST_TITLE_LETTERS = 3, 25, 11, 3
# Running text has more words to the line than this: with a sentence's end, mostly in lower case, or begun in it.
WORDS_WITH_STOP, WORDS_IN_LOWER_CASE, WORDS_RUN_ON = 5, 6, 3

_PAGE_NUMBER = re.compile(r"\W*((page|p\.|pagina|blz\.?) ?)?\d{1,4}( ?(/|of|sur|de|van) ?\d{1,4})?\W*", re.IGNORECASE)
_SUBSECTION = re.compile(r"\d{1,2}(\.\d{1,2})+\.? +[A-ZÀ-Þ]")
_NUMBERED_HEADING = re.compile(r"\d{1,2}\.(\d{1,2}\.?)* +[A-ZÀ-Þ]\D+")
_NOTE_MARK = re.compile(r"[*†‡§¹²³⁴-⁹]|\(?\d{1,3}[.)]? ?[^\W\d]|[a-z]\)? [A-Z]|\( ?\d ?\)")
_SENTENCE_END = re.compile(r"[^\W\d]{2}[.!?]( |$)|[.!?][\"'”’»)]?$")


def margins(page: Page, phrases: Sequence[Phrase]) -> tuple[list[Row], list[Row]]:
    """The running head and foot: a line or two of ordinary size at the page's edge, set off by white."""
    rows = phrases_to_rows(phrases)
    if len(rows) < FEWEST_ROWS_WITH_MARGINS:
        return [], []
    height = text_height(phrases)
    head = _margin(page, rows, height, -page.height, HEAD_MARGIN * page.height)
    foot = _margin(page, rows[::-1], height, FOOT_MARGIN * page.height, 2 * page.height)
    return head, [row for row in reversed(foot) if row not in head]


def _margin(page: Page, inwards: list[Row], height: float, low: float, high: float) -> list[Row]:
    """The first of the rows, which run from one edge inwards, that are a margin between `low` and `high`."""
    if page.plain:
        return inwards[:1] if _PAGE_NUMBER.fullmatch(_text_of(inwards[0])) else []
    boxes, count = [box_of(row) for row in inwards[:FEWEST_ROWS_WITH_MARGINS]], 0
    for at, row in enumerate(inwards[:MOST_MARGIN_ROWS]):
        if at == MOST_MARGIN_ROWS - 1 and not count:  # Three lines together are a letterhead, or an address.
            break
        if not low <= boxes[at].cy <= high or not _may_be_margin(row, height, after_margin=count > 0):
            break
        gap, next_gap = -boxes[at].y_overlap(boxes[at + 1]), -boxes[at + 1].y_overlap(boxes[at + 2])
        if gap > max(MARGIN_GAP * height, WIDER_GAP * next_gap) or gap > PLAIN_MARGIN_GAP * height:
            count = at + 1
            if not all(_PAGE_NUMBER.fullmatch(phrase.text) for phrase in row):
                break
    while count and _is_sentence(_text_of(inwards[count - 1])):
        count -= 1
    return inwards[:count]


def _may_be_margin(row: Row, height: float, *, after_margin: bool) -> bool:
    """Not a table, a picture, large type, a numbered heading, or a footnote above the page's number."""
    if len(row) > MOST_MARGIN_PHRASES or any(not p.text or p.height > TALLEST_IN_MARGIN * height for p in row):
        return False
    text = _text_of(row)
    if _NUMBERED_HEADING.fullmatch(text) and row[-1].box.x1 - row[0].box.x0 < len(text) * height:
        return False
    return not (after_margin and len(text.split()) >= FEWEST_NOTE_WORDS and _NOTE_MARK.match(text))


def _text_of(row: Row) -> str:
    return " ".join(phrase.text for phrase in row)


def _is_sentence(text: str) -> bool:
    if _NOTE_MARK.match(text) and text[-1] == ".":
        return True
    return bool(re.search(r"[a-zà-ÿ]{3}[.,]$", text)) and "©" not in text


def kind_of(lines: Sequence[TextLine], body_size: float, bold_body: bool) -> BlockKind:
    """Titles are not yet told from subtitles, nor footnotes from text: that takes the whole page."""
    text = " ".join(line.text for line in lines)
    letters, words = sum(map(str.isalpha, text)), text.count(" ") + 1
    printed = len(text) - words + 1
    if letters + sum(map(str.isdigit, text)) < LEAST_ALPHANUMERIC * printed or _is_formula(text, letters):
        return BlockKind.NON_TEXT
    items = sum(line.is_item for line in lines) if lines[0].is_item else 0
    if items > 1:
        return BlockKind.LIST
    short = len(lines) <= MOST_TITLE_LINES and words <= MOST_TITLE_WORDS
    if short and letters >= FEWEST_TITLE_LETTERS and _stands_out(lines, body_size, bold_body):
        return BlockKind.TITLE
    if items and not text[0].isalnum() and text[0] not in "*[(":
        return BlockKind.LIST
    return BlockKind.TEXT if _is_running_text(text, words, len(lines)) else BlockKind.NO_SENTENCES


def _is_running_text(text: str, words: int, lines: int) -> bool:
    if _SENTENCE_END.search(text) and (words > WORDS_WITH_STOP * lines or text[-1] in ".!?"):
        return True
    if words > WORDS_IN_LOWER_CASE * lines and 2 * sum(word.islower() for word in text.split()) > words:
        return True
    return text[0].islower() and words > WORDS_RUN_ON * lines


def _is_formula(text: str, letters: int) -> bool:
    return 2 * letters < len(text) and bool(re.search(r"[=∑∫√≈]", text)) and not re.search(r"[^\W\d]{4}", text)


def _stands_out(lines: Sequence[TextLine], body_size: float, bold_body: bool) -> bool:
    first = lines[0]
    if re.search(r": \W?[\d.,]+$", first.text):  # A total in bold type.
        return False
    if all(line.is_larger_than(body_size) for line in lines) or (not bold_body and all(line.bold for line in lines)):
        return True
    if len(lines) > 1 or first.text.endswith((".", ",", ";")):
        return False
    capitals = first.is_capitals and not re.search(r"\d\d|: ", first.text)
    return capitals or bool(_SUBSECTION.match(first.text) and len(first.words) <= MOST_SUBSECTION_WORDS)


def refined(
    page: Page, groups: Sequence[Sequence[TextLine]], kinds: Sequence[BlockKind], size: float, rules: Rules
) -> list[BlockKind]:
    """Tells subtitles from titles, and finds the footnotes. `size` is that of the body text."""
    boxes = [Box.around(line.box for line in group) for group in groups]
    result = list(kinds)
    for at in _subtitles(groups, kinds, boxes):
        result[at] = BlockKind.SUBTITLE
    for at in _footnotes(page, groups, kinds, boxes, size, rules):
        result[at] = BlockKind.FOOTNOTE
    return result


def _subtitles(groups: Sequence[Sequence[TextLine]], kinds: Sequence[BlockKind], boxes: Sequence[Box]) -> Iterator[int]:
    titles = [at for at, kind in enumerate(kinds) if kind is BlockKind.TITLE]
    for at in titles:
        line = groups[at][0]
        if _SUBSECTION.match(line.text) or any(groups[other][0].is_larger_than(line.size) for other in titles):
            yield at
    for at in range(len(groups) - 1):
        # A scan does not tell bold type, so a heading shows only by standing alone over its text.
        line, gap = groups[at][0], boxes[at + 1].y0 - boxes[at].y1
        alone = kinds[at] is BlockKind.NO_SENTENCES and len(groups[at]) == 1 and line.is_caption
        close = -line.height < gap < GAP_UNDER_HEADING * line.height
        if alone and close and kinds[at + 1] in (BlockKind.TEXT, BlockKind.LIST):
            yield at


def _footnotes(
    page: Page,
    groups: Sequence[Sequence[TextLine]],
    kinds: Sequence[BlockKind],
    boxes: Sequence[Box],
    size: float,
    rules: Rules,
) -> Iterator[int]:
    """Small type at the foot of a column, from a note's mark or a rule downwards."""
    small_print: set[int] = set()
    reach = FOOTNOTE_RULE_REACH * size
    for at in sorted(range(len(groups)), key=lambda at: -boxes[at].y0):
        box, first = boxes[at], groups[at][0]
        if box.y0 < FOOTNOTES_FROM * page.height:
            return
        under = {other for other, below in enumerate(boxes) if below.cy > box.y1 and below.x_overlap(box) > 0}
        small = median_size(groups[at]) < (SMALL_DECLARED if first.declared else SMALL_MEASURED) * size
        if small and under <= small_print and kinds[at] not in (BlockKind.TITLE, BlockKind.TABLE):
            small_print.add(at)
            ruled = any(0 <= box.y0 - rule.cy < reach and abs(rule.x0 - box.x0) < reach for rule in rules.across)
            if len(first.words) > 1 and (_NOTE_MARK.match(first.text) or ruled):
                yield from (at, *under)


def median_size(lines: Sequence[TextLine]) -> float:
    sizes = sorted(line.size for line in lines for _ in line.words)
    return sizes[len(sizes) // 2]
