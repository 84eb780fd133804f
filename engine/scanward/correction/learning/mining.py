"""Confusions mined from noisy text alone, by expectation-maximisation: guess the right words, count, guess again."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from math import prod

from scanward.correction.channel import OWN_SHARE, Misreadings
from scanward.correction.edits import LOOK_ALIKE, guessed_chance
from scanward.correction.hypotheses import RARE, HypothesisMaker
from scanward.correction.language import LanguageModel
from scanward.correction.lattice import Hypothesis, chances
from scanward.correction.pieces import STOPS, TextPiece, each_passage, is_word, key_of
from scanward.correction.weights import Study, Taught, Weights

STUDIED_PIECES = 25_000
ROUNDS_WITHOUT_CONTEXT, ROUNDS_FOR_WORDS = 2, 6
# The share of a text's words that repeat a word peculiar to it.
RECURRING = 0.2
SHORTEST_TEXT = 2000
# In letters: a shorter word could stand for too many others.
SHORTEST_MINED = 3
# A misreading that is expected this often in the text may well recur.
SYSTEMATIC = 1e-3
# A known word this long, but for one look-alike letter, is that word however often it recurs.
TELLING_LENGTH = 6
LONGEST_MISREAD_AS_WHOLE = 4
SUSPECTED = 0.02
NEGLIGIBLE = 0.01
# No further round brings back a hypothesis that is this unlikely.
OUT_OF_REACH = 1e-5


def studied(texts: Iterable[str], maker: HypothesisMaker, trained: Misreadings) -> Study:
    sample = list(_first_pieces(texts, STUDIED_PIECES))
    counts = Counter(piece.text for passage in sample for piece in passage)
    keys = Counter(piece.key for passage in sample for piece in passage)
    maker.prepare(counts)
    occasions = Misreadings()
    for text, count in counts.items():
        occasions.add_occasions(text + " ", count)
    occurrence = 1 / max(counts.total(), SHORTEST_TEXT)
    shares = {key: (count - 1) * occurrence for key, count in keys.items()}
    names = _names(sample, maker.language)
    recurring = {key: RECURRING * shares[key] for key in _recurring(counts, keys, names, maker)}
    study = Study(shares=shares, occurrence=occurrence, recurring=recurring)

    weights = Weights(maker, trained, study, Taught())
    rivals = {
        text: maker.single[text]
        for text in counts
        if len(text) >= SHORTEST_MINED and len(maker.single[text]) > 1 and text.lower() not in maker.language.words
    }
    for _ in range(ROUNDS_WITHOUT_CONTEXT):
        expected = _expected_without_context(counts, rivals, weights)
        rivals = {text: [one for one in each if expected[one] > OUT_OF_REACH] for text, each in rivals.items()}
        study = replace(study, mined=_misreadings_of(occasions, expected, weights))
        weights = Weights(maker, trained, study, Taught())

    suspected = dict.fromkeys(_suspected(counts, names, maker), SUSPECTED * min(weights.channel.noise, 1.0))
    doubts = _expected_without_context(counts, rivals, weights)
    usual_doubt = sum(count for hypothesis, count in doubts.items() if hypothesis.differences) / (counts.total() or 1)
    study = replace(study, misread=suspected, usual_doubt=usual_doubt)
    weights = Weights(maker, trained, study, Taught())
    found: defaultdict[Hypothesis, list[float]] = defaultdict(list)
    for places in weights.places(sample):
        passage = chances(places, maker.language)
        for hypothesis, chance in (pair for place in passage for pair in place if pair[0].differences):
            found[hypothesis].append(chance)
    misread = {
        (hypothesis.text, hypothesis.seen): _rate(
            each, suspected[hypothesis.text, hypothesis.seen], counts[hypothesis.text]
        )
        for hypothesis, each in found.items()
        if (hypothesis.text, hypothesis.seen) in suspected
    }
    expected = {hypothesis: sum(each) for hypothesis, each in found.items()}
    return replace(study, misread=misread, mined=_misreadings_of(occasions, expected, weights))


def _first_pieces(texts: Iterable[str], limit: int) -> Iterator[list[TextPiece]]:
    for text in texts:
        # No piece is shorter than a character, and few are longer than twenty.
        for passage in each_passage(text[: 20 * limit]):
            yield passage[:limit]
            if (limit := limit - len(passage)) <= 0:
                return


def _names(sample: list[list[TextPiece]], language: LanguageModel) -> set[str]:
    """Unknown words that recur with a capital inside sentences."""
    inside = Counter(piece.text for passage in sample for before, piece in pairwise(passage) if before.key not in STOPS)
    return {
        text for text, count in inside.items() if count > 1 and text.istitle() and key_of(text) not in language.words
    }


def _recurring(counts: Counter[str], keys: Counter[str], names: set[str], maker: HypothesisMaker) -> set[str]:
    """An unknown word that recurs is right, unless a word that it could well be misread from is commoner."""
    words = maker.language.words
    repeated = (key for key, count in keys.items() if count > 1 and len(key) >= SHORTEST_MINED)
    found = {key for key in repeated if is_word(key) and words.get(key, 0) <= RARE}
    for text in counts:
        if (key := key_of(text)) in found:
            for hypothesis in maker.single[text]:
                rival = min(keys[other] for other in hypothesis.keys) if hypothesis.keys != (key,) else 0
                if text in names and maker.language.usual_form(hypothesis.keys[0]).islower():
                    rival = 0
                commoner = rival >= keys[key] and _guess(hypothesis) * rival > SYSTEMATIC
                if commoner or (hypothesis.keys != (key,) and _is_look_alike(hypothesis, words)):
                    found.discard(key)
    return found


def _is_look_alike(hypothesis: Hypothesis, words: Mapping[str, int]) -> bool:
    telling = len(hypothesis.seen) >= TELLING_LENGTH and words.get(hypothesis.keys[0], 0) > RARE
    return telling and _guess(hypothesis) >= LOOK_ALIKE


def _suspected(counts: Counter[str], names: set[str], maker: HypothesisMaker) -> list[tuple[str, str]]:
    """Short words that may be misread as a whole. Only context can show it, so they are suspected for one pass."""
    if maker.language.thin:
        return []
    return [
        (hypothesis.text, text)
        for text, count in counts.items()
        if count > RARE and len(text) <= LONGEST_MISREAD_AS_WHOLE and text not in names
        for hypothesis in maker.single[text][1:]
        if counts[hypothesis.text] > RARE and _guess(hypothesis) >= LOOK_ALIKE
    ]


def _guess(hypothesis: Hypothesis) -> float:
    return prod(map(guessed_chance, hypothesis.differences))


def _expected_without_context(
    counts: Counter[str], rivals: dict[str, list[Hypothesis]], weights: Weights
) -> dict[Hypothesis, float]:
    expected = {}
    for text, each in rivals.items():
        odds = [weights.odds(hypothesis) for hypothesis in each]
        scale = counts[text] / sum(odds)
        for hypothesis, odd in zip(each, odds, strict=True):
            expected[hypothesis] = odd * scale
    return expected


def _misreadings_of(occasions: Misreadings, expected: dict[Hypothesis, float], weights: Weights) -> Misreadings:
    mined = Misreadings().plus(occasions)
    for hypothesis, count in expected.items():
        if count > NEGLIGIBLE:
            # One word, however often it recurs, is one piece of evidence on characters.
            mined.add_edits(weights.channel.edits(hypothesis.differences), min(count, 1.0))
    return mined


def _rate(found: list[float], assumed: float, read_rightly: int) -> float:
    """How often one word is misread as another, from the chance of that in each place under an assumed rate."""
    rate = assumed
    for _ in range(ROUNDS_FOR_WORDS):
        misread = sum(chance * rate / (chance * rate + (1 - chance) * assumed + 1e-12) for chance in found)
        rate = max(misread - OWN_SHARE, 0) / (misread + read_rightly + 3)
    return rate
