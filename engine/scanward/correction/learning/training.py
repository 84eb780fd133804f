"""A corrector's model from clean text, word lists and noisy documents."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from scanward.correction.edits import originals
from scanward.correction.grades import CUT_OFFS, Grade, recurring_words, unknown_share, vocabulary
from scanward.correction.language import Counts
from scanward.correction.learning.duplicates import confusions_of_copies
from scanward.correction.model import CorrectorModel
from scanward.correction.pieces import key_of, words_of

# With less clean text than this, the best documents make up for it.
ENOUGH_CLEAN_WORDS = 100_000
MOST_BORROWED_WORDS = 400_000
# Documents that are at least good serve; where there are few of those, the better half does.
SERVING = CUT_OFFS[Grade.GOOD]
SHORTEST_SUSPECT, FAR_COMMONER = 4, 10


@dataclass(frozen=True)
class Trained:
    """The result of training a text corrector.

    `known` are the words that grades count; `best` are the indexes of the documents that served as clean text.
    """

    model: CorrectorModel
    known: frozenset[str]
    best: tuple[int, ...]


def train(clean: Counts, listed: Iterable[str] = (), noisy: Sequence[str] = (), language: str = "en") -> Trained:
    words = tuple(sorted({word for entry in listed for word in words_of(entry)}))
    known = clean.keys() | set(map(key_of, words))
    counts, best = clean, []
    if noisy and clean.word_count() < ENOUGH_CLEAN_WORDS:
        vocabularies = [vocabulary(text) for text in noisy]
        frequency = clean.words()
        for each in vocabularies:
            frequency.update(each)
        known |= {word for word in recurring_words(vocabularies) if not _is_habitual_misreading(word, frequency)}
        shares = [(unknown_share(each, known), number) for number, each in enumerate(vocabularies)]
        ranked = sorted((share, number) for share, number in shares if share is not None)
        room = MOST_BORROWED_WORDS
        for rank, (share, number) in enumerate(ranked):
            if room > 0 and share < 1 and (share <= SERVING or 2 * rank < len(ranked)):
                best.append(number)
                room -= vocabularies[number].total()
        # Their own misreadings must not become words.
        counts = clean + Counts.of(noisy[number] for number in best).only(known)
    confusions = confusions_of_copies([text.split() for text in noisy], known)
    return Trained(CorrectorModel(counts, language, words, confusions), frozenset(known), tuple(best))


def _is_habitual_misreading(word: str, frequency: Mapping[str, int]) -> bool:
    """A reader makes the same slip in many documents: `nght` recurs too, but `right` is far commoner."""
    return len(word) >= SHORTEST_SUSPECT and any(
        frequency.get(word[:start] + right + word[end:], 0) >= FAR_COMMONER * frequency[word]
        for start, end, right in originals(word)
    )
