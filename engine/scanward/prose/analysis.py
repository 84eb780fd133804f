"""Names, then sentence ends with their help, then names again with the help of the ends."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from scanward.prose import maxent
from scanward.prose.language import Language
from scanward.prose.names import find_names
from scanward.prose.parts import Part, ProseSegment, Stretch, segments, trimmed
from scanward.prose.quotations import Sentence, nest
from scanward.prose.stops import Stop, stops
from scanward.prose.tokens import tokenize

EVEN_CHANCE = 0.5


@dataclass(frozen=True)
class ProseModel:
    """A model for the sentence ends and names of one language.

    `taught` says of some texts whether they are names.
    """

    language: Language
    weights: Mapping[str, float]
    taught: Mapping[str, bool] = field(default_factory=dict)

    def ends_sentence(self, features: Sequence[str]) -> bool:
        return maxent.probability(self.weights, features) > EVEN_CHANCE


@dataclass(frozen=True)
class Prose:
    """A document's text with its parts. `ends` are the sentence ends inside segments, in order."""

    text: str
    parts: tuple[Part, ...]
    ends: tuple[int, ...]
    names: tuple[Stretch, ...]

    def ends_in(self, start: int, end: int) -> Sequence[int]:
        return self.ends[bisect_right(self.ends, start) : bisect_left(self.ends, end)]

    @property
    def sentences(self) -> list[Stretch]:
        """One after another, cut at every end, inside quotations too. A heading or a cell counts as one."""
        found = []
        for segment in segments(self.text, self.parts):
            cuts = [segment.start, *self.ends_in(segment.start, segment.end), segment.end]
            found += [trimmed(self.text, *pair) for pair in pairwise(cuts)]
        return found

    def nested(self, start: int, end: int) -> tuple[Sentence, ...]:
        return nest(self.text, start, end, self.ends_in(start, end))


def analyse(text: str, parts: Sequence[Part], model: ProseModel, decided: Mapping[int, bool] | None = None) -> Prose:
    """`decided` says of some places whether a sentence ends there, whatever the model thinks."""
    stretches = segments(text, parts)
    tokenized = [(segment, tokenize(text, segment.start, segment.end)) for segment in stretches]
    first_names = find_names(text, tokenized, model.language, taught=model.taught)
    found = _stops(text, stretches, model.language, first_names)
    proposed = {stop.end: model.ends_sentence(stop.features) for stop in found}
    ends = {place for place, is_end in {**proposed, **(decided or {})}.items() if is_end}
    names = find_names(text, tokenized, model.language, ends, model.taught)
    return Prose(text, tuple(parts), tuple(sorted(ends)), tuple(names))


def document_stops(text: str, stretches: Sequence[ProseSegment], language: Language) -> Iterator[Stop]:
    """Every stop with the features that `analyse` would give it."""
    tokenized = [(segment, tokenize(text, segment.start, segment.end)) for segment in stretches]
    return _stops(text, stretches, language, find_names(text, tokenized, language))


def _stops(
    text: str, stretches: Sequence[ProseSegment], language: Language, names: Sequence[Stretch]
) -> Iterator[Stop]:
    name_starts = {start for start, _ in names}
    for segment in stretches:
        if segment.has_sentences:
            yield from stops(text, segment.start, segment.end, language, name_starts)
