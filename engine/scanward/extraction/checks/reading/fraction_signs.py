"""Is a number's end a fraction sign? Readers give `14` for `¼` and `134` for `1¾`, and are sure of it."""

import re

from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.kinds import kind_of

_SIGNS = {"12": "½", "14": "¼", "34": "¾"}
_ENDS_LIKE_ONE = re.compile(rf"(\d{{0,3}})({'|'.join(_SIGNS)})")
# In heights of the print, at most. Wider print needs no look at its ink.
DIGIT_WIDTH, SIGN_WIDTH = 0.8, 1.35
MARGIN = 0.1


def digits_are_no_fraction(finding: Finding) -> Doubt | None:
    shape, box, rereader = finding.claim.item.shape, finding.span.box, finding.page.rereader
    found = _ENDS_LIKE_ONE.fullmatch(finding.fit.text)
    if not found or rereader is None or kind_of(shape) not in ("int", "float", "text"):
        return None
    # Inside a word the box is too rough: a piece of the next character would pass for a denominator.
    if finding.page.match.page_text.page.reader == "pdf" or not finding.span.row.is_word_edge(finding.span.end):
        return None
    narrow = box.width < (len(found[1]) * DIGIT_WIDTH + SIGN_WIDTH) * box.height
    if not narrow or not rereader.ends_in_fraction(box.padded(MARGIN * box.height, MARGIN * box.height)):
        return None
    text = found[1] + _SIGNS[found[2]]
    return Doubt(f"“{found[0]}” was read, but the print looks like {text}", box, fitting.exact(shape, text))
