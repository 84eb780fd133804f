"""The ways in which a field might be found, judged on the examples: by a label, after another field, or by place."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from statistics import median

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from scanward.extraction.field_types.kinds import has_digit, squeezed
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.examples import Example, Stability
from scanward.extraction.page_text import Span, folded
from scanward.page import Box

SAME_LABEL = 0.8
SUPPORT, LABEL, FOLLOWS, PLACE, ALTERNATIVES = 6.0, 2.0, 1.9, 1.2, 0.9
# In heights of a line: how much a value's place may vary from page to page and still be one place.
STEADY = 0.8


@dataclass(frozen=True)
class Landmark:
    """Print that is on every example, with a span on each. One that `labels` a number is surely part of the form."""

    text: str
    spans: tuple[Span, ...]
    labels: bool


@dataclass
class Link:
    """One way to find a field.

    `spans` are the value's places that it explains, by example. At most one of the three ways is set.
    """

    path: str
    spans: dict[int, Span]
    score: float
    labels: list[dict[int, Span]] = field(default_factory=list)
    follows: str = ""
    heads: dict[int, Span] = field(default_factory=dict)
    separator: str = ""
    anchor: Landmark | None = None
    likeness: float = 0.0
    agree: bool = False


def landmarks(examples: Sequence[Example]) -> list[Landmark]:
    found: list[Landmark] = []
    for phrase in Stability(examples).phrases(examples[0]):
        spans = []
        for example in examples:
            best, *others = [*example.finder.sightings(phrase.text), None]
            clear = best and (others[0] is None or others[0].cost + 0.6 * others[0].tail > best.cost + 0.3)
            if best and clear and best.edits <= 0.15 * len(folded(phrase.text)):
                spans.append(best.span)
        if len(spans) == len(examples):
            found.append(Landmark(usual_text(spans), tuple(spans), all(map(_labels, spans))))
    return found


def _labels(span: Span) -> bool:
    return span.text.endswith(":") or has_digit(span.row.text[span.end : span.end + 5])


def usual_text(spans: Sequence[Span]) -> str:
    """The spelling that most readings have; between equals, the surest."""
    counts = Counter(squeezed(span.text) for span in spans)
    return max(spans, key=lambda span: (counts[squeezed(span.text)], span.confidence)).text


def chosen_links(examples: Sequence[Example], paths: Sequence[str], marks: Sequence[Landmark]) -> dict[str, Link]:
    """The best link for each field, such that no print serves two."""
    every = [
        link
        for path in paths
        for link in (
            *_by_label(examples, path),
            *_by_following(examples, path, paths),
            *_by_place(examples, path, marks),
        )
    ]
    every.sort(key=lambda link: -link.score)
    chosen: dict[str, Link] = {}
    while choices := [link for link in every if _is_open(link, chosen)]:
        # A field that is best found after another waits until that one has its place.
        waiting = [link for link in every if link.follows and link.follows not in chosen]
        ready = (link for link in choices if not any(w.path == link.path and w.score > link.score for w in waiting))
        best = next(ready, choices[0])
        chosen[best.path] = best
    for one, other in combinations(chosen.values(), 2):
        _uncross(one, other)
    for link in chosen.values():
        _add_rival_labels(link, every, chosen)
    return chosen


def _uncross(one: Link, other: Link) -> None:
    """Two fields that have the same value on an example stand there in the order that they have on the others."""
    both = one.spans.keys() & other.spans.keys()
    equal = {at for at in both if one.spans[at].text == other.spans[at].text}
    is_above = {at: one.spans[at].box.cy < other.spans[at].box.cy for at in both}
    usual = {is_above[at] for at in both - equal}
    for at in (at for at in equal if usual == {not is_above[at]}):
        own, others = ([n for n, label in enumerate(link.labels) if label.keys() == {at}] for link in (one, other))
        if own and others:
            one.labels[own[0]], other.labels[others[0]] = other.labels[others[0]], one.labels[own[0]]
            one.spans[at], other.spans[at] = other.spans[at], one.spans[at]


def _is_open(link: Link, chosen: Mapping[str, Link]) -> bool:
    if link.path in chosen or _shares_print(link, chosen):
        return False
    if not link.follows:
        return True
    head = chosen.get(link.follows)
    if head is None or any(other.follows == link.follows for other in chosen.values()):
        return False
    return 2 * sum(at in head.spans and head.spans[at] == span for at, span in link.heads.items()) > len(link.heads)


def _shares_print(link: Link, chosen: Mapping[str, Link]) -> bool:
    return any(
        at in other.spans and span.mask & other.spans[at].mask
        for other in chosen.values()
        for at, span in link.spans.items()
    )


def _add_rival_labels(link: Link, every: Sequence[Link], chosen: Mapping[str, Link]) -> None:
    """Where the examples cannot tell two labels apart, the template keeps both and asks when they differ."""
    if len(link.labels) != 1:
        return
    rivals = [
        other
        for other in every
        if other.path == link.path and len(other.labels) == 1 and other.spans.keys() == link.spans.keys()
        if other.likeness > link.likeness - 0.25 and other.score > link.score - 1 and not _shares_print(other, chosen)
    ]
    link.labels += [other.labels[0] for other in rivals[:2]]
    link.agree = bool(rivals)


def _support(examples: Sequence[Example], path: str, spans: Mapping[int, Span]) -> float:
    return SUPPORT * len(spans) / sum(bool(example.places.get(path)) for example in examples)


def _likeness(path: str, label: str) -> float:
    """How much a field's name sounds like a label: `total` like “Nett Total”, `heart_rate` like “HR”."""
    names, words = re.findall(r"[^\W_]+", path.casefold()), re.findall(r"[^\W_]+", label.casefold())
    if len(names) > 1 and "".join(name[0] for name in names) in words:
        return 1.0
    best = [max((fuzz.ratio(name, word) for word in words), default=0) for name in names]
    return sum(score for score in best if score > 70) / 100 / max(len(names), 1)


def _by_label(examples: Sequence[Example], path: str) -> Iterator[Link]:
    stability = Stability(examples)
    groups: list[tuple[dict[int, Span], dict[int, Span]]] = []
    for at, example in enumerate(examples):
        for span in example.places.get(path, ()):
            if label := stability.label_before(span, example):
                alike = [
                    group for group in groups if at not in group[0] and _same(label, next(iter(group[0].values())))
                ]
                labels, spans = alike[0] if alike else ({}, {})
                groups += [] if alike else [(labels, spans)]
                labels[at], spans[at] = label, span
    links = []
    for labels, spans in groups:
        text = usual_text(list(labels.values()))
        likeness = _likeness(path, text)
        # Of equal totals the last is the final one.
        late = median(span.box.cy / examples[at].sheet.page.height for at, span in spans.items())
        weak = 0.3 * (len(folded(text)) < 3 and not text[0].isupper()) + 1.5 * (len(spans) == 1 < len(examples))
        weak += 1.2 * (is_unmistakable_unit(text) and text.islower()) + 1.2 * (
            has_digit(text) and sum(map(str.isalpha, text)) < 2
        )
        if not likeness and not text.endswith(":"):  # Far off on the same line, it may be no label at all.
            weak += min(max(_gap(labels, spans) - 10, 0) * 0.02 * (1 + has_digit(text)), 1.8)
        score = _support(examples, path, spans) + LABEL + likeness + 0.1 * late - weak
        links.append(Link(path, spans, score, [labels], likeness=likeness))
    yield from links
    yield from _alternatives(examples, path, sorted(links, key=lambda link: -link.score))


def _same(label: Span, other: Span) -> bool:
    return Levenshtein.normalized_similarity(folded(label.text), folded(other.text)) >= SAME_LABEL


def _alternatives(examples: Sequence[Example], path: str, links: Sequence[Link]) -> Iterator[Link]:
    """Labels that take turns, as CASH and CREDIT do. One that is there only sometimes goes first."""
    for first in links[:4]:
        parts, spans = [first], dict(first.spans)
        for other in sorted(links, key=lambda link: -_kinship(first, link)):
            if other.spans.keys() - spans.keys():
                parts, spans = [*parts, other], other.spans | spans
        if len(parts) > 1:
            parts.sort(key=lambda part: _present(examples, part) - len(part.spans))
            score = _support(examples, path, spans) + ALTERNATIVES - 0.5 * (len(parts) - 2) + first.likeness
            kin = min(_kinship(first, part) for part in parts)
            yield Link(path, spans, score + kin - 0.5, [part.labels[0] for part in parts], likeness=first.likeness)


def _kinship(first: Link, other: Link) -> float:
    one, two = (usual_text(list(link.labels[0].values())) for link in (first, other))
    return fuzz.partial_token_set_ratio(one, two) / 200 + fuzz.ratio(one, two) / 200 + other.likeness / 4


def _present(examples: Sequence[Example], link: Link) -> int:
    text = usual_text(list(link.labels[0].values()))
    return sum(any(seen.cost < 0.8 and not seen.tail for seen in each.finder.sightings(text)) for each in examples)


def _by_following(examples: Sequence[Example], path: str, paths: Sequence[str]) -> Iterator[Link]:
    for head in (other for other in paths if other != path and "[" not in other + path):
        spans, heads, separators, wide = {}, {}, [], False
        for at, example in enumerate(examples):
            for span in example.places.get(path, ()):
                for first in example.places.get(head, ()):
                    between = span.row.text[first.end : span.start].strip()
                    if first.row is span.row and first.end <= span.start and len(between) < 2 and not between.isalnum():
                        spans[at], wide = span, wide or span.row.cell_start(span.start) > first.start
                        heads[at] = first
                        separators.append(between)
        if spans:
            separator = separators[0] if len(set(separators)) == 1 else ""
            gap = _gap(heads, spans)
            score = _support(examples, path, spans) + (FOLLOWS if gap < 3 or not wide else 0.0)
            yield Link(path, spans, score, follows=head, heads=heads, separator=separator)


def _gap(before: Mapping[int, Span], spans: Mapping[int, Span]) -> float:
    return min((span.box.x0 - before[at].box.x1) / span.row.height for at, span in spans.items())


def relative(box: Box, anchor: Landmark, at: int, scales: Sequence[float]) -> Box:
    """A box of one example, as it would lie on the first if it kept its place beside the anchor."""
    there, here = anchor.spans[at].box, anchor.spans[0].box
    return box.moved(-there.cx, -there.cy).scaled(1 / scales[at]).moved(here.cx, here.cy)


def scales_of(examples: Sequence[Example], marks: Sequence[Landmark]) -> list[float]:
    """How much larger each example's print is than the first's."""
    widest = sorted(marks, key=lambda mark: -mark.spans[0].box.width)[:5]
    return [
        median(mark.spans[at].box.width / max(mark.spans[0].box.width, 1) for mark in widest) or 1.0
        if widest and len(folded(widest[0].text)) > 6
        else example.sheet.page.width / examples[0].sheet.page.width
        for at, example in enumerate(examples)
    ]


def _by_place(examples: Sequence[Example], path: str, marks: Sequence[Landmark]) -> Iterator[Link]:
    scales, line = scales_of(examples, marks), examples[0].sheet.line
    places = {at: example.places[path][:8] for at, example in enumerate(examples) if example.places.get(path)}
    if not places:
        return
    first = min(places)
    for seed in places[first]:
        if not marks:
            spans = {
                at: min(each, key=lambda span: _apart(span.box.scaled(1 / scales[at]), seed.box))
                for at, each in places.items()
            }
            yield Link(path, spans, _support(examples, path, spans))
        for mark in marks:
            home = relative(seed.box, mark, first, scales)
            nearest = {
                at: min((_apart(relative(span.box, mark, at, scales), home) / line, n) for n, span in enumerate(each))
                for at, each in places.items()
            }
            spread = max(apart for apart, _ in nearest.values())
            anchor = mark.spans[0].box
            distance = (abs(anchor.cy - home.cy) + 0.15 * max(-anchor.x_overlap(home), 0)) / line
            flimsy = 0.25 * (len(folded(mark.text)) < 5) + 0.15 * has_digit(mark.text)
            flimsy += 0.3 * (not mark.labels)
            flimsy += 0.5 * (len({folded(span.text) for span in mark.spans}) > 1)
            doubt = 0.5 * math.log1p(max(spread - STEADY / 2, 0) * 2) + 0.25 * math.log1p(distance) + flimsy
            spans = {at: places[at][n] for at, (_, n) in nearest.items()}
            yield Link(path, spans, _support(examples, path, spans) + PLACE - doubt, anchor=mark)


def _apart(one: Box, other: Box) -> float:
    """Values differ in length, and keep either their left edge, their right edge or their middle."""
    across = min(abs(one.x0 - other.x0), abs(one.x1 - other.x1), abs(one.cx - other.cx))
    return abs(one.cy - other.cy) + 0.25 * across
