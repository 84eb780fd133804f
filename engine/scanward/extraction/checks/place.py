"""Is it in its place? It must lie in its own row, column and zone, and no rival may."""

import re

from scanward.extraction.checks.context import lead_up
from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.checks.headings import under_another_heading
from scanward.extraction.checks.surroundings import Surroundings
from scanward.extraction.checks.table_columns import misplaced_rows
from scanward.extraction.field_types.annotations import Role, pieces, qualifies
from scanward.extraction.field_types.kinds import choices, has_digit, kind_of
from scanward.extraction.field_types.units import is_unit
from scanward.extraction.matching.matcher import TAKEN
from scanward.extraction.page_text import Row, Span, folded
from scanward.extraction.topics import NO_TOPIC
from scanward.odl.tree import NUMBERS
from scanward.page import Box

NEAR_ROWS = 4
LONGEST_REMARK = 3
SURELY_READ = 0.9

_ITEM_NUMBER = re.compile(r"[(\[]?(\d{1,3})[.)\]]? ?$")


def follows_its_label(finding: Finding) -> Doubt | None:
    """What the matcher had to overlook to place it."""
    claim = finding.claim
    if not claim.doubt:
        return None
    # An exact place is in doubt where the page is not like its sample, which a label beside it does not mend.
    is_about_the_label = claim.doubt != TAKEN and not claim.item.at
    return Doubt(claim.doubt, topic=lead_up(finding) if is_about_the_label else NO_TOPIC)


def is_in_its_place(finding: Finding) -> Doubt | None:
    claim, around = finding.claim, finding.page.studied(Surroundings)
    if rivals := finding.page.match.rivals.get(claim.path):
        return Doubt(f"“{rivals[0]}” fits here too")
    label = around.label_of(claim)
    return (
        finding.page.studied(misplaced_rows).get(claim.row_path)
        or (under_another_heading(claim, label, around) if label else None)
        or _label_printed_twice(finding, around)
        or _beyond_an_empty_cell(finding, around)
        or _numbers_the_next_item(finding, around)
        or _other_choice(finding, around)
        or _more_in_its_zone(finding, around)
    )


def _label_printed_twice(finding: Finding, around: Surroundings) -> Doubt | None:
    """The matcher prefers the label that has a good value after it, but the other may be the one that is meant."""
    claim, label = finding.claim, finding.claim.label
    if label is None or claim.in_list:
        return None
    named = next((each for span, each in around.on_row(label.row) if span == label), None)
    if named is None or named.item.at or named.item.zone or not folded(named.constant):
        return None
    for hit in finding.page.match.search.hits(named.constant):
        other = hit.span
        begins_a_cell = not any(map(str.isalnum, other.row.text[other.row.cell_start(other.start) : other.start]))
        if hit.edits or not begins_a_cell or not around.is_free(other) or not _is_whole_label(other, around):
            continue
        rest = around.after(other, across_cells=True)
        if not re.match(rf"[ :=.]*{re.escape(finding.span.text)}(?![.,]?\w)", rest.text):
            said = rest.row.text[rest.start : rest.row.cell_end(min(rest.start + 2, rest.end))].strip(" :=")
            reason = f"“{other.text}” is printed twice, and the other has " + (f"“{said}”" if said else "no value")
            return Doubt(reason, other.box)
    return None


def _is_whole_label(label: Span, around: Surroundings) -> bool:
    """`Pulse pressure 40` has another label. `Pulse irregular` has this one, and words for a value."""
    rest, line = around.after(label), around.after(label, across_cells=True)
    if rest.text[:1] not in ("", " ", ":", "=", ".") or (rest.end < label.row.cell_end(label.start)):
        return False
    words = list(pieces(rest.text))
    if not words or ":" in label.text[-1] + rest.text[:2] or qualifies(words[0].text):
        return True
    if words[0].role in (Role.NUMBER, Role.RANGE) and words[0].text[0] != "(":
        return ":" not in rest.text.split()[0] and not rest.text.endswith(":")
    return len(words) <= LONGEST_REMARK and not has_digit(line.text) and ":" not in rest.text


def _beyond_an_empty_cell(finding: Finding, around: Surroundings) -> Doubt | None:
    """The first thing after a label is not its value where a column of values lies blank between them."""
    span, label = finding.span, finding.claim.label
    if label is None or span.row.cell_start(span.start) <= label.start:
        return None
    gap, rows = Box(label.box.x1, span.box.y0, span.box.x0, span.box.y1), around.page_text.rows
    for row in rows[max(span.row.number - NEAR_ROWS, 0) : span.row.number + NEAR_ROWS + 1]:
        passed = _values_of_like_labels(row, label, around)
        for blank in (cell for cell in passed if gap.x0 < cell.box.x0 and cell.box.x1 < gap.x1):
            further = (cell for cell in row.cells() if cell.start > blank.end and _lines_up(cell.box, span))
            if any(map(around.is_free, further)):
                place = Box(blank.box.x0, gap.y0, blank.box.x1, gap.y1)
                return Doubt("its own column is blank, and it stands in a later one", place)
    return None


def _values_of_like_labels(row: Row, label: Span, around: Surroundings) -> list[Span]:
    """Those whose label begins under or over this one."""
    labelled = ((span, claim.label) for span, claim in around.on_row(row) if claim.is_value)
    return [span for span, own in labelled if own and abs(own.box.x0 - label.box.x0) < label.row.height]


def _lines_up(box: Box, span: Span) -> bool:
    return box.x_overlap(span.whole_cells.box) > 0


def _numbers_the_next_item(finding: Finding, around: Surroundings) -> Doubt | None:
    """On a numbered form, an unanswered question is followed by the number of the next."""
    span, label = finding.span, finding.claim.label
    rest = span.row.text[span.end : span.cell_end]
    if label is None or not span.text.isdecimal() or not any(map(str.isalpha, rest)):
        return None
    if any(is_unit(each.constant) for each in around.following(finding.claim)):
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
        for hit in finding.page.match.search.hits(other):
            on_its_line = hit.span.row is line.row and line.start <= hit.span.start < line.end
            under_it = hit.span.row.number == line.row.number + 1 and hit.span.box.x_overlap(finding.span.box) > 0
            alone = hit.span.start == 0 or not folded(hit.span.row.text[: hit.span.start])[1:]
            if not hit.edits and around.is_free(hit.span) and (on_its_line or (under_it and alone)):
                return Doubt(f"“{hit.span.text}” is printed there too", hit.span.box, candidates=(other,))
    return None


def _more_in_its_zone(finding: Finding, around: Surroundings) -> Doubt | None:
    """Another number in a field's own zone must be accounted for, even if it is not of the field's kind."""
    claim, span = finding.claim, finding.span
    if claim.item.zone is None or claim.item.repeated or finding.kind not in NUMBERS:
        return None
    cell = span.whole_cells
    for word in around.page_text.words_in(finding.page.match.registration.to_page(claim.item.zone)):
        as_large = word.box.height > span.box.height / 2
        unknown = around.is_free(word) and not word.mask & cell.mask
        if unknown and as_large and has_digit(word.text) and word.confidence > SURELY_READ:
            return Doubt(f"“{word.text}” stands in its zone too", word.box)
    return None
