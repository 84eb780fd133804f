"""The print that all examples share, and how it lays one example on another."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from scanward.extraction.field_types.kinds import has_digit, squeezed
from scanward.extraction.learning.examples import Example, Stability
from scanward.extraction.page_text import Span, folded
from scanward.page import Box

# Costs of the label search: how much worse the next best place must be, and what print that runs on adds to it.
CLEARLY_WORSE, RUNS_ON = 0.3, 0.6
MOST_MISREAD = 0.15
"""A share of a landmark's letters."""
NUMBER_REACH = 5
"""Characters after a label."""
# The size of the print is measured on so many landmarks, if the widest has more than so many letters.
MEASURED, TOO_SHORT_TO_MEASURE = 5, 6


@dataclass(frozen=True)
class Landmark:
    """Print that is on every example, with a span on each. One that `labels` a number is surely part of the form."""

    text: str
    spans: tuple[Span, ...]
    labels: bool


def landmarks_of(examples: Sequence[Example]) -> list[Landmark]:
    """The first example's fixed phrases that have one clear place on every example."""
    found: list[Landmark] = []
    for phrase in Stability(examples).phrases(examples[0]):
        spans = []
        for example in examples:
            best, *others = [*example.finder.hits(phrase.text), None]
            clear = best and (
                others[0] is None or others[0].cost + RUNS_ON * others[0].tail > best.cost + CLEARLY_WORSE
            )
            if best and clear and best.edits <= MOST_MISREAD * len(folded(phrase.text)):
                spans.append(best.span)
        if len(spans) == len(examples):
            found.append(Landmark(usual_text(spans), tuple(spans), all(map(_labels_a_value, spans))))
    return found


def _labels_a_value(span: Span) -> bool:
    return span.text.endswith(":") or has_digit(span.row.text[span.end : span.end + NUMBER_REACH])


def usual_text(spans: Sequence[Span]) -> str:
    """The spelling that most readings have; between equals, the surest."""
    counts = Counter(squeezed(span.text) for span in spans)
    return max(spans, key=lambda span: (counts[squeezed(span.text)], span.confidence)).text


def relative(box: Box, anchor: Landmark, at: int, scales: Sequence[float]) -> Box:
    """A box of one example, as it would lie on the first if it kept its place beside the anchor."""
    there, here = anchor.spans[at].box, anchor.spans[0].box
    return box.moved(-there.cx, -there.cy).scaled(1 / scales[at]).moved(here.cx, here.cy)


def scales_of(examples: Sequence[Example], landmarks: Sequence[Landmark]) -> list[float]:
    """How much larger each example's print is than the first's."""
    widest = sorted(landmarks, key=lambda landmark: -landmark.spans[0].box.width)[:MEASURED]
    if not widest or len(folded(widest[0].text)) <= TOO_SHORT_TO_MEASURE:
        return [example.page_text.page.width / examples[0].page_text.page.width for example in examples]

    def scale(at: int) -> float:
        return median(each.spans[at].box.width / max(each.spans[0].box.width, 1) for each in widest) or 1.0

    return [scale(at) for at in range(len(examples))]
