"""Suggests a common name for a printed one. Nothing uses a suggestion until a person has confirmed it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import combinations
from statistics import median
from typing import NamedTuple

from scanward.extraction.naming.likeness import Likeness, likeness
from scanward.extraction.naming.name_list import CommonName, NameList
from scanward.extraction.naming.printed import PrintedName, name_key
from scanward.extraction.naming.units import unit_class

# The usual results under two names are alike if one is at most this many times the other.
ALIKE_RESULTS = 2

_REASONS = {
    Likeness.SAME_WORDS: "Has the same words as",
    Likeness.SPELLING: "Is spelt much like",
    Likeness.BRACKETS: "Shares its abbreviation with",
    Likeness.INITIALS: "Has the same initials as",
    Likeness.CONTRACTION: "Has letters in common with, and results like those of,",
}


@dataclass(slots=True)
class Usage:
    """Where a name is printed, and with which numbers."""

    count: int = 0
    records: set[str] = field(default_factory=set)
    numbers: list[Decimal] = field(default_factory=list)


class NameSuggestion(NamedTuple):
    """A common name, and in plain words why it is offered."""

    common: CommonName
    reason: str


class _Match(NamedTuple):
    likeness: Likeness
    name: str
    common: CommonName


class Suggester:
    """Looks among the listed names and the other printed ones, in the same unit and specimen only."""

    def __init__(self, usages: Mapping[PrintedName, Usage], names: NameList) -> None:
        self._usages, self._names = usages, names
        self._comparable: dict[object, list[PrintedName]] = {}
        for printed in dict.fromkeys((*names, *usages)):
            self._comparable.setdefault(_measure(printed), []).append(printed)

    def suggest(self, printed: PrintedName) -> NameSuggestion | None:
        """None also where the name could be either of two tests."""
        others = [other for other in self._comparable.get(_measure(printed), ()) if other != printed]
        # One report does not print one test under two names.
        beside = [other for other in others if self._printed_together(printed, other)]
        taken = {name_key(self._names[other].name) for other in beside if other in self._names}
        matches = [(other, self._match(printed, other)) for other in others if other not in beside]
        matches = [
            (other, each) for other, each in matches if each.likeness and name_key(each.common.name) not in taken
        ]
        if listed := [match for other, match in matches if other in self._names]:
            return _from_listed(listed)
        return _from_unlisted(printed, [match for _, match in matches])

    def _match(self, printed: PrintedName, other: PrintedName) -> _Match:
        common = self._names.get(other) or CommonName(other.full_name)
        found, name = max((likeness(printed.name, name), name) for name in (other.name, common.name))
        if found is Likeness.CONTRACTION and not self._results_alike(printed, other):
            found = Likeness.NONE
        return _Match(found, name, common)

    def _printed_together(self, one: PrintedName, other: PrintedName) -> bool:
        ours, theirs = self._usages.get(one), self._usages.get(other)
        return bool(ours and theirs and not ours.records.isdisjoint(theirs.records))

    def _results_alike(self, one: PrintedName, other: PrintedName) -> bool:
        """A few letters are weak evidence: Cl is in both chloride and calcium."""
        ours, theirs = self._usages.get(one), self._usages.get(other)
        if not (one.unit and ours and theirs and ours.numbers and theirs.numbers):
            return False
        low, high = sorted(abs(median(usage.numbers)) for usage in (ours, theirs))
        return high <= low * ALIKE_RESULTS


def _measure(printed: PrintedName) -> object:
    return unit_class(printed.unit), name_key(printed.specimen)


def _strongest(matches: list[_Match]) -> list[_Match]:
    most = max(match.likeness for match in matches)
    return [match for match in matches if match.likeness is most]


def _from_listed(matches: list[_Match]) -> NameSuggestion | None:
    best = _strongest(matches)
    if len({name_key(match.common.name) for match in best}) > 1:
        return None
    match = max(best, key=lambda each: (each.common.loinc, each.common.ucum))
    codes = {each.common.loinc for each in best} - {""}
    return _suggestion(match._replace(common=replace(match.common, loinc="")) if len(codes) > 1 else match)


def _from_unlisted(printed: PrintedName, matches: list[_Match]) -> NameSuggestion | None:
    """All names of one test are offered the fullest of them."""
    if not matches:
        return None
    fuller = [match for match in matches if _fullness(match.name) > _fullness(printed.name)]
    if not fuller:
        return _suggestion(_strongest(matches)[0]._replace(common=CommonName(printed.full_name)))
    if not all(likeness(one.name, other.name) for one, other in combinations(fuller, 2)):
        return None
    return _suggestion(max(fuller, key=lambda match: _fullness(match.name)))


def _fullness(name: str) -> tuple[int, str]:
    return len(name), name


def _suggestion(match: _Match) -> NameSuggestion:
    return NameSuggestion(match.common, f"{_REASONS[match.likeness]} “{match.name}”.")
