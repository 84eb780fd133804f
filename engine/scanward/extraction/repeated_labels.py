"""A form's labels once more, with other values: the sign of a second form on a page that could not be parted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.form_areas import GOOD_HIT, SHORTEST_LABEL
from scanward.extraction.matching.matcher import Match
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span, folded
from scanward.extraction.sections import SEVERAL_FORMS
from scanward.odl.tree import Constant

# Shares of the labels that must come again: as a rule, with another subject, and amid the values that were read.
MOST_LABELS, WITH_SUBJECT, AMID_VALUES = 1 / 2, 1 / 3, 1 / 4
FEWEST_LABELS = 2
LONGEST_VALUE = 4
"""In words."""


@dataclass(frozen=True, slots=True)
class _Label:
    """A constant of the template, outside its lists, and the field that comes next. A title has none."""

    text: str
    placed: bool
    span: Span | None
    field: Claim | None

    @property
    def is_subject(self) -> bool:
        return self.field is not None and self.field.item.role == "subject"


@dataclass(frozen=True, slots=True)
class _Repeat:
    """The label with that `number`, in print that the match left over. It `differs` if it has another value."""

    number: int
    span: Span
    differs: bool


def doubt_about_repeats(found: Match) -> str:
    """Empty unless the page seems to hold more of the form than was read."""
    labels = list(_labels(found))
    repeats = list(_repeats(labels, found))
    if not repeats or not _speak_for_another_form(repeats, labels):
        return ""
    plainest = min(repeats, key=lambda repeat: (not repeat.differs, repeat.number))
    return f"{SEVERAL_FORMS}: “{labels[plainest.number].text}” comes more than once"


def are_cleanly_parted(parts: Sequence[Match]) -> bool:
    """Whether no part has a line of another form. A label that every copy repeats is the form's own."""
    left_over: dict[str, set[frozenset[int]]] = {}
    for part in parts:
        numbers = frozenset(each.number for each in _repeats(list(_labels(part)), part) if each.differs)
        left_over.setdefault(part.template.name, set()).add(numbers)
    return all(len(kinds) == 1 for kinds in left_over.values()) and not any(map(doubt_about_repeats, parts))


def _speak_for_another_form(repeats: Sequence[_Repeat], labels: Sequence[_Label]) -> bool:
    again = {repeat.number for repeat in repeats}
    share = len(again) / len(labels)
    most = len(again) >= FEWEST_LABELS and share >= MOST_LABELS and any(repeat.differs for repeat in repeats)
    other_subject = any(repeat.differs and labels[repeat.number].is_subject for repeat in repeats)
    if any(label.placed for label in labels):
        # Its author has chosen among the labels that the sample repeats, so the form has to begin again.
        return (most and 0 in again) or (other_subject and share >= WITH_SUBJECT)
    return most or other_subject or (share >= AMID_VALUES and _begins_again_amid_values(repeats, labels))


def _begins_again_amid_values(repeats: Sequence[_Repeat], labels: Sequence[_Label]) -> bool:
    """Whether, from the first value that was read to the last, the labels leave the template's order."""
    read = [(_place(label.span), at) for at, label in enumerate(labels) if label.span and label.field]
    if not read:
        return False
    left_over = [(_place(repeat.span), repeat.number) for repeat in repeats]
    numbers = [number for place, number in sorted(read + left_over) if min(read)[0] <= place <= max(read)[0]]
    return numbers != sorted(numbers)


def _place(span: Span) -> tuple[int, int]:
    return span.row.number, span.start


def _labels(found: Match) -> Iterator[_Label]:
    own = (claim for claim in found.claims if not claim.in_list and not claim.cell)
    claims = [claim for claim in own if (claim.span or not claim.excused)]
    for at, claim in enumerate(claims):
        shape = claim.item.shape
        if isinstance(shape, Constant) and not claim.is_value and len(folded(shape.text)) >= SHORTEST_LABEL:
            field = next((each for each in claims[at + 1 : at + 2] if each.is_value), None)
            yield _Label(shape.text, claim.item.at is not None, claim.span, field)


def _repeats(labels: Sequence[_Label], found: Match) -> Iterator[_Repeat]:
    """Print that two labels could claim goes to the longer. A field's label with other words after it is prose."""
    taken = 0
    for claim in found.claims:
        taken |= claim.span.mask if claim.span else 0
    for number, label in sorted(enumerate(labels), key=lambda pair: -len(pair[1].text)):
        own = label.field.span.text if label.field and label.field.span else ""
        for hit in found.search.hits(label.text):
            if hit.cost >= GOOD_HIT or hit.tail or hit.span.mask & taken:
                continue
            taken |= hit.span.mask
            values = _values_at(hit.span, label, found) if label.field else []
            if values or label.field is None or _ends_its_cell(hit.span):
                yield _Repeat(number, hit.span, bool(values) and folded(own) not in map(folded, values))


def _ends_its_cell(span: Span) -> bool:
    end = next((cell.end for cell in span.row.cells() if cell.end >= span.end), span.end)
    return not folded(span.row.text[span.end : end])


def _values_at(place: Span, label: _Label, found: Match) -> list[str]:
    """What could be the field's value, standing to `place` as the one that was read stands to its label."""
    assert label.field is not None
    own, rows = label.field.span, found.page_text.rows
    below = own.row.number - label.span.row.number if own and label.span else 0
    if below > 0:
        row = next((row for row in rows if row.number == place.row.number + below), None)
        words = [word.text for word in row.words if word.box.x1 > place.box.x0] if row else []
    else:
        words = place.row.text[place.end :].lstrip(" :=.").split()
    longest = max(LONGEST_VALUE, len(own.words) if own else 0)
    texts = (" ".join(words[:count]) for count in range(1, min(len(words), longest) + 1))
    return [text for text in texts if interpret(label.field.item.shape, text)]
