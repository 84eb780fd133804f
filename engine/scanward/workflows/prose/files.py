"""Sentences and names of files outside a project."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from scanward.formats.exports.prose_json import prose_json
from scanward.formats.exports.prose_xml import prose_xml
from scanward.formats.kinds import HEAD_BYTES, Kind, kind_of
from scanward.formats.source import Content
from scanward.formats.text import read_text
from scanward.layout.block import JoinedBlocks
from scanward.prose.analysis import Prose, ProseModel, analyse
from scanward.prose.language import Language
from scanward.prose.parts import Part
from scanward.prose.plain import plain_parts
from scanward.workflows.prose.training import SHIPPED, shipped_language, shipped_model
from scanward.workflows.structure.files import lay_out
from scanward.workflows.structure.layout import passages

WRITERS: dict[str, Callable[[Sequence[tuple[str, Prose]]], str]] = {"json": prose_json, "xml": prose_xml}
SAMPLE_CHARACTERS = 5000


def read_prose(
    path: Path, model: ProseModel | None, reader_name: str = "auto", language: str = "en", password: str | None = None
) -> Prose:
    """Plain text keeps its own characters; other files are put in reading order. The default model is guessed."""
    if kind_of(Content(path).head(HEAD_BYTES)) is Kind.TEXT:
        text = read_text(path, keep_line_ends=True)
        parts = plain_parts(text)
    else:
        pages = lay_out(path, reader_name, language, password)
        text, parts = joined((passage, one.number, "") for one in pages for passage in passages(one.page, one.blocks))
    return analyse(text, parts, model or shipped_model(guess_language(text)))


def joined(found: Iterable[tuple[JoinedBlocks, int, str]]) -> tuple[str, tuple[Part, ...]]:
    """Passages, each with its page's number and its label, as one text in which a blank line parts them."""
    texts, parts, start = [], [], 0
    for passage, page, label in found:
        texts.append(passage.text)
        parts.append(Part(passage.kind, start, start + len(passage.text), page=page, label=label))
        start += len(passage.text) + 2
    return "\n\n".join(texts), tuple(parts)


def guess_language(text: str, others: Sequence[Language] = ()) -> str:
    """The shipped language whose function words are commonest; English where none are.

    One of the `others` is taken if it knows more of the words than that one does.
    """
    words = Counter(re.findall(r"\w{2,}", text[:SAMPLE_CHARACTERS].lower()))
    shipped = max(map(shipped_language, SHIPPED), key=lambda each: sum(words[word] for word in each.function_words))
    return max([shipped, *others], key=lambda each: sum(words[word] for word in words if each.is_common(word))).code
