"""From a PDF's characters to words and lines. Distances are shares of the type size."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from scanward.formats.pdf.glyphs import PdfCharacter, Sight, Space, turned
from scanward.formats.pdf.lines import continues_line, on_one_line, type_size, with_scripts
from scanward.formats.pdf.retyping import without_repetitions
from scanward.formats.pdf.symbols import is_meaningless
from scanward.page import Box, Word

DESCENT = 0.22
"""A word's box is one type size high, and this much of it lies below the baseline."""

_NO_SPACE = 0.04
"""Some programs write a space and then step back over it."""
_NARROWEST_GUESSED_SPACE = 0.1
_WIDEST_LETTER_GAP = 0.5
_BELIEVABLE_INK = (0.3, 2.0)
_MOST_UNREADABLE = 0.1
_IN_DOUBT = 0.5
"""The confidence of a word that may look other than it is spelled, so that a value in it is read from the picture."""

_ACCENTS = dict(zip("´`ˆ¨˜¸ˇ˚˘", "\u0301\u0300\u0302\u0308\u0303\u0327\u030c\u030a\u0306", strict=True))
_LIGATURES = re.compile("[\ufb00-\ufb06]")
_UNREADABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffd-\uffff]")


def is_readable(characters: list[PdfCharacter]) -> bool:
    """False for a layer whose fonts do not say which letters they draw."""
    lost = sum(not c.mapped or is_meaningless(c.text) for c in characters)
    return bool(characters) and lost <= _MOST_UNREADABLE * len(characters)


def characters_to_words(characters: list[PdfCharacter]) -> tuple[Word, ...]:
    words: list[Word] = []
    previous: PdfCharacter | None = None
    line = 0
    for group, cut in _seen_groups(without_repetitions(characters)):
        if previous is not None and not continues_line(previous, group[0]):
            line += 1
        previous = group[-1]
        if text := _spelling(group):
            word = _word(group, text, line)
            doubted = word.confidence and (cut or _is_unclear(group))
            words.append(replace(word, confidence=_IN_DOUBT) if doubted else word)
    return tuple(words)


def _seen_groups(characters: list[PdfCharacter]) -> list[tuple[list[PdfCharacter], bool]]:
    """The characters of each word that is seen, and whether it is what remains of a longer one."""
    found = []
    for group in _groups(with_scripts(characters)):
        parts = [list(part) for hidden, part in groupby(group, lambda c: c.sight == Sight.HIDDEN) if not hidden]
        found += [(part, len(part) < len(group)) for part in parts]
    return found


def _is_unclear(group: list[PdfCharacter]) -> bool:
    overprinted = any(a.text.isdigit() and b.text.isdigit() and b.ink.cx < a.ink.x1 for a, b in pairwise(group))
    return (overprinted and not group[0].run.invisible) or any(c.sight == Sight.UNSURE for c in group)


def _groups(characters: list[PdfCharacter]) -> list[list[PdfCharacter]]:
    groups: list[list[PdfCharacter]] = []
    for character in characters:
        if groups and _continues_word(groups[-1][-1], character):
            groups[-1].append(character)
        else:
            groups.append([character])
    return groups


def _continues_word(a: PdfCharacter, b: PdfCharacter) -> bool:
    if not on_one_line(a, b):
        return False
    gap = max(b.start - a.end, a.start - b.end) / (type_size(a, b) or 1)
    if not b.space_before:
        return gap < _WIDEST_LETTER_GAP
    # An OCR layer's words may touch, and the cell of a slanted or hooked letter reaches into the space.
    if b.run.invisible or a.run.style.italic or b.run.style.italic or a.text in "fƒ" or b.text in "jJf":
        return False
    if b.space_before == Space.WRITTEN:
        return abs(gap) < _NO_SPACE and not (a.text.isdigit() and b.text.isdigit())
    return -_NO_SPACE < gap < _NARROWEST_GUESSED_SPACE


def _spelling(group: list[PdfCharacter]) -> str:
    letters = [character.text for character in group]
    for position, character in enumerate(group):
        if character.text in _ACCENTS:
            _put_accent_on_letter(group, letters, position)
    # PDFium hands over the two halves of a character beyond U+FFFF.
    text = "".join(letters).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    text = _LIGATURES.sub(lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return _UNREADABLE.sub("\ufffd", text).strip("\u200b\ufeff")


def _put_accent_on_letter(group: list[PdfCharacter], letters: list[str], position: int) -> None:
    """TeX draws an accent as a character of its own, over the letter."""
    for neighbour in (position + 1, position - 1):
        if 0 <= neighbour < len(group) and letters[neighbour].isalpha():
            letter = group[neighbour]
            if letter.start < group[position].ink.cx < letter.end:
                accented = letters[neighbour].replace("ı", "i") + _ACCENTS[group[position].text]
                letters[neighbour], letters[position] = unicodedata.normalize("NFC", accented), ""
                return


def _word(group: list[PdfCharacter], text: str, line: int) -> Word:
    style = Counter(character.run.style for character in group).most_common(1)[0][0]
    main = next(character for character in group if character.run.style == style)
    start, end = min(c.start for c in group), max(c.end for c in group)
    ink = Box.around(character.ink for character in group)
    low, high = _BELIEVABLE_INK
    lettered = any(character.text.isalnum() for character in group)
    if ink.height > high * style.size or (lettered and not main.run.invisible and ink.height < low * style.size):
        box, style = Box(start, ink.y0, end, ink.y1), replace(style, size=round(ink.height, 2))
    else:
        box = Box(start, main.baseline - (1 - DESCENT) * style.size, end, main.baseline + DESCENT * style.size)
    corners = (round(corner, 2) for corner in turned(box, main.run.turns).corners)
    return Word(
        text, Box(*corners), 0.0 if "\ufffd" in text else 1.0, line, style=None if main.run.invisible else style
    )
