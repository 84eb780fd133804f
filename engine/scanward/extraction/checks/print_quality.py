"""Is the print sound? Readings are gathered until they settle a value, and are then weighed."""

from collections.abc import Sequence

from scanward.correction.confusions import Confusions
from scanward.extraction.checks.confidence import SETTLED, SURE, TRUSTED, weigh
from scanward.extraction.checks.evidence import Doubt, Finding, PageEvidence
from scanward.extraction.checks.votes import Vote, crop_box, fit_key, opinion, text_key
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import described
from scanward.extraction.matching.state import Claim
from scanward.ocr.rereading import FIRST_LOOKS, FURTHER_LOOKS, Rereader
from scanward.page import Page

HARD_TO_READ = "the print is hard to read"
# Another program's reading is one opinion, however sure its file says it is.
FOREIGN_READERS, FOREIGN_CONFIDENCE = ("alto", "hocr", "page", "tsv", "pdf-ocr", "pdftohtml"), 0.9


def findings_of(page: PageEvidence, claims: Sequence[Claim]) -> dict[str, Finding]:
    """By path, for the claims that took some print."""
    votes = gather_opinions(claims, page.match.sheet.page, page.rereader, page.confusions)
    findings = {}
    for claim in claims:
        if claim.span and claim.fit:
            consensus = weigh([vote for vote in votes[claim.path] if not vote.failure])
            fit = consensus.ranked[0].fit or claim.fit
            if text_key(fit.text) == text_key(claim.fit.text):  # The whole line shows the spaces better than a crop.
                fit = claim.fit
            findings[claim.path] = Finding(page, claim, claim.span, fit, votes[claim.path], consensus.confidence)
    return findings


def print_is_sound(finding: Finding) -> Doubt | None:
    votes = [vote for vote in finding.votes if not vote.failure]
    others = other_readings(finding)
    reason = _reading_doubt(finding.claim, finding.fit, votes, others, finding.confidence)
    if reason in ("", HARD_TO_READ) and (failure := next((vote.failure for vote in finding.votes if vote.failure), "")):
        return Doubt(failure)
    return Doubt(reason, confidence=finding.confidence) if reason else None


def other_readings(finding: Finding) -> list[str]:
    """The texts that lost the vote, likeliest first."""
    ranked = weigh([vote for vote in finding.votes if not vote.failure]).ranked
    return [each.fit.text for each in ranked[1:] if each.fit and each.fit.typed]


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


def _reading_doubt(claim: Claim, fit: Fit, opinions: list[Vote], others: list[str], confidence: float) -> str:
    first = opinions[0]
    if first.fit and first.fit.typed and first.key != fit_key(fit):
        return f"the readings differ: “{first.fit.text}” and “{fit.text}”"
    if confidence >= TRUSTED:
        return ""
    if first.fit is None or first.fit.typed is None or first.fit.repaired:
        return f"“{first.seen}” is not {described(claim.item.shape)}, so a repair is proposed"
    return f"the readings differ: “{fit.text}” and “{others[0]}”" if others else HARD_TO_READ
