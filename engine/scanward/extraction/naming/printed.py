"""A test as a report prints it: its name, its unit and what was examined."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from scanward.extraction.field_types.characters import plain, unaccented
from scanward.extraction.naming.units import unit_key

_SPECIMENS = {
    "urine": r"\burin|urin\b|\borina|\bharn\b|harn(?:stat|sedi|unters)|\becbu\b|"
    r"sediment(?!at|ac)|dipstick|尿(?!素|酸|病)",
    "CSF": r"\bcsf\b|cerebrospinal|liquor|\blc[rs]\b|cephalo.?rachid|cefalorraq|脑脊液",
    "stool": r"stool|\bfa?ec[ea][sl]|\bselles\b|\bstuhl|\bheces\b|ontlasting|粪|大便",
    "semen": r"\bsem[ei]n|sperm|精液",
}
# These say that it may not be blood, without saying what it is.
_UNNAMED_SPECIMEN = re.compile(
    r"fluid|liquide|liquido|punktat|vocht|sputum|saliva|swab|marrow|m[ai]croscop|mikroskop|"
    r"(?:physical|chemical) exam|examen (?:fisico|quimico|chimique|cytologique)|积液|胸水|腹水|镜检"
)


@dataclass(frozen=True, slots=True)
class PrintedName:
    """What a list of names is looked up by. Two are equal if they differ only in case and spacing.

    `specimen` is empty for blood, and where the report does not say.
    """

    name: str = field(compare=False)
    unit: str = field(default="", compare=False)
    specimen: str = field(default="", compare=False)
    key: tuple[str, str, str] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "key", (name_key(self.name), unit_key(self.unit), name_key(self.specimen)))

    def __str__(self) -> str:
        return f"{self.full_name} [{self.unit}]" if self.unit else self.full_name

    @property
    def full_name(self) -> str:
        return with_specimen(self.name, self.specimen)


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", plain(name)).casefold().split()).rstrip(" :.")


@lru_cache(maxsize=1024)
def specimen_of(section: str) -> str:
    """What a section's title says was examined, if not blood. Where it only hints at that, the title itself."""
    title = unaccented(section)
    named = [specimen for specimen, words in _SPECIMENS.items() if re.search(words, title)]
    if len(named) == 1:
        return named[0]
    return section if named or _UNNAMED_SPECIMEN.search(title) else ""


def is_named_specimen(specimen: str) -> bool:
    """Whether it is Scanward's own word, as against a section's title."""
    return name_key(specimen) in map(name_key, _SPECIMENS)


def with_specimen(name: str, specimen: str) -> str:
    """Such as `Leucocytes (urine)`, unless the name says so itself."""
    key = name_key(specimen)
    said = not key or name_key(name).endswith(f"({key})") or name_key(specimen_of(name)) == key
    return name if said else f"{name} ({specimen})"
