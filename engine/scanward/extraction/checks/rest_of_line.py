"""Does a labelled value end with its cell? The cells after it, and the line under a text, must be something else."""

from collections.abc import Sequence
from dataclasses import replace

import regex

from scanward.extraction.checks.context import rest_of_line
from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.checks.headings import Holds, headings_of
from scanward.extraction.checks.surroundings import Surroundings, is_like_the_unit, trimmed
from scanward.extraction.field_types.annotations import LinePiece, Role, qualifies
from scanward.extraction.field_types.fitting import exact
from scanward.extraction.field_types.kinds import has_digit, kind_of
from scanward.extraction.field_types.laboratory import flag_meaning, is_result_word
from scanward.extraction.field_types.units import is_unit, same_unit
from scanward.extraction.page_text import Span, folded
from scanward.odl.tree import NUMBERS

NEXT_LINE = 2.2
"""In heights of the print: how far below a text its next line may stand."""
NEAR_ROWS = 6
_ITEM_NUMBER = regex.compile(r"\(?\d{1,3}[.)]")
_LABELLED = regex.compile(r".*[:=]|\p{Lu}[\p{L} .#]* \S*\d")
_UNFINISHED = regex.compile(r"(?:[,;/&+]|\p{L}-|\b(?:of|and|or|with|for|to|no|not|in|de|et|und|mit|van|en|y|con))$")
_ANNOTATIONS = (Role.UNIT, Role.FLAG, Role.RANGE, Role.CONVERSION, Role.SIGN, Role.NUMBER)


def ends_with_its_cell(finding: Finding) -> Doubt | None:
    around, claim = finding.page.studied(Surroundings), finding.claim
    if claim.in_list:
        return None
    label = around.label_of(claim)
    if finding.kind == "time" and (doubt := _half_of_the_day(finding, around)):
        return doubt
    if finding.kind == "text" and claim.item.zone is None and (doubt := _wraps(finding, label, around)):
        return doubt
    if label is None:
        return None
    doubt = _text_goes_on(finding, around) if kind_of(claim.item.shape) == "text" else _later_cells(finding, label)
    return doubt and replace(doubt, topic=rest_of_line(finding))


def _next_cell(span: Span, around: Surroundings) -> Span | None:
    later = (cell for cell in span.row.cells() if cell.start > span.end and any(map(str.isalnum, cell.text)))
    cell, known = next(later, None), around.neighbour(span, 1)
    return cell if cell and (known is None or known[0].start >= cell.end) else None


def _joined(finding: Finding, more: Span, reason: str) -> Doubt:
    whole = f"{finding.fit.text} {more.text}"
    return Doubt(reason, more.box, candidates=(whole,) if exact(finding.claim.item.shape, whole) else ())


def _half_of_the_day(finding: Finding, around: Surroundings) -> Doubt | None:
    rest = trimmed(around.after(finding.span, across_cells=True))
    word = Span(rest.row, rest.start, rest.start + len(rest.text.partition(" ")[0]))
    for more in filter(None, (_next_cell(finding.span, around), word if word.text else None)):
        whole = exact(finding.claim.item.shape, f"{finding.fit.text} {more.text}")
        if whole and whole.typed != finding.fit.typed and not has_digit(more.text):
            return Doubt(f"“{more.text}” stands apart from it", more.box, whole)
    return None


def _text_goes_on(finding: Finding, around: Surroundings) -> Doubt | None:
    cell = _next_cell(finding.span, around)
    if cell is None or _LABELLED.match(cell.text) or _is_among_labels(cell, around):
        return None
    return _joined(finding, cell, f"it may go on with “{cell.text}”")


def _is_among_labels(cell: Span, around: Surroundings) -> bool:
    """Whether it begins where labels on the lines near it do."""
    rows = around.page_text.rows[max(cell.row.number - NEAR_ROWS, 0) : cell.row.number + NEAR_ROWS + 1]
    labels = (claim.label for row in rows for _, claim in around.on_row(row) if claim.label)
    return any(abs(label.box.x0 - cell.box.x0) < around.page_text.character for label in labels)


def _wraps(finding: Finding, label: Span | None, around: Surroundings) -> Doubt | None:
    """Its next line hangs under it with no label of its own, or carries on its sentence."""
    span, rows = finding.span, around.page_text.rows
    if span.row.number + 1 == len(rows) or span.end < span.row.cell_end(span.start) - 1:
        return None
    row, left = rows[span.row.number + 1], (label or span).box.x0
    field = Span(span.row, (label or span).start, span.end).box
    below = next((cell for cell in row.cells() if cell.box.x_overlap(field) > 0), None)
    if below is None or row.level - span.row.level > NEXT_LINE * span.row.height:
        return None
    if not around.is_free(below) or not any(map(str.isalnum, below.text)) or ":" in below.text:
        return None
    hangs = label is not None and below.box.x0 > left + around.page_text.character
    if hangs or below.text[0].islower() or _UNFINISHED.search(span.text):
        return _joined(finding, below, f"it may go on in the next line, with “{below.text}”")
    return None


def _later_cells(finding: Finding, label: Span) -> Doubt | None:
    """Up to the next label they may hold a unit, a flag, a range or a date, but no rival and no remark."""
    around, span = finding.page.studied(Surroundings), finding.span
    line, row = around.line_after(finding.claim), span.row
    for at, piece in enumerate(line):
        if piece.role is Role.LABEL and not qualifies(piece.text):
            return None
        if piece.start < row.cell_end(span.end - 1):
            if piece.role is Role.WORD:
                return None
            continue
        cell = Span(row, piece.start, row.cell_end(piece.start))
        if piece.role is Role.WORD and is_like_the_unit(cell.text, around.unit_of(finding.claim)):
            continue
        if _is_other_result(finding, cell) and not _has_its_own_heading(cell, span, label, around):
            return Doubt(f"“{cell.text}” stands on its line too", cell.box, candidates=(cell.text,))
        if piece.role in (Role.WORD, Role.LABEL) or piece.text == "?":
            return Doubt(f"“{cell.text}” is printed after it", cell.box) if _is_remark(cell, label, around) else None
        if _is_rival(finding, line, at) and not _has_its_own_heading(cell, span, label, around):
            return Doubt(f"“{piece.text}” stands on its line too", cell.box, candidates=(piece.text.strip("()[]"),))
        if piece.role is Role.NUMBER and not _only_annotations(line[at:], cell):
            return None
    return None


def _is_other_result(finding: Finding, cell: Span) -> bool:
    """Of two results in words, either may be the normal one."""
    if kind_of(finding.claim.item.shape) != "result" or finding.kind != "text" or flag_meaning(cell.text):
        return False
    return is_result_word(cell.text) and folded(cell.text) != folded(finding.fit.text)


def _is_remark(cell: Span, label: Span, around: Surroundings) -> bool:
    """A label begins with a capital, or has its own value after it. A remark has neither."""
    if not around.is_free(cell):
        return False
    has_value = regex.search(r"[\d:]", cell.row.text[cell.start :]) is not None
    like_a_label = cell.text[0].isupper() or (cell.text[0].isalpha() and not label.text[0].isupper())
    is_word = sum(map(str.isalpha, cell.text)) > 2 or cell.text == "?"
    return qualifies(cell.text) or (is_word and not like_a_label and not has_value)


def _only_annotations(line: Sequence[LinePiece], cell: Span) -> bool:
    return all(piece.role in _ANNOTATIONS for piece in line if piece.start < cell.end)


def _is_rival(finding: Finding, line: Sequence[LinePiece], at: int) -> bool:
    piece, row = line[at], finding.span.row
    cell = Span(row, piece.start, row.cell_end(piece.start))
    if piece.role is Role.MOMENT and finding.kind in ("date", "time"):
        other = exact(finding.claim.item.shape, piece.text)
        return other is not None and other.typed != finding.fit.typed
    if piece.role is not Role.NUMBER or finding.kind not in (*NUMBERS, "pattern"):
        return False
    if _ITEM_NUMBER.fullmatch(cell.text) or not _only_annotations(line[at:], cell):
        return False
    known = finding.page.studied(Surroundings).neighbour(Span(row, line[-1].end, line[-1].end), 0)
    # It may begin the next label, or be the number of a unit that the template names by itself.
    if known and (known[0].start < cell.end or (piece is line[-1] and is_unit(known[1].constant))):
        return False
    own, its = (next((each.unit for each in part if "/" in each.unit), "") for part in (line[:at], line[at:]))
    in_another_unit = bool(own and its) and not same_unit(own, its)
    return not in_another_unit and piece.text != finding.span.text


def _has_its_own_heading(cell: Span, span: Span, label: Span, around: Surroundings) -> bool:
    headings = headings_of(label, around)
    its = headings.holds(cell)
    if headings.holds(span) is Holds.RESULTS:
        return its not in (None, Holds.RESULTS)
    return its is Holds.OTHER and headings.holds(span) is not Holds.OTHER
