"""Did dirt hide a part of the value? Cleaning takes a streak or stamp away, and with it whatever lay under it."""

from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.checks.reading.typed_pages import is_plain_type

MARGIN = 0.1
"""In heights of the print. Dirt that only just touches the first or last character may cover its outer stroke."""


def nothing_was_hidden(finding: Finding) -> Doubt | None:
    rereader, box = finding.page.rereader, finding.span.box
    if rereader is None or is_plain_type(finding) or not rereader.was_covered(box.padded(MARGIN * box.height, 0)):
        return None
    # Its own text is proposed, since the ink check would take the dirt's strokes for more digits.
    return Doubt("a streak, stamp or smudge lies over it", box, proposal=finding.fit if finding.fit.typed else None)
