"""Proposals for values that are well formed, but that people have corrected before."""

import re
from collections.abc import Sequence

from scanward.correction.confusions import LONGEST, Confusions
from scanward.extraction.checks.reading.votes import Vote, fit_key, text_key
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.characters import keeps_digits
from scanward.extraction.field_types.fitting import Fit, digits_of
from scanward.extraction.field_types.kinds import has_digit, kind_of
from scanward.extraction.page_text import Span
from scanward.odl.tree import NUMBERS, Shape

LIKELY = 0.55
SURE_CHARACTER = 0.97


def taught(
    shape: Shape, span: Span, fit: Fit, votes: Sequence[Vote], confusions: Confusions, *, doubted: bool
) -> Fit | None:
    """The value as past decisions would have it; always only a proposal.

    One correction of 53 to 63 must not cast doubt on every 5. So a lesson applies where another reading bears it out,
    where it only tidies a doubtful value, or where the reader was unsure and it has neighbouring characters to go by.
    """
    seen, glyphs = span.text, span.glyphs
    if fit.repaired or (fit.typed and text_key(fit.text) != text_key(seen)):
        return None
    backed = {vote.key for vote in votes[1:]}
    found = []
    for start in range(len(seen)):
        for end in range(start + 1, min(start + LONGEST, len(seen)) + 1):
            unsure = min(glyph.confidence for glyph in glyphs[start:end]) < SURE_CHARACTER
            in_context = end - start == min(LONGEST, len(seen))
            for each in confusions.strategy(seen[start:end]):
                if not each.decisions or each.probability <= LIKELY:
                    continue
                other = fitting.exact(shape, seen[:start] + each.right + seen[end:])
                if other is None or other.text == fit.text or _spoils(fit, other):
                    continue
                if fit_key(other) not in backed and _invents_or_drops(shape, each.seen, each.right):
                    continue
                signs_only = not has_digit(each.seen)
                plausible = unsure and (in_context or (doubted and signs_only))
                if plausible or fit_key(other) in backed or _tidies(fit, other, doubted):
                    found.append((each.probability, end - start, other))
    return max(found, key=lambda entry: entry[:2])[2] if found else None


def _invents_or_drops(shape: Shape, seen: str, right: str) -> bool:
    """A lesson may put one digit for another, but only a reading can show a digit more or fewer."""
    seen, right = (re.sub(r"\d", "0", text) for text in (seen, right))
    return not keeps_digits(seen, right, to_letters=kind_of(shape) not in (*NUMBERS, "result", "range"))


def _spoils(fit: Fit, other: Fit) -> bool:
    """A comma that was taught in a diagnosis must not make `1,576` of `1.576`."""
    if fit.typed is None or fit.typed.problem or other.typed is None:
        return False
    respelt = other.typed.value == fit.typed.value and len(other.text) >= len(fit.text)
    return other.typed.malformed or (respelt and other.text != other.typed.value)


def _tidies(fit: Fit, other: Fit, doubted: bool) -> bool:
    """With the same digits, it mends a value's form, as `91` for `> 91`, or drops a stray sign that means nothing."""
    if other.typed is None or other.typed.problem or digits_of(other.text) != digits_of(fit.text):
        return False
    if fit.typed is None or not fit.typed.value or fit.typed.malformed:
        return True
    return doubted and other.typed.value == fit.typed.value
