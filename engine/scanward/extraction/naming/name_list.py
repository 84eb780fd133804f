"""The list that gives printed names a common name, and perhaps a LOINC code and a UCUM unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from scanward.extraction.naming.printed import PrintedName
from scanward.extraction.naming.units import units_conflict

_LOINC = re.compile(r"([0-9]{1,7})-([0-9])")
_UCUM = re.compile(r"[!-~]+")


@dataclass(frozen=True, slots=True)
class CommonName:
    """What a person has said a test is. `ucum` is the printed unit as UCUM spells it, never one to convert to."""

    name: str
    loinc: str = ""
    ucum: str = ""


NameList = Mapping[PrintedName, CommonName]
NO_NAMES: NameList = MappingProxyType({})


def fault_of(printed: PrintedName, common: CommonName) -> str:
    """Why this cannot go in a list; empty if it can."""
    if not printed.name.strip():
        return "the printed name is empty"
    if not common.name.strip():
        return "the common name is empty"
    if common.loinc and not (code := _LOINC.fullmatch(common.loinc)):
        return f"“{common.loinc}” is not a LOINC code, which looks like 718-7"
    if common.loinc and code and _check_digit(code[1]) != int(code[2]):
        return f"“{common.loinc}” is not a LOINC code: its last digit does not fit the others. Look for a typing error"
    if common.ucum and not _UCUM.fullmatch(common.ucum):
        return f"“{common.ucum}” is not a UCUM unit, which has no spaces or special letters: write umol/L or 10*9/L"
    if units_conflict(printed.unit, common.ucum):
        return f"the results are printed in {printed.unit}, which is not {common.ucum}. Numbers are never converted"
    return ""


def _check_digit(number: str) -> int:
    """By Luhn's rule."""
    weighted = (int(digit) * (1 if place % 2 else 2) for place, digit in enumerate(reversed(number)))
    return -sum(sum(divmod(each, 10)) for each in weighted) % 10
