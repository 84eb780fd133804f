"""The built-in template reads a laboratory's report in any house style."""

import random
from dataclasses import replace

import pytest

import pdfs
from drawing import drawn, typeset
from scanward import api
from scanward.extraction.built_in import built_in
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.records.files import records_of
from scanward.extraction.teaching.experience import NEEDED, Experience, Observation
from scanward.odl.tree import Variable

TEMPLATE = built_in("lab-results")
COLUMNS = ("test", "result", "unit", "range", "flag")
HEAD = "Test                    Result      Unit        Reference range"


def records(*texts):
    pages = [replace(typeset(text), reader="pdf") for text in texts]
    return records_of([TEMPLATE], [sections_of(match_page([TEMPLATE], page)) for page in pages])


def table(values, columns=COLUMNS):
    found = {}
    for value in values:
        row, _, column = value.field.rpartition(".")
        if row:
            found.setdefault(row, {})[column] = value.text + "?" * (value.status != "ok")
    return ["|".join(row[column] for column in columns).rstrip("|") for row in found.values()]


def rows(text, columns=COLUMNS):
    return table(records(text)[0].values, columns)


STYLES = {
    "flags in the result's cell": (
        f"{HEAD}\nSodium                  141         mmol/L      135 - 145\n"
        "Potassium               5.9 H       mmol/L      3.5 - 5.1\n"
        "CRP                     <0.5        mg/L        < 5",
        ["Sodium|141|mmol/L|135 - 145", "Potassium|5.9|mmol/L|3.5 - 5.1|H", "CRP|<0.5|mg/L|< 5"],
    ),
    "results in two columns": (
        "Test Name         In Range   Out Of Range   Reference Range    Lab\n"
        "GLUCOSE                      112 H          65-99 mg/dL        AB\n"
        "CREATININE        0.91                      0.60-1.35 mg/dL    AB",
        ["GLUCOSE|112||65-99 mg/dL|H", "CREATININE|0.91||0.60-1.35 mg/dL"],
    ),
    "French, with leaders, a second unit and earlier results": (
        "                     Résultat          Valeurs de référence   Antériorités\n"
        "Glycémie ........... 0,92 g/l          (0,70 à 1,10)          1,01\n"
        "                     5,11 mmol/l       (3,89 à 6,11)          5,60\n"
        "Leucocytes ......... 7 400 /mm3        (4 000 à 10 000)       6 900",
        ["Glycémie|0,92|g/l|(0,70 à 1,10)", "|5,11|mmol/l|(3,89 à 6,11)", "Leucocytes|7 400|/mm3|(4 000 à 10 000)"],
    ),
    "German, with the range first": (
        "Untersuchung     Referenzbereich   Einheit   Vorwert   Ergebnis\n"
        "Kreatinin        0,7 - 1,2         mg/dl     1,1       1,5 +\n"
        "GPT              bis 50            U/l       61        32",
        ["Kreatinin|1,5|mg/dl|0,7 - 1,2|+", "GPT|32|U/l|bis 50"],
    ),
    "Dutch, under dates": (
        "Bepaling       14-01-2024   19-06-2024   Eenheid   Referentie\n"
        "Natrium        139          142          mmol/l    135-145\n"
        "Kalium         4.4          4.1          mmol/l    3.5-5.0",
        ["Natrium|142|mmol/l|135-145", "Kalium|4.1|mmol/l|3.5-5.0"],
    ),
    "Spanish, in words": (
        "Prueba           Resultado    Valores de referencia\nProteínas        Negativo     Negativo\n"
        "Leucocitos       2+           Negativo\nVDRL             1:64         No reactivo",
        ["Proteínas|Negativo||Negativo", "Leucocitos|2+||Negativo", "VDRL|1:64||No reactivo"],
    ),
    "Chinese, numbered and side by side": (
        "项目       结果    单位       参考值       项目        结果    单位    参考值\n"
        "1 白细胞    6.3   10^9/L   4-10      4 血红蛋白    117↓  g/L   120-172\n"
        "2 红细胞    4.33  10^12/L  4.0-5.5   5 红细胞压积   39.1  %     38-50\n"
        "3 血小板    287   10^9/L   100-300",
        [
            *("白细胞|6.3|10^9/L|4-10", "红细胞|4.33|10^12/L|4.0-5.5", "血小板|287|10^9/L|100-300"),
            *("血红蛋白|117|g/L|120-172|↓", "红细胞压积|39.1|%|38-50"),
        ],
    ),
    "no headings": (
        "Ward 4, bed 12\nDr Ames\n\nSodium          138   mmol/L   (133-146)\nUrea          * 9.1   mmol/L   (2.5-7.8)",
        ["Sodium|138|mmol/L|(133-146)", "Urea|9.1|mmol/L|(2.5-7.8)|*"],
    ),
    "methods, remarks and a table of targets": (
        f"{HEAD}\nCholesterol             192         mg/dL       <200\nMethod: enzymatic\n"
        "Triglycerides           140         mg/dL       <150\nMethod: enzymatic\n\n"
        "Interpretation:\nClass                   Optimal     Borderline  High\n"
        "Cholesterol             <200        200-239     >239",
        ["Cholesterol|192|mg/dL|<200", "Triglycerides|140|mg/dL|<150"],
    ),
    "a range of several lines": (
        f"{HEAD}\nFerritin                88          ng/mL       Men: 30-400\n"
        "                                                Women: 13-150\n"
        "Iron                    90          ug/dL       60-170",
        ["Ferritin|88|ng/mL|Men: 30-400 Women: 13-150", "Iron|90|ug/dL|60-170"],
    ),
}


@pytest.mark.parametrize("style", STYLES)
def test_house_styles(style):
    text, expected = STYLES[style]
    assert rows(text) == expected


def test_a_blank_result_takes_neither_its_range_nor_an_earlier_result():
    text = f"{HEAD}   Previous\nUrea                    5.1         mmol/L      2.5-7.8           4.4\n"
    assert (
        rows(text + "Lactate                             mmol/L      <2.0              1.1")[1]
        == "Lactate|?|mmol/L|<2.0"
    )


def test_two_columns_of_results_that_nothing_tells_apart_are_asked_about():
    text = (
        "Report\nof\ntoday\nUrea        5.1     4.4     mmol/L   2.5-7.8\nSodium      140     138     mmol/L   135-145"
    )
    assert rows(text, ["result"]) == ["5.1?", "140?"]


@pytest.mark.parametrize(
    ("result", "asked"),
    [
        ("5.9 H", False),
        ("5.9", False),
        ("5.1 H", False),
        ("4.9 H", True),
        ("5.9 L", True),
        ("590", True),
        ("590 H", False),
        ("0.03", True),
    ],
)
def test_a_result_must_agree_with_its_flag_and_range_and_is_never_changed(result, asked):
    (found,) = rows(f"{HEAD}\nPotassium               {result:12}mmol/L      3.5 - 5.1", ["result"])
    assert found == result.split()[0] + "?" * asked


def test_the_page_s_other_numbers_say_what_a_comma_is():
    def value(other):
        text = f"{HEAD}\nTSH                     1,250       mU/l\nUrea                    {other:12}mmol/l"
        return next((each.value, each.status) for each in records(text)[0].values if each.field == "results[1].result")

    assert [value("5,1"), value("5.1"), value("5")] == [("1.250", "ok"), ("1250", "ok"), ("1.250", "review")]


def report(number, test, header="Patient ID: 4711          Collected on: 14/11/2024"):
    line = f"{test:24}141         mmol/L      135 - 145"
    return "\n".join(["HILL LABORATORY", header, "", HEAD, line, *[""] * 12, number or "."])


def test_pages_make_one_report_by_their_numbers_and_a_missing_one_is_one_question():
    whole, cut = records(
        report("Page 1 of 2", "Sodium"), report("Page 2 of 2", "Urea"), report("Page 1 of 4", "Chloride")
    )
    assert (table(whole.values, ["test"]), whole.subject.text, whole.date.value) == (
        ["Sodium", "Urea"],
        "4711",
        "2024-11-14",
    )
    assert (table(cut.values, ["test"]), cut.reason) == (["Chloride", "?"], "pages 2 to 4 of the form are missing")


def test_an_unnumbered_page_with_a_head_of_its_own_never_joins_another_patient_s():
    first, second = records(report("", "Sodium"), report("", "Urea", header="Mr Ames"))
    assert (first.subject.text, second.subject.text, second.reason) == ("4711", "", "")


def test_the_day_of_the_sample_counts_before_that_of_the_report():
    (record,) = records(report("", "Urea", header="Reported on: 20/11/2024     Date collected: 14/11/2024"))
    assert (record.date.value, record.date.status) == ("2024-11-14", "ok")


@pytest.mark.parametrize(
    "text",
    [
        "Patient ID: 4711\nDear colleague,\nI saw her today. Her weight is 71 kg and she takes 5 mg of ramipril.",
        "Item            Quantity   Price\nBandage         2          4.50\nSyringe         10         3.20",
    ],
)
def test_other_paper_is_no_report(text):
    assert records(text)[0].template == ""


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        *[("result", text, text) for text in ("4.25", "<0.5", "1:64", "2+", "+++", "Not detected", "阴性")],
        *[
            ("result", "≥ 60", ">=60"),
            ("result", "245 000", "245000"),
            ("result", "2 - 3", "2-3"),
            ("result", "05", "5"),
        ],
        *[("range", "(3,5 à 5,1)", "3.5..5.1"), ("range", "-2 - 2", "-2..2"), ("range", "Up to 40", "<=40")],
        *[("range", "4.0--10.0", "4.0..10.0"), ("range", "<1:40", "<1:40"), ("range", "M 1-2 F 3-4", "M 1-2 F 3-4")],
        *[
            ("flag", "↑", "H"),
            ("flag", "L**", "L"),
            ("flag", "erhöht", "H"),
            ("flag", "*", "A"),
            ("unit", "10⁹/L", "10^9/L"),
        ],
        *[("result", "4.l", None), ("result", "5.4 mg", None), ("flag", "5", None), ("unit", "12", None)],
    ],
)
def test_types(kind, text, value):
    typed = interpret(Variable(kind), text)
    assert (typed and (typed.value, typed.problem)) == (value and (value, ""))


@pytest.mark.parametrize("seed", range(30))
def test_a_row_is_right_or_asked_in_any_order_of_columns(seed):
    chance = random.Random(seed)
    headings = {"result": "Result", "unit": "Unit", "range": "Reference", "flag": "Flag", "old": "Previous"}
    order = chance.sample(list(headings), len(headings))
    widths = {name: f"{{:{chance.choice('<>')}{chance.randint(11, 15)}}}" for name in order}
    truth, lines = [], [f"{'Test':22}" + "  ".join(widths[name].format(headings[name]) for name in order)]
    for test in chance.sample(
        ["Urea", "CA 125", "Vitamin B 12", "pH", "Free T4", "25-OH vitamin D"], chance.randint(1, 6)
    ):
        result = chance.choice([f"{chance.uniform(1, 30):.1f}", "<0.5", "Negative", str(chance.randint(1, 30))])
        cells = {"result": result, "unit": chance.choice(["mg/L", "%", ""]), "range": chance.choice(["1 - 30", ""])}
        cells |= {"flag": "", "old": chance.choice(["7.7", ""])}
        truth.append("|".join([test, result, cells["unit"], cells["range"]]).rstrip("|"))
        lines.append(f"{test:22}" + "  ".join(widths[name].format(cells[name]) for name in order))
    assert rows("\n".join(lines)) == truth


def test_a_scan_is_read_with_its_flags(tmp_path):
    drawn(STYLES["flags in the result's cell"][0]).save(tmp_path / "scan.png")
    (record,) = api.extract_records("lab-results", tmp_path / "scan.png")
    assert table(record.values, ["test", "result", "flag"]) == ["Sodium|141", "Potassium|5.9|H", "CRP|<0.5"]


@pytest.mark.parametrize(("drawing", "expected"), [("", "141"), ("1 w 148 234 m 174 234 l S\n", "141?")])
def test_a_typed_result_is_trusted_unless_something_is_drawn_on_it(tmp_path, drawing, expected):
    cells = [("Test", "Result", "Unit"), ("Sodium", "141", "mmol/L"), ("Urea", "14.1", "mmol/L")]
    text = "".join(
        pdfs.text(cell, 50 + 100 * x, 250 - 20 * y) for y, row in enumerate(cells) for x, cell in enumerate(row)
    )
    shading = "0.9 g 40 226 300 16 re f 0 g 0.5 w 40 226 m 340 226 l 145 200 m 145 265 l S\n"
    (tmp_path / "typed.pdf").write_bytes(pdfs.pdf(shading + text + drawing))
    (record,) = api.extract_records("lab-results", tmp_path / "typed.pdf")
    assert table(record.values, ["result"]) == [expected, "14.1"]


def test_an_interval_whose_commas_have_two_meanings_is_asked():
    text = f"{HEAD}\nColonies                10,000-50,000  CFU/mL   < 1000\nSodium                  141         mmol/L"
    assert rows(text, ["result"]) == ["10,000-50,000?", "141"]


@pytest.mark.parametrize(("early", "late"), [("9:05", "14:30"), ("9:05:00", "14:30:00"), ("9:05am", "2:30pm")])
def test_of_two_columns_on_one_day_the_later_has_the_results(early, late):
    text = (
        f"Test      14/01/2024 {early:8}   14/01/2024 {late:8}   Unit      Reference\n"
        "Sodium    139                   142                   mmol/l    135-145\n"
        "Urea      4.4                   4.1                   mmol/l    2.5-7.8"
    )
    assert rows(text, ["result"]) == ["142", "4.1"]


def test_a_cell_with_a_character_that_the_file_does_not_name_is_asked():
    text = (
        f"{HEAD}\nWBC                     7.1         x10\ufffd/L      \ufffd 11\n"
        "Urea                    4.1         mmol/L"
    )
    assert rows(text) == ["WBC|7.1|x10\ufffd/L?|\ufffd 11?", "Urea|4.1|mmol/L"]


def scanned_unit(unit, below="", experience=None):
    text = f"{HEAD}\nMCV                     88          {unit:12}80 - 100\n{'':36}{below}".rstrip()
    found = sections_of(match_page([TEMPLATE], typeset(text)), experience=experience)
    return next(value for value in found.sections[0].values if value.field == "results[1].unit")


@pytest.mark.parametrize(
    ("read", "meant"),
    [
        ("f", "fL"),
        ("mg/d", "mg/dL"),
        ("m/dl", "mg/dL"),
        ("mol/L", "mmol/L"),
        ("10^2/L", "10^12/L"),
        ("10^8/l", "10^9/L"),
    ],
)
def test_a_rare_unit_that_is_one_slip_from_a_usual_one_is_asked(read, meant):
    unit = scanned_unit(read)
    assert (unit.text, unit.status) == (read, "review")
    assert meant in unit.candidates


@pytest.mark.parametrize("unit", ["fl", "%", "gm/dl", "mcg/dL", "mUI/l", "x10⁹/l", "10*3/cumm", "G/l", "copies/mL"])
def test_a_sound_unit_is_trusted(unit):
    assert scanned_unit(unit).status == "ok"


def test_a_tilde_in_a_power_is_its_caret():
    unit = scanned_unit("10~9/l")
    assert (unit.seen, unit.text, unit.status) == ("10~9/l", "10^9/l", "ok")


@pytest.mark.parametrize(("below", "status"), [("dL", "ok"), ("d", "review")])
def test_a_wrapped_unit_is_checked_as_a_whole(below, status):
    unit = scanned_unit("mg/", below)
    assert (unit.text, unit.status) == (f"mg/{below}", status)


def test_a_rare_unit_is_trusted_once_reviewers_have_confirmed_it():
    (topic,) = scanned_unit("mg/d", experience={TEMPLATE.name: Experience()}).topics
    confirmed = Experience({Observation("results[].unit", *topic): NEEDED})
    assert scanned_unit("mg/d", experience={TEMPLATE.name: confirmed}).status == "ok"


@pytest.mark.parametrize(
    ("later", "expected"), [("19/06/2024 2:30 PM", ["142", "4.1"]), ("19/06/2024 on ward", ["139?", "4.4?"])]
)
def test_an_earlier_column_is_not_trusted_for_having_the_only_plain_date(later, expected):
    text = (
        f"Test      14/01/2024   {later}   Unit      Reference\n"
        "Sodium    139          142                  mmol/l    135-145\n"
        "Urea      4.4          4.1                  mmol/l    2.5-7.8"
    )
    assert rows(text, ["result"]) == expected


@pytest.mark.parametrize(
    ("result", "unit", "expected"),
    [
        ("141", "mmol/l", ("7.400", "review")),
        ("4.1", "mmol/l", ("7.400", "ok")),
        ("4,1", "mmol/l", ("7400", "ok")),
        ("88,5", "ml/min/1.73m2", ("7400", "ok")),
    ],
)
def test_other_results_must_show_what_a_point_before_three_digits_means(result, unit, expected):
    text = f"{HEAD}\nLeukozyten              7.400       /µl\nAnderes                 {result:12}{unit}"
    found = next(value for value in records(text)[0].values if value.field == "results[1].result")
    assert (found.value, found.status) == expected
