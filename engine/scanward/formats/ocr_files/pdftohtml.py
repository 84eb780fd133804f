"""The XML of Poppler's `pdftohtml -xml`: runs of text, whose words are spread over the run's box."""

from scanward.formats.markup import Element, number, text_of
from scanward.formats.ocr_files.assembly import OcrPage, PageBuilder, StatedWord, sized_box
from scanward.page import Box, Style

_WHOLE_PAGE = 0.95


def read_pdftohtml(root: Element) -> list[OcrPage]:
    fonts = {font.get("id"): font for font in root.iter("fontspec")}
    ocr_pages = []
    for element in root.iter("page"):
        builder, scan, previous = PageBuilder(), "", None
        width, height = number(element.get("width")), number(element.get("height"))
        for run in element.iterchildren("text"):
            box, style = _box(run), _style(run, fonts.get(run.get("font")))
            beside = bool(box and previous and box.x0 > previous.cx and box.y0 < previous.cy < box.y1)
            if words := text_of(run).split():
                builder.add_line((StatedWord(word, style=style) for word in words), box, continues=beside)
                previous = box
        for image in element.iterchildren("image"):
            if (box := _box(image)) and width and height and box.area >= _WHOLE_PAGE * width * height:
                scan = image.get("src", "")
            else:
                builder.add_picture(None, box)
        ocr_pages.append(OcrPage(builder.finish(width, height, "pdftohtml"), scan))
    return ocr_pages


def _box(element: Element) -> Box | None:
    return sized_box(*(element.get(name) for name in ("left", "top", "width", "height")))


def _style(run: Element, font: Element | None) -> Style:
    family, size = ("", 0.0) if font is None else (font.get("family", ""), number(font.get("size")) or 0.0)
    return Style(family, abs(size), run.find(".//b") is not None, run.find(".//i") is not None)
