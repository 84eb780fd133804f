"""PRImA's PAGE XML: every version is read, and that of 2019 is written. A file holds one page."""

from datetime import UTC, datetime

from scanward import __version__
from scanward.formats.markup import Element, add, new_root, number, serialised
from scanward.formats.ocr_files.assembly import OcrPage, PageBuilder, StatedWord, noted_pose, pose_note
from scanward.formats.ocr_files.blocks import XmlIds, text_blocks, whole
from scanward.page import Box, Style

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_TEXTS = ("TextRegion", "TableCell")
_PICTURES = ("ImageRegion", "GraphicRegion", "LineDrawingRegion", "ChartRegion")
_BASELINE_ONLY_HEIGHT = 20


def read_page_xml(root: Element) -> list[OcrPage]:
    ocr_pages = []
    for element in root.iter("Page"):
        builder = PageBuilder()
        for region in _in_reading_order(element):
            _read_region(region, builder)
        for picture in element.iter(*_PICTURES):
            builder.add_picture(picture.get("id"), _box(picture))
        for separator in element.iter("SeparatorRegion"):
            builder.add_ruling(_box(separator))
        page = builder.finish(number(element.get("imageWidth")), number(element.get("imageHeight")), "page")
        ocr_pages.append(OcrPage(page, element.get("imageFilename", ""), noted_pose(element.get("custom"))))
    return ocr_pages


def _in_reading_order(page: Element) -> list[Element]:
    """Regions that the reading order leaves out come last; a table's cells take the table's place."""
    order = page.find("ReadingOrder")
    ranks = {name: rank for rank, name in enumerate(_referenced(order) if order is not None else ())}

    def rank(region: Element) -> int:
        names = (element.get("id") for element in (region, *region.iterancestors()))
        return next((ranks[name] for name in names if name in ranks), len(ranks))

    return sorted(page.iter(*_TEXTS), key=rank)


def _referenced(group: Element) -> list[str]:
    names = []
    for member in sorted(group.iterchildren("*"), key=_index):
        names += [member.get("regionRef", ""), *_referenced(member)]
    return [name for name in names if name]


def _index(element: Element) -> float:
    return number(element.get("index")) or 0


def _read_region(region: Element, builder: PageBuilder) -> None:
    first, box = len(builder.words), _box(region)
    for line in region.iterchildren("TextLine"):
        words = [_word(word) for word in line.iterchildren("Word")]
        if any(word.text.strip() for word in words):
            builder.add_line(words, _box(line) or box)
        else:
            text, confidence = _text_and_confidence(line)
            builder.add_text(text, _box(line) or box, confidence)
    if next(region.iterdescendants(*_TEXTS), None) is None and len(builder.words) == first:
        builder.add_text(_text_and_confidence(region)[0], box)
    if len(builder.words) > first:
        builder.add_block(region.get("id"), box, first)


def _word(word: Element) -> StatedWord:
    text, confidence = _text_and_confidence(word)
    text = text or "".join(_text_and_confidence(glyph)[0] for glyph in word.iterchildren("Glyph"))
    style = None
    if (face := word.find("TextStyle")) is not None:
        style = Style(face.get("fontFamily", ""), 0, face.get("bold") == "true", face.get("italic") == "true")
    return StatedWord(text, _box(word), confidence, style)


def _text_and_confidence(element: Element) -> tuple[str, float | None]:
    """Of several readings, the one with the lowest index is the main one."""
    for reading in sorted(element.iterchildren("TextEquiv"), key=_index):
        if text := reading.findtext("Unicode") or reading.findtext("PlainText"):
            return text, number(reading.get("conf"))
    return "", None


def _box(element: Element) -> Box | None:
    for tag, rise in (("Coords", 0), ("Baseline", _BASELINE_ONLY_HEIGHT)):
        if (outline := element.find(tag)) is None:
            continue
        pairs = [point.partition(",")[::2] for point in outline.get("points", "").split()]
        pairs += [(point.get("x", ""), point.get("y", "")) for point in outline.iterchildren("Point")]
        points = [(number(x), number(y)) for x, y in pairs]
        if boxes := [Box(x, y - rise, x, y) for x, y in points if x is not None and y is not None]:
            return Box.around(boxes)
    return None


def write_page_xml(ocr_page: OcrPage) -> str:
    page, names = ocr_page.page, XmlIds()
    root = new_root(_NAMESPACE, "PcGts")
    metadata, now = add(root, "Metadata"), datetime.now(UTC).isoformat(timespec="seconds")
    for tag, text in (("Creator", f"Scanward {__version__}"), ("Created", now), ("LastChange", now)):
        add(metadata, tag, text)
    size = {"imageWidth": round(page.width), "imageHeight": round(page.height)}
    element = add(root, "Page", imageFilename=ocr_page.image_name, **size, custom=pose_note(ocr_page.pose))
    blocks = [(names.new("block", block.id), block) for block in text_blocks(page)]
    if blocks:
        order = add(add(element, "ReadingOrder"), "OrderedGroup", id=names.new("order"))
        for index, (name, _) in enumerate(blocks):
            add(order, "RegionRefIndexed", index=index, regionRef=name)
    for name, block in blocks:
        region = _outlined(element, "TextRegion", name, block.box)
        for line in block.lines:
            text_line = _outlined(region, "TextLine", names.new("line"), line.box)
            for word in line.words:
                written = _outlined(text_line, "Word", names.new("word"), word.box)
                add(add(written, "TextEquiv", conf=f"{word.confidence:.3f}"), "Unicode", word.text)
                if style := word.style:
                    face = {"bold": str(style.bold).lower(), "italic": str(style.italic).lower()}
                    add(written, "TextStyle", fontFamily=style.font or None, **face)
            add(add(text_line, "TextEquiv"), "Unicode", line.text)
        add(add(region, "TextEquiv"), "Unicode", "\n".join(line.text for line in block.lines))
    for picture in page.regions:
        if picture.kind == "image":
            _outlined(element, "ImageRegion", names.new("image", picture.id), picture.box)
    for ruling in page.rulings:
        _outlined(element, "SeparatorRegion", names.new("rule"), ruling)
    return serialised(root)


def _outlined(parent: Element, tag: str, name: str, box: Box) -> Element:
    element = add(parent, tag, id=name)
    x0, y0, x1, y1 = whole(box)
    add(element, "Coords", points=f"{x0},{y0} {x1},{y0} {x1},{y1} {x0},{y1}")
    return element
