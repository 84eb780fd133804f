"""What a table's column holds, guessed from its heading and its cells on one page."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from rapidfuzz import fuzz, process

from scanward.extraction.built_in import LAB_RESULTS, built_in
from scanward.extraction.field_types.laboratory import ResultForm, flag_meaning, has_ends, read_result
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit, mended_unit
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.inference import variable_for
from scanward.extraction.page_text import folded
from scanward.odl.resolve import resolved, walk
from scanward.odl.tree import NUMBERS, Variable

MOST_CELLS = 2 / 3
SAME_HEADING = 85
"""How alike, in percent, a heading must be read to one that laboratories use."""
_ROW_NUMBER = re.compile(r"(\d{1,3})[.)]?")


@cache
def _known_headings() -> dict[str, str]:
    """The built-in template's folded headings, each with the name of its column; none for one that is passed over."""
    columns = [each.item for each in walk(resolved(built_in(LAB_RESULTS)))]
    return {folded(heading): column.name for column in reversed(columns) for heading in column.headings}


def laboratory_column(heading: str) -> str | None:
    """Which of a laboratory's columns has this heading: test, result, unit, range, flag, or "" for another."""
    known = _known_headings()
    found = process.extractOne(folded(heading), list(known), scorer=fuzz.ratio, score_cutoff=SAME_HEADING)
    if found:
        return known[found[0]]
    words = [known.get(folded(word)) for word in heading.split()]
    return words[-1] if 2 * words.count(None) < len(words) and len(set(words) - {None}) == 1 else None


def is_known_heading(text: str) -> bool:
    return laboratory_column(text) is not None


def opens_a_remark(label: str) -> bool:
    """Whether laboratories begin a line that is no result with it, as with Method or Comment."""
    tables = [each.item for each in walk(resolved(built_in(LAB_RESULTS))) if each.item.table]
    return any(folded(label) == folded(text) for table in tables for text in (*table.exceptions, *table.endings))


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= MOST_CELLS * len(cells)


def is_unit_cell(text: str) -> bool:
    """101 is no power of ten."""
    return not text.isdecimal() and is_laboratory_unit(mended_unit(text))


def is_result_cell(text: str) -> bool:
    """With any flag or unit that is printed beside it."""
    words = [word.strip("*↑↓") for word in text.split() if not (flag_meaning(word) or is_unit_cell(word))]
    results = (read_result(each) for each in (text, " ".join(words)))
    return any(result and result.form is not ResultForm.WORDS for result in results)


CELL_TESTS: dict[str, Callable[[str], object]] = {
    "range": has_ends,
    "flag": flag_meaning,
    "unit": is_unit_cell,
    "result": is_result_cell,
}
"""In the order in which they are tried: a limit, or the grade +, would pass for a result too."""


def laboratory_kind(cells: Sequence[str]) -> str:
    """By the cells alone: range, flag, unit, result, or "" for other words."""
    if plain_kind(cells).kind in ("date", "time"):
        return ""
    return next((kind for kind, test in CELL_TESTS.items() if mostly(test, cells)), "")


def are_row_numbers(cells: Sequence[str]) -> bool:
    numbers = [int(found[1]) for cell in cells if (found := _ROW_NUMBER.fullmatch(cell))]
    steps = sum(after == before + 1 for before, after in pairwise(numbers))
    return steps > 1 and steps >= MOST_CELLS * (len(cells) - 1)


def plain_kind(cells: Sequence[str]) -> Variable:
    """Rows of a table differ in their decimals, and a word among its numbers is asked about."""
    kinds = {cell: variable_for("", [cell]).kind for cell in cells}
    for wanted in (NUMBERS, ("date",), ("time",)):
        fitting = [cell for cell in cells if kinds[cell] in wanted]
        if fitting and len(fitting) >= MOST_CELLS * len(cells) and not any(map(is_unmistakable_unit, cells)):
            variable = variable_for("", fitting)
            return variable if variable.kind in ("money", "date", "time") else Variable("float")
    return Variable("text")
