"""The default corrector: candidates from the lexicon, ranked by learned confusions and by context."""

from collections.abc import Iterable, Iterator, Sequence

from scanward.correction.changes import TextChange, WordLesson
from scanward.correction.language import LanguageModel
from scanward.correction.lattice import Found, Hypothesis, chances
from scanward.correction.lstm.denoiser import Denoiser
from scanward.correction.mining import studied
from scanward.correction.model import CorrectorModel
from scanward.correction.pieces import Case, TextPiece, case_of, key_of, passages, words_of
from scanward.correction.readings import Readings
from scanward.correction.safety import hold_reason
from scanward.correction.typos import is_writers_habit, writer_chance
from scanward.correction.weights import Study, Taught, Weights

SURE, SURE_WITH_MODEST_LEXICON, SURE_OF_KNOWN_WORD = 0.75, 0.8, 0.9
WORTH_ASKING, WORTH_OFFERING = 0.3, 0.02
MOST_OFFERED = 4
# With a thin lexicon, shorter words and rarer misreadings than these are only ever asked about.
SHORTEST_TRUSTED, PLAIN_MISREADING = 5, 1e-5
# With a modest one, and for what may be a name, so are misreadings rarer than this.
FAR_FETCHED = 1e-6
# A reader that splits a word this often, for each character, splits compounds too.
HABITUAL_SPLITTING = 1e-3
# The denoiser's agreement multiplies the odds of a change by this.
AGREEMENT = 4.0

NOT_SURE = "the corrector is not sure"
MAY_BE_RIGHT = "it may be right as it stands"
WAS_REJECTED = "the same change was rejected elsewhere"


class Corrector:
    """Proposes corrections to running text.

    Use from one thread at a time. `study` the noisy text first: it tells how this reader errs.
    """

    def __init__(self, model: CorrectorModel) -> None:
        self.model = model
        self.language = LanguageModel(model.counts, model.listed)
        self.denoiser = Denoiser(model.denoiser) if model.denoiser else None
        self._listed = set(map(key_of, model.listed))
        self._readings = Readings(self.language)
        self.findings, self.taught = Study(), Taught()
        self._reweigh()

    def study(self, texts: Iterable[str]) -> None:
        """Mines confusions and recurring words from the start of the noisy text, in place of any earlier study."""
        self.findings = studied(texts, self._readings, self.model.confusions)
        self._reweigh()

    def teach(self, lessons: Iterable[WordLesson]) -> None:
        """Replaces all earlier lessons, so that leaving one out withdraws it exactly."""
        self.taught = Taught(lessons)
        self._reweigh()

    def changes(self, text: str) -> list[TextChange]:
        """Sure and less sure changes, in order and without overlap."""
        found = passages(text)
        denoised = {(change.start, change.text) for change in self.denoiser.changes(text)} if self.denoiser else set()
        changes = []
        for passage, places in zip(found, self._weights.places(found), strict=True):
            readings = chances(places, self.language)
            for at, reading, chance in _chosen(readings):
                if (passage[at].start, reading.text) in denoised:
                    chance = AGREEMENT * chance / (AGREEMENT * chance + 1 - chance)
                changes.append(self._change(text, passage, at, reading, chance, readings[at], places[at].noise))
        return changes

    def knows(self, word: str) -> bool:
        return key_of(word) in self.language.words or key_of(word) in self.taught.words

    def _reweigh(self) -> None:
        self._weights = Weights(self._readings, self.model.confusions, self.findings, self.taught)

    def _change(
        self,
        text: str,
        passage: Sequence[TextPiece],
        at: int,
        reading: Hypothesis,
        chance: float,
        rivals: list[tuple[Hypothesis, float]],
        noise: float,
    ) -> TextChange:
        start, end = passage[at].start, passage[at + reading.length - 1].end
        taught = self.taught.right.get(reading.seen) == reading.text
        if not taught:
            chance *= self._not_a_typo(reading, noise)
        reason = hold_reason(text, start, end, reading.text, self.language.words) or self._doubt(
            reading, chance, taught
        )
        others = [
            other.text
            for other, odds in sorted(rivals, key=lambda rival: -rival[1])
            if other.length == reading.length
            and odds > WORTH_OFFERING
            and other.text not in (reading.text, reading.seen)
        ]
        return TextChange(
            start, end, text[start:end], reading.text, min(chance, 1.0), reason, tuple(others[:MOST_OFFERED])
        )

    def _doubt(self, reading: Hypothesis, chance: float, taught: bool) -> str:
        if (reading.seen, reading.text) in self.taught.rejected:
            return WAS_REJECTED
        if reading.stylistic and not taught and not self._splits_habitually(reading):
            return MAY_BE_RIGHT
        if is_writers_habit(reading, self.language):
            return MAY_BE_RIGHT
        if self.knows(reading.seen):
            little_known = self.language.thin if case_of(reading.seen) is Case.MIXED else self.language.modest
            vouched_for = little_known or taught or self._is_listed(key_of(reading.seen)) or " " in reading.text
            return MAY_BE_RIGHT if vouched_for or chance < SURE_OF_KNOWN_WORD else ""
        if (self.language.modest or reading.seen.istitle()) and not taught and not self._is_plain(reading):
            return MAY_BE_RIGHT
        return NOT_SURE if chance < (SURE_WITH_MODEST_LEXICON if self.language.modest else SURE) else ""

    def _is_listed(self, key: str) -> bool:
        return key in self._listed or key in self.taught.words

    def _is_plain(self, reading: Hypothesis) -> bool:
        chance = self._weights.channel.chance(reading.text, reading.seen, reading.differences)
        if self.language.thin:
            return len(reading.seen) >= SHORTEST_TRUSTED and chance >= PLAIN_MISREADING
        return chance >= FAR_FETCHED

    def _splits_habitually(self, reading: Hypothesis) -> bool:
        """Even so, known words are not run together into an unknown one."""
        if reading.length == 1 or (not self.knows(reading.text) and all(map(self.knows, words_of(reading.seen)))):
            return False
        return self._weights.channel.chance("", "", reading.differences) > HABITUAL_SPLITTING

    def _not_a_typo(self, reading: Hypothesis, noise: float) -> float:
        """Where the reader seldom errs, a slip is the more likely to be the writer's own."""
        misread = noise * self._weights.channel.chance(reading.text, reading.seen, reading.differences)
        return misread / (misread + writer_chance(reading, self.language, self.findings.mined.occasions.get(" ", 0)))


def _chosen(found: Found) -> Iterator[tuple[int, Hypothesis, float]]:
    """The likeliest changes that do not overlap, in order."""
    wanted = [
        (at, reading, chance)
        for at, readings in enumerate(found)
        for reading, chance in readings
        if chance >= WORTH_ASKING and reading.text != reading.seen
    ]
    taken: set[int] = set()
    chosen = []
    for at, reading, chance in sorted(wanted, key=lambda item: -item[2]):
        if taken.isdisjoint(places := range(at, at + reading.length)):
            taken.update(places)
            chosen.append((at, reading, chance))
    return iter(sorted(chosen, key=lambda item: item[0]))
