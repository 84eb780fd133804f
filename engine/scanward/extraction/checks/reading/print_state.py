"""What is known of a value's print before it is read again: how its page was read, and how its own ink looks."""

import math
from collections.abc import Sequence
from statistics import fmean

from rapidfuzz.distance import Levenshtein

from scanward.extraction.checks.reading.votes import crop_box, strength
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span, folded
from scanward.ocr.legibility import Legibility
from scanward.odl.tree import Constant

Features = dict[str, float]

UNSURE = 0.95
# As if every page had this many more letters, read rightly, so that one slip in a short label does not condemn it.
BENEFIT_OF_DOUBT = 10
# Beyond these, more of a measure tells nothing more. Widths are in heights of the print.
TALL_PIXELS, WIDE_GAP, FAINTEST = 30, 0.6, 0.02
NARROW_CHARACTER, WIDE_CHARACTER = 0.5, 1.0


def label_features(claims: Sequence[Claim]) -> Features:
    """Labels are the only print whose true text is known, so they show how often the reader errs on this page."""
    letters, errors = BENEFIT_OF_DOUBT, 0
    for claim in claims:
        if claim.span and isinstance(claim.item.shape, Constant):
            label = folded(claim.item.shape.text)
            letters += len(label)
            errors += Levenshtein.distance(label, folded(claim.span.text))
    return {"misread labels": math.sqrt(errors / letters)}


def page_features(claims: Sequence[Claim]) -> Features:
    """How sure PP-OCR was of the form's labels and values. Other print may be a logo, a trace or handwriting."""
    spans = [claim.span for claim in claims if claim.span]
    pairs = (pair for span in spans for pair in zip(span.text, span.glyphs, strict=True))
    confidences = [glyph.confidence for character, glyph in pairs if character.isalnum()] or [UNSURE]
    return {"page unsure": math.sqrt(fmean(confidence < UNSURE for confidence in confidences))}


def character_features(span: Span) -> Features:
    """How sure PP-OCR was of the value's characters on the whole, and not only of the weakest."""
    pairs = zip(span.text, span.glyphs, strict=True)
    return {"character strength": fmean(strength(glyph.confidence) for character, glyph in pairs if character != " ")}


def ink_features(span: Span, ink: Legibility) -> Features:
    """`ink` is measured on the whole words. A gap or a surplus of width may be where a character has faded away."""
    box, text = crop_box(span), span.whole_words.text
    height, one_word = max(box.height, 1.0), " " not in text
    return {
        "height": math.log(min(height, TALL_PIXELS)),
        "contrast": math.log(ink.contrast + FAINTEST),
        "unevenness": ink.unevenness,
        "gap": min(ink.gap, WIDE_GAP) * one_word,
        "width": min(max(box.width / height / len(text), NARROW_CHARACTER), WIDE_CHARACTER),
    }
