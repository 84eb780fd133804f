"""The many characters that print has for one digit or sign, and what a repair may turn into a digit."""

import re
import unicodedata
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

MINUS_SIGNS = "−–—‐‑‒―－﹣˗➖"
FRACTION_SIGNS = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒"
# Signs that a smudged digit turns into, and that no form prints hard against a number.
SMUDGES = "§$€£¢?&!|]{}\\@"
# The reader knows Chinese, whose ten and one look like a plus and a minus.
SIGN_LOOKALIKES = str.maketrans("十一", "+-")
_VARIANTS = {
    "-": MINUS_SIGNS,
    "'": "’‘ʼ′´`٬",
    ".": "٫",
    "·": "∙⋅",
    "/": "⁄∕",
    "≤": "≦⩽",
    "≥": "≧⩾",
}
# One character to a box. The boxes' walls may have been read as bars.
_COMB = re.compile(r"[^ |](?: [^ |])+|[^ |](?:(?: ?\| ?| )[^ |]){2,}")


class _Plain(dict[int, str]):
    """The table behind `plain`, filled as characters turn up."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        if character.isdecimal():
            character = str(int(character))
        elif character.isspace():
            character = " "
        elif unicodedata.decomposition(character).startswith(("<wide>", "<small>")):
            character = unicodedata.normalize("NFKC", character)[0]
        return self.setdefault(code, character)


_PLAIN = _Plain({ord(variant): usual for usual, variants in _VARIANTS.items() for variant in variants})


def plain(text: str) -> str:
    """The text, as long as it was, with ASCII digits, spaces and signs. Superscripts stay: they are no digits."""
    return text.translate(_PLAIN)


def unaccented(text: str) -> str:
    """In lower case and without accents, as names of months and days are compared."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def is_comb(text: str) -> bool:
    return _COMB.fullmatch(text) is not None and any(map(str.isdecimal, text))


def uncombed(text: str) -> str:
    """`134` for `1 3 4`; any other text stays as it is."""
    return text.replace(" ", "").replace("|", "") if is_comb(text) and text[-1] not in FRACTION_SIGNS else text


@lru_cache(maxsize=4096)
def keeps_digits(seen: str, repair: str, *, to_letters: bool = False) -> bool:
    """Whether the repair has every digit that was seen, and each other digit in the place of one look-alike.

    With `to_letters`, a digit may also become a letter, as in a code or the name of a month.
    """
    return all(
        _may_become(
            seen[edit.src_pos] if edit.tag != "insert" else "",
            repair[edit.dest_pos] if edit.tag != "delete" else "",
            to_letters,
        )
        for edit in Levenshtein.editops(plain(seen), plain(repair))
    )


def _may_become(old: str, new: str, to_letters: bool) -> bool:
    if old.isdecimal():
        return to_letters and new.isalpha()
    # A letter or a smudge may be a digit badly read. A point, a dash or a slash is too small or too plain.
    return not new.isdecimal() or old.isalpha() or old in tuple(SMUDGES)
