"""Fields with exact places for the numbers that differ between pictures of one screen."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence

from scanward.extraction.learning.fixed.boxes import named_items
from scanward.extraction.learning.fixed.finding import ExampleBoxes
from scanward.extraction.learning.fixed.names import named_by_headings
from scanward.extraction.learning.fixed.numbers import ShownNumbers, varying
from scanward.extraction.learning.fixed.registered_example import RegisteredExample
from scanward.extraction.learning.inference import variable_for
from scanward.extraction.learning.suggestions import Suggestion, TriedValue, as_tried
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.samples.fitting import SampleFit
from scanward.extraction.samples.making import FilledPage
from scanward.ocr.reading import get_reader
from scanward.odl.flow import within
from scanward.odl.tree import Item, Variable
from scanward.page import Box

CLOCK_DIGITS = 2
DRAFTING_PAGES = 3
"""On so many pages a place is measured, and the print beside it read."""


def suggest_places(
    pages: Sequence[tuple[FilledPage, SampleFit | None]],
    registration: Registration,
    taken: Collection[str],
    known: Collection[Box],
    between_lines: Callable[[], object] = lambda: None,
) -> list[Suggestion]:
    """The first page is the one shown, which `registration` is for. `known` are the places of existing fields."""
    registered = [RegisteredExample(page, fit, {}, get_reader()) for page, fit in pages]
    shown = [ShownNumbers(page, between_lines) for page in registered]
    found = {str(at): numbers for at, numbers in enumerate(varying(shown, known))}
    places, fields = {}, {}
    for key, numbers in found.items():
        measured = {at: shown[at].exact_box(numbers[at]) for at in list(numbers)[:DRAFTING_PAGES]}
        if boxes := {at: box for at, box in measured.items() if box}:
            places[key] = ExampleBoxes(boxes, 1.0)
            fields[key] = Item(_variable([each.text for each in numbers.values()]))
    for at, page in enumerate(registered):
        page.values = {key: numbers[at].text for key, numbers in found.items() if at in numbers}
    items = named_by_headings(
        named_items(registered, places, fields, taken), registered[0].page_text, registration, taken
    )

    def tried(item: Item) -> Suggestion:
        seen: list[dict[str, list[TriedValue]]] = [{} for _ in registered]
        for field in (each for each in within(item) if each.name and each.at):
            assert field.at is not None
            own = registration.scaled(field.at)
            numbers = found[max(places, key=lambda key: places[key].box.shared_area(own))]
            for at, number in numbers.items():
                seen[at][field.name] = [TriedValue(number.text, registration.carried(number.box))]
        return as_tried(
            Suggestion(item, ()), Box.around(registration.to_page(each.at) for each in within(item) if each.at), seen
        )

    return [each for each in map(tried, items) if each.fields]


def _variable(texts: Sequence[str]) -> Variable:
    """Of the kind that most have, since one reading may have lost its point."""
    texts = [text.lstrip("0") or "0" if text.isdigit() and len(text) <= CLOCK_DIGITS else text for text in texts]
    kinds = [variable_for("", [text]) for text in texts]
    usual = Counter(kinds).most_common(1)[0][0]
    own = [text for text, kind in zip(texts, kinds, strict=True) if kind.kind == usual.kind]
    return usual if usual.kind == "float" and 2 * kinds.count(usual) > len(kinds) else variable_for("", own)
