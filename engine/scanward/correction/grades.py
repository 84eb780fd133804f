"""The quality of a document's reading, from its share of unknown words (D'hondt, Grouin and Grau, table 2)."""

from collections import Counter
from collections.abc import Collection, Container, Iterable, Mapping
from enum import StrEnum

from scanward.correction.pieces import key_of, words_of

FEWEST_WORDS = 10
# A word is known once it is in this share of the documents, but in no fewer and no more than this many.
RECURRING_SHARE, FEWEST_DOCUMENTS, MOST_DOCUMENTS = 0.02, 2, 5
LARGEST_ALLOWANCE = 0.35


class Grade(StrEnum):
    """How well a document was read."""

    EXCELLENT = "excellent"
    GOOD = "good"
    MEDIOCRE = "mediocre"
    UNUSABLE = "unusable"


CUT_OFFS = {Grade.EXCELLENT: 0.1, Grade.GOOD: 0.25, Grade.MEDIOCRE: 0.5, Grade.UNUSABLE: 1.0}


def grade_of(unknown_share: float) -> Grade:
    return next(grade for grade, cut_off in CUT_OFFS.items() if unknown_share <= cut_off)


def vocabulary(text: str) -> Counter[str]:
    return Counter(map(key_of, words_of(text)))


def unknown_share(words: Mapping[str, int], known: Container[str]) -> float | None:
    """None where the document has too few words to judge."""
    total = sum(words.values())
    return sum(count for word, count in words.items() if word not in known) / total if total >= FEWEST_WORDS else None


def allowance(shares: Collection[float]) -> float:
    """Recurring words are few, so even well read documents have unknown ones. The best quarter tells how many."""
    quarter = len(shares) // 4
    best = sorted(shares)[quarter] if quarter else 0.0
    return min(max(best - CUT_OFFS[Grade.EXCELLENT] / 2, 0.0), LARGEST_ALLOWANCE)


def beyond(share: float, allowed: float) -> float:
    """A share of unknown words, counted from the `allowance` up."""
    return max(share - allowed, 0.0) / (1 - allowed)


def recurring_words(vocabularies: Iterable[Iterable[str]]) -> set[str]:
    """Misreadings vary from scan to scan, so what many documents share is right."""
    documents: Counter[str] = Counter()
    total = 0
    for words in vocabularies:
        documents.update(set(words))
        total += 1
    least = min(max(RECURRING_SHARE * total, FEWEST_DOCUMENTS), MOST_DOCUMENTS)
    return {word for word, count in documents.items() if count >= least}


def coverage_curve(words: Mapping[str, int]) -> list[tuple[float, float]]:
    """For growing amounts of the text, the expected share of its words that are known when each is left out."""
    total, of_count = sum(words.values()), Counter(words.values())
    return [
        (
            part * total,
            sum(kinds * count * (1 - (1 - part) ** (count - 1)) for count, kinds in of_count.items()) / total,
        )
        for part in (0.05, 0.1, 0.25, 0.5, 0.75, 1.0)
        if total
    ]
