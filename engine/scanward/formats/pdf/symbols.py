"""What a glyph shows where its code says something else, judged by its font and by the box round its ink."""

import re
import unicodedata
from string import ascii_lowercase, ascii_uppercase

from scanward.page import Box

UNKNOWN, MINUS = "\ufffd", "−"

_GREEK = "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖαβχδεφγηιϕκλμνοπθρστυϖωξψζ"
_NOT_IN_SYMBOL = dict(zip(ascii_uppercase + ascii_lowercase + "£¥³´¸¹º»\xae¯", _GREEK + "≤∞≥×÷≠≡≈→↓", strict=True))
SYMBOL = (
    {same: same for same in "!#%&()+,./0123456789:;<=>?[]_{|}°±"}
    | _NOT_IN_SYMBOL
    | dict(zip("-*~¢²·«¬\xad¾ÖÒÓÔâãä", "−*∼′″•↔←↑—√®©™®©™", strict=True))
)
"""The Symbol font, by the Latin-1 character that has the same code."""
_WINGDINGS = dict(zip("lnoqux§¨Øßàáâèûüýþ", "●■☐☐◆☒▪☐➢←→↑↓→✗✓☒☑", strict=True))
_SYMBOL_FONT = re.compile(r"Symbol(MT)?\b")
_WINGDINGS_FONT = re.compile(r"Wingdings(-Regular)?$")
_SYMBOL_AREA = range(0xF020, 0xF100)
"""Word processors write the codes of symbol fonts into this part of the private-use area."""

# Shares of the type size.
_BAR_THICKNESS, _BAR_LENGTH, _BAR_LEVEL = (0.015, 0.13), (0.2, 1.1), (0.15, 0.45)
_LARGEST_POINT = 0.42
_LOWEST_DIGIT = 0.33


def shown(text: str, font: str, ink: Box, *, mapped: bool) -> str:
    """`ink` is in shares of the type size, with the baseline at 0. UNKNOWN where the glyph cannot be told."""
    code = ord(text)
    plain = chr(code & 0xFF) if code in _SYMBOL_AREA else text
    if _SYMBOL_FONT.match(font) and plain in (SYMBOL if plain != text else _NOT_IN_SYMBOL):
        # A font that says what it draws may well mean the registered sign.
        return text if text == "®" else SYMBOL[plain]
    if _WINGDINGS_FONT.match(font) and plain <= "\xff":
        return _WINGDINGS.get(plain, UNKNOWN)
    meaningless = is_meaningless(text)
    is_no_dash = unicodedata.category(text) not in ("Pd", "Sm") and text <= "\xff"
    if looks_like_minus(ink) and (meaningless or not mapped or is_no_dash):
        return text if text in "_¯·" else MINUS
    return UNKNOWN if meaningless or _contradicts(text, ink) else text


def is_meaningless(text: str) -> bool:
    """Whether it is a control or private-use code, which says nothing of what is drawn."""
    return unicodedata.category(text) in ("Cc", "Co") or text == UNKNOWN


def looks_like_minus(ink: Box) -> bool:
    """Whether the ink has the shape and level of a minus sign."""
    return (
        _BAR_THICKNESS[0] < ink.height < _BAR_THICKNESS[1]
        and max(_BAR_LENGTH[0], 2 * ink.height) < ink.width < _BAR_LENGTH[1]
        and _BAR_LEVEL[0] < -ink.cy < _BAR_LEVEL[1]
    )


def _contradicts(text: str, ink: Box) -> bool:
    """Publishers' mathematical fonts put "<" on the comma, ">" on the point and "=" on a digit."""
    if text in ".,":
        return _LARGEST_POINT < min(ink.width, ink.height) < 1
    return "0" <= text <= "9" and _BAR_THICKNESS[0] < ink.height < _LOWEST_DIGIT < ink.width < 1
