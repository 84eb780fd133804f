"""Which values of a typed PDF need their strokes looked at. Most do not, and that makes such pages quick.

The file has said what its text is, and that it shows. It can still be wrong in two ways: something else may be drawn on
a value, or a font may draw another digit than it says.
"""

from scanward.extraction.checks.evidence import Finding, PageEvidence
from scanward.extraction.page_text import Span
from scanward.page import Box

BEFORE, AFTER = 1.2, 0.6
"""In heights of the print: how far from a value a drawn sign or box could belong to it."""


def is_plain_type(finding: Finding) -> bool:
    """Whether the value is the file's own text, with nothing else drawn on or beside it."""
    span = finding.span
    typed = span.confidence == 1 and all(word.style for word in span.words)
    box, height = span.box, span.box.height
    return typed and is_bare(finding.page, Box(box.x0 - BEFORE * height, box.y0, box.x1 + AFTER * height, box.y1))


def is_bare(page: PageEvidence, box: Box) -> bool:
    return (
        page.match.page_text.page.reader == "pdf" and page.rereader is not None and page.rereader.holds_only_type(box)
    )


def font_samples(page: PageEvidence) -> set[str]:
    """The paths of a few values that between them show each digit of each font that values are set in."""
    values = (claim for claim in page.match.claims if claim.is_value and claim.item.name)
    digits = {claim.path: _digits_by_font(claim.span) for claim in values if claim.span}
    samples: set[str] = set()
    seen: set[tuple[str, str]] = set()
    while digits and (path := max(digits, key=lambda each: len(digits[each] - seen))) and digits[path] - seen:
        samples.add(path)
        seen |= digits[path]
    return samples


def _digits_by_font(span: Span) -> set[tuple[str, str]]:
    return {(word.style.font, each) for word in span.words if word.style for each in word.text if each.isdecimal()}
