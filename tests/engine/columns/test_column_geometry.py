from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from column_pages import BODIES, STAFF, collapsed, halves, spaced, true_splits
from drawing import CHARACTER, LINE, drawn, pixels, typeset
from scanward import ocr
from scanward.columns.gutter import DrawnRule, splits_at_rule
from scanward.columns.marks import from_marks, to_marks
from scanward.columns.prelabel import from_geometry, prelabel
from scanward.columns.recovered import recover_columns
from scanward.columns.rows import rows_of
from scanward.columns.splits import all_left
from scanward.formats.ocr_files.plain import text_to_page
from scanward.page import Box, Page
from scanward.workflows.columns.pages import recover
from scanward.workflows.columns.training import shipped_model

HEADING = "A heading that runs right across both of the columns\n"


@pytest.mark.parametrize("page_of", [typeset, text_to_page])
def test_a_gutter_gives_the_labels_and_a_heading_across_it_stays_left(page_of):
    assert from_geometry(rows_of(page_of(HEADING + spaced()))).splits == (10, *true_splits())


def test_a_real_reading_is_recovered():
    recovered = recover(ocr.read_page(pixels(drawn(spaced(), size=20)), ocr.get_reader(), turns=0))
    assert recovered.left.text.split("\n")[:3] == STAFF[:3]
    assert "had a dry cough for the last" in " ".join(recovered.right.text.split())


def test_columns_that_a_file_lists_in_turn_are_joined_into_rows():
    page = typeset(spaced())
    right = [replace(word, line=word.line + 50) for word in page.words if word.box.x0 >= 26 * CHARACTER]
    page = replace(page, words=(*(word for word in page.words if word.box.x0 < 26 * CHARACTER), *right))
    assert [" ".join(line) for line in rows_of(page).lines] == collapsed().splitlines()


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{name:20}{value:<10}mmol/L\n" for value, name in enumerate(STAFF[:4] * 2)),
        "".join(f"{'Finding of note:':20}{line}\n" for line in BODIES[0].split("\n")),
        "".join(f"{number}.   {line}\n" for number, line in enumerate(BODIES[0].split("\n"))),
        "".join(f"{name:40}the fourth of May this year\n" for name in STAFF[:3]) + BODIES[0],
    ],
    ids=["table", "form", "list", "address block"],
)
def test_labels_are_not_torn_from_their_values(text):
    assert not recover(typeset(text)).two_columns


def test_ragged_runs_of_spaces_guide_the_model():
    rows = rows_of(text_to_page("".join(f"{left}    {right}\n" for left, right in halves())))
    assert prelabel(rows, shipped_model).splits == true_splits()


def test_a_rough_rule_snaps_to_the_gutter():
    rows = rows_of(typeset(HEADING + spaced()))
    assert splits_at_rule(rows, DrawnRule(28 * CHARACTER, 0, rows.page.height)) == dict(enumerate((10, *true_splits())))


def test_a_rule_through_collapsed_text_is_taken_as_drawn():
    assert splits_at_rule(rows_of(text_to_page("aa bb cc\ndddd e ff")), DrawnRule(5.5 * CHARACTER, 0, 99)) == {
        0: 2,
        1: 1,
    }


def test_marks_follow_the_words_of_another_reading():
    rows, frame = rows_of(typeset(spaced())), Box(0, 0, 900, 10 * LINE)
    marks = to_marks(rows, true_splits(), frame)
    again = rows_of(typeset(spaced().replace("Dr Una", "DrUna ").replace("Harbour", "Har our"), left=3, top=2))
    assert from_marks(again, marks, frame) == (4, 2, 2, *true_splits()[3:])
    assert "Harbour" not in str(marks)


def test_a_sentence_runs_on_past_a_line_of_the_other_column():
    rows = rows_of(text_to_page("one two\nthree four\nfive six\nDr A\nseven.\nDr B\nEight"))
    assert recover_columns(rows, (0, 0, 0, 2, 0, 2, 0)).right.text == "one two\nthree four\nfive six\nseven.\n\nEight"


@given(st.data(), st.text("ab \n", max_size=40))
def test_recovered_text_holds_every_word_once_at_its_span(data, text):
    rows = rows_of(text_to_page(text))
    recovered = recover_columns(rows, tuple(data.draw(st.integers(0, most)) for most in all_left(rows.lines)))
    assert sorted(index for index, _, _ in recovered.spans) == list(range(len(rows.page.words)))
    assert all(recovered.text[start:end] == rows.page.words[index].text for index, start, end in recovered.spans)


def test_a_blank_page_is_empty():
    assert recover(Page(100, 100)).text == ""
