"""The words that are known in a field mend a doubtful text, and may vouch for it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from scanward.extraction.checks.evidence import Finding
from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.page_text import folded
from scanward.extraction.teaching.experience import Experience, Support
from scanward.extraction.teaching.wording import (
    as_read,
    entry_of,
    is_plain,
    joined,
    joint_of,
    may_be_misread,
    parts_digits,
    split,
)
from scanward.extraction.topics import About, Topic
from scanward.odl.fields import unnumbered

MAJORITY = 2 / 3
SURE_LETTER = 0.97
MEANINGFUL_SIGNS = frozenset("+-±<>≤≥?%/↑↓")
MOST_NOVELTY = 0.5
"""Where more of a field's words were seen only once, as with names, a near word may well be a new one."""


class Vocabulary:
    """Holds the readings of one value against the words of its field."""

    def __init__(self, finding: Finding, experience: Experience) -> None:
        self._finding, self._experience, self._field = finding, experience, unnumbered(finding.claim.path)
        self._known = experience.known(self._field, About.WORD)
        self._readings = [vote.seen for vote in finding.votes if not vote.failure]

    def mended(self) -> str:
        """The text with known words and signs in the place of unknown ones that are near them."""
        text = self._finding.fit.text
        (words, gaps), (words_read, gaps_read) = split(text), as_read(text, self._readings)
        words = [self._word(*each) for each in zip(words, words_read, strict=True)]
        sides = pairwise(["", *words, ""])
        return joined(words, [self._gap(*each) for each in zip(sides, gaps, gaps_read, strict=True)])

    def bears_out(self, text: str) -> bool:
        """Whether all that is doubtful in it is known, and no reading says anything else that would make sense.

        That is not enough for its digits.
        """
        (words, gaps), (words_read, gaps_read) = split(text), as_read(text, self._readings)
        if len(self._readings) < 2 or not any(self._support(word).pages for word in words):
            return False
        if any(parts_digits(reading) != parts_digits(text) for reading in self._readings):
            return False
        joints = zip(pairwise(["", *words, ""]), gaps, gaps_read, strict=True)
        words_are_sound = all(self._is_sound(*each) for each in zip(words, words_read, strict=True))
        return words_are_sound and all(self._is_sound_gap(*each) for each in joints)

    def _support(self, word: str) -> Support:
        return self._known.get(entry_of(word), Support())

    def _is_listed(self, word: str) -> bool:
        """Also where it has once been the wrong word: it is a word all the same."""
        return self._support(word).confirmed > 0

    def _word(self, own: str, read: Sequence[str]) -> str:
        if self._is_listed(own):
            return own
        if not self._is_plainly_printed(own, read):
            near = [word for word, support in self._known.items() if support.pages and may_be_misread(own, word)]
            if near:
                return near[0] if len(near) == 1 else own
        # A lead or a number is never guessed, but another reading may have shown `V1` for `VI`.
        shown = {word for word in read if self._support(word).pages and folded(own) == folded(word)}
        return shown.pop() if len(shown) == 1 else own

    def _is_plainly_printed(self, word: str, read: Sequence[str]) -> bool:
        """Then a new word is a new word."""
        span = self._finding.span
        at = span.text.find(word)
        sure = at >= 0 and min(glyph.confidence for glyph in span.glyphs[at : at + len(word)]) >= SURE_LETTER
        return sure and all(other == word for other in read)

    def _is_known_gap(self, sides: tuple[str, str], gap: str) -> bool:
        joint = joint_of(sides[0], gap, sides[1])
        return not joint or self._experience.support(self._field, Topic(About.JOINT, joint)).pages > 0

    def _gap(self, sides: tuple[str, str], own: str, read: Sequence[str]) -> str:
        if self._is_known_gap(sides, own):
            return own
        others = Counter(gap for gap in read if gap and self._is_known_gap(sides, gap) and _signs(gap) == _signs(own))
        return own.replace(squeezed(own), others.most_common(1)[0][0]) if others else own

    def _is_sound(self, word: str, read: Sequence[str]) -> bool:
        others, support = [other for other in read if other != word], self._support(word)
        if not self._is_established(word):
            return not support.contrary and self._is_plainly_printed(word, read)
        if not others:
            return True
        if self._novelty() > MOST_NOVELTY or any(map(self._is_listed, others)):
            return False
        most_agree = len(read) - len(others) >= MAJORITY * len(read)
        if is_plain(word):
            return most_agree and all(other.lower() == word.lower() or may_be_misread(other, word) for other in others)
        # Every letter of a lead counts, so only those that look the same may differ. Crops tell `V1` from `V2`.
        look_the_same = all((word + other).isalnum() and folded(other) == folded(word) for other in others)
        is_lead = word[0].isalpha() and word[-1].isdecimal()
        return support.trusted and look_the_same and (most_agree or (is_lead and word in read))

    def _is_established(self, word: str) -> bool:
        """One hurried confirmation may have let a misreading in. That would be short, or near a better known word."""
        if (pages := self._support(word).pages) != 1:
            return pages > 1
        better = (other for other, support in self._known.items() if support.pages > 1)
        return is_plain(word) and not any(may_be_misread(word, other) for other in better)

    def _is_sound_gap(self, sides: tuple[str, str], gap: str, read: Sequence[str]) -> bool:
        others = [other for other in read if other != squeezed(gap)]
        if not others:
            return True
        # A sign before a digit may be a part of the number.
        if sides[1][:1].isdecimal() or not self._is_known_gap(sides, gap) or 2 * len(others) > len(read):
            return False
        return all(_signs(other) == _signs(gap) for other in others)

    def _novelty(self) -> float:
        """Good and Turing's estimate of the chance that the next word is a new one."""
        counts = [support.confirmed for support in self._known.values()]
        return counts.count(1) / max(sum(counts), 1)


def _signs(gap: str) -> list[str]:
    return [sign for sign in gap if sign in MEANINGFUL_SIGNS]
