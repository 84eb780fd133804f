"""Nothing that belongs to a list or a text is left out in silence."""

import pytest

from drawing import typeset
from extracting import extract
from scanward.extraction.matching import alignment
from scanward.odl.parser import parse


def values(items, text):
    return extract([parse(f'source struct t {{ "Ward report"; {items} }};')], typeset(f"Ward report\n{text}")).values


def test_a_list_takes_five_thousand_rows_and_names_that_limit():
    *rows, last = values('"Doses"; vskip(\\n); text[] doses;', "Doses\n" + "\n".join(f"d{n}" for n in range(5002)))
    assert [(row.text, row.status) for row in rows] == [(f"d{n}", "ok") for n in range(5000)]
    assert (last.field, last.status, "only its first 5,000 rows" in last.reason) == ("doses[5001]", "review", True)


@pytest.mark.parametrize(("count", "asked"), [(8, []), (9, ["rows[9].test"]), (30, ["rows[9].test"])])
def test_a_table_asks_once_and_only_if_rows_are_left(monkeypatch, count, asked):
    monkeypatch.setattr(alignment, "MOST_ELEMENTS", 8)
    table = '"Test"; "Result"; vskip(\\n); { text test; int result; }[] rows; "End of report";'
    found = values(table, "Test      Result\n" + "Sodium    141\n" * count + "End of report")
    assert [(each.field, each.reason) for each in found if each.status != "ok"] == [
        (field, alignment.TOO_LONG) for field in asked
    ]
    assert len(found) == 16 + len(asked)


@pytest.mark.parametrize("text", ["=SUM(A1)", "=1+1", "_tmp", "__init__", "-5 cm", "+ve", "@home", "#12"])
@pytest.mark.parametrize(
    ("items", "line"),
    [
        ('"Note"; text note;', "Note: {}"),
        ('"Note:"; text note;', "Note:     {}"),
        ('"Note"; text note;', "Note    {}"),
        ('"Note ="; text note;', "Note = {}"),
        ("text note in <0, 30, 300, 60>;", "{}"),
        ('"Note"; vskip(\\n); text note;', "Note\n{}"),
        ('"Bed"; int bed; text note;', "Bed 4    {}"),
    ],
)
def test_a_text_keeps_its_leading_sign(items, line, text):
    note = values(items, line.format(text))[-1]
    assert (note.text, note.status) == (text, "ok")


@pytest.mark.parametrize("line", ["Name = Jo", "Name=Jo", "Name: ____Jo", "Name____Jo", "Name _ Jo", "Name    = Jo"])
def test_a_separator_or_a_line_to_write_on_is_no_part_of_the_text(line):
    assert values('"Name"; text name;', line)[0].text == "Jo"
