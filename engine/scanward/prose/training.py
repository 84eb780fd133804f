"""Sentence models from text with one sentence a line, and from single corrections."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise

from scanward.page import BlockKind
from scanward.prose import maxent
from scanward.prose.analysis import document_stops
from scanward.prose.language import Language, Words
from scanward.prose.parts import ProseSegment
from scanward.prose.tokens import tokenize

Paragraph = Sequence[str]

TEXT_VARIANCE = 0.3
# A correction moves the weight of its word before that shape of word freely, the word's other weights a little and the
# rest hardly. So it carries over to like places, and a slip spoils one word at most.
LIKE_PLACE_VARIANCE = 200.0
OWN_WORD_VARIANCE = 1.0
OTHER_VARIANCE = 0.001


def paragraphs_of(text: str) -> list[Paragraph]:
    blocks = ([line.strip() for line in block.split("\n") if line.strip()] for block in re.split(r"\n\s*\n", text))
    return [block for block in blocks if block]


def vocabulary(paragraphs: Iterable[Paragraph]) -> Words:
    """The words of a text as they are mostly written in mid-sentence."""
    counts: Counter[str] = Counter()
    for paragraph in paragraphs:
        for sentence in paragraph:
            tokens = tokenize(sentence, 0, len(sentence))
            counts.update(
                token.text
                for before, token in pairwise(tokens)
                if token.text.isalpha()
                and (token.text.islower() or (token.text.istitle() and before.text[-1].islower()))
            )
    return frozenset(word for word, count in counts.items() if word.islower() or count > counts[word.lower()])


def examples_of(paragraphs: Iterable[Paragraph], language: Language) -> list[maxent.Example]:
    examples: list[maxent.Example] = []
    for paragraph in paragraphs:
        text = " ".join(paragraph)
        ends = {length - 1 for length in accumulate(len(sentence) + 1 for sentence in paragraph)}
        found = document_stops(text, [ProseSegment(BlockKind.TEXT, 0, len(text))], language)
        examples += [(stop.features, stop.end in ends) for stop in found]
    return examples


def learn_text(examples: Sequence[maxent.Example], prior: Mapping[str, float]) -> dict[str, float]:
    return maxent.fit(examples, prior, lambda _: TEXT_VARIANCE)


def correction_example(before: str, after: str, ends: bool, language: Language) -> maxent.Example | None:
    """From the text on either side of a place. None where no stop stands there: the model is only asked at stops."""
    text = before + after
    found = document_stops(text, [ProseSegment(BlockKind.TEXT, 0, len(text))], language)
    return next(((stop.features, ends) for stop in found if stop.end == len(before)), None)


def learn_corrections(examples: Sequence[maxent.Example], prior: Mapping[str, float]) -> dict[str, float]:
    def variance(name: str) -> float:
        if name.startswith("next=") and " & word=" in name:
            return LIKE_PLACE_VARIANCE
        return OWN_WORD_VARIANCE if name.startswith("word=") or " & word=" in name else OTHER_VARIANCE

    return maxent.fit(examples, prior, variance, fewest=1) if examples else dict(prior)
