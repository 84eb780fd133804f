"""Is the print sound? Readings are gathered until they settle a value, and are then weighed."""

from collections.abc import Sequence
from dataclasses import dataclass

from scanward.extraction.checks.evidence import Doubt, Finding, PageEvidence
from scanward.extraction.checks.reading.confidence import (
    OTHER_ENGINES,
    SETTLED,
    SURE,
    TRUSTED,
    TRUSTED_TERMS,
    TRUSTED_WORDS,
    Consensus,
    weigh,
)
from scanward.extraction.checks.reading.print_state import (
    Features,
    character_features,
    ink_features,
    label_features,
    page_features,
)
from scanward.extraction.checks.reading.votes import Vote, crop_box, fit_key, text_key, vote_of
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import described, kind_as_printed, kind_of
from scanward.extraction.field_types.mending import is_known_term
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span
from scanward.extraction.topics import About, Topic
from scanward.ocr.rereading import FIRST_LOOKS, FURTHER_LOOKS, Rereader, UncheckedError

HARD_TO_READ = "the print is hard to read"
# The most for another program's reading, however sure its file says it is, and for one that no other repeats.
ONE_READING = 0.9
# Of text that no reader had to guess.
TYPED_CONFIDENCE = 0.999
# However good the page, a value with a character below this is read again.
SURE_CHARACTER = 0.995
# The same for a known unit, flag or word, which a misreading seldom makes.
SURE_TERM = 0.97


@dataclass(slots=True)
class Ballot:
    """The readings of one value so far, and the `state` of its print. It is `typed` if no reader had to guess it."""

    claim: Claim
    span: Span
    votes: list[Vote]
    state: Features
    typed: bool

    def consensus(self) -> Consensus:
        votes = [vote for vote in self.votes if not vote.failure]
        if self.typed:
            return Consensus((votes[0],), TYPED_CONFIDENCE)
        found = weigh(self.claim.item.shape, votes, self.state)
        needs_support = len(votes) > 1 or votes[0].reader in OTHER_ENGINES
        if needs_support and found.ranked and sum(vote.key == found.ranked[0].key for vote in votes) == 1:
            return Consensus(found.ranked, min(found.confidence, ONE_READING))
        return found

    def is_settled(self) -> bool:
        first = self.votes[0]
        if self.typed:
            return True
        if not _is_flawless(first.fit):
            return False
        if len(self.votes) == 1 and first.fit and is_known_term(kind_of(self.claim.item.shape), first.fit.text):
            return first.confidence >= SURE_TERM
        if len(self.votes) == 1:
            return first.confidence >= SURE_CHARACTER and self.consensus().confidence >= SURE
        return self.votes[1].key == first.key and self.consensus().confidence >= SETTLED


def findings_of(page: PageEvidence, claims: Sequence[Claim]) -> dict[str, Finding]:
    """By path, for the claims that took some print."""
    ballots = first_ballots(claims, page.match.claims, page.match.page_text.page.reader, page.rereader)
    # Each round of second readings is spent only on the values that are still in doubt.
    for looks in (FIRST_LOOKS, FURTHER_LOOKS) if page.rereader else ():
        assert page.rereader is not None
        unsettled = [ballot for ballot in ballots if not ballot.is_settled()]
        readings = page.rereader.readings([crop_box(ballot.span) for ballot in unsettled], looks)
        for ballot, found in zip(unsettled, readings, strict=True):
            ballot.votes += [vote_of(ballot.claim.item.shape, ballot.span, each, page.confusions) for each in found]
    return {ballot.claim.path: _finding(page, ballot) for ballot in ballots}


def first_ballots(
    values: Sequence[Claim], form: Sequence[Claim], reader: str, rereader: Rereader | None
) -> list[Ballot]:
    """The page's own reading of each value. `form` is all that the template took, labels included."""
    other_engine = reader in OTHER_ENGINES
    most = ONE_READING if other_engine and reader != "tesseract" else 1.0
    of_page = label_features(form) | ({} if other_engine else page_features(form))
    ballots = []
    for claim in values:
        if (span := claim.span) and claim.fit:
            votes = [Vote(reader, span.text, claim.fit, min(span.confidence, most))]
            state = of_page | ({} if other_engine else character_features(span))
            # No reading can settle a doubt about what typed text means.
            typed = not other_engine and _was_typed(span, reader) and bool(claim.fit.typed) and not claim.fit.repaired
            if rereader and not typed:
                try:
                    state |= ink_features(span, rereader.legibility(crop_box(span)))
                except UncheckedError as error:
                    votes.append(Vote(reader, "", None, 0.0, str(error)))
            ballots.append(Ballot(claim, span, votes, state, typed))
    return ballots


def print_is_sound(finding: Finding) -> Doubt | None:
    votes = [vote for vote in finding.votes if not vote.failure]
    reason = _reading_doubt(finding.claim, finding.fit, votes, finding.outvoted, finding.confidence)
    if reason in ("", HARD_TO_READ) and (failure := next((vote.failure for vote in finding.votes if vote.failure), "")):
        return Doubt(failure)
    return Doubt(reason, confidence=finding.confidence, topic=print_topic(finding)) if reason else None


def print_topic(finding: Finding) -> Topic:
    """What could bear the reading out: the field's vocabulary, or crops of its digits."""
    return Topic(About.WORDING if finding.kind in ("text", "choice") else About.DIGITS)


def _finding(page: PageEvidence, ballot: Ballot) -> Finding:
    claim, consensus = ballot.claim, ballot.consensus()
    assert claim.fit is not None
    fit, *outvoted = [vote.fit for vote in consensus.ranked if vote.fit] or [claim.fit]
    fit = _as_most_read_it(fit, ballot.votes)
    same_unit = kind_of(claim.item.shape) == "unit" and fit_key(fit) == fit_key(claim.fit)
    if same_unit or text_key(fit.text) == text_key(claim.fit.text):  # The whole line shows spaces better than a crop.
        fit = claim.fit
    others = tuple(each.text for each in outvoted)
    return Finding(page, claim, ballot.span, fit, ballot.votes, consensus.confidence, others)


def _as_most_read_it(best: Fit, votes: Sequence[Vote]) -> Fit:
    """`1,250` and `1.250` vote for the same value, but only one has two meanings. It takes a majority to drop that."""
    agreeing = [vote.fit for vote in votes if vote.fit and vote.key == fit_key(best)]
    in_doubt = [fit for fit in agreeing if fit.typed and fit.typed.problem and not fit.repaired]
    return in_doubt[0] if _is_flawless(best) and in_doubt and 2 * len(in_doubt) >= len(agreeing) else best


def _was_typed(span: Span, reader: str) -> bool:
    """A PDF's own text, plain text, or a word that a person corrected."""
    return span.confidence == 1 and (reader == "pdf" or not any(word.glyphs for word in span.words))


def _is_flawless(fit: Fit | None) -> bool:
    return bool(fit and fit.typed and not fit.typed.problem and not fit.repaired)


def _needed(claim: Claim, fit: Fit, others: Sequence[str]) -> float:
    """A wrong letter in a word shows to whoever reads it, and so does a term that does not exist. A digit does not."""
    assert claim.span is not None
    kind = kind_of(claim.item.shape)
    if is_known_term(kind, fit.text) and not any(is_known_term(kind, other) for other in others):
        return TRUSTED_TERMS
    pairs = zip(claim.span.text, claim.span.glyphs, strict=True)
    digits_are_sure = all(glyph.confidence >= SURE_CHARACTER for character, glyph in pairs if character.isdigit())
    in_words = any(each.isalpha() and not each.isupper() for each in claim.span.text)
    is_wording = kind_as_printed(claim.item.shape, fit.text) == "text" and in_words
    return TRUSTED_WORDS if (is_wording or kind == "range") and digits_are_sure else TRUSTED


def _reading_doubt(claim: Claim, fit: Fit, votes: list[Vote], others: Sequence[str], confidence: float) -> str:
    first = votes[0]
    if first.fit and first.fit.typed and first.key != fit_key(fit):
        return f"the readings differ: “{first.fit.text}” and “{fit.text}”"
    if confidence >= _needed(claim, fit, others):
        return ""
    if not first.is_exact:
        return f"“{first.seen}” is not {described(claim.item.shape)}, so a repair is proposed"
    return f"the readings differ: “{fit.text}” and “{others[0]}”" if others else HARD_TO_READ
