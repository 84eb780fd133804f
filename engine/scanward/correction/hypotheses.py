"""What each piece of text, or a few pieces together, may stand for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import prod

from scanward.correction.candidates import COMMON, LONGEST_WORD, Index
from scanward.correction.edits import originals, stretches
from scanward.correction.language import LanguageModel
from scanward.correction.lattice import Hypothesis
from scanward.correction.pieces import (
    NUMBER,
    Case,
    TextPiece,
    case_of,
    is_tag,
    is_word,
    key_of,
    passages,
    without_accents,
)
from scanward.correction.spelling import SHORTEST_STEM
from scanward.correction.whole_words import HYPHENS

MARKS = {",": ".", ".": ",", "{": "(", "}": ")"}
# The chance of one particular digit or letter in a number or a code.
DIGIT, LETTER_IN_NUMBER = 0.1, 0.04
# A word broken at a line's end, against a compound that happens to break at its own hyphen.
HYPHENATED = 0.3
# Writers vary in endings more often than readers err there.
INFLECTION = 0.05
INFLECTIONS = frozenset({"s", "e", "es", "x", "n", "en", "d", "r"})
# A word seen this rarely may itself be an error in the clean text.
RARE = 2
KEPT_OF_DICTIONARY = 4
LONGEST_JUNK = 3
SHORTEST_NEW_WORD = 7
# In letters. Two capitals may be a misread small word, and a shorter part than these makes no compound.
SHORTEST_IN_CAPITALS, SHORTEST_FIRST_PART, SHORTEST_LAST_PART = 3, 3, 4


class HypothesisMaker:
    """Makes the hypotheses of what a piece of text may stand for.

    Hypotheses are made once for each distinct text; their weights are set by `Weights`.
    """

    def __init__(self, language: LanguageModel) -> None:
        self.language = language
        self._all = Index(language.words)
        self._common = Index({word: count for word, count in language.words.items() if count >= COMMON})
        self._dictionary = Index(dict.fromkeys(sorted(language.dictionary - language.words.keys()), 1))
        self._elided = [word for word, count in language.words.items() if word.endswith("'") and count >= COMMON]
        self.single: dict[str, list[Hypothesis]] = {}
        self.whole: dict[tuple[str, int], list[Hypothesis]] = {}
        self._joined: dict[tuple[str, ...], list[Hypothesis]] = {}

    def prepare(self, texts: Iterable[str]) -> None:
        """Fills `single` for these pieces' texts. The first hypothesis is always the text as it was seen."""
        new = [text for text in texts if text not in self.single]
        wordy = {text.lower() for text in new if _may_be_word(text)}
        known = {word for word in wordy if self.language.words.get(word, 0) > RARE}
        near = self._common.near(known, widely=False) | self._all.near(wordy - known, widely=True)
        for word, more in self._dictionary.near(wordy - self.language.words.keys(), widely=True).items():
            near[word] = near.get(word, []) + more[:KEPT_OF_DICTIONARY]
        for text in new:
            others = dict.fromkeys(self._others(text, near.get(text.lower(), []), text.lower() in known))
            self.single[text] = [
                self._as_seen(text),
                *(self.hypothesis(text, other) for other in others if other != text),
            ]

    def prepare_whole(self, cut: Iterable[tuple[str, int]]) -> None:
        """Fills `whole` for these `cut_words`, with the words of the lexicon that each may be."""
        new = {each for each in cut if each not in self.whole}
        near = self._all.near({text.lower() for text, _ in new if _may_be_word(text)}, widely=True)
        for text, length in new:
            words = (word for word in near.get(text.lower(), ()) if _reads_marks_as_letters(text.lower(), word))
            forms = dict.fromkeys(form for word in words for form in self._forms(text, word))
            self.whole[text, length] = [self.hypothesis(text, form, length) for form in forms]

    def from_outside(self, seen: Iterable[str], words: Index) -> dict[str, list[Hypothesis]]:
        """Hypotheses of unknown texts as words that are not in the lexicon."""
        unknown = [text for text in seen if _may_be_word(text) and text.lower() not in self.language.words]
        near = words.near({text.lower() for text in unknown}, widely=True)
        return {
            text: [self.hypothesis(text, form) for word in found for form in dict.fromkeys(self._forms(text, word))]
            for text in unknown
            if (found := near.get(text.lower()))
        }

    def joined(self, pieces: Sequence[TextPiece], at: int) -> list[Hypothesis]:
        """Hypotheses that take a space or a hyphen out of a word that starts at `at`."""
        first, second = pieces[at], pieces[at + 1]
        parts: tuple[str, ...] = ()
        if not first.text.isalpha():
            return []
        if second.key[0].isalpha():
            words = self.language.words
            both_known = first.key in words and second.key in words
            if second.gap == " " and (first.key + second.key in words or not both_known):
                parts = first.text, " ", second.text
        elif second.text in HYPHENS and not second.gap and at + 2 < len(pieces) and is_word(pieces[at + 2].key):
            gap = pieces[at + 2].gap
            if "\n" in gap or gap in ("", " "):
                parts = first.text, second.text, "\n" if "\n" in gap else gap, pieces[at + 2].text
        if parts and parts not in self._joined:
            self._joined[parts] = list(self._joins(parts))
        return self._joined.get(parts, [])

    def hypothesis(self, seen: str, text: str, length: int = 1) -> Hypothesis:
        language = self.language
        if text.isalpha() or len(text) == 1:
            fixed = INFLECTION if _differ_in_ending(seen, text) else 1.0
            cases = language.case_chances(text)
            # Many writers leave the accent off a capital.
            bare = seen[0].isupper() and seen[0] != text[0] and seen == without_accents(text[0]) + text[1:]
            return Hypothesis(seen, text, (key_of(text),), length, stretches(text, seen), *cases, fixed, stylistic=bare)
        pieces = [piece for passage in passages(text) for piece in passage]
        keys = tuple(piece.key for piece in pieces)
        within = prod(language.after(*pair) for pair in pairwise(keys))
        within *= prod(language.case_chances(piece.text)[0] for piece in pieces[1:])
        cases = language.case_chances(pieces[0].text)
        return Hypothesis(seen, text, keys, length, stretches(text, seen), *cases, within)

    def _as_seen(self, text: str) -> Hypothesis:
        if (key := key_of(text)) != NUMBER:
            return Hypothesis(text, text, (key,), 1, (), *self.language.case_chances(text))
        chance = prod(DIGIT if character.isdigit() else LETTER_IN_NUMBER for character in text[:LONGEST_WORD])
        return Hypothesis(text, text, (key,), 1, (), 1.0, 1.0, chance)

    def _others(self, seen: str, near: list[str], known: bool) -> Iterator[str]:
        if seen in MARKS:
            yield MARKS[seen]
        if not _may_be_word(seen):
            return
        lower = seen.lower()
        for word in [lower, *near] if is_word(lower) else near:
            if word.endswith("'") == lower.endswith("'"):
                yield from self._forms(seen, word)
        if not known and seen.isalpha():
            yield from self._splits(seen)
            for word in self._respelt(lower):
                yield from self._forms(seen, word)

    def _forms(self, seen: str, word: str) -> Iterator[str]:
        usual, case = self.language.usual_form(word), case_of(seen)
        if case == Case.UPPER:
            yield word.upper()
        elif not seen[0].islower():
            yield word.capitalize()
        if case != Case.UPPER or len(seen) < SHORTEST_IN_CAPITALS:
            yield word
        if case != Case.LOWER or word != seen:
            yield usual

    def _respelt(self, seen: str) -> Iterator[str]:
        """Undoes one common confusion, where that gives a known word or mends an odd run of letters in a new one."""
        words, has = self.language.words, self.language.spelling.has
        for start, end, right in originals(seen):
            word = seen[:start] + right + seen[end:]
            before, after = f"^{seen[:start]}"[-2:], f"{seen[end:]}$"[:2]
            mends = has(before + right + after) and not has(before + seen[start:end] + after)
            if word in words or (mends and len(seen) >= SHORTEST_NEW_WORD):
                yield word

    def _splits(self, seen: str) -> Iterator[str]:
        """Only words that have stood together are parted, so that a compound stays whole."""
        language, lower = self.language, seen.lower()
        for cut in range(1, len(seen)):
            if language.neighbours(lower[:cut], lower[cut:]):
                yield f"{seen[:cut]} {seen[cut:]}"
            elif cut > 1 and len(seen) > 2 * cut and language.frequency.get(lower[:cut], 0) > COMMON:
                for second in range(cut + 2, len(seen) - 1):
                    middle = lower[cut:second]
                    if language.neighbours(lower[:cut], middle) and language.neighbours(middle, lower[second:]):
                        yield f"{seen[:cut]} {seen[cut:second]} {seen[second:]}"
        for cut in range(1, min(LONGEST_JUNK + 1, len(seen))):
            for elided in self._elided:
                if language.neighbours(elided, lower[cut:]):
                    yield elided + lower[cut:]
                    if seen[0].isupper():
                        yield elided.capitalize() + lower[cut:]

    def _joins(self, parts: tuple[str, ...]) -> Iterator[Hypothesis]:
        """`parts` are two words with a space between them, or with a hyphen and the gap after it."""
        seen, first, last = "".join(parts), parts[0], parts[-1]
        hyphenated = parts[1] in HYPHENS
        if last.endswith("'") and not hyphenated and (first + last).lower() not in self.language.words:
            return
        if is_word(last) and (last.islower() or (first + last).isupper()) and len(first + last) <= LONGEST_WORD:
            hypothesis = self.hypothesis(seen, first + last, len(parts) - 1)
            if "\n" in parts or parts[1] in "¬\xad":
                hypothesis.differences, hypothesis.fixed = (), HYPHENATED
            elif hyphenated:
                hypothesis.differences = (("", "-"),)
            hypothesis.stylistic = bool(hypothesis.differences) and self._may_be_compound(first.lower(), last.lower())
            yield hypothesis

    def _may_be_compound(self, first: str, last: str) -> bool:
        words = self.language.words
        long_enough = len(first) >= SHORTEST_FIRST_PART and len(last) >= SHORTEST_LAST_PART
        return long_enough and (first in words or first.endswith("o") or last in words)


def _reads_marks_as_letters(seen: str, word: str) -> bool:
    """A hypothesis that merely drops a bracket, an elision or a hyphen is not for the lexicon to make."""
    if word.endswith("'") or word == "".join(each for each in seen if each not in HYPHENS):
        return False
    if word in (piece.text for passage in passages(seen) for piece in passage):
        return False
    return (seen[0].isalpha() and seen[-1].isalpha()) or len(word) >= len(seen)


def _differ_in_ending(seen: str, text: str) -> bool:
    shorter, longer = (seen, text) if len(seen) < len(text) else (text, seen)
    return len(shorter) >= SHORTEST_STEM and longer.startswith(shorter) and longer[len(shorter) :] in INFLECTIONS


def _may_be_word(text: str) -> bool:
    letters = sum(map(str.isalpha, text))
    return len(text) <= LONGEST_WORD and (2 * letters >= len(text) or text in ("1", "4", "@", "&")) and not is_tag(text)
