"""The print round a value as a topic, so that people can vouch for a label's other spelling or a harmless neighbour.

Print that could be a part of the value, or that takes it back, is never a topic.
"""

import regex

from scanward.correction.safety import NEGATIONS
from scanward.extraction.checks.evidence import Finding
from scanward.extraction.checks.surroundings import Surroundings, trimmed
from scanward.extraction.field_types.annotations import Role, pieces, qualifies
from scanward.extraction.field_types.characters import plain, unaccented
from scanward.extraction.matching.candidates import continues_after, continues_before
from scanward.extraction.page_text import Span
from scanward.extraction.topics import NO_TOPIC, About, Topic
from scanward.odl.tree import NUMBERS

A_VALUE = "…"
_SEPARATORS = " :;=|.,_·•"
_PART_OF_A_NUMBER = regex.compile(r"[\p{N}<>≤≥~≈±+?]|-(?!\p{L})")
_BEGINS_LIKE_A_NUMBER = regex.compile(r"[(\[]?[\p{N}<>≤≥~≈±+?/*^×%-]|(?i:[ap]\.?m\b|[kx]\b|e[-+]?\d)")
_NUMBER_SIGN = regex.compile(r"\bno ?[.:]|(?<=\p{L} )no$")  # `Bed No.` denies nothing.
_WORDS = regex.compile(r"\p{L}+")


def lead_up(finding: Finding) -> Topic:
    """From the start of its label's cell up to the value, with any other value left out."""
    around, claim, span = finding.page.studied(Surroundings), finding.claim, finding.span
    between = around.before(span, across_cells=bool(claim.label))
    if claim.in_list or (between.text.strip() and continues_before(span, finding.kind)):
        return NO_TOPIC
    if _PART_OF_A_NUMBER.search(plain(between.text)) or _takes_back(between.text):
        return NO_TOPIC
    row = span.row
    earlier = [(other, each) for other, each in around.on_row(row) if other.end <= span.start]
    labels = [other for other, each in earlier if not each.is_value and _WORDS.search(other.text)]
    start = row.cell_start(labels[-1].start if labels else max(span.start - 2, 0))
    text = row.text[: span.start]
    for other in (other for other, each in reversed(earlier) if each.is_value and other.start >= start):
        text = text[: other.start] + A_VALUE + text[other.end :]
    text = text[start:].strip(_SEPARATORS)
    if (over := around.preceding(claim)) and over.span and not over.is_value and over.span.row is not row:
        text = f"{over.span.whole_cells.text} {text}".strip(_SEPARATORS)
    return Topic(About.LABEL, text) if _WORDS.search(text) else NO_TOPIC


def rest_of_line(finding: Finding) -> Topic:
    """Up to the next thing that the template knows, other than the value's own unit."""
    around, span = finding.page.studied(Surroundings), finding.span
    line = around.line_after(finding.claim)
    if finding.claim.in_list or not line or continues_after(span, finding.kind):
        return NO_TOPIC
    rest = trimmed(Span(span.row, span.end, line[-1].end))
    text = plain(rest.text).strip(_SEPARATORS)
    if _BEGINS_LIKE_A_NUMBER.match(text) or _takes_back(text):
        return NO_TOPIC
    # The date and time beside a number differ from page to page, and are no rival to it.
    moments = [piece for piece in pieces(text) if piece.role is Role.MOMENT] if finding.kind in NUMBERS else []
    for piece in reversed(moments):
        text = text[: piece.start] + A_VALUE + text[piece.end :]
    return Topic(About.NEIGHBOUR, text)


def _takes_back(text: str) -> bool:
    words = _WORDS.findall(_NUMBER_SIGN.sub("", unaccented(text)))
    return any(word in NEGATIONS or qualifies(word) for word in words) or qualifies(text)
