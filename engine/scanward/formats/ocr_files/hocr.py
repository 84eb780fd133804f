"""hOCR, read as its many producers write it, and written."""

import re
from collections.abc import Iterator, Sequence

from scanward import __version__
from scanward.formats.markup import Element, add, new_root, number, printed_text, serialised, text_of
from scanward.formats.ocr_files.assembly import OcrPage, PageBuilder, StatedWord, noted_pose, pose_note
from scanward.formats.ocr_files.blocks import text_blocks, whole
from scanward.page import Box, Style

_LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"}
_WORDS = {"ocrx_word", "ocr_word", "ocr_xword", "ocr_cinfo", "xocr_word"}
_BLOCKS = {"ocr_carea", "ocrx_block", "ocr_block", "ocr_par"}
_PICTURES = {"ocr_photo", "ocr_image", "ocr_linedrawing"}
_NUMBERS = r"((?:[ \t]+-?[\d.]+)+)"


def read_hocr(root: Element) -> list[OcrPage]:
    ocr_pages = []
    for element in [e for e in root.iter("*") if "ocr_page" in _classes(e)] or [root]:
        builder, title = PageBuilder(), element.get("title", "")
        _read_children(element, builder)
        box = _box(element) or Box(0, 0, 0, 0)
        image = re.search(r"""\b(?:image|file)\s+(?:"([^"]*)"|'([^']*)'|([^;]+))""", title)
        name = (image[1] or image[2] or image[3] or "").strip() if image else ""
        ocr_pages.append(OcrPage(builder.finish(box.x1, box.y1, "hocr"), name, noted_pose(title)))
    return ocr_pages


def _read_children(parent: Element, builder: PageBuilder) -> None:
    loose: list[StatedWord] = []
    for element in parent.iterchildren("*"):
        classes = _classes(element)
        if classes & _WORDS and not _holds(element, _LINES):
            loose.append(_word(element))
            continue
        if classes or len(element):
            builder.add_line(loose, _box(parent))
            loose = []
        if "ocr_page" not in classes:
            _read_element(element, classes, builder)
    builder.add_line(loose, _box(parent))


def _read_element(element: Element, classes: set[str], builder: PageBuilder) -> None:
    first, box = len(builder.words), _box(element)
    if "ocr_separator" in classes:
        builder.add_ruling(box)
    elif classes & _PICTURES:
        builder.add_picture(element.get("id"), box)
    if classes & _LINES and not _holds(element, _LINES):
        if words := list(_words(element)):
            builder.add_line(map(_word, words), box)
        else:
            builder.add_text(" ".join(printed_text(element).split()), box, _confidence(element))
    elif classes & _BLOCKS and not _holds(element, _LINES | _WORDS | _BLOCKS):
        builder.add_text(printed_text(element), box)
    else:
        _read_children(element, builder)
    if classes & _BLOCKS and not _holds(element, _BLOCKS) and len(builder.words) > first:
        builder.add_block(element.get("id"), box, first)


def _words(parent: Element) -> Iterator[Element]:
    for element in parent.iterchildren("*"):
        classes = _classes(element)
        # A word in some producers' files, and the box of one character or a whole line in others'.
        if classes & (_WORDS - {"ocr_cinfo"}) or ("ocr_cinfo" in classes and _box(element)):
            yield element
        else:
            yield from _words(element)


def _word(element: Element) -> StatedWord:
    parts = [part for part in element.iterchildren("*") if "ocrx_cinfo" in _classes(part)]
    if parts:
        # Tesseract adds each character's box, and its other choices in nested spans.
        characters = [text_of(part) for part in parts if "x_bboxes" in part.get("title", "")]
        text = (element.text or "").strip() or "".join(characters) or "".join(text_of(element).split())
    else:
        text = printed_text(element)
    tags = {part.tag for part in element.iter("*")}
    bold, italic = bool(tags & {"strong", "b"}), bool(tags & {"em", "i"})
    style = Style(bold=bold, italic=italic) if bold or italic else None
    return StatedWord(text, _box(element), _confidence(element), style)


def _classes(element: Element) -> set[str]:
    return set(element.get("class", "").split())


def _holds(element: Element, classes: set[str]) -> bool:
    return any(_classes(inner) & classes for inner in element.iterdescendants("*"))


def _numbers(element: Element, name: str) -> list[float]:
    found = re.search(rf"\b{name}{_NUMBERS}", re.sub(r'"[^"]*"', "", element.get("title", "")))
    return [value for text in found[1].split() if (value := number(text)) is not None] if found else []


def _box(element: Element) -> Box | None:
    corners = _numbers(element, "bbox")
    if len(corners) < 4:
        return None
    x0, y0, x1, y1 = corners[:4]
    return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _confidence(element: Element) -> float | None:
    if percent := _numbers(element, "x_wconf"):
        return percent[0] / 100
    each = _numbers(element, "x_confs")
    return min(each) / (100 if max(each) > 1 else 1) if each else None


def write_hocr(ocr_pages: Sequence[OcrPage]) -> str:
    root = new_root("http://www.w3.org/1999/xhtml", "html")
    head = add(root, "head")
    add(head, "title", ocr_pages[0].image_name if ocr_pages else "")
    add(head, "meta", **{"http-equiv": "Content-Type", "content": "text/html;charset=utf-8"})
    add(head, "meta", name="ocr-system", content=f"scanward {__version__}")
    capabilities = "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocr_photo ocr_separator ocrp_wconf"
    add(head, "meta", name="ocr-capabilities", content=capabilities)
    body = add(root, "body")
    for index, ocr_page in enumerate(ocr_pages):
        _write_page(body, ocr_page, index)
    return serialised(root, "<!DOCTYPE html>\n")


def _write_page(body: Element, ocr_page: OcrPage, index: int) -> None:
    page, counts = ocr_page.page, dict[str, int]()

    def part(parent: Element, tag: str, kind: str, box: Box, *notes: str | None, text: str | None = None) -> Element:
        counts[kind] = counts.get(kind, 0) + 1
        title = "; ".join(filter(None, ("bbox {} {} {} {}".format(*whole(box)), *notes)))
        return add(parent, tag, text, class_=kind, id=f"{kind.split('_')[1]}_{index + 1}_{counts[kind]}", title=title)

    image = 'image "{}"'.format(ocr_page.image_name.replace('"', "")) if ocr_page.image_name else None
    paper = Box(0, 0, page.width, page.height)
    element = part(body, "div", "ocr_page", paper, image, f"ppageno {index}", pose_note(ocr_page.pose))
    for block in text_blocks(page):
        paragraph = part(part(element, "div", "ocr_carea", block.box), "p", "ocr_par", block.box)
        for line in block.lines:
            span = part(paragraph, "span", "ocr_line", line.box)
            for word in line.words:
                part(span, "span", "ocrx_word", word.box, f"x_wconf {round(word.confidence * 100)}", text=word.text)
    for region in page.regions:
        if region.kind == "image":
            part(element, "div", "ocr_photo", region.box, text="")
    for ruling in page.rulings:
        part(element, "div", "ocr_separator", ruling, text="")
    if not len(element):
        element.text = ""
