"""Is all the ink read?"""

import unicodedata
from dataclasses import replace
from itertools import pairwise

from scanward.correction.confusions import Confusions
from scanward.extraction.checks.evidence import Doubt, Finding, PageEvidence
from scanward.extraction.checks.votes import fitted
from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.matching.state import Claim
from scanward.ocr.rereading import Look
from scanward.page import Box

SYMBOL_REACH = 0.7
UNREAD_INK = "there is ink in its place that was not read"


def all_ink_is_read(finding: Finding) -> Doubt | None:
    """A solid symbol that the template names before the value, such as ♥, is no blot."""
    page, box = finding.page, finding.span.box
    if page.rereader is None or page.match.sheet.page.reader == "pdf" or not has_digit(finding.fit.text):
        return None
    after_symbol = finding.claim.path in page.studied(_after_symbols)
    box = replace(box, x0=box.x0 + after_symbol * SYMBOL_REACH * box.height)
    return Doubt("a blot may hide a digit") if page.rereader.blotted(box) else None


def place_has_no_ink(page: PageEvidence, claim: Claim, unread: Box) -> Doubt | None:
    """For an empty field. `unread` is the part of its place that no word covers."""
    if page.rereader is None or not page.rereader.inked(unread):
        return None
    (readings,) = page.rereader.readings([unread], [Look("ppocr")])
    fits = (fitted(claim.item.shape, each.text, Confusions()) for each in readings)
    return Doubt(UNREAD_INK, unread, candidates=tuple(fit.text for fit in fits if fit))


def _after_symbols(page: PageEvidence) -> set[str]:
    return {claim.path for before, claim in pairwise(page.match.claims) if _is_symbol(before)}


def _is_symbol(claim: Claim) -> bool:
    text = getattr(claim.item.shape, "text", "").strip()
    return bool(text) and unicodedata.category(text[-1]) == "So"
