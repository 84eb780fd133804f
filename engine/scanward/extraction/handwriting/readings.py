"""What the reader of print makes of clean handwriting, when it is told which characters can occur."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.handwriting.pen_ink import PenInk, Strokes
from scanward.extraction.handwriting.spellings import CAPITALS, DIGITS, FILLER, spellings
from scanward.extraction.handwriting.strips import (
    OUTER_DIGITS,
    Typesetting,
    characters_apart,
    closed_up,
    rows_of,
    strip_of,
)
from scanward.ocr.image import Plane
from scanward.ocr.ppocr import ctc
from scanward.ocr.ppocr.page_reader import frames_of
from scanward.odl.tree import NUMBERS, CellRun, Variable

TYPESETTINGS = (
    Typesetting(30, 10),
    Typesetting(30, 4, stretch=1.25),
    Typesetting(26, 5, stretch=0.85, between_digits=True),
)
FOR_WORDS = Typesetting(36, 4)
# Between the characters of a line, in heights of the line: the widest gap that is left, for digits and for words.
DIGIT_GAP, WORD_GAP = 0.4, 1.0
SIGNS = {"int": "", "float": ".,", "money": ".,", "date": "./-", "time": ":.", "pattern": CAPITALS + "-/."}
TOO_SHORT = 0.05
"""The weight of a reading with fewer characters than stand apart on the line: the reader tends to drop a 1."""
LEAST_SHARE, MOST_READINGS = 0.002, 5
# The share of the odds that a clear reading has, and its own odds, which are low for a scrawl.
CLEAR_SHARE, CLEAR_ODDS = 0.8, 0.15


@dataclass(frozen=True, slots=True)
class Readings:
    """The `texts` that some writing may be, likeliest first; the first's `share` of their odds, and its own `odds`."""

    texts: tuple[str, ...] = ()
    share: float = 0.0
    odds: float = 0.0

    @property
    def is_clear(self) -> bool:
        return self.share >= CLEAR_SHARE and self.odds >= CLEAR_ODDS


def read_characters(ink: PenInk, shape: Variable, comb: Sequence[CellRun] = ()) -> Readings:
    """A number, date, time or code. Texts of the right shape come first, whether they are in range or not."""
    alphabet = DIGITS + SIGNS[shape.kind]
    alphabet += "-" if _may_be_negative(shape) else ""
    alphabet += FILLER if comb and shape.kind != "pattern" else ""
    planes = [each.darkness for each in ink.written] if comb else [closed_up(ink.written[0], DIGIT_GAP)]
    fewest = characters_apart(ink.written[0])
    odds: defaultdict[str, float] = defaultdict(float)
    for typesetting in TYPESETTINGS:
        for spelt, own in _spellings(planes, typesetting, alphabet).items():
            if not comb:
                odds[spelt] += own * (TOO_SHORT if len(spelt) < fewest else 1) / len(TYPESETTINGS)
            elif len(spelt) == len(planes):
                odds[_in_comb(spelt, ink, comb, shape)] += own / len(TYPESETTINGS)
    fitting = {text: own for text, own in odds.items() if not text or interpret(shape, text)}
    return _ranked(fitting or odds)


def _may_be_negative(shape: Variable) -> bool:
    return shape.kind in NUMBERS and (shape.low is None or shape.low < 0)


def _spellings(planes: Sequence[Plane], typesetting: Typesetting, alphabet: str) -> dict[str, float]:
    found = spellings(frames_of(strip_of(planes, typesetting))[0], alphabet)
    if not typesetting.between_digits:
        return found
    return {text[1:-1]: odds for text, odds in found.items() if len(text) > 2 and text[0] + text[-1] == OUTER_DIGITS}


def _in_comb(spelt: str, ink: PenInk, comb: Sequence[CellRun], shape: Variable) -> str:
    """With the form's own signs, and without the fillers at either end of each run of cells."""
    characters = iter(spelt)
    cells = ["" if each is None else next(characters) for each in ink.cells]
    if shape.kind in ("float", "money") and len(comb) == 1 and set(spelt).isdisjoint(".,"):
        # A point in a cell of its own is too small to count as a stroke.
        gaps = [at for at in range(len(cells)) if not cells[at] and any(cells[:at]) and any(cells[at:])]
        cells = [shape.decimal_mark or "." if [at] == gaps else cell for at, cell in enumerate(cells)]
    runs = []
    for run in comb:
        runs.append("".join(cells[: run.count]).strip(FILLER))
        cells = cells[run.count :]
    if not any(runs):
        return ""
    text = "".join(run.sign + own for run, own in zip(comb, runs, strict=True))
    return _parted(text, runs, shape) if text.isdecimal() else text


def _parted(digits: str, runs: Sequence[str], shape: Variable) -> str:
    """Many forms print no signs between the parts of a date, a time or a decimal number."""
    if shape.kind in ("float", "money") and len(runs) == 2 and all(runs):
        return (shape.decimal_mark or ".").join(runs)
    if shape.kind == "date" and len(runs) == 3:
        return "/".join(runs)
    if shape.kind == "date" and len(digits) in (6, 8):
        first = len(digits) - 4 if shape.order == "ymd" else 2
        return f"{digits[:first]}/{digits[first : first + 2]}/{digits[first + 2 :]}"
    if shape.kind == "time" and len(digits) in (3, 4):
        return f"{digits[:-2]}:{digits[-2:]}"
    return digits


def _ranked(odds: dict[str, float]) -> Readings:
    total = sum(odds.values())
    texts = [text for text in sorted(odds, key=lambda text: -odds[text]) if odds[text] >= LEAST_SHARE * total]
    return Readings(tuple(texts[:MOST_READINGS]), odds[texts[0]] / total, odds[texts[0]]) if texts else Readings()


def read_words(ink: PenInk, *, in_comb: bool = False) -> Readings:
    """The reader's one guess, with any character that it knows."""
    if not ink.written:
        return Readings()
    if in_comb:
        strips = [strip_of([each.darkness for each in word], FOR_WORDS) for word in _words_in(ink.cells)]
    else:
        strips = [strip_of([closed_up(row, WORD_GAP)], FOR_WORDS) for row in rows_of(ink.written[0])]
    lines = [ctc.decode(frames_of(strip)[0]) for strip in strips]
    parts = ("".join(each.text for each in line if not (in_comb and each.text == " ")) for line in lines)
    sureness = [each.confidence for line in lines for each in line]
    text, odds = " ".join(" ".join(parts).split()), sum(sureness) / max(len(sureness), 1)
    return Readings((text,), odds, odds) if text else Readings()


def _words_in(cells: Sequence[Strokes | None]) -> list[list[Strokes]]:
    words: list[list[Strokes]] = [[]]
    for cell in cells:
        if cell:
            words[-1].append(cell)
        else:
            words.append([])
    return [word for word in words if word]
