"""The power of ten in a unit, which readers put on the line: `109/L` for both `10^9/L` and `10⁹/L`."""

import re

from scanward.extraction.page_text import Span

WITH_CARET = 1.55
"""In heights of the print: a nought and an exponent's first digit that take this much room have a sign between."""
_FLAT = re.compile(r"[x×*]? ?10(3|6|9|12)(?= ?/|$)", re.IGNORECASE)
_RAISED = str.maketrans("123690", "¹²³⁶⁹⁰")


def with_its_power(span: Span) -> str:
    text = span.text
    if not (found := _FLAT.match(text)):
        return text
    at = found.start(1)
    nought, digit = span.glyphs[at - 1 : at + 1]
    power = f"^{found[1]}" if digit.x1 - nought.x0 > WITH_CARET * span.box.height else found[1].translate(_RAISED)
    return text[:at] + power + text[found.end() :]
