"""How much a cell's text is like each kind of value, which is how columns are told where headings do not tell."""

from functools import lru_cache
from typing import NamedTuple

import regex

from scanward.extraction.field_types.kinds import interpret, kind_of
from scanward.extraction.field_types.laboratory import ResultForm, flag_meaning, has_ends, read_range, read_result
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit, may_be_unit
from scanward.extraction.field_types.mending import mended
from scanward.odl.tree import LABORATORY, NUMBERS, Shape, Variable

SURE, LIKELY, POSSIBLE, UNLIKE = 1.0, 0.6, 0.1, -0.5
"""Grades of likeness. A cell that is at least LIKELY is evidence for its column."""
ANY_TEXT = 0.5
"""Words are never evidence enough for a column of texts, since any column may hold some."""
PART_COST, MOST_PARTS, LONGEST_PARTED, MOST_WORDS = 0.35, 4, 60, 9
ASIDE = "aside"
"""The kind of a part that nothing needs, such as the same result in another unit."""

_AS_RESULT = {ResultForm.NUMBER: SURE, ResultForm.LIMIT: 0.7, ResultForm.INTERVAL: 0.2, ResultForm.WORDS: POSSIBLE}
_A_WORD = 0.8
_PART_EDGE = regex.compile(r" |(?<=\d)(?=[^\d., :^/+-])|(?<=\d)(?=/\p{L})|(?<=[↑↓*])(?=[\d\p{L}%])|(?=[↑↓])")
_OTHER_UNIT = regex.compile(r"[(\[] ?(?:soit )?[<>]? ?[\d.,]+ ?(?P<unit>[^()\[\]]+)[)\]]")
_BADLY_READ = regex.compile(r"[-<>]? ?[\dOolISB.,: ]*\d[\dOolISB.,:]*")


class CellPart(NamedTuple):
    """A stretch of a cell's text, and the kind of value that it is."""

    kind: str
    start: int
    end: int


@lru_cache(maxsize=16384)
def likeness(shape: Shape, text: str) -> float:
    """Of the whole cell, which may hold a flag or a unit beside the value."""
    return _parsed(shape, text)[0]


def parts_of(shape: Shape, text: str) -> tuple[CellPart, ...]:
    """Such as a result, its flag and its unit. A cell that cannot be explained so is one part of the column's kind."""
    return _parsed(shape, text)[1]


@lru_cache(maxsize=16384)
def _parsed(shape: Shape, text: str) -> tuple[float, tuple[CellPart, ...]]:
    kind = kind_of(shape)
    whole = _alone(shape, text), (CellPart(kind, 0, len(text)),)
    if (
        kind not in (*LABORATORY, *NUMBERS)
        or len(text) > LONGEST_PARTED
        or text.count(" ") > MOST_WORDS
        or (whole[0] >= LIKELY and kind != "range")
    ):
        return whole
    # A range keeps its own unit, but not a flag or another column's unit before it.
    others = {"range": ("flag", "unit"), "unit": ("flag", "range"), "flag": ("unit",)}.get(kind, ())
    kinds = (kind, *(others or ("flag", "unit", "range", ASIDE)))
    found = [each for each in _segmentations(shape, text, 0, kinds) if _is_whole_cell(each[1], kind)]
    best = max(found, key=lambda each: each[0] - PART_COST * len(each[1]), default=None)
    if best is None or (whole[0] >= LIKELY and (whole[0] == SURE or best[1][-1].kind == "unit")):
        return whole
    own = next((part for part in best[1] if part.kind == kind), None)
    return _alone(shape, text[own.start : own.end]) if own else 0.0, best[1]


def _is_whole_cell(parts: tuple[CellPart, ...], kind: str) -> bool:
    """It has a value of its column's kind, unless it is a unit or a flag that has strayed into a neighbour's column."""
    return any(part.kind == kind for part in parts) or (len(parts) == 1 and kind in ("range", "unit", "flag"))


def _segmentations(
    shape: Shape, text: str, start: int, kinds: tuple[str, ...]
) -> list[tuple[float, tuple[CellPart, ...]]]:
    """Each way to cut the rest of the text into parts that are all LIKELY, with the mean of their likeness."""
    found: list[tuple[float, tuple[CellPart, ...]]] = []
    ends = {edge.start() for edge in _PART_EDGE.finditer(text, start + 1)} | {len(text)}
    own = kind_of(shape)
    # Only a flag comes before a result.
    next_kinds = (own, "flag") if own in kinds and own not in ("range", "unit", "flag") else kinds
    for end in sorted(ends, reverse=True):
        piece = text[start:end]
        for kind in (kind for kind in next_kinds if kind in kinds) if piece == piece.strip() else ():
            score = _as_part(shape if kind == own else None, kind, piece)
            if score < LIKELY:
                continue
            part, after = CellPart(kind, start, end), end + (text[end : end + 1] == " ")
            if after >= len(text):
                found.append((score, (part,)))
            else:
                rest = _segmentations(shape, text, after, tuple(each for each in kinds if each != kind))
                found += [(min(score, other), (part, *parts)) for other, parts in rest if len(parts) < MOST_PARTS]
    return found


@lru_cache(maxsize=16384)
def _as_part(shape: Shape | None, kind: str, text: str) -> float:
    if kind == ASIDE:
        other = _OTHER_UNIT.fullmatch(text)
        return SURE if other and is_laboratory_unit(other["unit"]) else UNLIKE
    if kind == "result" and (result := read_result(text)) and result.form is ResultForm.INTERVAL:
        return LIKELY
    if kind == "range" and not has_ends(text) and shape is None:
        return UNLIKE
    if kind == "range" and not regex.match(r"[(\[<>≤≥\d]|\p{L}{1,4} ?:", text) and has_ends(text):
        return LIKELY - PART_COST  # What stands before it is a part by itself, if it can be.
    return _alone(shape or Variable(kind), text)  # type: ignore[arg-type]


@lru_cache(maxsize=16384)
def _alone(shape: Shape, text: str) -> float:
    kind = kind_of(shape)
    text = mended(kind, text)
    if kind == "result":
        return _as_result(text)
    if kind == "range":
        return _as_range(text)
    if kind == "unit":
        return _as_unit(text)
    if kind == "flag":
        return _as_flag(text)
    if kind == "text":
        is_value = likeness(Variable("result"), text) >= LIKELY or not any(map(str.isalpha, text))
        is_unit = len(text) > 1 and "/" in text and is_laboratory_unit(text)
        return 0.0 if is_value or is_unit else ANY_TEXT
    if interpret(shape, text):
        return SURE
    return POSSIBLE if kind in NUMBERS and (_BADLY_READ.fullmatch(text) or read_result(text)) else UNLIKE


def _as_unit(text: str) -> float:
    if is_laboratory_unit(text):
        return SURE
    return 0.0 if may_be_unit(text) else UNLIKE


def _as_flag(text: str) -> float:
    if not flag_meaning(text):
        return UNLIKE
    return LIKELY if text in "+-" or read_result(text) else SURE


def _as_result(text: str) -> float:
    if result := read_result(text):
        if result.form is ResultForm.WORDS and "/" in text and is_laboratory_unit(text):
            return UNLIKE
        return _AS_RESULT.get(result.form, _A_WORD)
    return POSSIBLE if _BADLY_READ.fullmatch(text) else UNLIKE


def _as_range(text: str) -> float:
    found, result = read_range(text), read_result(text)
    if found and found.problem and "could be" not in found.problem:
        return POSSIBLE
    if found and (found.low is not None or found.high is not None):
        return SURE if result is None or result.form is not ResultForm.LIMIT else _A_WORD
    if has_ends(text):
        return _A_WORD
    if result and result.form in (ResultForm.WORD, ResultForm.GRADE, ResultForm.TITRE):
        return LIKELY
    return -POSSIBLE if found and not (result and result.number is not None) else -2 * POSSIBLE
