"""From the best alignment to values, each `ok` on evidence or else `review` with a reason."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from scanward.correction.confusions import Confusions
from scanward.extraction.checks.confidence import SETTLED, SURE, TRUSTED, weigh
from scanward.extraction.checks.lessons import taught
from scanward.extraction.checks.placement import Doubts
from scanward.extraction.checks.votes import Vote, crop_box, fit_key, fitted, opinion, text_key
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import described, has_digit, kind_of
from scanward.extraction.matching.matcher import Match
from scanward.extraction.matching.state import Claim
from scanward.extraction.values import Status, Value
from scanward.ocr.rereading import FIRST_LOOKS, FURTHER_LOOKS, Look, Rereader, UncheckedError
from scanward.page import Page

# Rough chances that such values are right; tests/benchmarks/field_baselines.py shows how they hold.
IN_DOUBT, OUT_OF_BOUNDS, MISFIT, EMPTY_IN_DOUBT, EMPTY = 0.7, 0.6, 0.1, 0.3, 0.99
SYMBOL_REACH = 0.7
HARD_TO_READ, UNREAD_INK = "the print is hard to read", "there is ink in its place that was not read"
# Another program's reading is one opinion, however sure its file says it is.
FOREIGN_READERS, FOREIGN_CONFIDENCE = ("alto", "hocr", "page", "tsv", "pdf-ocr", "pdftohtml"), 0.9


def values_of(found: Match, rereader: Rereader | None, confusions: Confusions) -> list[Value]:
    doubts = Doubts(found)
    claims = [claim for claim in (*found.claims, *doubts.dropped_rows()) if claim.is_value and claim.item.name]
    opinions = gather_opinions([claim for claim in claims if claim.span], found.sheet.page, rereader, confusions)
    values = [
        _found(claim, opinions[claim.path], doubts, confusions) if claim.span else _empty(claim, doubts, rereader)
        for claim in claims
    ]
    if rereader is None or found.sheet.page.reader == "pdf":  # Typed text has no ink to spoil.
        return values
    after_symbol = {claim.path for before, claim in pairwise(found.claims) if _is_symbol(before)}
    return [_unless_blotted(value, rereader, value.field in after_symbol) for value in values]


def _is_symbol(claim: Claim) -> bool:
    text = getattr(claim.item.shape, "text", "").strip()
    return bool(text) and unicodedata.category(text[-1]) == "So"


def _unless_blotted(value: Value, rereader: Rereader, after_symbol: bool) -> Value:
    """A solid symbol that the template names before the value, such as ♥, is no blot."""
    box = value.box and replace(value.box, x0=value.box.x0 + after_symbol * SYMBOL_REACH * value.box.height)
    if value.status is not Status.OK or not box or not has_digit(value.text):
        return value
    try:
        reason = "a blot may hide a digit" if rereader.blotted(box) else ""
    except UncheckedError as error:
        reason = str(error)
    return replace(value, status=Status.REVIEW, confidence=IN_DOUBT, reason=reason) if reason else value


def gather_opinions(
    claims: Sequence[Claim], page: Page, rereader: Rereader | None, confusions: Confusions
) -> dict[str, list[Vote]]:
    """Each round of second readings is spent only on the values that are still in doubt."""
    most = FOREIGN_CONFIDENCE if page.reader in FOREIGN_READERS else 1.0
    opinions = {
        claim.path: [Vote(page.reader, claim.span.text, claim.fit, min(claim.span.confidence, most))]
        for claim in claims
        if claim.span
    }
    for looks in (FIRST_LOOKS, FURTHER_LOOKS) if rereader else ():
        assert rereader is not None
        open_claims = [(claim, claim.span) for claim in claims if claim.span and not _settled(opinions[claim.path])]
        readings = rereader.readings([crop_box(span) for _, span in open_claims], looks)
        for (claim, span), found in zip(open_claims, readings, strict=True):
            opinions[claim.path] += [opinion(claim.item.shape, span, reading, confusions) for reading in found]
    return opinions


def _settled(opinions: list[Vote]) -> bool:
    first = opinions[0]
    if not first.fit or not first.fit.typed or first.fit.typed.problem or first.fit.repaired:
        return False
    if len(opinions) == 1:
        return first.confidence >= SURE
    return weigh(opinions).confidence >= SETTLED and opinions[1].key == first.key


def _found(claim: Claim, opinions: list[Vote], doubts: Doubts, confusions: Confusions) -> Value:
    assert claim.span is not None
    assert claim.fit is not None
    failure = next((each.failure for each in opinions if each.failure), "")
    opinions = [each for each in opinions if not each.failure]
    verdict = weigh(opinions)
    fit, confidence = verdict.ranked[0].fit or claim.fit, verdict.confidence
    if text_key(fit.text) == text_key(claim.fit.text):  # The whole line shows the spaces better than a crop.
        fit = claim.fit
    others = [each.fit.text for each in verdict.ranked[1:] if each.fit and each.fit.typed]
    reason = _reading_doubt(claim, fit, opinions, others, confidence)
    if lesson := taught(claim.item.shape, claim.span, fit, opinions, confusions, doubted=bool(reason)):
        others, fit, reason = [fit.text, *others], lesson, f"“{claim.span.text}” was corrected like this before"
        confidence = IN_DOUBT
    if fit.typed and fit.typed.problem:
        reason, confidence = fit.typed.problem, min(confidence, OUT_OF_BOUNDS)
    elif doubt := doubts.about_found(claim):
        reason, confidence = doubt if fit.typed else reason, min(confidence, IN_DOUBT)
    elif failure and reason in ("", HARD_TO_READ):
        reason, confidence = failure, min(confidence, IN_DOUBT)
    status = Status.REVIEW if reason else Status.OK
    if not reason and text_key(fit.text) != text_key(claim.span.text):
        reason = f"repaired from “{claim.span.text}”, as a second reading confirms"
    others += doubts.rivals(claim) + (_alternatives(claim) if status is Status.REVIEW else [])
    return Value(
        claim.path,
        kind_of(claim.item.shape),
        claim.span.text,
        fit.text,
        fit.typed.value if fit.typed else "",
        status,
        round(confidence if fit.typed else MISFIT, 4),
        reason,
        claim.span.box,
        tuple(dict.fromkeys(text for text in others if text_key(text) != text_key(fit.text)))[:4],
        claim.item.unit,
    )


def _reading_doubt(claim: Claim, fit: Fit, opinions: list[Vote], others: list[str], confidence: float) -> str:
    first = opinions[0]
    if fit.typed is None:
        return f"“{fit.text}” is not {described(claim.item.shape)}"
    if first.fit and first.fit.typed and first.key != fit_key(fit):
        return f"the readings differ: “{first.fit.text}” and “{fit.text}”"
    if confidence >= TRUSTED:
        return ""
    if first.fit is None or first.fit.typed is None or first.fit.repaired:
        return f"“{first.seen}” is not {described(claim.item.shape)}, so a repair is proposed"
    return f"the readings differ: “{fit.text}” and “{others[0]}”" if others else HARD_TO_READ


def _alternatives(claim: Claim) -> list[str]:
    """What the reader nearly read. They are offered to a person, never chosen."""
    assert claim.span is not None
    seen = claim.span.text
    swaps = sorted(
        (
            (odds, seen[:at] + new + seen[at + 1 :])
            for at, g in enumerate(claim.span.glyphs)
            for new, odds in g.alternatives
        ),
        reverse=True,
    )
    texts = [text for _, text in swaps[:6]]
    if (precision := getattr(claim.item.shape, "precision", None)) and seen.lstrip("-").isdecimal():
        texts.insert(0, f"{seen[:-precision]}.{seen[-precision:]}")
    fits = (fitted(claim.item.shape, text, Confusions()) for text in texts)
    return [fit.text for fit in fits if fit and not fit.repaired]


def _empty(claim: Claim, doubts: Doubts, rereader: Rereader | None) -> Value:
    place = doubts.empty_place(claim)
    reason, others = doubts.about_empty(claim, place), [text for text in (claim.rival, *doubts.rivals(claim)) if text]
    if place and rereader and not others and (unread := doubts.unread_part(place)):
        try:
            if rereader.inked(unread):
                reason = reason if claim.doubt or "stands there" in reason else UNREAD_INK
                (readings,) = rereader.readings([unread], [Look("ppocr")])
                others = [fit.text for each in readings if (fit := fitted(claim.item.shape, each.text, Confusions()))]
        except UncheckedError as error:
            reason = reason or str(error)
    status, confidence = (Status.REVIEW, EMPTY_IN_DOUBT) if reason else (Status.OK, EMPTY)
    kind = kind_of(claim.item.shape)
    return Value(claim.path, kind, "", "", "", status, confidence, reason, place, tuple(others), claim.item.unit)
