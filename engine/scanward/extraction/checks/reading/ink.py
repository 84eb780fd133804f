"""Is all the ink read? Each stroke in and beside a value is a character's or the form's, and no character lacks ink."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from rapidfuzz.distance import LCSseq, Levenshtein

from scanward.correction.confusions import Confusions
from scanward.extraction.checks.evidence import Doubt, Finding, PageEvidence
from scanward.extraction.checks.reading.passages import passage_of
from scanward.extraction.checks.reading.print_quality import print_topic
from scanward.extraction.checks.reading.typed_pages import font_samples, is_bare, is_plain_type
from scanward.extraction.checks.reading.votes import crop_box, fitted, text_key, vote_of
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import kind_of, squeezed
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span, folded
from scanward.extraction.topics import NO_TOPIC, About, Topic
from scanward.ocr.ink.terms import Letter, Mismatch, MismatchKind, Passage
from scanward.ocr.rereading import Look, Rereader, UncheckedError
from scanward.odl.tree import NUMBERS
from scanward.page import Box

# How far before and after a value unread ink matters, in heights of its print: there may be a sign or a tick box.
ROUND_A_NUMBER, ROUND_A_CHOICE, ROUND_THE_REST = (1.5, 0.8), (2.5, 2.5), (0.6, 0.6)
SURE_READING, OTHER_WORDS = 0.9, 0.3
LONG_LINE = 0.9
"""A share of the value's width."""
TALLEST_DIGIT = 1.2
"""In heights of the value. Taller ink is no digit, though the rim of a hole reads as 0 and a tick as 1."""
SEPARATORS, BOXES = ":;,.-/|=", "口区囗回ロ"
UNREAD_INK = "there is ink in its place that was not read"
REASONS = {
    MismatchKind.LINE: "a line runs through it, so it may be crossed out",
    MismatchKind.BLOT: "a blot may hide a part of it",
    MismatchKind.SIGN: "there may be a minus sign that was not read",
    MismatchKind.POINT: "there may be a decimal point that was not read",
    MismatchKind.STROKE: "there is ink in or beside it that was not read",
    MismatchKind.NO_INK: "“{}” was read where the page shows none",
    MismatchKind.SPECK: "the “{}” may be only a speck",
    MismatchKind.FAINT: "the “{}” is much fainter than the rest",
    MismatchKind.GAP: "there is a gap in it, where a point or a digit may be lost",
    MismatchKind.SHAPE: "the print does not look like the “{}” that was read",
}
_IN_NUMBERS_ONLY = (MismatchKind.SIGN, MismatchKind.POINT, MismatchKind.GAP)


def all_ink_is_read(finding: Finding) -> Doubt | None:
    page, span, rereader = finding.page, finding.span, finding.page.rereader
    if rereader is None:
        return None
    plain_type = is_plain_type(finding)
    if plain_type and finding.claim.path not in page.studied(font_samples):
        return None
    if finding.fit.text == "-" and rereader.shows_dash(_round_a_dash(finding)):
        return None
    kind = finding.kind
    before, after = ROUND_A_NUMBER if kind in NUMBERS else ROUND_A_CHOICE if kind == "choice" else ROUND_THE_REST
    symbol_before, symbol_after = (finding.claim.path in paths for paths in page.studied(_beside_symbols))
    # A repair must be borne out too: the rim of a punched hole is read as O.
    text = finding.fit.text if len(finding.fit.text) == len(span.text) else span.text
    passage = passage_of(page.match.page_text, span, text, before * (not symbol_before), after * (not symbol_after))
    if kind == "choice":
        passage = replace(passage, letters=tuple(each for each in passage.letters if not _may_be_a_box(each, span)))
    # A range has gaps and a dash of its own.
    its_own = (MismatchKind.GAP, MismatchKind.SIGN) if kind_of(finding.claim.item.shape) == "range" else ()
    found = [each for each in rereader.mismatches(passage) if each.kind not in its_own]
    found = [each for each in found if _matters(each, text, kind, span.box.width)]
    in_a_pdf = page.match.page_text.page.reader == "pdf"
    if found and not plain_type:
        doubt = _doubt(finding, text, rereader, found[0])
        return doubt if in_a_pdf else replace(doubt, topic=_topic(finding, passage, found, rereader))
    return _other_text_shown(finding, rereader) if found or (in_a_pdf and not plain_type) else None


def _topic(finding: Finding, passage: Passage, found: Sequence[Mismatch], rereader: Rereader) -> Topic:
    """People can vouch for an odd typeface, and for a printed symbol. Never for ink that may strike out or hide."""
    gravest = found[0]
    if all(each.kind is MismatchKind.SHAPE for each in found):
        return print_topic(finding)
    reach = gravest.box.padded(gravest.box.height / 2, gravest.box.height / 2)
    alone = all(each.kind is MismatchKind.STROKE and reach.shared_area(each.box) == each.box.area for each in found[1:])
    if gravest.kind is MismatchKind.BLOT and alone and finding.kind != "choice":
        return Topic(About.SYMBOL, rereader.symbol(passage, gravest.box))
    return NO_TOPIC


def _round_a_dash(finding: Finding) -> Box:
    """Its box may be the bar's own, or the line's."""
    box, line = finding.span.box, finding.span.row.height
    return Box(box.x0, box.cy, box.x1, box.cy).padded(line / 2, 0.6 * line)


def place_has_no_ink(page: PageEvidence, claim: Claim, unread: Box) -> Doubt | None:
    """For an empty field. `unread` is the part of its place that no word covers."""
    if page.rereader is None or is_bare(page, unread):
        return None
    if kind_of(claim.item.shape) == "result" and page.rereader.shows_dash(unread):
        return Doubt("only a dash is printed", unread, fitted(claim.item.shape, "-", Confusions()))
    if not page.rereader.inked(unread):
        return None
    (readings,) = page.rereader.readings([unread], [Look("ppocr")])
    fits = (fitted(claim.item.shape, each.text, Confusions()) for each in readings)
    return Doubt(UNREAD_INK, unread, candidates=tuple(fit.text for fit in fits if fit))


def _may_be_a_box(letter: Letter, span: Span) -> bool:
    """A tick box is read as □, 口, [], O or X. It is then no neighbouring print, but ink to ask about."""
    if letter.index is not None or letter.text in SEPARATORS:
        return False
    word = min(span.row.words, key=lambda word: -word.box.x_overlap(Box(letter.x0, 0, letter.x1, 0)))
    letters = [each for each in word.text if each.isalnum() and each not in BOXES]
    return not letter.text.isalnum() or letter.text in BOXES or len(letters) < 2


def _matters(mismatch: Mismatch, text: str, kind: str, width: float) -> bool:
    if any(unicodedata.east_asian_width(each) == "W" for each in text):
        # Chinese characters have no known shapes here, and their own strokes are as long as many a line.
        return mismatch.kind is MismatchKind.BLOT or (
            mismatch.kind is MismatchKind.LINE and mismatch.box.width > LONG_LINE * width
        )
    if kind not in NUMBERS:
        return mismatch.kind not in _IN_NUMBERS_ONLY
    before, after = text[: mismatch.index], text[mismatch.index :]
    if mismatch.kind is MismatchKind.GAP:
        return not (before.endswith(" ") and _is_group_of_thousands(after))
    return mismatch.kind is not MismatchKind.POINT or bool(before) or after.isdecimal()


def _is_group_of_thousands(text: str) -> bool:
    return len(text) - len(text.lstrip("0123456789")) == 3


def _doubt(finding: Finding, text: str, rereader: Rereader, mismatch: Mismatch) -> Doubt:
    at = mismatch.index
    reason = REASONS[mismatch.kind].format(text[at : at + 1])
    if mismatch.kind in (MismatchKind.SPECK, MismatchKind.NO_INK):
        without = _fit(finding, text[:at] + text[at + 1 :])
        return Doubt(reason, mismatch.box, candidates=(without.text,) if without else ())
    fuller = None
    if mismatch.kind is MismatchKind.SIGN:
        fuller = _fit(finding, f"-{text}")
    elif mismatch.kind in (MismatchKind.POINT, MismatchKind.GAP):
        fuller = _fit(finding, f"{text[:at].rstrip()}.{text[at:]}")
    elif mismatch.kind is MismatchKind.STROKE and finding.kind in NUMBERS:
        fuller = _with_faded_digits(finding, rereader, mismatch.box)
    # A bare gap shows no point, and a text that other readings voted for has more behind it than this one.
    if fuller and (mismatch.kind is MismatchKind.GAP or text_key(finding.fit.text) != text_key(text)):
        return Doubt(reason, mismatch.box, candidates=(fuller.text,))
    return Doubt(reason, mismatch.box, proposal=fuller)


def _with_faded_digits(finding: Finding, rereader: Rereader, mark: Box) -> Fit | None:
    """The value read again together with the mark, if that only adds to it."""
    box, text = finding.span.box, squeezed(finding.span.text)
    seen = squeezed(rereader.faded_text(Box(min(box.x0, mark.x0), box.y0, max(box.x1, mark.x1), box.y1)))
    is_character = mark.height < TALLEST_DIGIT * box.height
    adds = len(seen) > len(text) == LCSseq.similarity(text, seen)
    return _fit(finding, seen) if adds and is_character else None


def _fit(finding: Finding, text: str) -> Fit | None:
    fit = fitted(finding.claim.item.shape, text, Confusions())
    return fit if fit and fit.typed and not fit.repaired else None


def _other_text_shown(finding: Finding, rereader: Rereader) -> Doubt | None:
    """A PDF's text may differ from its picture in any character, and nothing else has read that picture."""
    span = finding.span
    (readings,) = rereader.readings([crop_box(span)], [Look("ppocr")]) if span.text.isascii() else ([],)
    if not readings:
        return None
    reading = readings[0]
    if reading.failure:
        raise UncheckedError(reading.failure)
    shown = vote_of(finding.claim.item.shape, span, reading, Confusions())
    ours, theirs = folded(span.text), folded(shown.seen)
    digits_differ = any(
        a != b and (a.isdigit() or b.isdigit()) and {a, b} != {"5", "s"} for a, b in zip(ours, theirs, strict=False)
    )
    words_differ = Levenshtein.normalized_distance(ours, theirs) > OTHER_WORDS
    differs = words_differ or (digits_differ and len(ours) == len(theirs))
    if not differs or shown.confidence < SURE_READING:
        return None
    return Doubt(f"the page shows “{shown.seen}”, but the file's text says “{span.text}”", span.box, shown.fit)


def _beside_symbols(page: PageEvidence) -> tuple[set[str], set[str]]:
    """The paths after and before a symbol that the template names, such as ♥. Readers pass over those."""
    pairs = list(pairwise(page.match.claims))
    return {b.path for a, b in pairs if _is_symbol(a)}, {a.path for a, b in pairs if _is_symbol(b)}


def _is_symbol(claim: Claim) -> bool:
    text = claim.constant.strip()
    return bool(text) and unicodedata.category(text[-1]) == "So"
