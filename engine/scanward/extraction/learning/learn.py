"""A template from a few pages and the values that a person typed for them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations

from scanward.errors import ScanwardError
from scanward.extraction.checks.votes import text_key
from scanward.extraction.extractor import extract
from scanward.extraction.field_types.dates import read_date
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.learning.drafting import DraftedItems
from scanward.extraction.learning.examples import Example
from scanward.extraction.learning.inference import date_order, variable_for
from scanward.extraction.learning.links import chosen_links, landmarks
from scanward.odl.fields import unnumbered
from scanward.odl.tree import Constant, Expression, FieldName, Formula, Item, Operation, Struct, Template, Variable
from scanward.page import Page

EXAMPLES_FOR_A_RULE = 3
MOST_AMOUNTS = 12
_PATH = re.compile(r"[^.\[\]`]+(\[[1-9]\d*\](\.[^.\[\]`]+)?)?")
_NUMERIC_DATE = re.compile(r"(?<!\d)\d\d?([-/.])\d\d?\1(\d{4}|\d\d)(?!\d)")


@dataclass(frozen=True, slots=True)
class Learned:
    """`notes` tell the author what to look at; `reproduced` of the `typed` values come out of the examples again."""

    template: Template
    notes: tuple[str, ...]
    reproduced: int = 0
    typed: int = 0


def learn(name: str, examples: Sequence[tuple[Page, Mapping[str, str]]]) -> Learned:
    """Values are as printed, by path: `pulse`, `diagnosis[2]` or `rows[1].result`. An empty one marks it optional."""
    _check_paths({path for _, values in examples for path in values})
    pages = [Example(page, values) for page, values in examples]
    variables = _variables(pages)
    for example in pages:
        for path in example.values:
            example.locate(path, variables[unnumbered(path)])
    pages.sort(key=lambda example: -sum(map(bool, example.places.values())))
    if not pages or not any(pages[0].places.values()):
        raise ScanwardError("None of the typed values was found on its page. Type them exactly as they are printed.")
    paths = [path.replace("[]", "[1]") for path in variables]
    blank = {unnumbered(path) for _, values in examples for path, text in values.items() if not text.strip()}
    fields = {
        path: Item(variables[unnumbered(path)], path.rpartition(".")[2], optional=unnumbered(path) in blank)
        for path in paths
    }
    lists: dict[str, list[str]] = {}
    for path in (path for path in paths if "[" in path):
        lists.setdefault(path.partition("[")[0], []).append(path)
    marks = landmarks(pages)
    links = chosen_links(pages, paths, marks)
    items = DraftedItems(pages, marks, links, fields).items(lists)
    lost = [path for path in paths if path not in links]
    items += [_placeholder(fields[path]) for path in lost if "[" not in path]
    items += _rules(pages, {path: variable for path, variable in variables.items() if path in links})
    size = round(pages[0].sheet.page.width), round(pages[0].sheet.page.height)
    template = Template(Item(Struct(tuple(items)), name), page=size)
    return _tried(template, examples, [*_notes(pages, variables, lost)])


def _check_paths(paths: set[str]) -> None:
    for path in sorted(paths):
        if not _PATH.fullmatch(path) or not path.isprintable():
            raise ScanwardError(f"“{path}” cannot name a field. Use a name like pulse, diagnosis[2] or rows[1].result.")
    forms = {(path.partition("[")[0], "[" in path, "]." in path) for path in paths}
    names = [name for name, _, _ in forms]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise ScanwardError(f"“{twice}” names both a list and something else. Rename one of them.")


def _variables(examples: Sequence[Example]) -> dict[str, Variable]:
    texts: dict[str, list[str]] = {}
    for example in examples:
        for path, text in example.values.items():
            texts.setdefault(unnumbered(path), []).append(text)
    variables = {path: variable_for(path, each) for path, each in texts.items()}
    # One form spells all its dates one way, so any date on it may settle the order.
    printed = [found[0] for example in examples for found in _NUMERIC_DATE.finditer(example.sheet.page.text)]
    order = date_order([text for text in printed if (read_date(text, "") or ("",))[0]])
    return {
        path: replace(variable, order=variable.order or order) if variable.kind == "date" else variable
        for path, variable in variables.items()
    }


def _placeholder(field: Item) -> Item:
    """It keeps the field in the output, as one that a person must fill in."""
    comment = "Not found on the examples: give it its label."
    return Item(Struct((Item(Constant(field.name)), replace(field, always_review=True))), comments=(comment,))


def _rules(examples: Sequence[Example], variables: Mapping[str, Variable]) -> list[Item]:
    """Sums that hold on every example. They catch a page on which another line holds the true amount."""
    amounts: dict[str, list[Decimal]] = {}
    for path, variable in variables.items():
        typed = [interpret(variable, example.values.get(path, "")) for example in examples]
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


def _notes(examples: Sequence[Example], variables: Mapping[str, Variable], lost: Sequence[str]) -> Iterator[str]:
    for path in lost:
        yield f"{path} was not found on any example; check that it is typed as printed."
    for path, variable in variables.items():
        texts = (text for example in examples for at, text in example.values.items() if unnumbered(at) == path)
        if variable.kind == "date" and not variable.order and any(map(_NUMERIC_DATE.fullmatch, texts)):
            yield (
                f"The examples do not show whether {path} is day first. Until its order is set, "
                'as in date("dmy"), dates that could be either go to review.'
            )


def _tried(template: Template, examples: Sequence[tuple[Page, Mapping[str, str]]], notes: list[str]) -> Learned:
    right = typed = 0
    for number, (page, values) in enumerate(examples, 1):
        found = {value.field: value.text for value in extract([template], page).values}
        for path, text in ((path, text) for path, text in values.items() if text.strip()):
            same = text_key(found.get(path, "")) == text_key(text)
            right, typed = right + same, typed + 1
            if not same:
                notes.append(f"On example {number}, {path} comes out as “{found.get(path, '')}”, not “{text}”.")
    return Learned(template, tuple(notes), right, typed)
