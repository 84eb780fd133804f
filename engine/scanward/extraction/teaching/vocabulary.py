"""The words that people have confirmed in a field mend a doubtful text, and may vouch for it."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise, zip_longest

from scanward.extraction.checks.evidence import Finding
from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.page_text import folded
from scanward.extraction.teaching.experience import NEEDED, Experience
from scanward.extraction.teaching.wording import entry_of, is_plain, joint_of, joints_of, may_be_misread, split
from scanward.extraction.topics import About, Topic
from scanward.odl.fields import unnumbered

MAJORITY = 2 / 3
# A word that was confirmed only once counts where all readings agree, and are this sure of the whole text.
FAIRLY_SURE = 0.8
SURE_LETTER = 0.97
MEANINGFUL_SIGNS = frozenset("+-±<>≤≥?%/↑↓")


class Vocabulary:
    """Holds the readings of one value against the words of its field."""

    def __init__(self, finding: Finding, experience: Experience) -> None:
        self._finding, self._experience, self._field = finding, experience, unnumbered(finding.claim.path)
        self._readings = [split(vote.seen) for vote in finding.votes if not vote.failure]

    def mended(self) -> str:
        """The text with known words and signs in the place of unknown ones that are near them."""
        words, gaps = split(self._finding.fit.text)
        alike = [reading for reading in self._readings if len(reading[0]) == len(words)]
        words = [self._word(word, [reading[0][at] for reading in alike]) for at, word in enumerate(words)]
        gaps = [
            self._gap(sides, gaps[at], [reading[1][at] for reading in alike])
            for at, sides in enumerate(pairwise(["", *words, ""]))
        ]
        return _joined(words, gaps)

    def bears_out(self, text: str) -> bool:
        """Whether all of it is known, and no reading says anything else that would make sense. Digits need more."""
        words, gaps = split(text)
        # Readers are careless about spaces, but a word more or fewer may be a negation.
        readings = [(words, gaps) if squeezed(_joined(*each)) == squeezed(text) else each for each in self._readings]
        if len(readings) < 2 or not words or any(len(each[0]) != len(words) for each in readings):
            return False
        return all(self._is_sound(word, [each[0][at] for each in readings]) for at, word in enumerate(words)) and all(
            self._is_sound_joint(joint, gaps[at], [each[1][at] for each in readings])
            for at, joint in enumerate(joints_of(text))
        )

    def _pages(self, word: str) -> int:
        return self._experience.support(self._field, Topic(About.WORD, entry_of(word))).pages

    def _is_listed(self, word: str) -> bool:
        """Also where it has once been the wrong word: it is a word all the same."""
        return self._experience.support(self._field, Topic(About.WORD, entry_of(word))).confirmed > 0

    def _word(self, own: str, read: Sequence[str]) -> str:
        if self._is_listed(own):
            return own
        known = self._experience.known(self._field, About.WORD)
        if self._may_be_wrong(own, read):
            near = [word for word, support in known.items() if support.pages and may_be_misread(own, word)]
            if near:
                return near[0] if len(near) == 1 else own
        # A lead or a number is never guessed, but another reading may have shown `V1` for `VI`.
        shown = {word for word in read if self._pages(word) and folded(own) == folded(word)}
        return shown.pop() if len(shown) == 1 else own

    def _may_be_wrong(self, word: str, read: Sequence[str]) -> bool:
        """A new word that is plainly printed is a new word."""
        span = self._finding.span
        at = span.text.find(word)
        unsure = at < 0 or min(glyph.confidence for glyph in span.glyphs[at : at + len(word)]) < SURE_LETTER
        return unsure or any(other != word for other in read)

    def _gap(self, sides: tuple[str, str], own: str, read: Sequence[str]) -> str:
        def is_known(gap: str) -> bool:
            joint = joint_of(sides[0], gap, sides[1])
            return not joint or self._experience.support(self._field, Topic(About.JOINT, joint)).pages > 0

        others = Counter(gap for gap in read if squeezed(gap) and is_known(gap) and _signs(gap) == _signs(own))
        return own if is_known(own) or not others else others.most_common(1)[0][0]

    def _is_sound(self, word: str, read: Sequence[str]) -> bool:
        others, pages = [other for other in read if other != word], self._pages(word)
        if not is_plain(word):
            return pages >= NEEDED and not others
        if not others:
            return pages > 1 or (pages == 1 and self._finding.confidence >= FAIRLY_SURE)
        harmless = all(may_be_misread(other, word) and not self._is_listed(other) for other in others)
        return pages > 1 and harmless and len(read) - len(others) >= MAJORITY * len(read)

    def _is_sound_joint(self, joint: str, gap: str, read: Sequence[str]) -> bool:
        known = not joint or self._experience.support(self._field, Topic(About.JOINT, joint)).pages > 1
        agreeing = sum(squeezed(other) == squeezed(gap) for other in read)
        return known and agreeing >= MAJORITY * len(read) and all(_signs(other) == _signs(gap) for other in read)


def _joined(words: Sequence[str], gaps: Sequence[str]) -> str:
    return "".join(chain.from_iterable(zip_longest(gaps, words, fillvalue="")))


def _signs(gap: str) -> list[str]:
    return [sign for sign in gap if sign in MEANINGFUL_SIGNS]
