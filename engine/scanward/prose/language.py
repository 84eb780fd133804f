"""What is known of a language before any training: a few closed lists, and a dictionary."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

Words = frozenset[str]


@dataclass(frozen=True)
class Language:
    """The word lists of one language.

    The lists are in lower case, and abbreviations lack their last stop. `dictionary` keeps its capitals.
    The README beside the shipped models says what belongs in each list.
    """

    code: str
    abbreviations: Mapping[str, str] = field(default_factory=dict)  # Each with the way it behaves.
    titles: Words = frozenset()
    offices: Words = frozenset()
    particles: Words = frozenset()
    links: Words = frozenset()
    heads: Words = frozenset()
    function_words: Words = frozenset()
    not_names: Words = frozenset()
    adjective_endings: tuple[str, ...] = ()
    dictionary: Words = frozenset()

    @staticmethod
    def from_lists(code: str, lists: Mapping[str, str], dictionary: Iterable[str] = ()) -> Language:
        """From lists of words parted by spaces, as a language's lists.toml has them."""

        def listed(name: str) -> Words:
            return frozenset(lists.get(name, "").lower().split())

        kinds = ("closing", "before_number", "leading", "before_name")
        return Language(
            code,
            {word: kind for kind in kinds for word in listed(kind)},
            listed("titles") | listed("before_name") | listed("offices"),
            listed("offices"),
            listed("particles"),
            listed("links"),
            listed("heads"),
            listed("function_words"),
            listed("not_names"),
            tuple(sorted(listed("adjective_endings"))),
            frozenset(dictionary),
        )

    def with_words(self, words: Words) -> Language:
        return replace(self, dictionary=self.dictionary | words) if words else self

    def is_common(self, word: str) -> bool:
        """Whether the word also occurs in lower case."""
        return word.lower() in self.dictionary or word.lower() in self.function_words

    def is_proper(self, word: str) -> bool:
        """Whether the word is known with a capital, and only so."""
        return word in self.dictionary and not self.is_common(word)
