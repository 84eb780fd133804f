"""Names by the document-centred approach: how a word is written in mid-sentence settles what it is at a start."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence

import regex

from scanward.prose.language import Language
from scanward.prose.parts import ProseSegment, Stretch
from scanward.prose.sequences import CapitalisedRun, runs
from scanward.prose.tokens import ProseToken

LONGEST_NAME = 8
SHORTEST_ADJECTIVE = 7
LONGEST_ACRONYM = 4

Name = tuple[str, ...]

# Grades, leads, tests and tags: IV, V1, HbA1c, QTc, LAST-1349.
_CODE = regex.compile(r"[IVX]+(?:e|er|ème)?|\p{Lu}\.?|.*\d.*|\p{Lu}{2,}\p{Ll}|Ig\p{Lu}")
_SUFFIX = regex.compile(r"(?:-\p{Ll}{3,})+$")
# "temporomandibular joint (TMJ)"
_SHORTHAND = regex.compile(r"(?<=\p{Ll}{2}\s\p{Ll}{2,30}\s\()\p{Lu}{2,6}(?=\))")


def find_names(
    text: str,
    tokenized: Sequence[tuple[ProseSegment, Sequence[ProseToken]]],
    language: Language,
    ends: Container[int] | None = None,
    taught: Mapping[str, bool] | None = None,
) -> list[Stretch]:
    """Run once without `ends` to help find them, and once with. `taught` says of some texts whether they are names."""
    candidates = [run for segment, tokens in tokenized for run in runs(text, segment, tokens, language, ends)]
    lower = Counter(token.text for _, tokens in tokenized for token in tokens if token.text.islower())
    evidence = _DocumentEvidence(language, lower, set(_SHORTHAND.findall(text)))
    for run in candidates:
        evidence.observe(run)
    names = [_stretch(tokens, run) for run in candidates if (tokens := evidence.name_in(run))]
    return _as_taught(text, names, taught) if taught else names


def subnames(tokens: Sequence[ProseToken], titled: bool = False) -> Iterator[Name]:
    """The sequence strategy: a name, its compound parts, and a person's surname with and without the initials."""
    words = tuple(token.text for token in tokens)
    yield words
    for start in range(len(words)):
        for end in range(start + 2, min(start + LONGEST_NAME, len(words)) + 1):
            if tokens[end - 1].capitalised:
                yield words[start:end]
    initials = tuple(token.text for token in tokens if token.kind == "initials")
    surname = tuple(token.text for token in tokens if token.kind != "initials")
    if initials and surname:
        yield from (surname, initials, (*surname, *initials), (initials[0][:2], *surname), (*surname, initials[0][:2]))
    if titled and len(words) > 1:
        yield words[-1:]


class _DocumentEvidence:
    """Weighs what one document shows of its words."""

    def __init__(self, language: Language, lower: Counter[str], shorthand: Container[str]) -> None:
        self._language, self._lower, self._shorthand = language, lower, shorthand
        self._names: Counter[Name] = Counter()
        self._parts: set[str] = set()

    def observe(self, run: CapitalisedRun) -> None:
        if run.in_heading and not run.titled:
            return
        # Only the first word of a run is in doubt, unless initials stand in it.
        doubted = run.ambiguous and not self._has_initials(run.tokens)
        if certain := self._trimmed(run.tokens[1:] if doubted else run.tokens, run):
            self._names.update(subnames(certain, run.titled))
            self._parts.update(token.text for token in certain)

    def name_in(self, run: CapitalisedRun) -> Sequence[ProseToken]:
        tokens: Sequence[ProseToken] = run.tokens
        if run.in_heading and not run.titled and not self._has_initials(tokens):
            return self._known_within(tokens)
        if run.ambiguous and not self._opens_name(tokens, run):
            tokens = tokens[1:]
        tokens = self._trimmed(tokens, run)
        # A word that the document mostly writes in lower case has a stray capital.
        if len(tokens) == 1 and not run.titled:
            word = tokens[0].text
            if self._lower[word.lower()] > self._names[(word,)]:
                return ()
        return tokens

    def _known_within(self, tokens: Sequence[ProseToken]) -> Sequence[ProseToken]:
        """The longest stretch of a heading that the document or the dictionary knows as a name."""
        for length in range(min(len(tokens), LONGEST_NAME), 0, -1):
            for start in range(len(tokens) - length + 1):
                stretch = tokens[start : start + length]
                words = [token.text for token in stretch]
                if self._seen(words) or self._seen([word.title() for word in words]):
                    return stretch
        names = [token for token in tokens if self._language.is_proper(token.text) and not self._excluded(token.text)]
        uncommon = tokens[-1].text.istitle() and not self._language.is_common(tokens[-1].text)
        return tokens if names and (uncommon or names[0] is tokens[0]) else names[:1]

    def _seen(self, words: Sequence[str]) -> bool:
        return self._names[tuple(words)] > (self._lower[words[0].lower()] if len(words) == 1 else 0)

    def _opens_name(self, tokens: Sequence[ProseToken], run: CapitalisedRun) -> bool:
        """Whether a word that has its capital anyway belongs to a name."""
        word, language = tokens[0].text, self._language
        if tokens[0].kind == "initials" or self._seen([token.text for token in tokens]):
            return True
        if word.lower() in language.particles and self._seen([word.lower(), *(token.text for token in tokens[1:])]):
            return True  # "De Vries" after "Peter de Vries".
        if word.lower().replace("’", "'") in language.function_words:
            return False
        if len(tokens) > 1 and word.lower() in language.heads:
            return True
        if self._lower[word.lower()]:
            # The rest of "Mill Road" is no name by itself.
            rest = [token.text for token in tokens[1:]]
            return len(rest) == 1 and language.is_common(rest[0]) and rest[0] not in language.dictionary
        inner_capital = word[1:] != word[1:].lower() and not all(map(language.is_common, word.split("-")))
        if language.is_proper(word) or (word in self._parts and not language.is_common(word)) or inner_capital:
            return True
        if len(tokens) == 1:
            return run.after is not None and run.after.text in ("'s", "’s") and not language.is_common(word)
        if tokens[1].kind == "initials" and tokens[2:]:
            return True
        if not tokens[1].capitalised or self._excluded(tokens[1].text):
            return False
        return word in language.dictionary or not language.is_common(word) or language.is_common(tokens[1].text)

    def _trimmed(self, tokens: Sequence[ProseToken], run: CapitalisedRun) -> Sequence[ProseToken]:
        """Without what cannot be a name for all its capitals: months, nationalities, acronyms and codes."""
        if run.titled:
            return tokens
        while tokens and (not tokens[0].capitalised or tokens[0].text.lower() in self._language.titles):
            if len(tokens) > 1 and tokens[1].text == ".":
                break  # "St. Luke"
            tokens = tokens[1:]
        if all(not token.capitalised or self._excluded(token.text) for token in tokens):
            return ()
        return () if len(tokens) == 1 and self._is_term(tokens[0].text, run) else tokens

    def _is_term(self, word: str, run: CapitalisedRun) -> bool:
        """A lone word that is a unit ("26 SA"), a measure ("CPK: 120") or short for ordinary words."""
        counted = run.before is not None and run.before.kind == "number"
        measured = run.after is not None and (run.after.text in ":=<>" or run.after.kind == "number")
        return word in self._shorthand or (word.isupper() and (counted or measured))

    def _excluded(self, word: str) -> bool:
        language = self._language
        word = _SUFFIX.sub("", word)  # "C-reactive", "Greek-born"
        lower = word.lower()
        adjective = len(lower) >= SHORTEST_ADJECTIVE and lower.endswith(language.adjective_endings)
        return (
            adjective
            or (word.isupper() and len(word) > LONGEST_ACRONYM and language.is_common(word))
            or bool(_CODE.fullmatch(word))
            or (lower in language.function_words and not word.isupper())
            or lower.split("'")[0].split("’")[0] == "i"
            or not language.not_names.isdisjoint((lower, lower.removesuffix("s"), lower.removesuffix("e")))
            or (lower in language.abbreviations and not word.isupper() and word not in language.dictionary)
        )

    @staticmethod
    def _has_initials(tokens: Sequence[ProseToken]) -> bool:
        return len(tokens) > 1 and tokens[0].kind == "initials"


def _stretch(tokens: Sequence[ProseToken], run: CapitalisedRun) -> Stretch:
    start, end = tokens[0].start, tokens[-1].end
    if tokens[0] is run.tokens[0] and run.head:
        start = run.head.start
    if suffix := _SUFFIX.search(tokens[-1].text):
        end -= len(suffix[0])  # "Leeds-based"
    return start, end


def _as_taught(text: str, names: list[Stretch], taught: Mapping[str, bool]) -> list[Stretch]:
    names = [name for name in names if taught.get(text[slice(*name)], True)]
    wanted = [name for name, is_name in taught.items() if is_name]
    for found in regex.finditer(r"(?<!\w)\L<wanted>(?!\w)", text, wanted=wanted) if wanted else ():
        start, end = found.span()
        if not any(first <= start and end <= last for first, last in names):
            names = with_name(names, (start, end), True)
    return names


def with_name(names: Sequence[Stretch], stretch: Stretch, is_name: bool) -> list[Stretch]:
    """The names in order, without those that overlap the stretch, and with the stretch if it is one."""
    apart = [(start, end) for start, end in names if end <= stretch[0] or stretch[1] <= start]
    return sorted([*apart, stretch]) if is_name else apart
