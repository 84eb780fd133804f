"""From the best alignment to values. One is `ok` only if every check says yes, and else `review` with a reason."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import takewhile

from scanward.correction.confusions import Confusions
from scanward.extraction.checks.empty_fields import NOT_FOUND, empty_place, place_has_no_words, unread_part
from scanward.extraction.checks.evidence import (
    EMPTY,
    EMPTY_IN_DOUBT,
    IN_DOUBT,
    MISFIT,
    OUT_OF_BOUNDS,
    Check,
    Doubt,
    Finding,
    PageEvidence,
)
from scanward.extraction.checks.laboratory import agrees_with_its_row, is_a_known_unit
from scanward.extraction.checks.likeness import is_like_its_fellows
from scanward.extraction.checks.place import follows_its_label, is_in_its_place
from scanward.extraction.checks.printed_unit import has_its_unit
from scanward.extraction.checks.reading.dirt import nothing_was_hidden
from scanward.extraction.checks.reading.fraction_signs import digits_are_no_fraction
from scanward.extraction.checks.reading.ink import all_ink_is_read
from scanward.extraction.checks.reading.pen_corrections import has_no_pen_correction, place_is_untouched
from scanward.extraction.checks.reading.print_quality import findings_of, print_is_sound
from scanward.extraction.checks.reading.votes import fitted, text_key
from scanward.extraction.checks.rest_of_line import ends_with_its_cell
from scanward.extraction.checks.whole_value import IS_WHOLE, has_known_characters
from scanward.extraction.field_types.kinds import described, kind_of
from scanward.extraction.matching.matcher import Match
from scanward.extraction.matching.state import CellRole, Claim
from scanward.extraction.teaching.applying import Appraisal, Lessons
from scanward.extraction.teaching.experience import Experience
from scanward.extraction.values import DITTO, Status, Value
from scanward.extraction.wrapped_values import joined
from scanward.ocr.rereading import Rereader, UncheckedError

MOST_CANDIDATES = 4
MOST_SWAPS = 6
"""Of the reader's second guesses at a character, so many are tried as candidates."""


def fits_its_type(finding: Finding) -> Doubt | None:
    fit = finding.fit
    if fit.typed is None:
        return Doubt(f"“{fit.text}” is not {described(finding.claim.item.shape)}", confidence=MISFIT)
    return Doubt(fit.typed.problem, confidence=OUT_OF_BOUNDS) if fit.typed.problem else None


def is_in_its_cell(finding: Finding) -> Doubt | None:
    return Doubt(finding.claim.doubt) if finding.claim.doubt else None


CHECKS: tuple[Check, ...] = (
    has_no_pen_correction,
    fits_its_type,
    follows_its_label,
    is_in_its_place,
    has_its_unit,
    has_known_characters,
    *IS_WHOLE,
    ends_with_its_cell,
    nothing_was_hidden,
    all_ink_is_read,
    digits_are_no_fraction,
    print_is_sound,
    is_a_known_unit,
    agrees_with_its_row,
    is_like_its_fellows,
)
"""The first doubt gives the reason."""


def values_of(
    found: Match,
    rereader: Rereader | None,
    confusions: Confusions,
    experience: Experience | None = None,
    by_sample: Mapping[str, str] | None = None,
) -> list[Value]:
    """With no `experience`, nobody is to decide on the values, so nothing is kept for a decision to teach by.

    `by_sample` has the texts that the template's sample has given, where this match is only for taught places.
    """
    lessons = Lessons(experience)
    page = PageEvidence(lessons.placed(found, by_sample), rereader, confusions)
    claims = [claim for claim in page.match.claims if claim.is_value and claim.item.name]
    findings = findings_of(page, [claim for claim in claims if claim.span])
    checked = {path: _checked(finding, lessons) for path, finding in findings.items()}
    read = {path: _found(findings[path], each) for path, each in lessons.lifted(checked).items()}
    values = []
    for at, claim in enumerate(claims):
        if claim.cell is CellRole.WRAPPED:
            lines = takewhile(lambda each: each.cell is CellRole.LINE, claims[at + 1 :])
            values.append(joined(page, claim, [read[line.path] for line in lines]))
        elif claim.cell is not CellRole.LINE:
            values.append(read[claim.path] if claim.span else _empty(page, claim))
    return values


def _checks_for(claim: Claim) -> list[Check]:
    """A table's columns have answered for a cell's place, and mostly for its being whole."""
    if not claim.cell:
        return list(CHECKS)
    answered = (follows_its_label, *(() if claim.cell is CellRole.PART else IS_WHOLE))
    return [is_in_its_cell if check is is_in_its_place else check for check in CHECKS if check not in answered]


def _answer(check: Callable[[], Doubt | None]) -> Doubt | None:
    try:
        return check()
    except UncheckedError as error:
        return Doubt(str(error))


def _checked(finding: Finding, lessons: Lessons) -> Appraisal:
    """What lessons propose goes through the checks like any other text, but for the readings, which are not of it."""
    shown, raised = lessons.proposed(finding)
    is_new_text = shown.fit.text != finding.fit.text
    checks = [check for check in _checks_for(finding.claim) if not (is_new_text and check is print_is_sound)]
    answers = [_answer(partial(check, shown)) for check in checks]
    return Appraisal(shown, (*filter(None, answers), *raised))


def _found(finding: Finding, appraisal: Appraisal) -> Value:
    claim, span, shown, doubts = finding.claim, finding.span, appraisal.finding, appraisal.doubts
    # A doubt that brings a better text explains the rest.
    first = next((doubt for doubt in doubts if doubt.proposal), next(iter(doubts), None))
    fit = first.proposal if first and first.proposal else shown.fit
    reason = first.reason if first else appraisal.trusted_since
    if not reason and text_key(fit.text) != text_key(span.text):
        reread = sum(not vote.failure for vote in finding.votes) > 1
        reason = f"repaired from “{span.text}”" + (", as a second reading confirms" if reread else "")
    others = [finding.fit.text, *(text for doubt in doubts for text in doubt.candidates), *finding.outvoted]
    others += finding.page.match.rivals.get(claim.path, []) + (_alternatives(claim) if doubts else [])
    confidence = min([shown.confidence, *(doubt.confidence for doubt in doubts)]) if fit.typed else MISFIT
    return Value(
        claim.path,
        kind_of(claim.item.shape),
        span.text,
        fit.text,
        fit.typed.value if fit.typed else "",
        Status.REVIEW if doubts else Status.OK,
        round(confidence, 4),
        reason,
        span.box,
        tuple(dict.fromkeys(text for text in others if text_key(text) != text_key(fit.text)))[:MOST_CANDIDATES],
        claim.item.unit,
        mark=first.mark if first else None,
        topics=appraisal.topics,
        crops=appraisal.crops,
    )


def _alternatives(claim: Claim) -> list[str]:
    """What the reader nearly read. They are offered to a person, never chosen."""
    assert claim.span is not None
    seen = claim.span.text
    swaps = [
        (odds, seen[:at] + new + seen[at + 1 :])
        for at, glyph in enumerate(claim.span.glyphs)
        for new, odds in glyph.alternatives
        if seen[at].isalnum() or not new.isdigit()  # A point or a dash is never a digit badly read.
    ]
    texts = [text for _, text in sorted(swaps, reverse=True)[:MOST_SWAPS]]
    if (precision := getattr(claim.item.shape, "precision", None)) and seen.lstrip("-").isdecimal():
        texts.insert(0, f"{seen[:-precision]}.{seen[-precision:]}")
    fits = (fitted(claim.item.shape, text, Confusions()) for text in texts)
    return [fit.text for fit in fits if fit and not fit.repaired]


def _empty_cell(claim: Claim) -> Doubt | None:
    return Doubt(claim.doubt or NOT_FOUND) if claim.doubt or not claim.excused else None


def _empty(page: PageEvidence, claim: Claim) -> Value:
    """A field that took no print. It is `ok` only if it may be absent, and neither words nor ink are in its place."""
    if claim.cell is CellRole.DITTO:
        return Value(claim.path, "text", "", "", "", Status.OK, EMPTY, DITTO)
    kind = kind_of(claim.item.shape)
    place = claim.place if claim.cell else empty_place(page, claim)
    doubt = _empty_cell(claim) if claim.cell else place_has_no_words(page, claim, place)
    others = tuple(text for text in (claim.rival, *page.match.rivals.get(claim.path, ())) if text)
    unread = unread_part(page, place) if place and not others else None
    ink = _answer(partial(place_is_untouched, page, claim, unread)) if unread else None
    if ink:
        if (fit := ink.proposal) and fit.typed:
            return Value(claim.path, kind, "", fit.text, fit.typed.value, Status.REVIEW, IN_DOUBT, ink.reason, place)
        others = ink.candidates
        # The doubt that can point at something says more.
        if doubt is None or (ink.mark is not None and doubt.mark is None and not claim.doubt):
            doubt = ink
    empty = Value(claim.path, kind, "", "", "", Status.OK, EMPTY, box=place, unit=claim.item.unit)
    if doubt is None:
        return empty
    asked = replace(empty, status=Status.REVIEW, confidence=EMPTY_IN_DOUBT)
    return replace(asked, reason=doubt.reason, candidates=others, mark=doubt.mark)
