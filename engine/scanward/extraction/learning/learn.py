"""A template from a few pages and the values that a person typed for them."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations

from scanward.errors import ScanwardError
from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.field_types.dates import read_date
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.learning.drafting import DraftedItems
from scanward.extraction.learning.examples import Example, TypedRecord, filled_in
from scanward.extraction.learning.inference import date_order, variable_for
from scanward.extraction.learning.landmarks import landmarks_of
from scanward.extraction.learning.links import chosen_links
from scanward.extraction.learning.one_example import in_typed_order, left_open
from scanward.extraction.learning.tables.typed_tables import lists_of_rows, with_table
from scanward.extraction.records.files import records_of
from scanward.extraction.sections import PageExtraction
from scanward.odl.fields import unnumbered
from scanward.odl.tree import Constant, Expression, FieldName, Formula, Item, Operation, Struct, Template, Variable
from scanward.page import Page

EXAMPLES_FOR_A_RULE = 3
MOST_AMOUNTS = 12
IN_DOUBT = "The examples leave open whether this is its place. Check it, and then take away `review`."
NOT_FOUND = "None of the typed values was found on its page. Type them exactly as they are printed."
_BIRTH = re.compile(r"birth|born|dob|naiss|geb|nacim", re.IGNORECASE)
_PATH = re.compile(r"[^.\[\]`]+(\[[1-9]\d*\](\.[^.\[\]`]+)?)?")
_NUMERIC_DATE = re.compile(r"(?<!\d)\d\d?([-/.])\d\d?\1(\d{4}|\d\d)(?!\d)")


class NothingFoundError(ScanwardError):
    """No typed value is printed on its example."""

    def __init__(self, message: str = NOT_FOUND) -> None:
        super().__init__(message)


@dataclass(frozen=True, slots=True)
class Learned:
    """A template that was made from examples, and how well it does on them.

    `reproduced` of the `typed` values come out of the examples again, and `misses` tell of the others.
    `remarks` tell the author what else to look at.
    """

    template: Template
    remarks: tuple[str, ...]
    misses: tuple[str, ...] = ()
    reproduced: int = 0
    typed: int = 0

    @property
    def notes(self) -> tuple[str, ...]:
        return *self.remarks, *self.misses

    @property
    def verdict(self) -> str:
        """In a sentence, whether it can be used as it is."""
        if self.reproduced == self.typed:
            return f"The template reproduces all {self.typed} typed values."
        return (
            f"Learning failed for {self.typed - self.reproduced} of the {self.typed} typed values: "
            "the template does not give them back. Mend it, or the typed values, before you use it."
        )


class TypedFields:
    """What the typed values say of the fields, wherever they are printed.

    `variables` are by paths such as `rows[].result`, and `fields` by those of the first row. `single` are in no list.
    """

    def __init__(self, examples: Sequence[TypedRecord]) -> None:
        _check_paths({path for _, values in examples for path in values})
        self._values = [filled_in(each) for _, each in examples]
        self.variables = _variables(self._values, [page for pages, _ in examples for page in pages])
        blank = {unnumbered(path) for _, values in examples for path, text in values.items() if not text.strip()}
        self.fields = {
            path.replace("[]", "[1]"): Item(variable, path.rpartition(".")[2].replace("[]", ""), optional=path in blank)
            for path, variable in self.variables.items()
        }
        self.single = [path for path in self.fields if "[" not in path]
        dates = [path for path in self.single if self.variables[path].kind == "date"]
        if len(dates) == 1 and not _BIRTH.search(dates[0]):
            self.fields[dates[0]] = replace(self.fields[dates[0]], role="date")

    def leave_open(self, path: str) -> None:
        """Its place is a guess, so a person is to see each of its values."""
        self.fields[path] = replace(self.fields[path], always_review=True, comments=(IN_DOUBT,))

    def stand_ins(self, found: Collection[str]) -> list[Item]:
        return [_stand_in(self.fields[path]) for path in self.single if path not in found]

    def closing_items(self, found: Collection[str]) -> list[Item]:
        """A stand-in for each field that was not found, and the rules among those that were."""
        variables = {path: each for path, each in self.variables.items() if path in found}
        return self.stand_ins(found) + _rules(self._values, variables)

    def notes(self, found: Collection[str]) -> Iterator[str]:
        for path in (path for path in self.fields if path not in found):
            yield f"{path} was not found on any example; check that it is typed as printed."
        for path in (path for path, item in self.fields.items() if item.always_review):
            yield (
                f"The examples leave open where {path} stands, so it always goes to review. "
                "Check its place, or add another example."
            )
        for path, variable in self.variables.items():
            texts = (text for values in self._values for at, text in values.items() if unnumbered(at) == path)
            if variable.kind == "date" and not variable.order and any(map(_NUMERIC_DATE.fullmatch, texts)):
                yield (
                    f"The examples do not show whether {path} is day first. Until its order is set, "
                    'as in date("dmy"), dates that could be either go to review.'
                )


def learn(name: str, examples: Sequence[tuple[Page, Mapping[str, str]]]) -> Learned:
    """Values are as printed, by path: `pulse`, `diagnosis[2]` or `rows[1].result`. An empty one marks it optional."""
    records = [([page], values) for page, values in examples]
    typed = TypedFields(records)
    pages = [Example(page, values) for page, values in examples]
    for example in pages:
        for path in example.values:
            example.locate(path, typed.variables[unnumbered(path)])
    pages.sort(key=lambda example: -sum(map(bool, example.places.values())))
    if not pages or not any(pages[0].places.values()):
        raise NothingFoundError
    lists: dict[str, list[str]] = {}
    for path in (path for path in typed.fields if "[" in path):
        lists.setdefault(path.partition("[")[0], []).append(path)
    landmarks = landmarks_of(pages)
    links = chosen_links(pages, list(typed.fields), landmarks)
    if len(pages) == 1:
        links = in_typed_order(pages[0], links)
        for path in left_open(pages[0], links):
            typed.leave_open(path)
    items = DraftedItems(pages, landmarks, links, typed.fields).items(lists) + typed.closing_items(links)
    size = round(pages[0].page_text.page.width), round(pages[0].page_text.page.height)
    return with_best_tables(Template(Item(Struct(tuple(items)), name), page=size), records, [*typed.notes(links)])


def _check_paths(paths: set[str]) -> None:
    for path in sorted(paths):
        if not _PATH.fullmatch(path) or not path.isprintable():
            raise ScanwardError(f"“{path}” cannot name a field. Use a name like pulse, diagnosis[2] or rows[1].result.")
    forms = {(path.partition("[")[0], "[" in path, "]." in path) for path in paths}
    names = [name for name, _, _ in forms]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise ScanwardError(f"“{twice}” names both a list and something else. Rename one of them.")


def _variables(examples: Sequence[Mapping[str, str]], pages: Sequence[Page]) -> dict[str, Variable]:
    texts: dict[str, list[str]] = {}
    for values in examples:
        for path, text in values.items():
            texts.setdefault(unnumbered(path), []).append(text)
    variables = {path: variable_for(path, each) for path, each in texts.items()}
    # One form spells all its dates one way, so any date on it may settle the order.
    printed = [found[0] for page in pages for found in _NUMERIC_DATE.finditer(page.text)]
    order = date_order([text for text in printed if (read_date(text, "") or ("",))[0]])
    return {
        path: replace(variable, order=variable.order or order) if variable.kind == "date" else variable
        for path, variable in variables.items()
    }


def _stand_in(field: Item) -> Item:
    """It keeps the field in the output, as one that a person must fill in."""
    comment = "Not found on the examples: give it its label."
    return Item(Struct((Item(Constant(field.name)), replace(field, always_review=True))), comments=(comment,))


def _rules(examples: Sequence[Mapping[str, str]], variables: Mapping[str, Variable]) -> list[Item]:
    """Sums that hold on every example. They catch a page on which another line holds the true amount."""
    amounts: dict[str, list[Decimal]] = {}
    for path, variable in variables.items():
        typed = [interpret(variable, values.get(path, "")) for values in examples]
        numbers = [Decimal(each.value) for each in typed if each and each.value and variable.kind in ("float", "money")]
        if len(numbers) == len(examples) >= EXAMPLES_FOR_A_RULE and len(set(numbers)) > 1:
            amounts[path] = numbers
    names = list(amounts)[:MOST_AMOUNTS]
    equal = [(one, other) for one, other in combinations(names, 2) if amounts[one] == amounts[other]]
    rules: list[Expression] = [Operation("=", FieldName(one), FieldName(other)) for one, other in equal]
    names = [name for name in names if name not in {other for _, other in equal}]
    for total in names:
        for one, other in combinations((name for name in names if name != total), 2):
            if [a + b for a, b in zip(amounts[one], amounts[other], strict=True)] == amounts[total]:
                rules.append(Operation("=", FieldName(total), Operation("+", FieldName(one), FieldName(other))))
    return [Item(Formula(rule), comments=("This held on every example.",)) for rule in rules]


def with_best_tables(template: Template, examples: Sequence[TypedRecord], notes: list[str]) -> Learned:
    """The template, with notes on what it does not give back of its own examples.

    A list of several columns becomes a table, unless that gives back less.
    """
    best = evaluated(template, examples, notes)
    for at in lists_of_rows(template):
        tables = []
        for tabled in with_table(best.template, at, examples, list_serves=best.reproduced == best.typed):
            tables.append(evaluated(tabled, examples, notes))
            if tables[-1].reproduced == best.typed:
                break
        best = max((*tables, best), key=lambda each: each.reproduced)
    return best


def _by_labels(template: Template, page: Page) -> PageExtraction:
    return sections_of(match_page([template], page))


def is_as_typed(found: str, typed: str) -> bool:
    return text_key(found) == text_key(typed)


def evaluated(
    template: Template,
    examples: Sequence[TypedRecord],
    remarks: Sequence[str],
    extract: Callable[[Template, Page], PageExtraction] = _by_labels,
) -> Learned:
    """Extracts the examples with the template, and counts the typed values that come out again."""
    right = typed = 0
    notes = []
    for number, (pages, values) in enumerate(examples, 1):
        records = records_of([template], [extract(template, page) for page in pages])
        records = [record for record in records if record.template]
        if len(records) > 1:
            notes.append(f"Example {number} comes out as {len(records)} records, not one.")
        notes += [f"On example {number}, {record.reason}." for record in records[:1] if record.reason]
        found = {value.field: value.text for record in records[:1] for value in record.values}
        for path, text in ((path, text) for path, text in values.items() if text.strip()):
            same = is_as_typed(found.get(path, ""), text)
            right, typed = right + same, typed + 1
            if not same:
                notes.append(f"On example {number}, {path} comes out as “{found.get(path, '')}”, not “{text}”.")
    return Learned(template, tuple(remarks), tuple(notes), right, typed)
