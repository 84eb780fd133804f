"""How likely the writer, not the reader, is to have made a slip. Then the page has been read rightly."""

from rapidfuzz.distance import Prefix

from scanward.correction.hypotheses import RARE
from scanward.correction.language import LanguageModel
from scanward.correction.lattice import Hypothesis
from scanward.correction.pieces import without_accents
from scanward.correction.spelling import SHORTEST_STEM

# The chance of one particular slip.
ANY_SLIP, VOWEL_SWAPPED, LETTER_LEFT_OUT, DOUBLE_MADE_SINGLE, TRANSPOSED = 2e-6, 2e-5, 5e-5, 3e-4, 1e-5
ACCENT_LEFT_OFF, OTHER_ACCENT = 4e-3, 5e-4
# The lexicon's spelling of a rare word is only one writer's.
RARE_WORD_ACCENTED = 5e-3
# What is spelt like a word may be another form of the proposed one, or another word altogether.
OTHER_ENDING, OTHER_WORD = 3e-4, 5e-7
LONGEST_ENDING = 2
# Writers glue words too. It takes this many words to tell that a reader does so no more often than they do.
GLUED, WORDS_TO_TELL = 5e-4, 3000
VOWELS = frozenset("aeiouy")


def writer_chance(hypothesis: Hypothesis, language: LanguageModel, studied_words: float) -> float:
    """The chance that the writer put what was seen, as a slip or as a word that the lexicon lacks."""
    right, seen = hypothesis.text.lower(), hypothesis.seen.lower()
    if hypothesis.differences == ((" ", ""),):
        return GLUED * studied_words / (studied_words + WORDS_TO_TELL)
    slip = _slip_chance(hypothesis, language.frequency.get(hypothesis.keys[-1], 0))
    if seen in language.words or not language.spelling.is_plausible(seen):
        return slip
    stem = Prefix.similarity(right, seen)
    inflected = len(right) != len(seen) and stem >= max(len(seen) - LONGEST_ENDING, SHORTEST_STEM)
    return slip + (OTHER_ENDING if inflected else OTHER_WORD)


def is_writers_habit(hypothesis: Hypothesis, language: LanguageModel) -> bool:
    """Whether the clean text shows that writers put this themselves: `associe` for `associé`, `d une` for `d'une`."""
    seen = hypothesis.seen.lower()
    if len(seen) == 1:
        return language.words.get(f"{seen}'", 0) > language.words.get(seen, 0) > RARE and hypothesis.text.startswith(
            seen
        )
    accents_only = seen != hypothesis.text.lower() and without_accents(seen) == without_accents(hypothesis.text.lower())
    return accents_only and len(seen) >= SHORTEST_STEM and language.words.get(seen, 0) > RARE


def _slip_chance(hypothesis: Hypothesis, count: int) -> float:
    """`count` is how often the clean text has the hypothesis. Writers seldom slip twice in a word."""
    right, seen = hypothesis.text, hypothesis.seen
    if right != seen and sorted(right) == sorted(seen):
        return TRANSPOSED
    if len(hypothesis.differences) != 1 or max(map(len, hypothesis.differences[0])) > 1:
        return 0.0
    meant, written = hypothesis.differences[0]
    bare = without_accents(meant), without_accents(written)
    if bare[0] == bare[1]:
        if count <= RARE:
            return RARE_WORD_ACCENTED
        return ACCENT_LEFT_OFF if bare[0] == written else OTHER_ACCENT
    if not written and meant.isalpha():
        return DOUBLE_MADE_SINGLE if right.count(2 * meant) > seen.count(2 * meant) else LETTER_LEFT_OUT
    return VOWEL_SWAPPED if VOWELS.issuperset(bare) else ANY_SLIP
