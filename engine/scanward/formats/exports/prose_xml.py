"""Prose as the tokenised XML of the shipped prose.dtd. All characters of a part stay, so it can be read back."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from xml.sax.saxutils import escape, quoteattr

from scanward.formats.text import NOT_IN_XML
from scanward.page import BlockKind
from scanward.prose.analysis import Prose
from scanward.prose.parts import Part, list_items, pieces
from scanward.prose.quotations import Sentence
from scanward.prose.tokens import tokenize

# The document type allows no names in these.
_WORDS_ONLY = {BlockKind.TITLE: "t", BlockKind.SUBTITLE: "st", BlockKind.NON_TEXT: "j"}


def prose_xml(documents: Sequence[tuple[str, Prose]]) -> str:
    """One document is the root; several stand in <documents>, each with its file's name."""
    if len(documents) == 1:
        body = _document("", documents[0][1])
    else:
        body = "<documents>\n" + "".join(_document(_attributes(file=name), prose) for name, prose in documents)
        body += "</documents>\n"
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + NOT_IN_XML.sub(" ", body)


def _document(attributes: str, prose: Prose) -> str:
    parts = (f"<p{_attributes(label=part.label)}>{_part(prose, part)}</p>\n" for part in prose.parts)
    return f"<document{attributes}>\n<body>\n{''.join(parts)}</body>\n</document>\n"


def _attributes(**values: str) -> str:
    return "".join(f" {name}={quoteattr(value)}" for name, value in values.items() if value)


def _element(tag: str, content: str | Iterable[str]) -> str:
    return f"<{tag}>{''.join(content)}</{tag}>"


def _part(prose: Prose, part: Part) -> str:
    text, start, end = prose.text, part.start, part.end
    if part.kind in _WORDS_ONLY:
        return _element(_WORDS_ONLY[part.kind], _words(text, start, end))
    if part.kind is BlockKind.LIST:
        return _element("l", (_element("li", _phrase(prose, *item)) + "\n" for item in list_items(text, part)))
    if part.kind is BlockKind.TABLE:
        return _element("tb", (_table_row(prose, *row) + "\n" for row in pieces(text, start, end, "\n")))
    if part.kind not in (BlockKind.TEXT, BlockKind.FOOTNOTE):
        return _element("sp", _phrase(prose, start, end))
    sentences = _sentences(prose, start, end, prose.nested(start, end))
    return _element("fn", sentences) if part.kind is BlockKind.FOOTNOTE else sentences


def _table_row(prose: Prose, start: int, end: int) -> str:
    return _element("tr", (_element("tc", _phrase(prose, *cell)) for cell in pieces(prose.text, start, end, "\t")))


def _sentences(prose: Prose, start: int, end: int, sentences: Sequence[Sentence]) -> str:
    written = []
    for sentence in sentences:
        inside = _sentences(prose, sentence.start, sentence.end, sentence.quoted)
        written += [_phrase(prose, start, sentence.start), _element("s", inside)]
        start = sentence.end
    return "".join(written) + _phrase(prose, start, end)


def _phrase(prose: Prose, start: int, end: int) -> str:
    """Words, numbers and names. A name of several words is a name sequence."""
    text, written = prose.text, []
    for first, last in prose.names[bisect_left(prose.names, (start, start)) : bisect_left(prose.names, (end, end))]:
        if last > end:
            break
        words = _words(text, first, last, in_name=True)
        written += [_words(text, start, first), _element("ns" if words.count("<w>") > 1 else "n", words)]
        start = last
    return "".join(written) + _words(text, start, end)


def _words(text: str, start: int, end: int, in_name: bool = False) -> str:
    written = []
    for token in tokenize(text, start, end):
        if token.kind != "mark":
            tag = "num" if token.kind == "number" and not in_name else "w"
            written += [escape(text[start : token.start]), _element(tag, escape(token.text))]
            start = token.end
    return "".join(written) + escape(text[start:end])
