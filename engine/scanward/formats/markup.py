"""XML and HTML, parsed without following entities or anything outside the file, and written well-formed."""

import math
import re
from pathlib import Path

from lxml import etree

from scanward.errors import FileError
from scanward.formats.limits import MAX_COORDINATE
from scanward.formats.text import NOT_IN_XML, SUBSCRIPTS, SUPERSCRIPTS, decode

Element = etree._Element

UNSAFE_XML = "is not safe to open, because it contains XML entities"

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_DECLARED_ENCODING = re.compile(rb"""(?:encoding|charset)\s*=\s*["']?(?!utf)([\w-]+)""", re.IGNORECASE)
_SCRIPTS = {"sup": str.maketrans(SUPERSCRIPTS), "sub": str.maketrans(SUBSCRIPTS)}
_LINE_ENDS = ("br", "p", "div")


def markup_text(data: bytes, path: Path) -> str:
    declared = _DECLARED_ENCODING.search(data[:1024])
    text = decode(data, path, declared[1].decode() if declared else None)
    if "<!ENTITY" in text:
        raise FileError(path, f"{UNSAFE_XML}. Export it again without them")
    return NOT_IN_XML.sub("", _DECLARATION.sub("", text))


def parse_xml(text: str, path: Path) -> Element:
    """The root, with namespaces taken off the tags: the versions of one format differ in little else."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise FileError(path, f"is damaged or cut short at line {error.lineno}. Export it again") from None
    etree.strip_elements(root, etree.Entity, with_tail=False)
    for element in root.iter("*"):
        element.tag = re.split("[}:]", element.tag)[-1] or "unnamed"
    return root


def parse_html(text: str, path: Path) -> Element:
    if "<body" in text and not re.search("</(body|html)", text, re.IGNORECASE):
        raise FileError(path, "is cut short. Copy or export it again")
    # XHTML's empty elements would swallow what follows them in HTML.
    text = re.sub(r"<(span|div|p|title)(\s[^<>]*)?/>", r"<\1\2></\1>", text)
    parser = _html_parser()
    root = etree.fromstring(text.encode(), parser)
    if root is None or any(entry.level_name == "FATAL" for entry in parser.error_log):
        raise FileError(path, "is damaged. Export it again")
    return root


def html_to_text(html: str) -> str:
    """The `printed_text` of a piece of HTML, however ill-formed."""
    root = etree.fromstring(f"<div>{_DECLARATION.sub('', html)}</div>".encode(), _html_parser())
    return printed_text(root).strip()


def _html_parser() -> etree.HTMLParser:
    return etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)


def text_of(element: Element) -> str:
    return "".join(str(part) for part in element.itertext())


def printed_text(element: Element) -> str:
    """What HTML says is on the page: with its line ends and raised digits, and without what it marks as deleted."""
    if element.tag == "del":
        return ""
    text = element.text or ""
    for child in element.iterchildren("*"):
        text += printed_text(child) + ("\n" if child.tag in _LINE_ENDS else "") + (child.tail or "")
    return text.translate(_SCRIPTS.get(element.tag, {}))


def number(text: str | None) -> float | None:
    """None for what is missing, or is no number that could be a place on a page."""
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) and abs(value) <= MAX_COORDINATE else None


def add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    """A new last child in its parent's namespace. A trailing underscore on an attribute's name is dropped."""
    child = etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, tag).text)
    for name, value in attributes.items():
        if value is not None:
            child.set(name.removesuffix("_"), NOT_IN_XML.sub("\ufffd", str(value)))
    if text is not None:
        child.text = NOT_IN_XML.sub("\ufffd", text)
    return child


def new_root(namespace: str, tag: str) -> Element:
    return etree.Element(f"{{{namespace}}}{tag}", nsmap={None: namespace})  # type: ignore[dict-item]


def serialised(root: Element, doctype: str = "") -> str:
    body = etree.tostring(root, encoding="unicode", pretty_print=True)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}{body}'
