"""Lessons at work on a page. Before the checks they make proposals, and after them they lift doubts.

Whatever a lesson proposes comes with a doubt, so a value is only ever trusted in one way: every doubt on it is about
a topic that people have confirmed often enough, and never contradicted.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import starmap

from scanward.correction.confusions import replacements
from scanward.extraction.checks.evidence import IN_DOUBT, Doubt, Finding, PageEvidence
from scanward.extraction.checks.reading.confidence import TRUSTED
from scanward.extraction.checks.reading.print_quality import print_is_sound, print_topic
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.fitting import digits_of
from scanward.extraction.matching.matcher import Match
from scanward.extraction.teaching.characters import taught
from scanward.extraction.teaching.conventions import NAMES, OPPOSITE, conventions, meanings, ruled_out_by
from scanward.extraction.teaching.experience import WHOLE_TEMPLATE, Experience, Support
from scanward.extraction.teaching.places import named, with_taught_places
from scanward.extraction.teaching.reasons import RECHECKED, STILL_ASKED, TAUGHT, in_words
from scanward.extraction.teaching.vocabulary import Vocabulary
from scanward.extraction.teaching.witness import bear_out, crops_of, page_crops, readings_agree
from scanward.extraction.topics import BORNE_OUT, NO_TOPIC, About, Topic
from scanward.odl.fields import unnumbered
from scanward.odl.tree import NUMBERS

Proposal = tuple[Finding, list[Doubt]]


@dataclass(frozen=True, slots=True)
class Appraisal:
    """A value as it is proposed, with the doubts that stand. `topics` and `crops` are as on a `Value`.

    `trusted_since` names the lessons, where they have lifted all its doubts.
    """

    finding: Finding
    doubts: Sequence[Doubt]
    topics: tuple[Topic, ...] = ()
    crops: tuple[str, ...] = ()
    trusted_since: str = ""


class Lessons:
    """Applies a template's experience to one form on a page. With none, only its correction model has a say."""

    def __init__(self, experience: Experience | None) -> None:
        self._in_a_project, self._experience = experience is not None, experience or Experience()
        self._places: Mapping[str, Topic] = {}

    def placed(self, found: Match, by_sample: Mapping[str, str] | None = None) -> Match:
        """The match, with values taken from where people have found them."""
        found, self._places = with_taught_places(found, self._experience, by_sample)
        return found

    def proposed(self, finding: Finding) -> Proposal:
        """The value as lessons would have it, with a doubt for each thing that they have changed."""
        shown, doubts = self._with_known_text(finding)
        shown, more = self._with_convention(shown)
        if place := self._places.get(finding.claim.path):
            reason = f"it is taken from {named(place)}, where a reviewer found it before"
            earlier = tuple(filter(None, [finding.claim.rival]))
            # With its own text as the proposal, this doubt gives the reason.
            more.append(Doubt(reason, proposal=shown.fit, candidates=earlier, topic=place))
        return shown, doubts + more

    def lifted(self, checked: Mapping[str, Appraisal]) -> Mapping[str, Appraisal]:
        if not self._in_a_project:
            return checked
        doubted = {path: _with_crops(each) for path, each in checked.items() if each.doubts}
        needed = any(each.crops for each in doubted.values())
        trusted = page_crops([each.finding for each in checked.values() if needed and not each.doubts])
        on_the_page = [crop for crops in trusted.values() for crop in crops]
        examples = {path: replace(checked[path], crops=crops) for path, crops in trusted.items()}
        return {**checked, **examples, **{path: self._lifted(each, on_the_page) for path, each in doubted.items()}}

    def _with_known_text(self, finding: Finding) -> Proposal:
        """The field's vocabulary knows whole words, so it goes before the correction model."""
        shape, span, fit = finding.claim.item.shape, finding.span, finding.fit
        votes = [vote for vote in finding.votes if not vote.failure]
        doubted = fit.typed is None or print_is_sound(replace(finding, votes=votes)) is not None
        if doubted and self._in_a_project and print_topic(finding).about is About.WORDING:
            vocabulary = Vocabulary(finding, self._experience)
            text = vocabulary.mended()
            if text != fit.text and (known := fitting.exact(shape, text)):
                reason = f"“{span.text}” was read, which is near what reviewers have confirmed"
                return replace(finding, fit=known), [Doubt(reason, topic=Topic(About.WORDING))]
            if vocabulary.bears_out(fit.text):
                return finding, []
        if lesson := taught(shape, span, fit, votes, finding.page.confusions, doubted=doubted):
            doubt = Doubt(f"“{span.text}” was corrected like this before")
            return replace(finding, fit=lesson, confidence=IN_DOUBT), [doubt]
        if doubted and fit.repaired:
            reason = f"it is repaired from “{span.text}”"
            return finding, [Doubt(reason, topic=Topic(About.REPAIR, _repairs(span.text, fit.text)))]
        return finding, []

    def _with_convention(self, finding: Finding) -> Proposal:
        """A text with two meanings gets the one that people have given such texts."""
        shape, fit, field = finding.claim.item.shape, finding.fit, unnumbered(finding.claim.path)
        if fit.typed is None or not fit.typed.problem or not (options := meanings(shape, fit.text)):
            return finding, []
        pages = {name: self._experience.support(field, Topic(About.CONVENTION, name)).pages for name in options}
        name = max(pages, key=pages.__getitem__)
        meant = fitting.exact(conventions(shape)[name], fit.text)
        # The matcher may have seen another problem, which no convention solves.
        is_the_only_problem = fit.typed == getattr(fitting.exact(shape, fit.text), "typed", None)
        if not pages[name] or meant is None or not is_the_only_problem:
            return finding, [Doubt(fit.typed.problem, topic=Topic(About.CONVENTION))]
        reason = f"{fit.typed.problem}; it is read {NAMES[name]}, as a reviewer did before"
        doubt = Doubt(reason, topic=Topic(About.CONVENTION, name))
        return replace(finding, fit=replace(fit, typed=meant.typed)), [doubt]

    def _lifted(self, appraisal: Appraisal, on_the_page: Sequence[str]) -> Appraisal:
        finding, doubts, crops = appraisal.finding, appraisal.doubts, appraisal.crops
        topic = print_topic(finding)
        if any(doubt.topic == topic for doubt in doubts) and self._is_borne_out(finding, crops, on_the_page):
            borne_out = topic._replace(text=BORNE_OUT)
            doubts = [replace(doubt, topic=borne_out) if doubt.topic == topic else doubt for doubt in doubts]
        topics, field = tuple(dict.fromkeys(doubt.topic for doubt in doubts)), unnumbered(finding.claim.path)
        if remaining := [doubt for doubt in doubts if not self._experience.trusts(field, doubt.topic)]:
            return Appraisal(finding, remaining, topics, crops)
        finding = replace(finding, confidence=max(finding.confidence, TRUSTED))
        if _is_drawn(finding):
            asked = [replace(doubt, reason=f"{RECHECKED}: {doubt.reason}", confidence=TRUSTED) for doubt in doubts]
            return Appraisal(finding, asked, topics, crops)
        return Appraisal(finding, (), topics, crops, f"{TAUGHT} {', and '.join(map(in_words, topics))}")

    def _is_borne_out(self, finding: Finding, crops: Sequence[str], on_the_page: Sequence[str]) -> bool:
        """By the readings, by the field's vocabulary if it is a text, and by confirmed crops if it has digits."""
        if any(vote.failure for vote in finding.votes):
            return False
        if print_topic(finding).about is About.WORDING:
            if not Vocabulary(finding, self._experience).bears_out(finding.fit.text):
                return False
            if not digits_of(finding.fit.text):
                return True
            if not self._experience.trusts(WHOLE_TEMPLATE, Topic(About.DIGITS, BORNE_OUT)):
                return False
        elif not readings_agree(finding) or self._has_a_rare_mark(finding):
            return False
        return bool(crops and self._experience.crops) and bear_out(finding, crops, self._experience, on_the_page)

    def _has_a_rare_mark(self, finding: Finding) -> bool:
        """Crops say nothing of a comma among values that are written with a point."""
        fit = finding.fit
        other = ruled_out_by(finding.kind, fit.text, fit.typed.value) if fit.typed and finding.kind in NUMBERS else ""
        known = self._experience.known(WHOLE_TEMPLATE, About.CONVENTION)
        return bool(other) and known.get(OPPOSITE[other], Support()).contrary > known.get(other, Support()).contrary


def _with_crops(appraisal: Appraisal) -> Appraisal:
    """Print that may be struck out or hidden is no example of a digit."""
    is_clean = all(doubt.topic != NO_TOPIC for doubt in appraisal.doubts)
    return replace(appraisal, crops=crops_of(appraisal.finding)) if is_clean else appraisal


def _repairs(seen: str, text: str) -> str:
    """A colon that is lost after a 3 is the same repair as after a 9."""
    edits = (
        ("", new.replace(old, "", 1)) if old.isdecimal() and old in new else (old, new)
        for old, new in replacements(seen, text)
    )
    return ", ".join(dict.fromkeys(starmap(_repair_in_words, edits)))


def _repair_in_words(old: str, new: str) -> str:
    if not old:
        return f"a lost “{new}”"
    return f"“{old}” to “{new}”" if new else f"a stray “{old}”"


def _is_drawn(finding: Finding) -> bool:
    """By the page's content, so that a value does not come and go each time that its page is extracted."""
    digest = hashlib.sha256(finding.page.studied(_digest) + finding.claim.path.encode()).digest()
    return int.from_bytes(digest[:2]) < STILL_ASKED * 2**16


def _digest(page: PageEvidence) -> bytes:
    return hashlib.sha256("\n".join(row.text for row in page.match.page_text.rows).encode(errors="replace")).digest()
