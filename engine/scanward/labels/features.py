"""What can be seen of a block. A feature's name is what a person reads in a rule.

Stored models know features by name, so a name and the way that its value is worked out must never change.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean, median

import regex

from scanward.page import Box, Page, Region, Style, Word

FeatureValue = float | bool | str

# In words.
HEADING_WORDS, SHORTEST_TITLE, LONG_BLOCK = 6, 4, 40
# In percent of the page's width.
ALIGNED = 1.0
CENTRED = 3.0
MIDDLE = 50
# As a share of the type size.
SAME_SIZE = 0.04
# In letters.
STEM, SMALL_WORD = 3, 4

_PATTERNS = {
    "starts with a capital": r"^\W*\p{Lu}",
    "starts with a small letter": r"^\p{Ll}{2}",
    "starts with a number": r"^\d",
    "starts with a section number": r"^\d{1,2}(\.\d{1,2})*\.?\s+\W*\p{Lu}",
    "starts with a word and a number": r"^\p{L}+\.? ?[A-Z]?\d{1,2}\b",
    "starts with a word and a colon": r"^\p{L}+( \p{L}+){0,2} ?:",
    "starts with a symbol": r"^[^\w\s]",
    "starts with a note mark": r"^([\d*∗†‡§#]{1,2}|[a-z]) ?(\p{Lu}\p{Ll}|$)",
    "has words with colons in it": r"\. \p{Lu}[\p{L} ()]{3,30}: \p{Lu}",
    "has a page count": r"\b\d+ ?(of|/|sur|van) ?\d+$",
    "ends with a full stop": r"\.$",
    "ends with a colon": r":$",
    "ends with a comma": r"[,;]$",
    "ends with a number": r"\d$",
    "is only a number": r"^\W*\d+\W*$",
    "has an e-mail address": r"\w@\w",
    "has a web address": r"https?:|www\.|doi",
    "has a date": r"\b\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}\b|\b\d{1,2} \p{L}{3,9}\.? \d{4}\b",
    "has a year": r"\b(19|20)\d\d\b",
    "has a long number": r"\d{5}",
    "has initials": r"\b\p{Lu}\.\s?\p{Lu}",
    "has a citation": r"\[\d|et al\b",
}
_COMPILED = {name: regex.compile(pattern) for name, pattern in _PATTERNS.items()}
_OF_NEIGHBOURS = (
    "type size (× body)", "is bold", "word count", "line count", "width (% of page)", "capitalised words (%)",
    "ends with a full stop", "commas per 100 words", "starts with a word and a number", "is in the largest type",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Description:
    """A block's features, and its terms: statements about single words, of which a model picks the telling ones."""

    values: dict[str, FeatureValue]
    terms: frozenset[str]


@dataclass(frozen=True, slots=True)
class _Block:
    """The measurements of a block from which its features are made."""

    box: Box  # In percent of the page.
    words: tuple[Word, ...]
    lines: tuple[Box, ...]
    size: float
    font: str
    tokens: tuple[str, ...]

    def is_set_like(self, other: "_Block") -> bool:
        return self.font == other.font and abs(self.size - other.size) <= SAME_SIZE * self.size


def text_regions(page: Page) -> tuple[Region, ...]:
    return tuple(region for region in page.regions if region.kind == "text")


def describe(page: Page) -> list[Description]:
    """One description for each of `text_regions(page)`."""
    blocks = [_measured(page, region) for region in text_regions(page)]
    if not blocks:
        return []
    rows = [_own_text(block) | _own_shape(block) | _in_page(block, blocks, page) for block in blocks]
    above = [_neighbour(block, blocks, upwards=True) for block in blocks]
    below = [_neighbour(block, blocks, upwards=False) for block in blocks]
    descriptions = []
    for index, block in enumerate(blocks):
        values = dict(rows[index])
        for side, other in (("above", above[index]), ("below", below[index])):
            values |= _beside(side, block, None if other is None else (blocks[other], rows[other]))
        descriptions.append(Description(values, _terms(index, blocks, above)))
    return descriptions


def _measured(page: Page, region: Region) -> _Block:
    def in_percent(box: Box) -> Box:
        x, y = 100 / max(page.width, 1), 100 / max(page.height, 1)
        return Box(box.x0 * x, box.y0 * y, box.x1 * x, box.y1 * y)

    words = tuple(page.words[index] for index in region.words)
    lines = [Box.around(word.box for word in line) for _, line in groupby(words, key=lambda word: word.line)]
    declared = [word.style.size for word in words if word.style and word.style.size]
    size = median(declared or [line.height for line in lines] or [0.0]) * 100 / max(page.height, 1)
    fonts = Counter(word.style.font for word in words if word.style)
    font = max(fonts, key=fonts.__getitem__, default="")
    # Headings are often spaced out: "S U M M A R Y".
    text = regex.sub(r"(?<=\b\p{Lu}) (?=\p{Lu}\b)", "", " ".join(word.text for word in words))
    tokens = tuple(regex.findall(r"\p{L}{2,}|[©@|]", text.lower()))
    return _Block(in_percent(region.box), words, tuple(map(in_percent, lines)), size, font, tokens)


def _percent(count: float, total: float) -> float:
    return 100 * count / total if total else 0.0


def _own_text(block: _Block) -> dict[str, FeatureValue]:
    words = [word.text for word in block.words if word.text]
    text, count = " ".join(words), len(words)
    letters = sum(map(str.isalpha, text))
    return {
        "word count": float(count),
        "letter count": float(letters),
        "letters per word": letters / max(count, 1),
        "digits (%)": _percent(sum(map(str.isdigit, text)), len(text)),
        "capitals (%)": _percent(sum(map(str.isupper, text)), letters),
        "capitalised words (%)": _percent(sum(word[0].isupper() for word in words), count),
        "small words (%)": _percent(sum(word.islower() and len(word) <= SMALL_WORD for word in words), count),
        "commas per 100 words": _percent(text.count(",") + text.count(";"), count),
        "stops per 100 words": _percent(text.count("."), count),
        "colons per 100 words": _percent(text.count(":"), count),
        "brackets per 100 words": _percent(text.count("(") + text.count("["), count),
        "note marks per 100 words": _percent(len(regex.findall(r"\p{Ll} ?(\d\b|[*†‡])", text)), count),
        **{name: bool(pattern.search(text)) for name, pattern in _COMPILED.items()},
    }


def _own_shape(block: _Block) -> dict[str, FeatureValue]:
    box, styles = block.box, [word.style or Style() for word in block.words] or [Style()]
    return {
        "left edge (% of page)": box.x0,
        "right edge (% of page)": box.x1,
        "top (% of page)": box.y0,
        "bottom (% of page)": box.y1,
        "width (% of page)": box.width,
        "height (% of page)": box.height,
        "distance from the middle (% of page)": abs(box.cx - MIDDLE),
        "line count": float(len(block.lines)),
        "type size (‰ of page)": 10 * block.size,
        "line spacing (× type size)": box.height / max(len(block.lines), 1) / (block.size or 1),
        "indent (% of page)": block.lines[0].x0 - box.x0 if block.lines else 0.0,
        "alignment": _alignment(block),
        "is bold": 2 * sum(style.bold for style in styles) > len(styles),
        "is italic": 2 * sum(style.italic for style in styles) > len(styles),
        "first word stands out": styles[0] != styles[-1],
        "first word is bold": styles[0].bold,
        "number of styles": float(len(set(styles))),
    }


def _alignment(block: _Block) -> str:
    box, lines = block.box, block.lines
    if len(lines) <= 1:
        if abs(box.cx - MIDDLE) < CENTRED:
            return "centred"
        return "right" if box.x0 > MIDDLE else "left"
    left = all(line.x0 - box.x0 < ALIGNED for line in lines[1:])
    right = all(box.x1 - line.x1 < ALIGNED for line in lines[:-1])
    if not left and all(abs(line.cx - box.cx) < ALIGNED for line in lines):
        return "centred"
    if left and right:
        return "justified"
    return "right" if right else "left"


def _in_page(block: _Block, blocks: Sequence[_Block], page: Page) -> dict[str, FeatureValue]:
    """The block among the others of its page."""
    total = _word_count(blocks)
    body = median([other.size for other in blocks for _ in other.words] or [1.0]) or 1.0
    largest = max(blocks, key=lambda other: (len(other.words) >= SHORTEST_TITLE, other.size))
    earlier = [other for other in blocks if other.box.cy < block.box.y0]
    later = [other for other in blocks if other.box.cy > block.box.y1]
    alike = [other for other in blocks if block.is_set_like(other)]
    alike_words = [word for other in alike for word in other.words]
    paragraphs = [other for other in earlier if len(other.words) > LONG_BLOCK]
    same_font = [other for other in blocks if other.font == block.font]
    longer_than_usual = [other for other in blocks if len(other.words) * len(blocks) >= total]
    commas = sum(word.text.endswith(",") for word in alike_words)
    capitalised = sum(word.text[:1].isupper() for word in alike_words)
    return {
        "page number": float(page.number),
        "type size (× body)": block.size / body,
        "type size (× largest)": block.size / (largest.size or 1),
        "is in the largest type": largest in alike,
        "largest type on the page (× body)": largest.size / body,
        "distance below the largest type (% of page)": block.box.y0 - largest.box.y1,
        "offset from the largest type (% of page)": block.box.x0 - largest.box.x0,
        "blocks above": float(len(earlier)),
        "blocks below": float(len(later)),
        "blocks beside": float(len(blocks) - len(earlier) - len(later) - 1),
        "long blocks above": float(len(paragraphs)),
        "words above (% of page's)": _percent(_word_count(earlier), total),
        "words below (% of page's)": _percent(_word_count(later), total),
        "words in the same type (% of page's)": _percent(_word_count(alike), total),
        "words in the same font (% of page's)": _percent(_word_count(same_font), total),
        "blocks in the same type": float(len(alike)),
        "words per block in the same type": fmean(len(other.words) for other in alike),
        "commas per 100 words in the same type": _percent(commas, len(alike_words)),
        "capitalised words in the same type (%)": _percent(capitalised, len(alike_words)),
        "left edge of the page's text (% of page)": min(other.box.x0 for other in longer_than_usual),
        "share of the page's words (%)": _percent(len(block.words), total),
    }


def _word_count(blocks: Sequence[_Block]) -> int:
    return sum(len(block.words) for block in blocks)


def _neighbour(block: _Block, blocks: Sequence[_Block], upwards: bool) -> int | None:
    """The nearest block straight above or below."""
    gaps = [
        (-block.box.y_overlap(other.box), index)
        for index, other in enumerate(blocks)
        if block.box.x_overlap(other.box) > 0
        and (other.box.cy < block.box.y0 if upwards else other.box.cy > block.box.y1)
    ]
    return min(gaps)[1] if gaps else None


def _beside(
    side: str, block: _Block, neighbour: tuple[_Block, dict[str, FeatureValue]] | None
) -> dict[str, FeatureValue]:
    if neighbour is None:
        return {f"gap {side} (% of page)": block.box.y0 if side == "above" else 100 - block.box.y1}
    other, row = neighbour
    return {
        f"has a block {side}": True,
        f"gap {side} (% of page)": -block.box.y_overlap(other.box),
        f"offset from the block {side} (% of page)": abs(block.box.x0 - other.box.x0),
        f"type size (× the block {side})": block.size / (other.size or 1),
        f"same font as the block {side}": block.font == other.font,
        **{f"block {side}: {name}": row[name] for name in _OF_NEIGHBOURS},
    }


def _terms(index: int, blocks: Sequence[_Block], above: Sequence[int | None]) -> frozenset[str]:
    block = blocks[index]
    tokens = block.tokens
    terms = {f"has “{token}”" for token in tokens} | {f"starts with “{token}”" for token in tokens[:1]}
    terms |= {f"starts with “{token[:STEM]}…”" for token in tokens[:1]}
    if (over := above[index]) is not None:
        terms |= {f"block above starts with “{token}”" for token in blocks[over].tokens[:1]}
    while over is not None and len(blocks[over].words) > HEADING_WORDS:
        over = above[over]
    if over is not None:
        terms |= {f"is under the heading “{token}”" for token in blocks[over].tokens[:1]}
    for other in blocks:
        if other is not block and other.words and other.words[0].text[:1].isupper():
            side = "higher" if other.box.cy < block.box.cy else "lower"
            terms |= {f"a {side} block starts with “{token}”" for token in other.tokens[:1]}
    return frozenset(terms)
