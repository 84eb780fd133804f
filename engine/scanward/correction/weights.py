"""How much each reading weighs before its neighbours are heard."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from scanward.correction.candidates import Index
from scanward.correction.changes import WordLesson
from scanward.correction.channel import Channel, Misreadings
from scanward.correction.lattice import Hypothesis, LatticePosition
from scanward.correction.pieces import TextPiece, key_of, words_of
from scanward.correction.readings import HypothesisMaker
from scanward.correction.surroundings import free_case, local_noise
from scanward.correction.whole_words import cut_words
from scanward.correction.witnesses.witness import Witness

# Readings this much less likely than the best one are not considered.
HOPELESS = 2e-3
# The share of pieces that begin a sentence.
AT_START = 0.05
# How much a word's frequency in the noisy text adds to that in the clean text.
TOPICAL = 0.5
SHORTEST_TOPICAL = 4
WELL_EXPLAINED = 0.5
DECISION_WEIGHT = 3.0
REJECTED = 0.05
TAUGHT_CHANCE, TAUGHT_WORD_CHANCE = 0.05, 1e-4
# Once a person has corrected a word seen this seldom, context hardly matters: nobody fixes one error twice.
SELDOM, TAUGHT_OF_RARE_WORD = 5, 100.0


@dataclass(frozen=True)
class Study:
    """What the noisy text says of itself."""

    mined: Misreadings = field(default_factory=Misreadings)
    # The chance that one word, (right, seen), is misread as a whole.
    misread: dict[tuple[str, str], float] = field(default_factory=dict)
    # Each key's share of the text, leaving one occurrence out, and one occurrence's share.
    shares: dict[str, float] = field(default_factory=dict)
    occurrence: float = 0.0
    # The chance of each unknown word that recurs and seems right.
    recurring: dict[str, float] = field(default_factory=dict)
    usual_doubt: float = 0.0


class Taught:
    """What people's decisions say. Of several on one text, the last holds."""

    def __init__(self, lessons: Iterable[WordLesson] = ()) -> None:
        self.rejected: Counter[tuple[str, str]] = Counter()
        self.right: dict[str, str] = {}
        self.words: set[str] = set()
        self.tally, plain = Misreadings(), Channel(Misreadings())
        for lesson in lessons:
            if lesson.rejected:
                self.rejected[lesson.seen, lesson.right] += 1
                if self.right.get(lesson.seen) == lesson.right:
                    del self.right[lesson.seen]
                continue
            self.words.update(map(key_of, words_of(lesson.right)))
            self.tally.add_occasions(lesson.right)
            if lesson.seen == lesson.right:
                self.right.pop(lesson.seen, None)
            elif lesson.is_misreading:
                self.right[lesson.seen] = lesson.right
                del self.rejected[lesson.seen, lesson.right]
                self.tally.add_edits(plain.edits_between(lesson.right, lesson.seen))


class Weights:
    """Weighs each hypothesis by itself, before context counts.

    Writes its weights into the shared readings, so only the newest `Weights` of a corrector may be used.
    """

    def __init__(self, readings: HypothesisMaker, trained: Misreadings, study: Study, taught: Taught) -> None:
        self._readings, self._language, self._study, self._taught = readings, readings.language, study, taught
        self.channel = Channel(trained.plus(study.mined).plus(taught.tally, DECISION_WEIGHT), study.misread)
        self._extra = study.recurring | dict.fromkeys(taught.words - self._language.words.keys(), TAUGHT_WORD_CHANCE)
        self._extra_index = Index(self._extra)
        self._live: dict[str, list[Hypothesis]] = {}
        # For each text, the chance that it is a misread non-word.
        self._doubt: dict[str, float] = {}

    def places(
        self, passages: list[list[TextPiece]], witnesses: Sequence[Witness] = ()
    ) -> Iterator[list[LatticePosition]]:
        texts = [piece.text for passage in passages for piece in passage]
        self.prepare(texts)
        noise = iter(local_noise([self._doubt[text] for text in texts], self._study.usual_doubt))
        known = self._language.words
        cut = [[[*cut_words(passage, at, known)] for at in range(len(passage))] for passage in passages]
        self._readings.prepare_whole(word for passage in cut for words in passage for word in words)
        for passage, whole in zip(passages, cut, strict=True):
            places = []
            for at, (piece, free) in enumerate(zip(passage, free_case(passage), strict=True)):
                more = [reading for word in whole[at] for reading in self._readings.whole[word]]
                more += self._readings.joined(passage, at) if at + 1 < len(passage) else []
                more += self._suggested(piece, witnesses) if witnesses else []
                for reading in more:
                    self._weigh(reading)
                places.append(LatticePosition(self._live[piece.text] + more, free, next(noise)))
            yield places

    def _suggested(self, piece: TextPiece, witnesses: Sequence[Witness]) -> list[Hypothesis]:
        offered = {reading.text for reading in self._live[piece.text]}
        texts = dict.fromkeys(text for witness in witnesses for text in witness.suggestions(piece))
        # Where a word of the lexicon fits well, an unknown one is mostly that word, half mended.
        settled = self._doubt[piece.text] > WELL_EXPLAINED
        wanted = (text for text in texts if not settled or key_of(text) in self._language.words)
        return [self._readings.reading(piece.text, text) for text in wanted if text not in offered]

    def prepare(self, texts: Iterable[str]) -> None:
        new = set(texts) - self._live.keys()
        self._readings.prepare(new)
        outside = self._readings.from_outside(new, self._extra_index)
        for text in new:
            offered = {reading.text: reading for reading in self._readings.single[text]}
            for reading in outside.get(text, ()):
                offered.setdefault(reading.text, reading)
            if (taught := self._taught.right.get(text)) and taught not in offered:
                offered[taught] = self._readings.reading(text, taught)
            self._live[text], self._doubt[text] = list(offered.values()), 0.0
            if len(offered) > 1:
                odds = {right: self.odds(reading) for right, reading in offered.items()}
                floor = max(odds.values()) * HOPELESS
                self._live[text] = [offered[right] for right in odds if odds[right] > floor or right in (text, taught)]
                if text.lower() not in self._language.words:
                    self._doubt[text] = 1 - odds[text] / sum(odds.values())

    def odds(self, reading: Hypothesis) -> float:
        """How likely the reading is, whatever its context."""
        self._weigh(reading)
        return reading.weight * self._language.overall(reading.keys[0]) * (reading.inside + AT_START * reading.at_start)

    def _weigh(self, reading: Hypothesis) -> None:
        weight, key = reading.fixed, reading.keys[0]
        if reading.text != reading.seen:
            weight *= self.channel.chance(reading.text, reading.seen, reading.differences)
            if self._taught.right.get(reading.seen) == reading.text:
                common = self._language.words.get(reading.seen.lower(), 0) > SELDOM
                weight = max(weight, TAUGHT_CHANCE if common else TAUGHT_OF_RARE_WORD)
            if self._taught.rejected:
                weight *= REJECTED ** min(self._taught.rejected[reading.seen, reading.text], 3)
        if extra := self._extra.get(key):
            weight *= 1 + extra / self._language.alone(key)
        elif len(key) >= SHORTEST_TOPICAL and key in self._study.shares and key in self._language.words:
            # A word is no evidence for itself.
            share = self._study.shares[key] + self._study.occurrence * (key != key_of(reading.seen))
            weight *= 1 + TOPICAL * share / self._language.overall(key)
        reading.weight = weight
