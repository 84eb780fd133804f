"""The ways in which a field might be found, judged on the examples: by a label, after another field, or by place."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from statistics import median

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.examples import Example, Stability
from scanward.extraction.learning.landmarks import Landmark, relative, scales_of, usual_text
from scanward.extraction.page_text import Span, folded
from scanward.page import Box

SAME_LABEL = 0.8
# A link's score: for finding the value on all examples, and for each way of finding it.
SUPPORT, LABEL, FOLLOWS, PLACE, ALTERNATIVES = 6.0, 2.0, 1.9, 1.2, 0.9
# In heights of a line: how much a value's place may vary from page to page and still be one place.
STEADY = 0.8
# What a label loses for being short, for serving one example alone, and for looking like a unit or a number.
SHORT_LABEL, ONE_EXAMPLE, NO_WORD = 0.3, 1.5, 1.2
# From so many heights of a line before its value it loses more for each, up to a limit.
FAR, PER_HEIGHT, MOST_FOR_DISTANCE = 10, 0.02, 1.8
# What a landmark loses for being short, having a digit, labelling nothing, and being read differently.
SHORT_LANDMARK, WITH_DIGIT, NO_LABEL, UNSTEADY = 0.25, 0.15, 0.3, 0.5
# Letters from which a label, and a landmark, are not short.
LABEL_LETTERS, LANDMARK_LETTERS = 3, 5
# A rival label is at most this much less like the field's name, and has at most this much less score.
RIVAL_LIKENESS, RIVAL_SCORE, MOST_RIVALS = 0.25, 1, 2
SAME_WORD = 70
"""In percent, between a word of a field's name and one of a label."""
CLOSE_BEHIND = 3
"""In heights of a line, from a value to the one that follows it in another cell."""
MOST_PLACES = 8
"""Of one value on one example, that are tried against landmarks."""


@dataclass
class Link:
    """One way to find a field.

    `spans` are the value's places that it explains, by example. At most one of three ways is set: `labels`, each with
    its span by example; the path of a field that it `follows`, whose spans are `heads`; or an `anchor` to keep by.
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


def chosen_links(examples: Sequence[Example], paths: Sequence[str], landmarks: Sequence[Landmark]) -> dict[str, Link]:
    """The best link for each field, such that no print serves two."""
    every = [
        link
        for path in paths
        for link in (
            *_by_label(examples, path),
            *_by_following(examples, path, paths),
            *_by_place(examples, path, landmarks),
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
        if other.likeness > link.likeness - RIVAL_LIKENESS and other.score > link.score - RIVAL_SCORE
        if not _shares_print(other, chosen)
    ]
    link.labels += [other.labels[0] for other in rivals[:MOST_RIVALS]]
    link.agree = bool(rivals)


def _support(examples: Sequence[Example], path: str, spans: Mapping[int, Span]) -> float:
    return SUPPORT * len(spans) / sum(bool(example.places.get(path)) for example in examples)


def _likeness(path: str, label: str) -> float:
    """How much a field's name sounds like a label: `total` like “Nett Total”, `heart_rate` like “HR”."""
    names, words = re.findall(r"[^\W_]+", path.casefold()), re.findall(r"[^\W_]+", label.casefold())
    if len(names) > 1 and "".join(name[0] for name in names) in words:
        return 1.0
    best = [max((fuzz.ratio(name, word) for word in words), default=0) for name in names]
    return sum(score for score in best if score > SAME_WORD) / 100 / max(len(names), 1)


def _by_label(examples: Sequence[Example], path: str) -> Iterator[Link]:
    links = []
    for labels, spans in _labelled_places(examples, path):
        text = usual_text(list(labels.values()))
        likeness = _likeness(path, text)
        # Of equal totals the last is the final one.
        late = median(span.box.cy / examples[at].page_text.page.height for at, span in spans.items())
        weak = _weakness(text, serves_one=len(spans) == 1 < len(examples))
        if not likeness and not text.endswith(":"):  # Far off on the same line, it may be no label at all.
            weak += min(max(_gap(labels, spans) - FAR, 0) * PER_HEIGHT * (1 + has_digit(text)), MOST_FOR_DISTANCE)
        score = _support(examples, path, spans) + LABEL + likeness + 0.1 * late - weak
        links.append(Link(path, spans, score, [labels], likeness=likeness))
    yield from links
    yield from _alternatives(examples, path, sorted(links, key=lambda link: -link.score))


def _labelled_places(examples: Sequence[Example], path: str) -> list[tuple[dict[int, Span], dict[int, Span]]]:
    """For each label that stands before the value anywhere: its spans and the value's, by example."""
    stability = Stability(examples)
    groups: list[tuple[dict[int, Span], dict[int, Span]]] = []
    for at, example in enumerate(examples):
        for span in example.places.get(path, ()):
            label = stability.label_before(span, example)
            if label is None:
                continue
            for labels, spans in groups:
                if at not in labels and _same(label, next(iter(labels.values()))):
                    labels[at], spans[at] = label, span
                    break
            else:
                groups.append(({at: label}, {at: span}))
    return groups


def _weakness(label: str, *, serves_one: bool) -> float:
    is_short = len(folded(label)) < LABEL_LETTERS and not label[0].isupper()
    is_unit = is_unmistakable_unit(label) and label.islower()
    is_number = has_digit(label) and sum(map(str.isalpha, label)) <= 1
    return SHORT_LABEL * is_short + ONE_EXAMPLE * serves_one + NO_WORD * (is_unit + is_number)


def _same(label: Span, other: Span) -> bool:
    return Levenshtein.normalized_similarity(folded(label.text), folded(other.text)) >= SAME_LABEL


def _alternatives(examples: Sequence[Example], path: str, links: Sequence[Link]) -> Iterator[Link]:
    """Labels that take turns, as CASH and CREDIT do. One that is there only sometimes goes first."""
    for first in links[:4]:
        parts, spans = [first], dict(first.spans)
        for other in sorted(links, key=lambda link: -_resemblance(first, link)):
            if other.spans.keys() - spans.keys():
                parts, spans = [*parts, other], other.spans | spans
        if len(parts) > 1:
            parts.sort(key=lambda part: _present(examples, part) - len(part.spans))
            score = _support(examples, path, spans) + ALTERNATIVES - 0.5 * (len(parts) - 2) + first.likeness
            kin = min(_resemblance(first, part) for part in parts)
            yield Link(path, spans, score + kin - 0.5, [part.labels[0] for part in parts], likeness=first.likeness)


def _resemblance(first: Link, other: Link) -> float:
    one, two = (usual_text(list(link.labels[0].values())) for link in (first, other))
    return fuzz.partial_token_set_ratio(one, two) / 200 + fuzz.ratio(one, two) / 200 + other.likeness / 4


def _present(examples: Sequence[Example], link: Link) -> int:
    text = usual_text(list(link.labels[0].values()))
    return sum(any(seen.cost < 0.8 and not seen.tail for seen in each.finder.hits(text)) for each in examples)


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
            score = _support(examples, path, spans) + (FOLLOWS if gap < CLOSE_BEHIND or not wide else 0.0)
            yield Link(path, spans, score, follows=head, heads=heads, separator=separator)


def _gap(before: Mapping[int, Span], spans: Mapping[int, Span]) -> float:
    return min((span.box.x0 - before[at].box.x1) / span.row.height for at, span in spans.items())


def _by_place(examples: Sequence[Example], path: str, landmarks: Sequence[Landmark]) -> Iterator[Link]:
    scales, line = scales_of(examples, landmarks), examples[0].page_text.line
    places = {at: example.places[path][:MOST_PLACES] for at, example in enumerate(examples) if example.places.get(path)}
    if not places:
        return
    first = min(places)
    for seed in places[first]:
        if not landmarks:
            spans = {
                at: min(each, key=lambda span: _apart(span.box.scaled(1 / scales[at]), seed.box))
                for at, each in places.items()
            }
            yield Link(path, spans, _support(examples, path, spans))
        for landmark in landmarks:
            home = relative(seed.box, landmark, first, scales)
            nearest = {
                at: min(
                    (_apart(relative(span.box, landmark, at, scales), home) / line, n) for n, span in enumerate(each)
                )
                for at, each in places.items()
            }
            spread = max(apart for apart, _ in nearest.values())
            anchor = landmark.spans[0].box
            distance = (abs(anchor.cy - home.cy) + 0.15 * max(-anchor.x_overlap(home), 0)) / line
            doubt = 0.5 * math.log1p(max(spread - STEADY / 2, 0) * 2) + 0.25 * math.log1p(distance)
            doubt += _weakness_as_anchor(landmark)
            spans = {at: places[at][n] for at, (_, n) in nearest.items()}
            yield Link(path, spans, _support(examples, path, spans) + PLACE - doubt, anchor=landmark)


def _weakness_as_anchor(landmark: Landmark) -> float:
    is_short = len(folded(landmark.text)) < LANDMARK_LETTERS
    is_unsteady = len({folded(span.text) for span in landmark.spans}) > 1
    weakness = SHORT_LANDMARK * is_short + WITH_DIGIT * has_digit(landmark.text)
    return weakness + NO_LABEL * (not landmark.labels) + UNSTEADY * is_unsteady


def _apart(one: Box, other: Box) -> float:
    """Values differ in length, and keep either their left edge, their right edge or their middle."""
    across = min(abs(one.x0 - other.x0), abs(one.x1 - other.x1), abs(one.cx - other.cx))
    return abs(one.cy - other.cy) + 0.25 * across
