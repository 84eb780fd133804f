"""ALTO: versions 1 to 4 are read, and 4.4 is written. Lengths in other units become pixels at 300 dpi."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from scanward import __version__
from scanward.formats.markup import Element, add, new_root, number, serialised
from scanward.formats.ocr_files.assembly import (
    OcrPage,
    PageBuilder,
    StatedWord,
    noted_pose,
    pose_note,
    rescaled,
    sized_box,
)
from scanward.formats.ocr_files.blocks import XmlIds, text_blocks, whole
from scanward.page import Box, Page, Style

DOTS_PER_INCH = 300
_UNITS_PER_INCH = {"pixel": DOTS_PER_INCH, "mm10": 254, "inch1200": 1200}
_BELIEVABLE_HEIGHTS = (0.55, 1.4)
"""A word's height as a share of its type size."""
_USUAL_HEIGHT = 0.85
_THIN = 0.1
"""A graphic whose short side is less than this share of its long one is a ruled line."""


def read_alto(root: Element) -> list[OcrPage]:
    unit = (root.findtext("Description/MeasurementUnit") or "").strip().lower()
    per_inch = _UNITS_PER_INCH.get(unit, DOTS_PER_INCH)
    styles = {style.get("ID", ""): _style(style, Style(), per_inch) for style in root.iter("TextStyle")}
    image_name = (root.findtext("Description/sourceImageInformation/fileName") or "").strip()
    ocr_pages = []
    for element in root.iter("Page"):
        page = rescaled(_page(element, styles, per_inch), DOTS_PER_INCH / per_inch, DOTS_PER_INCH / per_inch)
        page = _with_likely_sizes(page) if per_inch == DOTS_PER_INCH else page
        page = replace(page, number=max(int(number(element.get("PHYSICAL_IMG_NR")) or 0), 0))
        ocr_pages.append(OcrPage(page, image_name, noted_pose(element.get("PAGECLASS"))))
    return ocr_pages


def _page(element: Element, styles: dict[str, Style], per_inch: int) -> Page:
    builder = PageBuilder()
    for part in element.iter("TextBlock", "Illustration", "GraphicalElement"):
        box = _box(part)
        if part.tag == "TextBlock":
            first, block_style = len(builder.words), _referenced(part, styles, None)
            for line in part.iterchildren("TextLine"):
                builder.add_line(_words(line, styles, block_style, per_inch), _box(line) or box)
            builder.add_block(part.get("ID"), box, first)
        elif part.tag == "GraphicalElement" and box and _is_thin(box):
            builder.add_ruling(box)
        else:
            builder.add_picture(part.get("ID"), box)
    return builder.finish(number(element.get("WIDTH")), number(element.get("HEIGHT")), "alto")


def _is_thin(box: Box) -> bool:
    return min(box.width / (box.height or 1), box.height / (box.width or 1)) < _THIN


def _words(line: Element, styles: dict[str, Style], inherited: Style | None, per_inch: int) -> list[StatedWord]:
    line_style = _referenced(line, styles, inherited)
    words: list[StatedWord] = []
    for part in line.iterchildren("String", "HYP"):
        if part.tag == "String":
            style = _referenced(part, styles, line_style)
            if part.get("STYLE") or part.get("FONTSIZE"):
                style = _style(part, style or Style(), per_inch)
            confidence = number(part.get("WC"))
            if confidence is not None and confidence > 1:
                confidence /= 100
            words.append(StatedWord(part.get("CONTENT", ""), _box(part), confidence, style))
        elif words and words[-1].text.strip() and not words[-1].text.endswith(("-", "¬", "⸗", "\u00ad")):
            words[-1] = replace(words[-1], text=words[-1].text + "-")
    return words


def _box(element: Element) -> Box | None:
    return sized_box(*(element.get(name) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")))


def _referenced(element: Element, styles: dict[str, Style], inherited: Style | None) -> Style | None:
    return next((styles[name] for name in element.get("STYLEREFS", "").split() if name in styles), inherited)


def _style(element: Element, base: Style, per_inch: int) -> Style:
    face = f"{element.get('FONTSTYLE', '')} {element.get('STYLE', '')}"
    size = max(number(element.get("FONTSIZE")) or 0, 0) * per_inch / 72
    return Style(
        element.get("FONTFAMILY", base.font),
        size or base.size,
        base.bold or "bold" in face,
        base.italic or "italic" in face,
    )


def _with_likely_sizes(page: Page) -> Page:
    """A file in pixels gives type in points but no resolution; the words' heights show when it is not 300 dpi."""
    heights = [word.box.height / word.style.size for word in page.words if word.style and word.style.size]
    if not heights or _BELIEVABLE_HEIGHTS[0] <= median(heights) <= _BELIEVABLE_HEIGHTS[1]:
        return page
    factor = median(heights) / _USUAL_HEIGHT
    words = (replace(w, style=w.style and replace(w.style, size=w.style.size * factor)) for w in page.words)
    return replace(page, words=tuple(words))


def write_alto(ocr_pages: Sequence[OcrPage]) -> str:
    root, names = new_root("http://www.loc.gov/standards/alto/ns-v4#", "alto"), XmlIds()
    root.set("SCHEMAVERSION", "4.4")
    description = add(root, "Description")
    add(description, "MeasurementUnit", "pixel")
    if len(images := {ocr_page.image_name for ocr_page in ocr_pages}) == 1 and (image := images.pop()):
        add(add(description, "sourceImageInformation"), "fileName", image)
    software = add(add(description, "Processing", ID=names.new("processing")), "processingSoftware")
    add(software, "softwareName", "Scanward")
    add(software, "softwareVersion", __version__)
    used = dict.fromkeys(word.style for ocr_page in ocr_pages for word in ocr_page.page.words if word.style)
    styles = {style: names.new("style") for style in used}
    if styles:
        _write_styles(add(root, "Styles"), styles)
    layout = add(root, "Layout")
    for position, ocr_page in enumerate(ocr_pages, 1):
        page = ocr_page.page
        size = {"WIDTH": round(page.width), "HEIGHT": round(page.height)}
        about = {"PHYSICAL_IMG_NR": page.number or position, "PAGECLASS": pose_note(ocr_page.pose)}
        element = add(layout, "Page", ID=names.new("page"), **about, **size)
        _write_content(add(element, "PrintSpace", HPOS=0, VPOS=0, **size), page, styles, names)
    return serialised(root)


def _write_styles(parent: Element, styles: dict[Style, str]) -> None:
    for style, name in styles.items():
        face = " ".join(["bold"] * style.bold + ["italics"] * style.italic) or None
        points = round(style.size * 72 / DOTS_PER_INCH, 3)
        add(parent, "TextStyle", ID=name, FONTFAMILY=style.font or None, FONTSIZE=points or None, FONTSTYLE=face)


def _write_content(space: Element, page: Page, styles: dict[Style, str], names: XmlIds) -> None:
    for block in text_blocks(page):
        element = add(space, "TextBlock", ID=names.new("block", block.id), **_place(block.box))
        for line in block.lines:
            text_line = add(element, "TextLine", **_place(line.box))
            for position, word in enumerate(line.words):
                if position:
                    add(text_line, "SP")
                about = {"WC": f"{word.confidence:.3f}", "STYLEREFS": word.style and styles[word.style]}
                add(text_line, "String", CONTENT=word.text, **_place(word.box), **about)
    for region in page.regions:
        if region.kind == "image":
            add(space, "Illustration", ID=names.new("image", region.id), **_place(region.box))
    for ruling in page.rulings:
        add(space, "GraphicalElement", ID=names.new("rule"), **_place(ruling))


def _place(box: Box) -> dict[str, int]:
    x0, y0, x1, y1 = whole(box)
    return {"HPOS": x0, "VPOS": y0, "WIDTH": x1 - x0, "HEIGHT": y1 - y0}
