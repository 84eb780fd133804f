"""A PDF of page images, with each word as invisible text on its ink."""

import io
import unicodedata
import zlib
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

import numpy as np
import PIL.Image
from PIL import ImageDraw, ImageFont

from scanward.formats.pdf import blank_font
from scanward.ocr.image import Image
from scanward.page import Page, Word

_LONG_SIDE = 842
"""In points. A scan's paper size is seldom known, so every page is as long as A4."""
_JPEG_QUALITY = 88
_STAND_IN_PIXELS = 3000
_STAND_IN_FONTS = ("DejaVuSans.ttf", "arial.ttf", "Arial.ttf")
_MOST_CODES, _PAIRS_IN_SECTION = 0xFFFF, 100
"""The limits of a font's ToUnicode map."""
_CATALOGUE, _PAGES, _FONT = 1, 2, 3


def write_searchable_pdf(pages: Iterable[tuple[Page, Image | None]]) -> bytes:
    """Each image is the upright one; a page without one gets a picture of its words."""
    writer = _Writer()
    for page, image in pages:
        writer.add_page(page, _stand_in(page) if image is None else image)
    return writer.finish()


class _Writer:
    """Builds a searchable PDF page by page."""

    def __init__(self) -> None:
        self._objects = [b""] * _FONT
        self._pages: list[int] = []
        self._codes: dict[str, int] = {}

    def add_page(self, page: Page, image: Image) -> None:
        scale = _LONG_SIDE / max(page.width, page.height)
        width, height = page.width * scale, page.height * scale
        commands = [f"q {width:.4f} 0 0 {height:.4f} 0 0 cm /Scan Do Q", "BT 3 Tr /Blank 1 Tf"]
        commands += [self._placed(word, scale, height) for word in page.words]
        contents = self._stream("", "\n".join([*commands, "ET"]).encode())
        resources = f"<< /Font << /Blank {_FONT} 0 R >> /XObject << /Scan {self._picture(image)} 0 R >> >>"
        self._pages.append(
            self._add(
                f"<< /Type /Page /Parent {_PAGES} 0 R /MediaBox [0 0 {width:.4f} {height:.4f}]"
                f" /Resources {resources} /Contents {contents} 0 R >>"
            )
        )

    def _placed(self, word: Word, scale: float, page_height: float) -> str:
        """Stretched to the word's box, and followed by a space so that viewers part the words."""
        box = word.box.scaled(scale)
        size = max(box.height, 0.1)
        stretch = max(box.width, 0.1) / len(word.text) * blank_font.EM / blank_font.ADVANCE
        baseline = page_height - box.y1 + size * blank_font.DESCENT / blank_font.EM
        codes = "".join(f"{self._code(character):04X}" for character in _as_printed(word.text) + " ")
        return f"{stretch:.4f} 0 0 {size:.4f} {box.x0:.4f} {baseline:.4f} Tm <{codes}> Tj"

    def _code(self, character: str) -> int:
        return self._codes.setdefault(character, min(len(self._codes) + 1, _MOST_CODES))

    def _picture(self, image: Image) -> int:
        about = f"/Type /XObject /Subtype /Image /Width {image.shape[1]} /Height {image.shape[0]}"
        plane = image[..., 0]
        grey = np.array_equal(plane, image[..., 1]) and np.array_equal(plane, image[..., 2])
        if grey and ((plane == 0) | (plane == 255)).all():
            return self._stream(f"{about} /ColorSpace /DeviceGray /BitsPerComponent 1", np.packbits(plane, 1).tobytes())
        jpeg = io.BytesIO()
        PIL.Image.fromarray(plane if grey else image).save(jpeg, "JPEG", quality=_JPEG_QUALITY, subsampling=0)
        colours = "/DeviceGray" if grey else "/DeviceRGB"
        return self._stream(f"{about} /ColorSpace {colours} /BitsPerComponent 8", jpeg.getvalue(), "/DCTDecode")

    def _font(self) -> str:
        program = blank_font.blank_font()
        ascent, descent, name = blank_font.ASCENT, -blank_font.DESCENT, blank_font.NAME
        descriptor = self._add(
            f"<< /Type /FontDescriptor /FontName /{name} /Flags 5 /FontBBox [0 {descent} {blank_font.ADVANCE} {ascent}]"
            f" /ItalicAngle 0 /Ascent {ascent} /Descent {descent} /CapHeight {ascent} /StemV 80"
            f" /FontFile2 {self._stream(f'/Length1 {len(program)}', program)} 0 R >>"
        )
        glyphs = self._stream("", b"\0\1" * (len(self._codes) + 1))
        descendant = self._add(
            f"<< /Type /Font /Subtype /CIDFontType2 /BaseFont /{name} /FontDescriptor {descriptor} 0 R"
            " /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >>"
            f" /DW {blank_font.ADVANCE} /CIDToGIDMap {glyphs} 0 R >>"
        )
        return (
            f"<< /Type /Font /Subtype /Type0 /BaseFont /{name} /Encoding /Identity-H"
            f" /DescendantFonts [{descendant} 0 R] /ToUnicode {self._stream('', self._to_unicode())} 0 R >>"
        )

    def _to_unicode(self) -> bytes:
        pairs = [f"<{code:04X}> <{text.encode('utf-16-be', 'replace').hex()}>" for text, code in self._codes.items()]
        lines = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <FFFF> endcodespacerange",
        ]
        for start in range(0, len(pairs), _PAIRS_IN_SECTION):
            section = pairs[start : start + _PAIRS_IN_SECTION]
            lines += [f"{len(section)} beginbfchar", *section, "endbfchar"]
        return "\n".join([*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"]).encode()

    def _add(self, body: str | bytes) -> int:
        self._objects.append(body.encode() if isinstance(body, str) else body)
        return len(self._objects)

    def _stream(self, about: str, data: bytes, encoding: str = "") -> int:
        data = data if encoding else zlib.compress(data)
        head = f"<< {about} /Filter {encoding or '/FlateDecode'} /Length {len(data)} >>\nstream\n"
        return self._add(head.encode() + data + b"\nendstream")

    def finish(self) -> bytes:
        kids = " ".join(f"{page} 0 R" for page in self._pages)
        self._objects[_FONT - 1] = self._font().encode()
        self._objects[_PAGES - 1] = f"<< /Type /Pages /Kids [{kids}] /Count {len(self._pages)} >>".encode()
        self._objects[_CATALOGUE - 1] = f"<< /Type /Catalog /Pages {_PAGES} 0 R >>".encode()
        output, offsets = io.BytesIO(), []
        output.write(b"%PDF-1.5\n%\xe2\xe3\xcf\xd3\n")
        for position, body in enumerate(self._objects, 1):
            offsets.append(f"{output.tell():010} 00000 n \n")
            output.write(b"%d 0 obj\n%s\nendobj\n" % (position, body))
        count = len(self._objects) + 1
        trailer = f"trailer\n<< /Size {count} /Root {_CATALOGUE} 0 R >>\nstartxref\n{output.tell()}\n%%EOF\n"
        output.write(f"xref\n0 {count}\n0000000000 65535 f \n{''.join(offsets)}{trailer}".encode())
        return output.getvalue()


def _as_printed(text: str) -> str:
    """From left to right: viewers turn Hebrew and Arabic back into the order of reading."""
    directions = {unicodedata.bidirectional(character) for character in text}
    return text[::-1] if directions & {"R", "AL"} and not directions & {"L", "EN", "AN"} else text


def _stand_in(page: Page) -> Image:
    longest = max(page.width, page.height)
    scale = min(_STAND_IN_PIXELS / longest, 2 if page.plain else 1)
    paper = PIL.Image.new("L", (max(round(page.width * scale), 1), max(round(page.height * scale), 1)), 255)
    draw = ImageDraw.Draw(paper)
    for ruling in page.rulings:
        draw.rectangle(ruling.scaled(scale).corners, 0)
    for word in page.words:
        box = word.box.scaled(scale)
        size = min(box.height, 200, box.width * 20 / (_font(20).getlength(word.text) or 1))
        draw.text((box.x0, box.cy), word.text, 0, _font(max(round(size), 1)), anchor="lm")
    return np.array(paper.convert("RGB"))


@lru_cache(maxsize=200)
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    for name in _STAND_IN_FONTS:
        with suppress(OSError):
            return ImageFont.truetype(name, size)
    return ImageFont.load_default(size)
