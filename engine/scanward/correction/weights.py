"""How much each hypothesis weighs before its context counts."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from scanward.correction.candidates import Index
from scanward.correction.changes import WordLesson
from scanward.correction.channel import Channel, Misreadings
from scanward.correction.hypotheses import HypothesisMaker
from scanward.correction.lattice import Hypothesis, LatticePosition
from scanward.correction.pieces import TextPiece, key_of, words_of
from scanward.correction.surroundings import free_case, local_noise
from scanward.correction.whole_words import cut_words
from scanward.correction.witnesses.witness import Witness

# Hypotheses this much less likely than the best one are not considered.
HOPELESS = 2e-3
# The share of pieces that begin a sentence.
AT_START = 0.05
# How much a word's frequency in the noisy text adds to that in the clean text.
TOPICAL = 0.5
SHORTEST_TOPICAL = 4
WELL_EXPLAINED = 0.5
DECISION_WEIGHT = 3.0
# Each rejection of a change, up to so many, multiplies its weight by this.
REJECTED, MOST_REJECTIONS = 0.05, 3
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

    Writes its weights into the shared hypotheses, so only the newest `Weights` of a corrector may be used.
    """

    def __init__(self, maker: HypothesisMaker, trained: Misreadings, study: Study, taught: Taught) -> None:
        self._maker, self._language, self._study, self._taught = maker, maker.language, study, taught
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
        cut = [[list(cut_words(passage, at, known)) for at in range(len(passage))] for passage in passages]
        self._maker.prepare_whole(word for passage in cut for words in passage for word in words)
        for passage, whole in zip(passages, cut, strict=True):
            places = []
            for at, (piece, free) in enumerate(zip(passage, free_case(passage), strict=True)):
                more = [hypothesis for word in whole[at] for hypothesis in self._maker.whole[word]]
                more += self._maker.joined(passage, at) if at + 1 < len(passage) else []
                more += self._suggested(piece, witnesses) if witnesses else []
                for hypothesis in more:
                    self._weigh(hypothesis)
                places.append(LatticePosition(self._live[piece.text] + more, free, next(noise)))
            yield places

    def _suggested(self, piece: TextPiece, witnesses: Sequence[Witness]) -> list[Hypothesis]:
        offered = {hypothesis.text for hypothesis in self._live[piece.text]}
        texts = dict.fromkeys(text for witness in witnesses for text in witness.suggestions(piece))
        # Where a word of the lexicon fits well, an unknown one is mostly that word, half mended.
        settled = self._doubt[piece.text] > WELL_EXPLAINED
        wanted = (text for text in texts if not settled or key_of(text) in self._language.words)
        return [self._maker.hypothesis(piece.text, text) for text in wanted if text not in offered]

    def prepare(self, texts: Iterable[str]) -> None:
        new = set(texts) - self._live.keys()
        self._maker.prepare(new)
        outside = self._maker.from_outside(new, self._extra_index)
        for text in new:
            offered = {hypothesis.text: hypothesis for hypothesis in self._maker.single[text]}
            for hypothesis in outside.get(text, ()):
                offered.setdefault(hypothesis.text, hypothesis)
            if (taught := self._taught.right.get(text)) and taught not in offered:
                offered[taught] = self._maker.hypothesis(text, taught)
            self._live[text], self._doubt[text] = list(offered.values()), 0.0
            if len(offered) > 1:
                odds = {right: self.odds(hypothesis) for right, hypothesis in offered.items()}
                floor = max(odds.values()) * HOPELESS
                self._live[text] = [offered[right] for right in odds if odds[right] > floor or right in (text, taught)]
                if text.lower() not in self._language.words:
                    self._doubt[text] = 1 - odds[text] / sum(odds.values())

    def odds(self, hypothesis: Hypothesis) -> float:
        """How likely the hypothesis is, whatever its context."""
        self._weigh(hypothesis)
        return (
            hypothesis.weight
            * self._language.overall(hypothesis.keys[0])
            * (hypothesis.inside + AT_START * hypothesis.at_start)
        )

    def _weigh(self, hypothesis: Hypothesis) -> None:
        weight, key = hypothesis.fixed, hypothesis.keys[0]
        if hypothesis.text != hypothesis.seen:
            weight *= self.channel.chance(hypothesis.text, hypothesis.seen, hypothesis.differences)
            if self._taught.right.get(hypothesis.seen) == hypothesis.text:
                common = self._language.words.get(hypothesis.seen.lower(), 0) > SELDOM
                weight = max(weight, TAUGHT_CHANCE if common else TAUGHT_OF_RARE_WORD)
            if self._taught.rejected:
                weight *= REJECTED ** min(self._taught.rejected[hypothesis.seen, hypothesis.text], MOST_REJECTIONS)
        if extra := self._extra.get(key):
            weight *= 1 + extra / self._language.alone(key)
        elif len(key) >= SHORTEST_TOPICAL and key in self._study.shares and key in self._language.words:
            # A word is no evidence for itself.
            share = self._study.shares[key] + self._study.occurrence * (key != key_of(hypothesis.seen))
            weight *= 1 + TOPICAL * share / self._language.overall(key)
        hypothesis.weight = weight
