"""Confirmed crops of a template's own digits, as a further witness to a doubtful reading."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import LCSseq

from scanward.extraction.checks.evidence import Finding
from scanward.extraction.checks.reading.confidence import SURE
from scanward.extraction.checks.reading.passages import passage_of
from scanward.extraction.checks.reading.typed_pages import is_plain_type
from scanward.extraction.checks.reading.votes import Vote, fit_key
from scanward.extraction.field_types.fitting import digits_of
from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.teaching.experience import Experience
from scanward.ocr.ink.crops import likeness
from scanward.ocr.rereading import UncheckedError
from scanward.odl.tree import NUMBERS


class Bar(NamedTuple):
    """How like two crops of its own digit a crop must be, and by what `margin` more than like any other digit's.

    It must be as like as `unrivalled` where no crop shows one of the digits that it is often read for.
    """

    alike: float
    margin: float
    unrivalled: float


# The lower bar is for digits on which the readings agree, and of which they are nearly sure.
HIGH_BAR, LOW_BAR, NEARLY_SURE = Bar(0.88, 0.04, 0.94), Bar(0.8, 0.02, 0.9), 0.9
READ_FOR = dict(zip("0123456789", ("689", "47", "7", "589", "1", "368", "058", "12", "03569", "0358"), strict=True))
MAJORITY = 2 / 3
# Crops vouch only for what was read. Below this confidence, a sign or a digit may have faded away unread.
FAIRLY_SURE = 0.8
# A reading that is less sure than this does not outweigh all the others.
SERIOUS = 0.6
# A page adds so many crops of each digit from its own trusted values.
FROM_THE_PAGE = 3


def crops_of(finding: Finding) -> tuple[str, ...]:
    """For each digit of its text, that digit followed by its picture. None unless all could be cut out."""
    span, rereader = finding.span, finding.page.rereader
    # A repair may have put in a colon, which has no place on the page.
    text = finding.fit.text if len(finding.fit.text) == len(span.text) else span.text
    digits = digits_of(finding.fit.text)
    if rereader is None or not digits or digits_of(text) != digits or is_plain_type(finding):
        return ()
    try:
        crops = rereader.digit_crops(passage_of(finding.page.match.page_text, span, text, 0, 0))
    except UncheckedError:
        return ()
    return tuple(map("".join, zip(digits, crops, strict=True))) if len(crops) == len(digits) else ()


def page_crops(trusted: Sequence[Finding]) -> dict[str, tuple[str, ...]]:
    """A few of each digit, by path. They are as blurred as the doubtful print, and fill gaps among confirmed crops."""
    crops: dict[str, tuple[str, ...]] = {}
    for finding in sorted(trusted, key=lambda each: -len(set(digits_of(each.fit.text)))):
        shown = [crop[0] for each in crops.values() for crop in each]
        if any(shown.count(digit) < FROM_THE_PAGE for digit in digits_of(finding.fit.text)):
            crops[finding.claim.path] = crops_of(finding)
    return crops


def bear_out(finding: Finding, crops: Sequence[str], experience: Experience, on_the_page: Sequence[str]) -> bool:
    """Whether each crop is plainly the digit that it was read as."""
    known = [*experience.crops, *on_the_page]
    digits = digits_of(finding.fit.text)
    agreed = all(digits_of(vote.seen) == digits for vote in finding.votes if vote.confidence >= SERIOUS)
    bar = LOW_BAR if agreed and finding.confidence >= NEARLY_SURE else HIGH_BAR
    return bool(crops and known) and all(_is_its_digit(crop, known, experience.misread_crops, bar) for crop in crops)


def _is_its_digit(crop: str, known: Sequence[str], misread: Sequence[str], bar: Bar) -> bool:
    digit, shown = crop[0], {each[0] for each in known}
    own = [each[1:] for each in known if each[0] == digit]
    rivals = [each[1:] for each in known if each[0] != digit] + [each[1:] for each in misread if each[0] == digit]
    if len(own) < 2 or not rivals:
        return False
    # The second best, so that one crop which was confirmed by mistake vouches for nothing.
    score = np.sort(likeness(crop[1:], own))[-2]
    needed = bar.alike if shown.issuperset(READ_FOR[digit]) else bar.unrivalled
    return bool(score >= max(needed, likeness(crop[1:], rivals).max() + bar.margin))


def readings_agree(finding: Finding) -> bool:
    """On all that the crops cannot speak for: signs, points, letters, and how many digits there are."""
    fit, votes = finding.fit, finding.votes
    is_one_reading = len(votes) < 2 and finding.confidence < SURE
    if fit.typed is None or is_one_reading or any(vote.failure for vote in votes):
        return False
    # The confidence of a repaired text is low for being repaired. A date or a time cannot lose a digit unnoticed.
    has_set_form = finding.kind in ("date", "time")
    if finding.confidence < FAIRLY_SURE and not (has_set_form and fit.repaired):
        return False
    others = [vote for vote in votes if vote.key != fit_key(fit)]
    if any(_says_more(vote, finding) for vote in others):
        return False
    if finding.kind not in NUMBERS:
        others = [vote for vote in others if digits_of(vote.seen) != digits_of(fit.text) or vote.is_exact]
    return len(votes) - len(others) >= MAJORITY * len(votes)


def _says_more(vote: Vote, finding: Finding) -> bool:
    """Readers lose a faint point or digit far more often than they invent one."""
    own, other = squeezed(finding.fit.text), squeezed(vote.seen)
    if vote.is_exact and len(other) > len(own) == LCSseq.similarity(own, other):
        return True
    if vote.confidence < SERIOUS:
        return False
    if len(digits_of(other)) > len(digits_of(own)):
        return True
    lacks_a_part = len(own) > len(other) == LCSseq.similarity(own, other)
    same_but_for_digits = _without_digits(own) == _without_digits(other)
    return vote.is_exact and not lacks_a_part and not same_but_for_digits


def _without_digits(text: str) -> list[str]:
    return [each for each in text if not each.isdecimal()]
