import random
from dataclasses import replace

import pytest

from drawing import typeset
from extracting import extract
from scanward.errors import ScanwardError
from scanward.extraction.learning.learn import learn
from scanward.extraction.learning.names import title_name
from scanward.extraction.learning.propose import propose
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.tree import Item, Struct, Template
from scanward.page import Box

NAMES = ["Ann Other", "Bo Sample", "Cy Example Junior", "Di Mock", "Ed Fictive", "Flo Notreal", "Gus Invented"]
GOODS = ["Gauze", "Saline bag", "Syringe", "Plaster roll", "Gloves", "Swabs", "Splint", "Mask"]


def till(chance):
    prices = [chance.randrange(100, 3000) for _ in range(chance.randint(2, 7))]
    total = sum(prices)
    paid = total + chance.randrange(1, 900)
    values = {
        "receipt_no": f"{chance.choice('ABK')}{chance.randrange(10**5, 10**6)}",
        "date": f"{chance.randint(13, 28)}/{chance.randint(1, 12):02}/2019",
        "time": f"{chance.randint(8, 19):02}:{chance.randrange(60):02}",
        "total": f"{total / 100:.2f}",
        "paid": f"{paid / 100:.2f}",
        "change": f"{(paid - total) / 100:.2f}",
    }
    goods = "\n".join(
        f"{name:22}{price / 100:8.2f}" for name, price in zip(chance.sample(GOODS, 7), prices, strict=False)
    )
    text = f"""
    HILLSIDE PHARMACY STORE
Receipt No: {values["receipt_no"]}
{values["date"]}     T{chance.randint(1, 9)}     {values["time"]:>8}
{goods}
Sub Total             {(total - 50) / 100:8.2f}
Total                 {values["total"]:>8}
Cash                  {values["paid"]:>8}
Change                {values["change"]:>8}
    Thank you for your visit"""
    return text, values


def spirometry(chance):
    values = {
        "patient": chance.choice(NAMES),
        "age": str(chance.randint(20, 90)),
        "fev1": f"{chance.uniform(1, 4):.2f}".replace(".", ","),
        "fev1_share": str(chance.randint(40, 120)),
        "fvc": f"{chance.uniform(4, 6):.2f}".replace(".", ","),
        "systolic": str(chance.randint(100, 180)),
        "diastolic": str(chance.randint(50, 99)),
        "operator": chance.choice(["JMK", "AB", "PLO", "RS"]),
    }
    text = f"""
LUNG FUNCTION LABORATORY
Patient: {values["patient"]} Age: {values["age"]}
          Predicted     Measured     Share
FEV1      {chance.uniform(1, 4):.2f}          {values["fev1"]}         {values["fev1_share"]}
FVC       {chance.uniform(4, 6):.2f}          {values["fvc"]}         {chance.randint(40, 120)}
Pressure {values["systolic"]}/{values["diastolic"]}mmHg
Operator
{values["operator"]}"""
    return text, values


def panel(chance):
    tests = chance.sample(["Sodium", "Urea", "Creatinine", "Glucose", "Albumin", "Calcium"], chance.randint(2, 6))
    notes = chance.sample(["Sample lipaemic", "Repeat in a week", "Phoned to ward", "Fasting"], chance.randint(1, 3))
    values, lines = {"sample": str(chance.randrange(10**7, 10**8))}, []
    for number, test in enumerate(tests, 1):
        values |= {f"rows[{number}].test": test, f"rows[{number}].result": f"{chance.uniform(1, 150):.1f}"}
        lines.append(f"{test:16}{values[f'rows[{number}].result']}")
    values |= {f"note[{number}]": note for number, note in enumerate(notes, 1)}
    body = "\n".join([*lines, "", "", "Remarks:", *notes])
    return f"CHEMISTRY PANEL\nSample number {values['sample']}\nAnalyte         Result\n{body}", values


def pages(form, seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        text, values = form(chance)
        yield typeset(text, chance.randrange(200), chance.randrange(200), chance.uniform(0.8, 1.5)), values


@pytest.mark.parametrize("form", [till, spirometry, panel])
@pytest.mark.parametrize("seed", range(3))
def test_a_template_learned_from_three_pages_reads_the_others(form, seed):
    *others, first, second, third = pages(form, seed, 9)
    learned = learn("form", [first, second, third])
    assert learned.reproduced == learned.typed
    template = parse(print_template(learned.template))
    for page, values in others:
        found = extract([template], page).values
        assert {value.field: value.text for value in found} == values
        assert {value.status for value in found} == {"ok"}


def test_a_sum_that_held_on_the_examples_becomes_a_rule():
    text = print_template(learn("till", list(pages(till, 0, 3))).template)
    assert "check paid = total + change" in text


def test_labels_that_the_examples_cannot_tell_apart_must_agree():
    def bill(gross, net):
        return typeset(f"DAY CLINIC\nGross total    {gross}\nNet total      {net}")

    template = learn("bill", [(bill(n, n), {"total": n}) for n in ("4.10", "7.25", "9.00")]).template
    assert [extract([template], bill("5.00", net)).values[0].status for net in ("5.00", "4.50")] == ["ok", "review"]


def test_the_first_of_two_numbers_can_be_learned_alone():
    def page(qt):
        return typeset(f"ECG REPORT\nQT/QTc : {qt}/{qt + 60} ms")

    template = learn("ecg", [(page(qt), {"qt": str(qt)}) for qt in (380, 402)]).template
    assert [(value.text, value.status) for value in extract([template], page(355)).values] == [("355", "ok")]


def test_a_value_that_is_on_no_example_is_named_and_stays_in_the_output():
    page, values = next(pages(till, 0, 1))
    learned = learn("till", [(page, values | {"discount": "77.77"})])
    assert any("discount was not found" in note for note in learned.notes)
    assert {value.field: value.status for value in extract([learned.template], page).values}["discount"] == "review"


@pytest.mark.parametrize("values", [{"pulse": "999"}, {"a.b": "70"}, {"a": "70", "a[1]": "70"}])
def test_values_that_teach_nothing_are_refused(values):
    with pytest.raises(ScanwardError):
        learn("form", [(typeset("Pulse 70"), values)])


def proposed(text, first_row, last_row, left=0, right=2000):
    page = typeset(text)
    items = propose(None, page, Box(left, 30 * first_row - 3, right, 30 * last_row + 33))
    template = parse(print_template(Template(Item(Struct(items), "form"), page=(int(page.width), int(page.height)))))
    return {value.field: (value.kind, value.text, value.unit) for value in extract([template], page).values}


def test_a_box_round_a_block_proposes_a_field_for_each_value():
    text = (
        "ECG REPORT\nHR       : 91  bpm\nQT/QTc   : 373/461 ms\nRV5      : 0.440 mV\nRhythm   : sinus rhythm\nSpeed 25"
    )
    assert proposed(text, 1, 4) == {
        "hr": ("int", "91", "bpm"),
        "qt": ("int", "373", "ms"),
        "qtc": ("int", "461", "ms"),
        "rv5": ("float", "0.440", "mV"),
        "rhythm": ("text", "sinus rhythm", ""),
    }


def test_a_box_proposes_one_field_for_a_value_of_several_words():
    text = "REPORT\nPlatelets : 245 000\nSeen      : 4 de mayo de 2021\nTaken     : 9:05 p. m.\nFasting   : 12 h"
    assert proposed(text, 1, 4) == {
        "platelets": ("int", "245 000", ""),
        "seen": ("date", "4 de mayo de 2021", ""),
        "taken": ("time", "9:05 p. m.", ""),
        "fasting": ("int", "12", "h"),
    }


def test_a_number_may_be_typed_plainly_however_it_is_printed():
    def page(count, ratio):
        return typeset(f"BLOOD REPORT\nPlatelets   {count}\nRatio       {ratio}")

    examples = [
        (page("245 000", "2.5 x 10^-3"), {"platelets": "245000", "ratio": "0.0025"}),
        (page("312’000", "4.0 x 10^-2"), {"platelets": "312000", "ratio": "0.04"}),
    ]
    found = extract([learn("blood", examples).template], page("198 000", "1.5 x 10^-4")).values
    assert [(value.value, value.status) for value in found] == [("198000", "ok"), ("0.00015", "ok")]


def test_a_box_round_a_value_alone_finds_its_label():
    assert proposed("Heart rate   91 bpm", 0, 0, 150, 186) == {"heart_rate": ("int", "91", "bpm")}


def test_a_box_round_a_table_proposes_repeating_rows():
    found = proposed("Test       Result    Unit\nSodium     140       mmol/l\nUrea       5.1       mmol/l", 0, 2)
    assert found["rows[2].result"][:2] == ("result", "5.1")
    assert len(found) == 8


def test_a_box_round_a_heading_and_its_lines_proposes_a_list():
    found = proposed("Diagnosis:\n  Sinus rhythm\n  Low voltage (V1,V2)", 0, 2)
    assert [text for _, text, _ in found.values()] == ["Sinus rhythm", "Low voltage (V1,V2)"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("MAP\n( 3 mm )\nSimk1: 36.60\n( 5 mm )\nSimk1: 37.03", ["simk1_5mm"]),
        (
            "EYES\nRight eye          Left eye\nSphere: -1.25      Sphere: -2.00",
            ["sphere_right_eye", "sphere_left_eye"],
        ),
        ("EYES\nOD    Sph: -1.25    Cyl: 0.50\nOS    Sph: -2.25    Cyl: 0.75", ["sph_os", "cyl_os"]),
    ],
)
def test_a_label_that_is_printed_again_is_named_after_its_heading(text, names):
    assert list(proposed(text, text.count("\n"), text.count("\n"))) == names


def test_a_patients_name_is_never_taken_for_the_title():
    assert title_name(typeset("ANN OTHER\nLung function report\nFEV1: 3.1"), lambda _: False) == "lung_function_report"
    assert title_name(typeset("ANN OTHER\nFEV1: 3.1"), lambda _: False) == ""


def test_typed_rows_become_a_table_that_is_read_by_its_headings():
    text = "DRUG CHART\nWard: 4\n\nDrug        Batch     Dose\nAspirin     K17       75\nRamipril    B20       2.5"
    typed = {"rows[1].drug": "Aspirin", "rows[1].dose": "75", "rows[2].drug": "Ramipril", "rows[2].dose": "2.5"}
    template = learn("chart", [(typeset(text), typed)]).template
    assert 'float dose under("Dose")' in print_template(template)
    other = "DRUG CHART\nWard: 4\n\nDrug        Dose      Batch\nWarfarin    5         311\nDigoxin     0.25      12"
    found = {value.field: value.text for value in extract([template], typeset(other)).values}
    assert found == {"rows[1].drug": "Warfarin", "rows[1].dose": "5", "rows[2].drug": "Digoxin", "rows[2].dose": "0.25"}


def test_fields_with_one_value_on_an_example_keep_the_order_that_they_have_on_the_others():
    def bill(total, paid, rounded=""):
        amounts = f"Rounding RM {rounded}\nCREDIT RM {paid}" if rounded else f"CASH RM {paid}"
        return typeset(f"HILL STORE\nTotal Sales (Inclusive GST) RM {total}\n{amounts}\nThank you")

    typed = ("2.50", "5.00"), ("3.70", "10.00"), ("42.33", "42.35", "42.35")
    examples = [(bill(*each), {"paid": each[1], "total": each[2 if each[2:] else 0]}) for each in typed]
    found = extract([learn("bill", examples).template], bill("13.58", "14.00", "13.60"))
    assert {value.field: value.text for value in found.values} == {"total": "13.60", "paid": "14.00"}


def test_a_large_heading_names_the_template_only_if_other_documents_have_it():
    rest = typeset("Pulse: 72 bpm       Unconfirmed report\nWard: 4       Bed: 12", top=80)
    page = replace(rest, words=(*typeset("Resting ECG", scale=1.6).words, *rest.words))
    assert title_name(page, lambda text: True) == "resting_ecg"
    assert title_name(page, lambda text: False) == "unconfirmed_report"
