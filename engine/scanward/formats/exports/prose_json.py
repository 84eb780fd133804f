"""Prose as one line of JSON for each document. Offsets count the characters of its "text"."""

import json
from collections.abc import Iterable, Iterator, Sequence

from scanward.prose.analysis import Prose
from scanward.prose.parts import Stretch, segments
from scanward.prose.quotations import Sentence


def prose_json(documents: Iterable[tuple[str, Prose]]) -> str:
    lines = (json.dumps({"file": name, **_entry(prose)}, ensure_ascii=False) for name, prose in documents)
    # Some readers of lines also break at these.
    return "".join(line.translate({code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}) + "\n" for line in lines)


def _entry(prose: Prose) -> dict[str, object]:
    running = [segment for segment in segments(prose.text, prose.parts) if segment.has_sentences]
    parts = [
        {"type": part.kind.value, "span": (part.start, part.end)}
        | ({"page": part.page} if part.page else {})
        | ({"label": part.label} if part.label else {})
        for part in prose.parts
    ]
    return {
        "sentences": prose.sentences,
        "names": prose.names,
        "quoted": [span for segment in running for span in _quoted(prose.nested(segment.start, segment.end))],
        "parts": parts,
        "text": prose.text,
    }


def _quoted(sentences: Sequence[Sentence]) -> Iterator[Stretch]:
    for sentence in sentences:
        for inner in sentence.quoted:
            yield inner.start, inner.end
            yield from _quoted([inner])
