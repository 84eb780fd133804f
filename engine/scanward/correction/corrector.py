"""The default corrector: candidates from the lexicon, ranked by learned confusions and by context."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from scanward.correction.changes import TextChange, WordLesson
from scanward.correction.judging import Judge
from scanward.correction.language import LanguageModel
from scanward.correction.lattice import Found, Hypothesis, Lattice, chances
from scanward.correction.learning.mining import studied
from scanward.correction.lstm.denoiser import Denoiser
from scanward.correction.lstm.witness import DenoiserWitness, say_of
from scanward.correction.model import CorrectorModel
from scanward.correction.pieces import Case, TextPiece, case_of, key_of, passages, words_of
from scanward.correction.readings import RARE, HypothesisMaker
from scanward.correction.safety import MAY_BE_NUMBER, hold_reason
from scanward.correction.weights import Study, Taught, Weights
from scanward.correction.whole_words import is_fragment
from scanward.correction.witnesses.habits import HabitWitness
from scanward.correction.witnesses.second_readings import CropWitness, SecondReadings
from scanward.correction.witnesses.topics import TopicWitness
from scanward.correction.witnesses.typos import is_writers_habit, writer_chance
from scanward.correction.witnesses.witness import Witness, rescored

SURE, SURE_WITH_MODEST_LEXICON, SURE_OF_KNOWN_WORD = 0.75, 0.8, 0.9
# A change of capitals alone leaves the word what it was.
SURE_OF_CAPITAL = 0.7
WORTH_ASKING, WORTH_OFFERING = 0.3, 0.02
MOST_OFFERED = 4
# With a thin lexicon, shorter words and rarer misreadings than these are only ever asked about.
SHORTEST_TRUSTED, PLAIN_MISREADING = 5, 1e-5
# With a modest one, and for what may be a name, so are misreadings rarer than this.
FAR_FETCHED = 1e-6
# A reader that splits a word this often, for each character, splits compounds too.
HABITUAL_SPLITTING = 1e-3

NOT_SURE = "the corrector is not sure"
MAY_BE_RIGHT = "it may be right as it stands"
ONLY_A_PART = "it may be only a part of a word"
WAS_REJECTED = "the same change was rejected elsewhere"


class _Place(NamedTuple):
    """Where in a text a change is weighed, with all the readings that start there."""

    text: str
    passage: Sequence[TextPiece]
    at: int
    rivals: list[tuple[Hypothesis, float]]
    noise: float


class Corrector:
    """Proposes corrections to running text.

    Use from one thread at a time. `study` the noisy text first: it tells how this reader errs.
    """

    def __init__(self, model: CorrectorModel, dictionary: frozenset[str] = frozenset()) -> None:
        self.model = model
        self.language = LanguageModel(model.counts, model.listed, dictionary)
        self.denoiser = Denoiser(model.denoiser) if model.denoiser else None
        self._listed = set(map(key_of, model.listed))
        self._readings = HypothesisMaker(self.language)
        self.findings, self.taught = Study(), Taught()
        self.judge = Judge(self.language.words, self.knows, thin=self.language.thin)
        self._reweigh()

    def study(self, texts: Iterable[str]) -> None:
        """Mines confusions and recurring words from the start of the noisy text, in place of any earlier study."""
        self.findings = studied(texts, self._readings, self.model.confusions)
        self._reweigh()

    def teach(self, lessons: Iterable[WordLesson]) -> None:
        """Replaces all earlier lessons, so that leaving one out withdraws it exactly."""
        self.taught = Taught(lessons)
        self._reweigh()

    def changes(self, text: str, second_readings: SecondReadings | None = None) -> list[TextChange]:
        """Sure and less sure changes, in order and without overlap. Foreign text gets only those that were taught."""
        found, crops = passages(text), CropWitness(text, second_readings or {})
        # These suggest readings of their own, so they come before the lattice.
        suggesting: list[Witness] = [crops] if second_readings else []
        if self.denoiser and say_of(self.denoiser):
            suggesting.append(DenoiserWitness(self.denoiser, found))
        lattices = [
            Lattice(passage, places, chances(places, self.language))
            for passage, places in zip(found, self._weights.places(found, suggesting), strict=True)
        ]
        habits, topics = HabitWitness(text, self._weights.channel, lattices), TopicWitness(self.language, lattices)
        changes = []
        for passage, places, own in lattices:
            readings = rescored(own, passage, [habits, topics, *suggesting])
            for at, reading, chance in _chosen(readings):
                place = _Place(text, passage, at, readings[at], places[at].noise)
                changes.append(self._change(place, reading, chance, crops))
        if self.judge.is_foreign(text):
            return [change for change in changes if self.taught.right.get(change.seen) == change.text]
        return changes

    def knows(self, word: str) -> bool:
        return key_of(word) in self.language.words or key_of(word) in self.taught.words

    def _reweigh(self) -> None:
        self._weights = Weights(self._readings, self.model.confusions, self.findings, self.taught)

    def _change(self, place: _Place, reading: Hypothesis, chance: float, crops: CropWitness) -> TextChange:
        text, passage, at, rivals, noise = place
        pieces = passage[at : at + reading.length]
        start, end = pieces[0].start, pieces[-1].end
        taught = self.taught.right.get(reading.seen) == reading.text
        vouched_for = taught or crops.confirms(pieces, reading.text)
        if not vouched_for:
            # Of the witnesses, only the scan can tell a reader's slip from a writer's.
            chance *= self._not_a_typo(reading, noise * crops.odds(pieces, reading))
        reason = hold_reason(text, start, end, reading.text, self.language.words)
        if not reason and not taught and is_fragment(passage, at, reading.length, self.language.words):
            reason = ONLY_A_PART
        if not reason and not taught and crops.sees_digits(pieces):
            reason = MAY_BE_NUMBER
        reason = reason or self._doubt(reading, chance, vouched_for)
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

    def _doubt(self, reading: Hypothesis, chance: float, vouched_for: bool) -> str:
        if (reading.seen, reading.text) in self.taught.rejected:
            return WAS_REJECTED
        if reading.stylistic and not vouched_for and not self._splits_habitually(reading):
            return MAY_BE_RIGHT
        if is_writers_habit(reading, self.language):
            return MAY_BE_RIGHT
        if self.knows(reading.seen):
            little_known = self.language.thin if case_of(reading.seen) is Case.MIXED else self.language.modest
            taught = self.taught.right.get(reading.seen) == reading.text
            stands = little_known or taught or self._is_listed(key_of(reading.seen)) or " " in reading.text
            return MAY_BE_RIGHT if stands or chance < self._sure_of_known(reading) else ""
        if (self.language.modest or reading.seen.istitle()) and not vouched_for and not self._is_plain(reading):
            return MAY_BE_RIGHT
        return NOT_SURE if chance < (SURE_WITH_MODEST_LEXICON if self.language.modest else SURE) else ""

    def _sure_of_known(self, reading: Hypothesis) -> float:
        seen = reading.seen.lower()
        if seen == reading.text.lower():
            return SURE_OF_CAPITAL
        # A short word that the clean text has only once or twice is an abbreviation or a typo there.
        stray = len(seen) < SHORTEST_TRUSTED and self.language.words.get(seen, 0) <= RARE
        return SURE if stray and seen not in self.language.dictionary else SURE_OF_KNOWN_WORD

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


def _whatever_the_capitals(readings: list[tuple[Hypothesis, float]]) -> Iterable[tuple[Hypothesis, float]]:
    """Doubt over a new word's capitals is no doubt over the word: its likeliest form stands for all of them."""
    if len(readings) == 1:
        return readings
    words: dict[tuple[str, int], tuple[Hypothesis, float]] = {}
    for reading, chance in sorted(readings, key=lambda each: -each[1]):
        same_word = reading.text.lower() == reading.seen.lower()
        word = reading.text if same_word else reading.text.lower(), reading.length
        likeliest, so_far = words.get(word, (reading, 0.0))
        words[word] = likeliest, so_far + chance
    return words.values()


def _chosen(found: Found) -> Iterator[tuple[int, Hypothesis, float]]:
    """The likeliest changes that do not overlap, in order."""
    wanted = [
        (at, reading, chance)
        for at, readings in enumerate(found)
        for reading, chance in _whatever_the_capitals(readings)
        if chance >= WORTH_ASKING and reading.text != reading.seen
    ]
    taken: set[int] = set()
    chosen = []
    for at, reading, chance in sorted(wanted, key=lambda item: -item[2]):
        if taken.isdisjoint(places := range(at, at + reading.length)):
            taken.update(places)
            chosen.append((at, reading, chance))
    return iter(sorted(chosen, key=lambda item: item[0]))
