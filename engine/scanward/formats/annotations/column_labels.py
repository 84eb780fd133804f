"""Column labels as files: text with a TAB before each right column, brat standoff, and CoNLL."""

import hashlib
import re
from collections.abc import Collection, Iterable, Sequence

from scanward.columns.splits import Scheme, SplitPage
from scanward.columns.tokens import traits
from scanward.formats.annotations.brat import BratDocument

BRAT_LABEL = "Separator"
UNCHECKED = "Unchecked"
"""Marks a page whose separators are guesses. In brat it is a span on the first word, which a person deletes."""
_ADVICE = "The separators on this page are guesses. Check them, then delete this mark."
_FINGERPRINT_DIGITS = 12
BRAT_CONFIGURATION = f"[entities]\n{BRAT_LABEL}\n{UNCHECKED}\n\n[relations]\n\n[events]\n\n[attributes]\n"
# In other people's files, spans of these types mark the right column. A file with one other type is taken to mean it.
_RIGHT_LABELS = re.compile(r"sep|s[ée]parat|right|droit", re.IGNORECASE)
_LEFT_LABELS = re.compile(r"left|gauche", re.IGNORECASE)


def from_tabbed(text: str) -> list[SplitPage]:
    """The text's pages; a form feed ends one. A line's first TAB is its separator."""
    split_pages = []
    for page in text.split("\f"):
        halves = [line.partition("\t") for line in page.split("\n")]
        lines = tuple((*left.split(), *right.split()) for left, _, right in halves)
        split_pages.append(SplitPage(lines, tuple(len(left.split()) for left, _, _ in halves)))
    return split_pages


def to_tabbed(split_pages: Iterable[SplitPage]) -> str:
    return "\f".join(
        "\n".join(" ".join(left) + ("\t" + " ".join(right) if right else "") for left, right in split_page.halves)
        for split_page in split_pages
    )


def with_tab(line: str, split: int) -> str:
    """The line with its one TAB in place of the space before the right column. Other spacing is kept."""
    line = line.expandtabs()
    starts = [token.start() for token in re.finditer(r"\S+", line)]
    return f"{line[: starts[split]].rstrip()}\t{line[starts[split] :]}" if split < len(starts) else line


def span_types(document: BratDocument) -> set[str]:
    """The types of span that say something of the text."""
    return {span.label for span in document.spans} - {UNCHECKED}


def brat_types(document: BratDocument) -> set[str]:
    """The types of span that mark the right column."""
    types = {label for label in span_types(document) if not _LEFT_LABELS.search(label)}
    return types if len(types) == 1 else set(filter(_RIGHT_LABELS.search, types))


def from_brat(document: BratDocument) -> list[SplitPage]:
    """A line's right column starts at its first marked token: the paper marks only that, others the whole column."""
    types, marked = brat_types(document), bytearray(len(document.text))
    for start, end in (pair for span in document.spans if span.label in types for pair in span.ranges):
        marked[start:end] = b"\1" * (end - start)
    split_pages, offset = [], 0
    for page in document.text.split("\f"):
        lines, splits = [], []
        for line in page.split("\n"):
            flags = [any(marked[offset + token.start() : offset + token.end()]) for token in re.finditer(r"\S+", line)]
            lines.append(tuple(line.split()))
            splits.append([*flags, True].index(True))
            offset += len(line) + 1
        split_pages.append(SplitPage(tuple(lines), tuple(splits)))
    return split_pages


def unchecked_pages(document: BratDocument) -> set[int]:
    """The indexes of the pages that bear the mark."""
    return {document.text.count("\f", 0, span.ranges[0][0]) for span in document.spans if span.label == UNCHECKED}


def fingerprint(split_page: SplitPage) -> str:
    """Noted with a page's mark, to tell later whether a person has moved any of its separators."""
    lines = [line for line in to_tabbed([split_page]).split("\n") if line]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:_FINGERPRINT_DIGITS]


def to_brat(split_pages: Sequence[SplitPage], unchecked: Collection[int] = ()) -> tuple[str, str]:
    """The .txt and the .ann file, with the first token of each right column marked as in the paper.

    The pages whose indexes are in `unchecked` get that mark.
    """
    separators, marks, offset = list[str](), list[tuple[str, str]](), 0
    for index, split_page in enumerate(split_pages):
        needs_mark = index in unchecked
        for left, right in split_page.halves:
            tokens = left + right
            if needs_mark and tokens:
                marks.append((_span(UNCHECKED, offset, tokens[0]), fingerprint(split_page)))
                needs_mark = False
            if right:
                separators.append(_span(BRAT_LABEL, offset + sum(len(token) + 1 for token in left), right[0]))
            offset += len(" ".join(tokens)) + 1
    spans = [f"T{number}\t{span}\n" for number, span in enumerate(separators, 1)]
    for number, (span, guess) in enumerate(marks, len(separators) + 1):
        spans += [f"T{number}\t{span}\n", f"#{number}\tAnnotatorNotes T{number}\t{_ADVICE} ({guess})\n"]
    texts = ("\n".join(map(" ".join, split_page.lines)) for split_page in split_pages)
    return "\f".join(texts), "".join(spans)


def _span(label: str, start: int, token: str) -> str:
    return f"{label} {start} {start + len(token)}\t{token}"


def to_conll(split_pages: Iterable[SplitPage], unchecked: Collection[int] = ()) -> str:
    """A token a row, a blank row after each line, and -DOCSTART- before each page. Every row has nine columns:

    token, length, case, Soundex, part of speech, lines from the start, lines to the end, COLSEP tag, COLID tag.
    A page whose index is in `unchecked` says so in the second column of its -DOCSTART- row.
    """
    rows = []
    for index, split_page in enumerate(split_pages):
        if any(split_page.lines):
            mark = UNCHECKED if index in unchecked else "_"
            rows += ["\t".join(["-DOCSTART-", mark, *"_____", "O", "O"]), ""]
        for number, (line, split) in enumerate(zip(split_page.lines, split_page.splits, strict=True)):
            tags = (scheme.tags(len(line), split) for scheme in (Scheme.COLSEP, Scheme.COLID))
            for token, separator, side in zip(line, *tags, strict=True):
                own, to_end = traits(token), len(split_page.lines) - 1 - number
                cells = token, len(token), own.case, own.sound or "_", own.speech, number, to_end, separator, side
                rows.append("\t".join(map(str, cells)))
            rows += [""] if line else []
    return "".join(f"{row}\n" for row in rows)
