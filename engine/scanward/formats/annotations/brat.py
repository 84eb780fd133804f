"""brat standoff: an .ann file of spans over the .txt file beside it."""

import re
from dataclasses import dataclass
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.text import read_text, unix_lines

_SPAN = re.compile(r"(T\d+)\t(\S+) (\d{1,9} \d{1,9}(?:;\d{1,9} \d{1,9})*)(?:\t(.*))?")
_OTHER = re.compile(r"(?:[REAMN#]\d*|\*)\t")


@dataclass(frozen=True, slots=True)
class Annotation:
    """One labelled span of a brat document.

    `ranges` are (start, end) in characters; a discontinuous span has several.
    """

    id: str
    label: str
    ranges: tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class BratDocument:
    """A text with its brat annotations."""

    text: str
    spans: tuple[Annotation, ...]


def looks_like_brat(head: str) -> bool:
    lines = [line for line in head.split("\n")[:20] if line.strip()]
    return any(map(_SPAN.match, lines)) and bool(_SPAN.match(lines[0]) or _OTHER.match(lines[0]))


def text_file_of(annotations: Path) -> Path:
    path = annotations.with_suffix(".txt")
    if path == annotations or not path.is_file():
        raise FileError(annotations, f"holds brat annotations, but their text is missing. Put {path.name} beside it")
    return path


def read_brat(path: Path) -> BratDocument:
    """From either file of the pair."""
    annotations = path.with_suffix(".ann") if path.suffix.lower() == ".txt" else path
    return parse_brat(read_text(text_file_of(annotations), keep_line_ends=True), read_text(annotations), annotations)


def parse_brat(text: str, annotations: str, path: Path) -> BratDocument:
    r"""The text with `\n` line ends and the spans on it, checked against the words that each span quotes."""
    stated = []
    for line, row in enumerate(annotations.split("\n"), 1):
        if match := _SPAN.fullmatch(row.strip(" ")):
            ranges = tuple((int(a), int(b)) for a, b in (pair.split() for pair in match[3].split(";")))
            stated.append((line, Annotation(match[1], match[2], ranges), match[4]))
        elif re.match(r"T\d+\s", row):
            raise FileError(path, f"line {line} is not a brat span such as 'T1<tab>Label 0 5<tab>words'")
    clean, lines = unix_lines(text), []
    # Offsets count a Windows line end as one character or as two, and the file may have been converted since.
    for counted in dict.fromkeys((clean, clean.replace("\n", "\r\n"))):
        wrong = [line for line, span, quoted in stated if not _quotes(counted, span, quoted)]
        if not wrong:
            return BratDocument(clean, tuple(_without_returns(span, counted) for _, span, _ in stated))
        lines.append(wrong[0])
    raise FileError(path, f"the span on line {max(lines)} does not match the text. Was the text edited afterwards?")


def _quotes(text: str, span: Annotation, quoted: str | None) -> bool:
    if not all(start <= end <= len(text) for start, end in span.ranges):
        return False
    found = "".join("".join(text[start:end].split()) for start, end in span.ranges)
    # A span over several lines quotes only its first on this line.
    several = any("\n" in text[start:end] for start, end in span.ranges)
    wanted = "".join((quoted or "").split())
    return quoted is None or found == wanted or (several and found.startswith(wanted))


def _without_returns(span: Annotation, text: str) -> Annotation:
    if "\r" not in text:
        return span
    ranges = ((start - text.count("\r", 0, start), end - text.count("\r", 0, end)) for start, end in span.ranges)
    return Annotation(span.id, span.label, tuple(ranges))
