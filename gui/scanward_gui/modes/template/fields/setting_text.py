"""A field's settings as they are typed into the form."""

import re
from decimal import Decimal

from scanward.errors import ScanwardError

Setting = str | tuple[str, ...] | Decimal | None

_LISTS = ("options", "label", "after", "choices", "headings", "exceptions", "endings")
_BOUNDS = ("low", "high")
_THOUSANDS_OR_DECIMALS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?|[0-9]*[.,][0-9]+)")
_UNESCAPED_BAR = re.compile(r"(?<!\\)\|")


def as_text(value: Setting) -> str:
    if isinstance(value, tuple):
        return " | ".join(text.replace("|", "\\|") for text in value)
    return f"{value:f}" if isinstance(value, Decimal) else value or ""


def from_text(name: str, text: str) -> Setting:
    """The value of the setting of that name."""
    if name in _LISTS:
        return _texts(text)
    return _bound(text) if name in _BOUNDS else text.strip()


def _texts(text: str) -> tuple[str, ...]:
    parts = (part.replace("\\|", "|").strip() for part in _UNESCAPED_BAR.split(text))
    return tuple(dict.fromkeys(filter(None, parts)))


def _bound(text: str) -> Decimal | None:
    text = text.strip().replace("−", "-")
    if not text:
        return None
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        raise ScanwardError(f"{text} could be read in two ways. Write it with no comma")
    if not _NUMBER.fullmatch(text):
        raise ScanwardError(f"“{text}” is not a number")
    return Decimal(text.replace(",", "."))
