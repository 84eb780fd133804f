"""Is it in its place? It must lie in its own row, column and zone, and no rival may."""

import re

from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.checks.surroundings import Surroundings, constant_text
from scanward.extraction.checks.table_columns import misplaced_rows, row_of
from scanward.extraction.field_types.kinds import choices, has_digit, kind_of
from scanward.extraction.field_types.units import is_unit
from scanward.extraction.page_text import Row, Span, folded
from scanward.odl.tree import NUMBERS
from scanward.page import Box

NEAR_ROWS, HEADING_WITHIN = 4, 40
SURELY_READ = 0.9

# Headings over a report's results, in English, French, German, Dutch and Spanish.
_RESULTS = {
    folded(word) for word in ["result", "results", "value", "résultat", "résultats", "valeur", "ergebnis", "wert"]
} | {folded(word) for word in ["uitslag", "resultaat", "waarde", "resultado", "resultados", "valor"]}
_ITEM_NUMBER = re.compile(r"[(\[]?(\d{1,3})[.)\]]? ?$")


def is_in_its_place(finding: Finding) -> Doubt | None:
    claim, around = finding.claim, finding.page.studied(Surroundings)
    if claim.doubt:
        return Doubt(claim.doubt)
    if rivals := finding.page.match.rivals.get(claim.path):
        return Doubt(f"“{rivals[0]}” fits here too")
    return (
        finding.page.studied(misplaced_rows).get(row_of(claim.path))
        or _beyond_an_empty_cell(finding, around)
        or _numbers_the_next_item(finding, around)
        or _other_choice(finding, around)
        or _more_in_its_zone(finding, around)
    )


def _beyond_an_empty_cell(finding: Finding, around: Surroundings) -> Doubt | None:
    """The first thing after a label is not its value where a column of values lies blank between them."""
    span, label = finding.span, finding.claim.label
    if label is None or span.row.cell_start(span.start) <= label.start:
        return None
    gap, rows = Box(label.box.x1, span.box.y0, span.box.x0, span.box.y1), around.sheet.rows
    for row in rows[max(span.row.number - HEADING_WITHIN, 0) : span.row.number + NEAR_ROWS + 1]:
        near = abs(row.number - span.row.number) <= NEAR_ROWS
        passed = [*_values_of_like_labels(row, label, around)] * near
        passed += [cell for cell in row.cells() if folded(cell.text) in _RESULTS and row.number < span.row.number]
        for blank in (cell for cell in passed if gap.x0 < cell.box.x0 and cell.box.x1 < gap.x1):
            further = (cell for cell in row.cells() if cell.start > blank.end and _lines_up(cell.box, span))
            if any(around.is_free(cell) or folded(blank.text) in _RESULTS for cell in further):
                place = Box(blank.box.x0, gap.y0, blank.box.x1, gap.y1)
                return Doubt("its own column is blank, and it stands in a later one", place)
    return None


def _values_of_like_labels(row: Row, label: Span, around: Surroundings) -> list[Span]:
    """Those whose label begins under or over this one."""
    labelled = ((span, claim.label) for span, claim in around.on_row(row) if claim.is_value)
    return [span for span, own in labelled if own and abs(own.box.x0 - label.box.x0) < label.row.height]


def _lines_up(box: Box, span: Span) -> bool:
    cell = Span(span.row, span.row.cell_start(span.start), span.row.cell_end(span.end - 1)).box
    return box.x_overlap(cell) > 0


def _numbers_the_next_item(finding: Finding, around: Surroundings) -> Doubt | None:
    """On a numbered form, an unanswered question is followed by the number of the next."""
    span, label = finding.span, finding.claim.label
    rest = span.row.text[span.end : span.row.cell_end(span.end - 1)]
    if label is None or not span.text.isdecimal() or not any(map(str.isalpha, rest)):
        return None
    if any(is_unit(constant_text(each)) for each in around.following(finding.claim)):
        return None
    own = _ITEM_NUMBER.search(around.before(label).text)
    apart = span.row.cell_start(span.start) > label.start
    if (own and int(own[1]) + 1 == int(span.text)) or (apart and rest[:2] in (". ", ") ")):
        return Doubt("it may be the number of the next question")
    return None


def _other_choice(finding: Finding, around: Surroundings) -> Doubt | None:
    """Where several choices are printed, a mark says which is meant, and the print does not."""
    if kind_of(finding.claim.item.shape) != "choice":
        return None
    line = around.after(finding.span, across_cells=True)
    for other in (each for each in choices(finding.claim.item.shape) if each != finding.fit.text):
        for hit in finding.page.match.search.sightings(other):
            on_its_line = hit.span.row is line.row and line.start <= hit.span.start < line.end
            under_it = hit.span.row.number == line.row.number + 1 and hit.span.box.x_overlap(finding.span.box) > 0
            alone = hit.span.start == 0 or not folded(hit.span.row.text[: hit.span.start])[1:]
            if not hit.edits and around.is_free(hit.span) and (on_its_line or (under_it and alone)):
                return Doubt(f"“{hit.span.text}” is printed there too", hit.span.box, candidates=(other,))
    return None


def _more_in_its_zone(finding: Finding, around: Surroundings) -> Doubt | None:
    """Another number in a field's own zone must be accounted for, even if it is not of the field's kind."""
    claim, span = finding.claim, finding.span
    if claim.item.zone is None or claim.item.repeated or kind_of(claim.item.shape) not in NUMBERS:
        return None
    cell = Span(span.row, span.row.cell_start(span.start), span.row.cell_end(span.end - 1))
    for word in around.sheet.words_in(finding.page.match.frame.to_page(claim.item.zone)):
        as_large = word.box.height > span.box.height / 2
        unknown = around.is_free(word) and not word.mask & cell.mask
        if unknown and as_large and has_digit(word.text) and word.confidence > SURELY_READ:
            return Doubt(f"“{word.text}” stands in its zone too", word.box)
    return None
