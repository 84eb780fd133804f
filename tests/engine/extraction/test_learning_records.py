import random
from dataclasses import dataclass, replace

import pytest

from drawing import typeset
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.learning.pages.learn_records import learn_records
from scanward.extraction.records.files import records_of
from scanward.odl.fields import field_with_role
from scanward.odl.pages import template_pages
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.page import Page

TESTS = ["Sodium", "Potassium", "Urea", "Creatinine", "Vitamin B12", "Albumin", "Total protein", "Calcium", "Ferritin"]
NAMES = ["Ann Other", "Bo Sample", "Cy Example", "Di Mock", "Ed Fictive", "Flo Notreal", "Gus Invented", "Hal Unreal"]
LINES = 14


@dataclass(frozen=True)
class Layout:
    """A report whose table begins on its first page, or after a `cover`, and pushes two fields along."""

    header: str = "HILL LABORATORY            Patient no: {patient}"
    later_header: str | None = None
    footer: str = "Page {page} of {pages}"
    heading_again: bool = True
    cover: bool = False
    annex: bool = False
    row: str = "{test:18}{result:10}{runs}"
    heading: str = "Test              Result    Runs"
    closing: tuple[str, ...] = ("Fasting hours: {fasting}", "Signed by: {signer}")


LAYOUTS = {
    "plain": Layout(),
    "no numbers": Layout(footer="Hill Laboratory, 12 Mill Road       Tel 555 0100"),
    "no heading again": Layout(heading_again=False),
    "only rows": Layout(later_header="", heading_again=False, footer=""),
    "subject on page 1": Layout(later_header="HILL LABORATORY"),
    "shorter label": Layout(later_header="Results, continued       Pat. {patient}", footer="{page}/{pages}"),
    "cover and annex": Layout(cover=True, annex=True, footer=""),
    "untyped columns": Layout(
        row="{n:<4}{test:16}{result:8}mg/l    {runs}", heading="No  Test            Result  Unit    Runs"
    ),
    "value under label": Layout(closing=("Hours of fasting", "{fasting}", "Signed by: {signer}")),
    "no subject label": Layout(header="HILL LABORATORY                      {patient}"),
}


def report(layout, chance, count):
    values = {
        "patient": str(chance.randrange(10**5, 10**6)),
        "taken": f"{chance.randint(13, 28)}/{chance.randint(1, 12):02}/2024",
        "weight": str(chance.randint(40, 120)),
        "fasting": str(chance.randint(1, 12)),
        "signer": chance.choice(NAMES),
    }
    rows = []
    for n in range(1, count + 1):
        row = {
            "test": chance.choice(TESTS),
            "result": f"{chance.uniform(1, 99):.1f}",
            "runs": str(chance.randint(1, 4)),
        }
        values |= {f"results[{n}].{column}": text for column, text in row.items()}
        rows.append(layout.row.format(n=n, **row))
    opening = ["Taken: {taken}", "Weight: {weight} kg", ""]
    bodies = [["REQUEST", *opening], ["RESULTS", layout.heading]] if layout.cover else [[*opening, layout.heading]]
    for row in rows:
        bodies += [[layout.heading] * layout.heading_again] * (len(bodies[-1]) >= LINES - 4)
        bodies[-1].append(row)
    for block in (["", *layout.closing[:-1]], layout.closing[-1:]):
        bodies += [[]] * (len(bodies[-1]) + len(block) > LINES - 4)
        bodies[-1] += block
    bodies += [["Terms of service", "Samples are kept for 30 days"]] * layout.annex
    pages, left, top = [], chance.randint(20, 60), chance.randint(0, 20)
    for number, body in enumerate(bodies, 1):
        header = layout.header if number == 1 or layout.later_header is None else layout.later_header
        lines = [header or ".", "", *body, *[""] * (LINES - 3 - len(body)), layout.footer or "."]
        text = "\n".join(lines).format(page=number, pages=len(bodies), **values)
        pages += [replace(typeset(text, left, top), width=700), *[Page(700, 440)] * (chance.random() < 0.3)]
    return pages, values


def learned(examples):
    result = learn_records("lab", examples)
    assert result.reproduced == result.typed, result.notes
    return parse(print_template(result.template))


def records(template, pages):
    return records_of([template], [sections_of(match_page([template], page)) for page in pages])


@pytest.mark.parametrize("name", LAYOUTS)
def test_reports_of_any_length_come_out_whole(name):
    chance, layout = random.Random(name), LAYOUTS[name]
    template = learned([report(layout, chance, count) for count in (9, 2, 19)])
    batch = [report(layout, chance, count) for count in (1, 4, 5, 6, 7, 8, 15, 26)]
    found = records(template, [page for pages, _ in batch for page in pages])
    assert [{value.field: value.text for value in each.values} for each in found] == [values for _, values in batch]
    assert not [(value.field, value.reason) for each in found for value in each.values if value.status != "ok"]
    assert field_with_role(template, "date") == "taken"
    assert field_with_role(template, "subject") == ("" if name in ("only rows", "subject on page 1") else "patient")


def test_a_lost_page_and_a_strangers_page_are_never_trusted():
    chance, layout = random.Random(3), Layout()
    template = learned([report(layout, chance, count) for count in (9, 2, 19)])
    own, other = ([page for page in report(layout, chance, 20)[0] if page.words] for _ in range(2))
    assert "page 2 of the form is missing" in records(template, [own[0], own[2]])[0].reason
    (mixed,) = records(template, [own[0], other[1], own[2]])
    assert not [value for value in mixed.values if value.page == 2 and (value.text or value.status == "ok")]


def test_pages_with_the_same_labels_are_told_by_their_titles():
    chance, examples = random.Random(8), []
    for _ in range(4):
        sides = {side: chance.sample(range(10, 99), 3) for side in ("left", "right")}
        text = "EYE CLINIC OF THE HILL\n\nFindings, {} eye\nPressure: {}\nThickness: {}\nAngle: {}"
        values = {f"{side}_{name}": str(n) for side in sides for name, n in zip("abc", sides[side], strict=True)}
        examples.append(([typeset(text.format(side, *numbers), 20, 20) for side, numbers in sides.items()], values))
    (found,) = records(learned(examples[:3]), examples[3][0])
    assert {value.field: value.text for value in found.values if value.status == "ok"} == examples[3][1]


def letters(header, second):
    chance = random.Random(5)
    for _ in range(4):
        values = {"patient": str(chance.randrange(10**5, 10**6)), "pulse": str(chance.randint(50, 99))}
        texts = f"{header}\n\nPulse: {{pulse}}", second
        yield [typeset(text.format(**values), 20, 20) for text in texts], values


def test_values_on_one_page_give_a_template_of_one_page():
    *examples, (pages, values) = letters("HILL CLINIC   Patient no: {patient}", "Directions\nTake the 12 bus")
    template = learned(examples)
    assert len(template_pages(template)) == 1
    assert [{v.field: v.text for v in each.values} for each in records(template, pages) if each.template] == [values]


@pytest.mark.parametrize("body", ["Directions to the clinic\nTake the 12 bus", "Dear"])
def test_a_page_with_only_the_same_header_is_no_record_of_its_own(body):
    header = "HILL CLINIC OF CARDIOLOGY   Patient no: {patient}"
    *examples, (pages, values) = letters(header, f"{header}\n\n{body}")
    template = learned(examples)
    for given in (pages, pages[:1]):
        (found,) = records(template, given)
        assert {value.field: value.text for value in found.values if value.status == "ok"} == values
