"""Is it like its fellows? A reader that drops a point or a nought is sure of the rest, so only the shape shows it."""

import re
from collections import Counter, defaultdict

from scanward.extraction.checks.evidence import Doubt, Finding, PageEvidence
from scanward.extraction.field_types.kinds import kind_of
from scanward.odl.fields import unnumbered

# How many fellows must have decimals, and what share of them. A table's column often mixes tests, and so shapes.
ON_THE_FORM, IN_A_COLUMN = (2, 1 / 3), (6, 0.9)
TYPED_READERS = ("pdf", "pdftohtml")

WHOLE, DECIMAL, BARE_POINT = "whole", "decimal", "bare point"


def is_like_its_fellows(finding: Finding) -> Doubt | None:
    """Its fellows are its column's numbers, or else the form's other decimal fields. Typed text loses nothing."""
    page, claim = finding.page.match.page_text.page, finding.claim
    if kind_of(claim.item.shape) != "float" or page.plain or page.reader in TYPED_READERS or finding.fit.typed is None:
        return None
    shape, shapes = shape_of(finding.fit.text), finding.page.studied(_shapes)[_family(claim.path)]
    count, share = IN_A_COLUMN if claim.in_list else ON_THE_FORM
    least = max(count, share * (shapes.total() - 1))
    if getattr(claim.item.shape, "precision", None) is not None or shapes[DECIMAL] < least:
        return None
    if shape == WHOLE and sum(map(str.isdecimal, finding.fit.text)) > 1 and not _range_rules_out_a_lost_point(finding):
        return Doubt("it has no decimal point, unlike the numbers round it")
    return Doubt("a digit may be missing before its point") if shape == BARE_POINT and shapes[shape] == 1 else None


def shape_of(text: str) -> str:
    if re.search(r"\d[.,·]\d", text):
        return DECIMAL
    return BARE_POINT if re.search(r"[.,]\d", text) else WHOLE


def _range_rules_out_a_lost_point(finding: Finding) -> bool:
    """A tenth of the value would be out of the field's range, so it cannot be that one without its point."""
    low, typed = getattr(finding.claim.item.shape, "low", None), finding.fit.typed
    return low is not None and typed is not None and bool(typed.value) and 0 < float(typed.value) / 10 < low


def _family(path: str) -> str:
    return unnumbered(path) if "[" in path else ""


def _shapes(page: PageEvidence) -> dict[str, Counter[str]]:
    shapes: dict[str, Counter[str]] = defaultdict(Counter)
    for claim in page.match.claims:
        if claim.is_value and claim.fit and claim.typed and kind_of(claim.item.shape) == "float":
            shapes[_family(claim.path)][shape_of(claim.fit.text)] += 1
    return shapes
