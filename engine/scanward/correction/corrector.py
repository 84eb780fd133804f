"""The default corrector: candidates from the lexicon, ranked by learned confusions and by context."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from scanward.correction.changes import TextChange, WordLesson
from scanward.correction.hypotheses import RARE, HypothesisMaker
from scanward.correction.judging import Judge
from scanward.correction.language import LanguageModel
from scanward.correction.lattice import Found, Hypothesis, Lattice, chances
from scanward.correction.learning.mining import studied
from scanward.correction.lstm.denoiser import Denoiser
from scanward.correction.lstm.witness import DenoiserWitness, say_of
from scanward.correction.model import CorrectorModel
from scanward.correction.pieces import Case, TextPiece, case_of, key_of, passages, words_of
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
    """Where in a text a change is weighed, with all the hypotheses that start there."""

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
        self._maker = HypothesisMaker(self.language)
        self.findings, self.taught = Study(), Taught()
        self.judge = Judge(self.language.words, self.knows, thin=self.language.thin)
        self._reweigh()

    def study(self, texts: Iterable[str]) -> None:
        """Mines confusions and recurring words from the start of the noisy text, in place of any earlier study."""
        self.findings = studied(texts, self._maker, self.model.confusions)
        self._reweigh()

    def teach(self, lessons: Iterable[WordLesson]) -> None:
        """Replaces all earlier lessons, so that leaving one out withdraws it exactly."""
        self.taught = Taught(lessons)
        self._reweigh()

    def changes(self, text: str, second_readings: SecondReadings | None = None) -> list[TextChange]:
        """Sure and less sure changes, in order and without overlap. Foreign text gets only those that were taught."""
        found, crops = passages(text), CropWitness(text, second_readings or {})
        # These suggest hypotheses of their own, so they come before the lattice.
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
            hypotheses = rescored(own, passage, [habits, topics, *suggesting])
            for at, hypothesis, chance in _chosen(hypotheses):
                place = _Place(text, passage, at, hypotheses[at], places[at].noise)
                changes.append(self._change(place, hypothesis, chance, crops))
        if self.judge.is_foreign(text):
            return [change for change in changes if self.taught.right.get(change.seen) == change.text]
        return changes

    def knows(self, word: str) -> bool:
        return key_of(word) in self.language.words or key_of(word) in self.taught.words

    def _reweigh(self) -> None:
        self._weights = Weights(self._maker, self.model.confusions, self.findings, self.taught)

    def _change(self, place: _Place, hypothesis: Hypothesis, chance: float, crops: CropWitness) -> TextChange:
        text, passage, at, rivals, noise = place
        pieces = passage[at : at + hypothesis.length]
        start, end = pieces[0].start, pieces[-1].end
        taught = self.taught.right.get(hypothesis.seen) == hypothesis.text
        vouched_for = taught or crops.confirms(pieces, hypothesis.text)
        if not vouched_for:
            # Of the witnesses, only the scan can tell a reader's slip from a writer's.
            chance *= self._not_a_typo(hypothesis, noise * crops.odds(pieces, hypothesis))
        reason = hold_reason(text, start, end, hypothesis.text, self.language.words)
        if not reason and not taught and is_fragment(passage, at, hypothesis.length, self.language.words):
            reason = ONLY_A_PART
        if not reason and not taught and crops.sees_digits(pieces):
            reason = MAY_BE_NUMBER
        reason = reason or self._doubt(hypothesis, chance, vouched_for)
        others = [
            other.text
            for other, odds in sorted(rivals, key=lambda rival: -rival[1])
            if other.length == hypothesis.length
            and odds > WORTH_OFFERING
            and other.text not in (hypothesis.text, hypothesis.seen)
        ]
        return TextChange(
            start, end, text[start:end], hypothesis.text, min(chance, 1.0), reason, tuple(others[:MOST_OFFERED])
        )

    def _doubt(self, hypothesis: Hypothesis, chance: float, vouched_for: bool) -> str:
        if (hypothesis.seen, hypothesis.text) in self.taught.rejected:
            return WAS_REJECTED
        if hypothesis.stylistic and not vouched_for and not self._splits_habitually(hypothesis):
            return MAY_BE_RIGHT
        if is_writers_habit(hypothesis, self.language):
            return MAY_BE_RIGHT
        if self.knows(hypothesis.seen):
            little_known = self.language.thin if case_of(hypothesis.seen) is Case.MIXED else self.language.modest
            taught = self.taught.right.get(hypothesis.seen) == hypothesis.text
            stands = little_known or taught or self._is_listed(key_of(hypothesis.seen)) or " " in hypothesis.text
            return MAY_BE_RIGHT if stands or chance < self._sure_of_known(hypothesis) else ""
        if (self.language.modest or hypothesis.seen.istitle()) and not vouched_for and not self._is_plain(hypothesis):
            return MAY_BE_RIGHT
        return NOT_SURE if chance < (SURE_WITH_MODEST_LEXICON if self.language.modest else SURE) else ""

    def _sure_of_known(self, hypothesis: Hypothesis) -> float:
        seen = hypothesis.seen.lower()
        if seen == hypothesis.text.lower():
            return SURE_OF_CAPITAL
        # A short word that the clean text has only once or twice is an abbreviation or a typo there.
        stray = len(seen) < SHORTEST_TRUSTED and self.language.words.get(seen, 0) <= RARE
        return SURE if stray and seen not in self.language.dictionary else SURE_OF_KNOWN_WORD

    def _is_listed(self, key: str) -> bool:
        return key in self._listed or key in self.taught.words

    def _is_plain(self, hypothesis: Hypothesis) -> bool:
        chance = self._weights.channel.chance(hypothesis.text, hypothesis.seen, hypothesis.differences)
        if self.language.thin:
            return len(hypothesis.seen) >= SHORTEST_TRUSTED and chance >= PLAIN_MISREADING
        return chance >= FAR_FETCHED

    def _splits_habitually(self, hypothesis: Hypothesis) -> bool:
        """Even so, known words are not run together into an unknown one."""
        if hypothesis.length == 1:
            return False
        if not self.knows(hypothesis.text) and all(map(self.knows, words_of(hypothesis.seen))):
            return False
        return self._weights.channel.chance("", "", hypothesis.differences) > HABITUAL_SPLITTING

    def _not_a_typo(self, hypothesis: Hypothesis, noise: float) -> float:
        """Where the reader seldom errs, a slip is the more likely to be the writer's own."""
        misread = noise * self._weights.channel.chance(hypothesis.text, hypothesis.seen, hypothesis.differences)
        return misread / (misread + writer_chance(hypothesis, self.language, self.findings.mined.occasions.get(" ", 0)))


def _whatever_the_capitals(hypotheses: list[tuple[Hypothesis, float]]) -> Iterable[tuple[Hypothesis, float]]:
    """Doubt over a new word's capitals is no doubt over the word: its likeliest form stands for all of them."""
    if len(hypotheses) == 1:
        return hypotheses
    words: dict[tuple[str, int], tuple[Hypothesis, float]] = {}
    for hypothesis, chance in sorted(hypotheses, key=lambda each: -each[1]):
        same_word = hypothesis.text.lower() == hypothesis.seen.lower()
        word = hypothesis.text if same_word else hypothesis.text.lower(), hypothesis.length
        likeliest, so_far = words.get(word, (hypothesis, 0.0))
        words[word] = likeliest, so_far + chance
    return words.values()


def _chosen(found: Found) -> Iterator[tuple[int, Hypothesis, float]]:
    """The likeliest changes that do not overlap, in order."""
    wanted = [
        (at, hypothesis, chance)
        for at, hypotheses in enumerate(found)
        for hypothesis, chance in _whatever_the_capitals(hypotheses)
        if chance >= WORTH_ASKING and hypothesis.text != hypothesis.seen
    ]
    taken: set[int] = set()
    chosen = []
    for at, hypothesis, chance in sorted(wanted, key=lambda item: -item[2]):
        places = range(at, at + hypothesis.length)
        if taken.isdisjoint(places):
            taken.update(places)
            chosen.append((at, hypothesis, chance))
    return iter(sorted(chosen, key=lambda item: item[0]))
