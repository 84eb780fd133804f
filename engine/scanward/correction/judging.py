"""Whether a document's unknown words say anything of how it was read. They may be another language, or a receipt's."""

from collections.abc import Callable, Iterable, Mapping

import regex

from scanward.correction.grades import CUT_OFFS, Grade, unknown_share, vocabulary
from scanward.correction.pieces import key_of, words_of
from scanward.page import Word

COMMONEST = 50
# Prose of the lexicon's kind has at least this part of its usual share of those words, even when badly read.
LEAST_OF_USUAL = 0.4
# Where the reader is this sure of half of the unknown words, they are right.
SURE_READING = 0.95
# Where it is less sure than this of half of them, or this share of all words could be in no language, they are not.
DOUBTFUL_READING, GARBLED = 0.6, 0.3

_NO_WORD = regex.compile(r"[b-df-hj-np-tv-xz]{3,}|.*(\p{Ll})\1\1.*|.*\p{Ll}\p{Lu}+\p{Ll}\p{Lu}.*")


class Judge:
    """Tells a document's share of unknown words, where the lexicon can judge it.

    `counts` are those of the lexicon's words. A `thin` one lacks too many words to tell a new subject from a bad scan.
    """

    def __init__(self, counts: Mapping[str, int], knows: Callable[[str], bool], *, thin: bool) -> None:
        self._knows, self._thin = knows, thin
        self._commonest = set(sorted(counts, key=lambda word: -counts[word])[:COMMONEST])
        self._usual = sum(counts[word] for word in self._commonest) / max(sum(counts.values()), 1)

    def share(self, text: str, words: Iterable[Word] = ()) -> float | None:
        """`words` are the text's words as a reader gave them, if one did."""
        counts = vocabulary(text)
        unknown = {word for word in counts if not self._knows(word)}
        share = unknown_share(counts, counts.keys() - unknown)
        if share is None or share <= CUT_OFFS[Grade.GOOD]:
            return share
        confidence = _middle_confidence(words, unknown)
        if confidence is not None and confidence >= SURE_READING:
            return None
        if _is_garbled(text) or (confidence is not None and confidence < DOUBTFUL_READING):
            return share
        beyond_it = self._thin and share > CUT_OFFS[Grade.MEDIOCRE]
        return share if self._is_its_kind(counts) and not beyond_it else None

    def is_foreign(self, text: str) -> bool:
        """Whether the text is in another language or no prose, so that its many unknown words may well be right."""
        counts = vocabulary(text)
        share = unknown_share(counts, set(filter(self._knows, counts)))
        if share is None or share <= CUT_OFFS[Grade.GOOD]:
            return False
        return not self._is_its_kind(counts) and not _is_garbled(text)

    def _is_its_kind(self, counts: Mapping[str, int]) -> bool:
        """Whether a text with these words is prose in the lexicon's language."""
        common = sum(counts.get(word, 0) for word in self._commonest)
        return common >= LEAST_OF_USUAL * self._usual * sum(counts.values())


def _is_garbled(text: str) -> bool:
    words = words_of(text)
    return sum(map(bool, map(_NO_WORD.fullmatch, words))) >= GARBLED * len(words)


def _middle_confidence(words: Iterable[Word], unknown: set[str]) -> float | None:
    """None where the file gives no confidences."""
    confidences = sorted(
        word.confidence
        for word in words
        if (word.glyphs or word.confidence < 1) and not unknown.isdisjoint(map(key_of, words_of(word.text)))
    )
    return confidences[len(confidences) // 2] if confidences else None
