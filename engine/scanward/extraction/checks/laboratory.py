"""Does a result agree with its row? A report says each thing twice: by the number, and by its flag and range.

That only ever raises a doubt. No digit is changed to fit.
"""

from collections import defaultdict
from decimal import Decimal

from scanward.extraction.checks.evidence import Doubt, Finding, PageEvidence
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.field_types.laboratory import Range, Result, ResultForm, range_of, read_result
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit, usual_units_near
from scanward.extraction.matching.state import Claim
from scanward.extraction.topics import About, Topic

FAR_OUTSIDE = 100
"""How many times beyond its range a result must be to need a flag."""
LIKE_A_NUMBER = 3
"""So few letters, in a row whose range has numbers, may be digits that were badly read."""
_HIGH, _LOW = ("H", "HH"), ("L", "LL")


def agrees_with_its_row(finding: Finding) -> Doubt | None:
    claim, typed = finding.claim, finding.fit.typed
    if kind_of(claim.item.shape) != "result" or typed is None or not (result := read_result(typed.value, ".")):
        return None
    row = finding.page.studied(_rows)[claim.path.rpartition(".")[0]]
    printed, flag = row.get("range"), row.get("flag")
    if printed is None or not printed.span or not printed.typed or printed.typed.problem:
        return None
    normal, said = range_of(printed.typed.value), printed.span.text
    if normal.low is None and normal.high is None:
        return None
    if result.form is ResultForm.WORDS and result.value.isascii() and len(result.value) <= LIKE_A_NUMBER:
        return Doubt(f"“{result.value}” may be a number badly read, since its range is {said}")
    if flag and flag.span and flag.typed:
        if _contradicts(flag.typed.value, result, normal):
            return Doubt(f"the flag “{flag.span.text}” does not agree with it and its range, {said}", flag.span.box)
    elif result.form is ResultForm.NUMBER and result.number and _is_far_outside(result.number, normal):
        return Doubt(f"it is a hundred times outside its range, {said}, and has no flag", printed.span.box)
    return None


def is_a_known_unit(finding: Finding) -> Doubt | None:
    return doubt_about_unit(finding.page, finding.claim, finding.fit.text)


def doubt_about_unit(page: PageEvidence, claim: Claim, text: str) -> Doubt | None:
    """Typed text is what it is. A unit from a picture must be a known one, and not a rare one like a usual one."""
    source = page.match.page_text.page
    if kind_of(claim.item.shape) != "unit" or source.plain or source.reader == "pdf":
        return None
    near = usual_units_near(text)
    if not is_laboratory_unit(text):
        reason = f"“{text}” is not a known unit"
    elif near:
        reason = f"“{text}” is an unusual unit, and may be a misreading of “{near[0]}”"
    else:
        return None
    return Doubt(reason, candidates=near, topic=Topic(About.FORM, f"“{text}” as a unit"))


def _contradicts(flag: str, result: Result, normal: Range) -> bool:
    """A result at the very end of its range may be flagged or not, since laboratories round after they compare."""
    number, low, high = result.number, normal.low, normal.high
    if number is None:
        return False
    may_be_high = high is not None and (number >= high or ">" in result.comparator)
    may_be_low = low is not None and (number <= low or "<" in result.comparator)
    if flag in _HIGH + _LOW:
        return not (may_be_high if flag in _HIGH else may_be_low)
    if flag == "N":
        return not result.comparator and ((high is not None and number > high) or (low is not None and number < low))
    return flag in ("A", "AA") and not (may_be_high or may_be_low)


def _is_far_outside(number: Decimal, normal: Range) -> bool:
    above = normal.high is not None and 0 < FAR_OUTSIDE * normal.high <= number
    return above or (normal.low is not None and 0 < FAR_OUTSIDE * number <= normal.low)


def _rows(page: PageEvidence) -> dict[str, dict[str, Claim]]:
    """The first field of each kind, by the group that holds it. A group with several results has no one range."""
    rows: dict[str, dict[str, Claim]] = defaultdict(dict)
    results: dict[str, int] = defaultdict(int)
    for claim in (claim for claim in page.match.claims if claim.is_value):
        group, kind = claim.path.rpartition(".")[0], kind_of(claim.item.shape)
        rows[group].setdefault(kind, claim)
        results[group] += kind == "result"
    return defaultdict(dict, {group: row for group, row in rows.items() if results[group] == 1})
