"""Prose as one line of JSON for each document. Offsets count the characters of its "text"."""

import json
from collections.abc import Iterable, Iterator, Sequence

from scanward.prose.analysis import Prose
from scanward.prose.parts import Part, Stretch, segments
from scanward.prose.quotations import Sentence

_OTHER_LINE_ENDS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
"""Escaped, since some programs also break lines at these."""


def prose_json(documents: Iterable[tuple[str, Prose]]) -> str:
    lines = (json.dumps({"file": name, **_entry(prose)}, ensure_ascii=False) for name, prose in documents)
    return "".join(line.translate(_OTHER_LINE_ENDS) + "\n" for line in lines)


def _entry(prose: Prose) -> dict[str, object]:
    running = [segment for segment in segments(prose.text, prose.parts) if segment.has_sentences]
    return {
        "sentences": prose.sentences,
        "names": prose.names,
        "quoted": [span for segment in running for span in _quoted(prose.nested(segment.start, segment.end))],
        "parts": [_part(part) for part in prose.parts],
        "text": prose.text,
    }


def _part(part: Part) -> dict[str, object]:
    entry: dict[str, object] = {"type": part.kind.value, "span": (part.start, part.end)}
    if part.page:
        entry["page"] = part.page
    if part.label:
        entry["label"] = part.label
    return entry


def _quoted(sentences: Sequence[Sentence]) -> Iterator[Stretch]:
    for sentence in sentences:
        for inner in sentence.quoted:
            yield inner.start, inner.end
            yield from _quoted([inner])
