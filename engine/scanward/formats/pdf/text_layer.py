"""Whether a PDF page's text layer can stand for the page, and which pictures it leaves unread."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from scanward.formats.pdf.glyphs import PdfCharacter, Sight
from scanward.formats.pdf.objects import PdfImage
from scanward.formats.pdf.words import characters_to_words, is_readable
from scanward.page import Box, Word

LARGE_PICTURE, _WHOLE_PAGE = 0.25, 0.8
"""Shares of the page's area."""
_MOSTLY_HIDDEN = 0.8
"""A share of the characters."""
_STAMP_WORDS = 40
"""A scan with fewer words printed on it has been stamped or numbered, not read."""
_FULL_PAGE_WORDS = 200
"""A picture with more words printed on it is their background."""
_OCR_CONFIDENCE = 0.9
"""Of invisible words on a picture in a typed page."""


@dataclass(frozen=True, slots=True)
class TextLayer:
    """The words that a PDF page states, and the pictures that they leave unread."""

    words: tuple[Word, ...]
    from_ocr: bool
    figures: tuple[Box, ...]
    unread: tuple[Box, ...]


def text_layer(
    characters: list[PdfCharacter],
    pictures: list[PdfImage],
    shown_texts: int,
    paper: Box,
    with_sight: Callable[[list[PdfCharacter]], list[PdfCharacter]],
) -> TextLayer | None:
    """None where the page must be read from its image. The pictures' boxes are in pixels."""
    if shown_texts:
        # Invisible text is OCR where it lies on a picture, and elsewhere something that no reader of the page sees.
        characters = [c for c in characters if not c.run.invisible or any(_lies_on(c, p.box) for p in pictures)]
    large = [picture for picture in pictures if picture.box.area >= LARGE_PICTURE * paper.area]
    # OCR is either painted over by the scan, or invisible, which leaves a word without a style.
    on_top = [picture.box for picture in large if picture.texts_before == shown_texts]
    words = _words(characters) if on_top else ()
    under_scan = any(_count_on(box, words) > _STAMP_WORDS for box in on_top)
    judged = with_sight(characters)
    hidden = [character for character in judged if character.sight == Sight.HIDDEN]
    # Where much of the text shows, the picture is a watermark or a patch on a typed page.
    under_scan = under_scan and len(hidden) > _MOSTLY_HIDDEN * len(judged)
    words = words if under_scan else _words(judged)
    if not words:
        return None
    from_ocr = under_scan or 2 * sum(word.style is None for word in words) > len(words)
    covered = sum(picture.box.area for picture in pictures) >= _WHOLE_PAGE * paper.area
    if covered and not from_ocr and len(words) < _STAMP_WORDS:
        return None
    # A scan may come in strips, none of them large.
    candidates = dict.fromkeys(picture.box for picture in large) or ([paper] if covered else [])
    unread = () if from_ocr else tuple(box for box in candidates if _count_on(box, words) < _FULL_PAGE_WORDS)
    if not from_ocr:
        # A picture that hides text may show what stands there now.
        patches = [p.box for p in pictures if p.texts_before and any(_lies_on(c, p.box) for c in hidden)]
        unread = tuple(dict.fromkeys((*unread, *patches)))
        words = tuple(w if w.style else replace(w, confidence=min(w.confidence, _OCR_CONFIDENCE)) for w in words)
    figures = (p.box for p in pictures if p.box.area < _WHOLE_PAGE * paper.area and (large or not covered))
    return TextLayer(words, from_ocr, tuple(figures), unread)


def _words(characters: list[PdfCharacter]) -> tuple[Word, ...]:
    readable = is_readable([character for character in characters if character.sight != Sight.HIDDEN])
    return characters_to_words(characters) if readable else ()


def _lies_on(character: PdfCharacter, box: Box) -> bool:
    ink = character.ink_on_page
    return box.contains(ink.cx, ink.cy)


def _count_on(box: Box, words: tuple[Word, ...]) -> int:
    return sum(box.contains(word.box.cx, word.box.cy) for word in words)
