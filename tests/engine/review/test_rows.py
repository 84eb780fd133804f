import csv
from dataclasses import replace

import pytest

from cut_tables import PANEL, TEMPLATE, add_panel, editor, place, propose, rows, table, values_of
from drawing import CHARACTER, LINE
from reports import decide, question
from scanward.errors import ScanwardError
from scanward.extraction.values import Status
from scanward.project import Project
from scanward.project.records.listings import RecordFilter
from scanward.workflows.export.projects import export_project
from scanward.workflows.review.answer_files import answer_from_file, questions_csv
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.audit import audit_csv
from scanward.workflows.review.merging import copy_for_review, merge_copy
from scanward.workflows.review.records.record_table import record_table
from scanward.workflows.review.rows.table_geometry import run_round
from scanward.workflows.review.value_answers import accepted

AS_FOUND = [
    "Sodium|141|mmol/L",
    "Potassium|4.2|mmol/L",
    "|?|",
    "Mean|Cell Volume 88|fL",
    "Red cell||",
    "width|13.1|%",
    "Urea Creatinine|5.5 80|mmol/L umol/L",
]
EDITS = {
    "delete": (lambda rows: rows.delete(2), 1, 2, []),
    "point": (lambda rows: rows.add_line(30, 4.5 * LINE), 2, 2, ["Chloride?|101?|mmol/L?"]),
    "box": (lambda rows: rows.add_boxed(place(4, 0, 26)), 2, 2, ["Chloride?|101?|?"]),
    "empty": (lambda rows: rows.add_empty(1), 1, 1, ["?|?|?"]),
    "join": (lambda rows: rows.join(5), 4, 6, ["Red cell width?|13.1|%"]),
    "split": (lambda rows: rows.split(7), 6, 7, ["Urea?|5.5?|mmol/L?", "Creatinine?|80?|umol/L?"]),
    "edge": (lambda rows: rows.move_edge(1, 0, 20 * CHARACTER), 3, 4, ["Mean Cell Volume?|88?|fL"]),
}


@pytest.fixture
def key(project):
    return add_panel(project)


def accept(project, asked, text=None):
    record_answers(project, accepted(project, asked, asked.proposal if text is None else text))


def titles(project, key):
    return [asked.title for asked in project.questions.on_page(key)]


def sections(project, key):
    return [row["section"].value.text for row in table(project, key).rows]


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_is_one_step_and_outlives_reading_again(project, key, name):
    edit, start, end, new = EDITS[name]
    expected = [*AS_FOUND[:start], *new, *AS_FOUND[end:]]
    edit(editor(project, key))
    assert rows(project, key) == expected
    stored = [each.value.field for each in project.listings.values(project.records.on_page(key)[0].id)]
    assert stored[1::4] == [f"results[{number}].test" for number in range(1, len(expected) + 1)]
    project.decisions.undo()
    assert rows(project, key) == AS_FOUND
    project.decisions.redo()
    propose(project, key, [replace(each, box=each.box and each.box.moved(2, 1)) for each in values_of(PANEL)])
    assert rows(project, key) == expected


def test_a_stray_line_is_one_question_and_one_answer_disposes_of_it(project, key):
    assert titles(project, key) == ["Row 3: whole row"]
    accept(project, project.questions.next())
    assert rows(project, key) == AS_FOUND[:2] + AS_FOUND[3:]
    assert (project.questions.count(), project.decisions.undo_label()) == (0, "Delete a row")


def test_a_new_row_is_confirmed_as_one_but_typing_decides_one_cell(project, key):
    editor(project, key).add_line(30, 4.5 * LINE)
    assert titles(project, key)[0] == "Chloride: whole row"
    accept(project, question(project, key, "results[3].test"), "Chlorid")
    assert rows(project, key)[2] == "Chlorid|101?|mmol/L?"
    accept(project, project.questions.on_page(key)[0])
    assert rows(project, key)[2] == "Chlorid|101|mmol/L"
    assert question(project, key, "results[3].result").title == "Chlorid: result"
    assert not project.records.lessons.all()


def test_a_cell_that_is_not_of_its_type_is_not_confirmed_with_its_row(project):
    key = add_panel(project, PANEL.replace("101 ", "1o1?"))
    editor(project, key).add_line(30, 4.5 * LINE)
    accept(project, question(project, key, "results[3].test"))
    assert rows(project, key)[2] == "Chloride|1o1??|mmol/L"


def test_a_file_of_answers_never_confirms_a_cell_that_it_does_not_name(project, key, tmp_path):
    editor(project, key).delete(3)
    editor(project, key).add_line(30, 4.5 * LINE)
    listed = list(csv.DictReader(questions_csv(project).splitlines()))
    assert [line["text"] for line in listed] == ["Chloride", "101", "mmol/L"]
    (tmp_path / "a.csv").write_text(f"id,text\n{listed[2]['id']},mmol/L\n{listed[0]['id']},Chloride\n")
    assert all(receipt.saved for receipt in answer_from_file(project, tmp_path / "a.csv"))
    assert rows(project, key)[2] == "Chloride|101?|mmol/L"


def test_decisions_stay_with_their_cells_and_go_with_a_deleted_row(project, key):
    decide(project, key, "results[1].result", "147")
    decide(project, key, "results[6].result", "13.7")
    decide(project, key, "results[4].test", "Mean")
    editor(project, key).join(5)
    editor(project, key).move_edge(1, 0, 20 * CHARACTER)
    editor(project, key).delete(1)
    assert rows(project, key)[:4] == [AS_FOUND[1], "|?|", "Mean Cell Volume?|88?|fL", "Red cell width?|13.7|%"]
    assert len(rows(project, key)) == 5


def test_edits_build_on_each_other(project, key):
    editor(project, key).split(7)
    decide(project, key, "results[8].result", "81")
    editor(project, key).add_empty(7)
    editor(project, key).add_empty(8)
    decide(project, key, "results[9].test", "Urate")
    editor(project, key).delete(8)
    editor(project, key).delete(7)
    assert rows(project, key)[6:] == ["Urate|?|?", "Creatinine?|81|umol/L?"]


def test_a_sections_title_outlives_its_first_row_and_is_corrected_once(project, key):
    decide(project, key, "results[1].section", "Ions")
    editor(project, key).delete(1)
    editor(project, key).add_line(30, 4.5 * LINE)
    assert sections(project, key) == ["Ions", "Ions", ""] + ["Blood"] * 4
    assert table(project, key).rows[0]["section"].value.box == place(1, 0, 5)


def test_a_row_that_is_added_under_a_title_is_in_its_section(project):
    key = add_panel(project, PANEL.replace(" Mean |Cell Volume     88      |", "-Mean Cell Volume      88       "))
    editor(project, key).add_line(30, 7.5 * LINE)
    editor(project, key).join(4)
    assert sections(project, key) == ["Salts", "Salts", "", "Blood", "Blood", "Blood"]


def test_splitting_joined_rows_leaves_out_a_line_between_them(project):
    key = add_panel(project, PANEL.replace(" Potassium", "-by flame\n Potassium"))
    editor(project, key).join(1)
    editor(project, key).split(1)
    assert rows(project, key)[:2] == ["Sodium?|141?|mmol/L?", "Potassium?|4.2?|mmol/L?"]


def test_an_export_has_the_rows_as_they_now_stand(project, key, tmp_path):
    editor(project, key).delete(1)
    editor(project, key).add_line(30, 4.5 * LINE)
    export_project(project, "csv", tmp_path / "values.csv")
    lines = csv.DictReader((tmp_path / "values.csv").read_text(encoding="utf-8-sig").splitlines())
    results = [(line["field"], line["text"], line["status"]) for line in lines if line["field"].endswith(".result")]
    assert results[:2] == [("results[1].result", "4.2", "ok"), ("results[2].result", "101", "review")]


def test_a_row_that_is_found_later_is_not_doubled(project, key):
    editor(project, key).add_line(30, 4.5 * LINE)
    accept(project, question(project, key, "results[3].test"))
    propose(
        project, key, values_of(PANEL.replace("-Chloride              101      ", " Chloride             |101     |"))
    )
    assert rows(project, key) == [*AS_FOUND[:2], "Chloride|101|mmol/L", *AS_FOUND[2:]]


def test_a_deletion_takes_no_other_print_with_it_after_the_page_has_changed(project, key):
    editor(project, key).delete(3)
    editor(project, key).delete(4)
    changed = PANEL.replace(" Red cell ", "+Red cell ").replace("?checked by the night shift", " checked|by the|night")
    propose(project, key, values_of(changed))
    assert rows(project, key)[2:4] == ["checked|by the|night", "Mean Red cell?|Cell Volume 88 ?|fL ?"]


def test_an_edit_follows_a_renamed_table_and_column(project, key):
    editor(project, key).add_line(30, 4.5 * LINE)
    accept(project, question(project, key, "results[3].test"))
    project.templates.save("panel", TEMPLATE.replace("results", "found").replace("text test", "text name"))
    renamed = [each.field.replace("results", "found").replace("test", "name") for each in values_of(PANEL)]
    propose(project, key, [replace(each, field=name) for each, name in zip(values_of(PANEL), renamed, strict=True)])
    assert rows(project, key)[2] == "Chloride|101|mmol/L"


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda rows: rows.split(1), "one line of print"),
        (lambda rows: rows.join(7), "no row straight under"),
        (lambda rows: rows.add_line(30, 2.5 * LINE), "in a row already"),
        (lambda rows: rows.move_edge(1, 1, 30 * CHARACTER), "No word would change"),
    ],
)
def test_an_edit_that_makes_no_sense_says_why(project, key, edit, words):
    with pytest.raises(ScanwardError, match=words):
        edit(editor(project, key))
    assert rows(project, key) == AS_FOUND


def test_edits_merge_and_a_row_that_the_other_reviewer_kept_is_asked_about(project, key, tmp_path):
    editor(project, key).add_line(30, 4.5 * LINE)
    copy_for_review(project, tmp_path / "copy")
    decide(project, key, "results[1].result", "141")
    with Project.open(tmp_path / "copy") as copy:
        propose(copy, key, values_of(PANEL))
        assert rows(copy, key) == AS_FOUND
        editor(copy, key).add_line(30, 4.5 * LINE)
        editor(copy, key).delete(4)
        editor(copy, key).delete(1)
    merge_copy(project, tmp_path / "copy")
    assert rows(project, key) == ["Sodium?|141|mmol/L?", AS_FOUND[1], "Chloride?|101?|mmol/L?", *AS_FOUND[3:]]
    assert "reviewers disagree" in project.questions.on_page(key)[0].reason


def test_edits_are_in_the_audit_trail_until_their_document_is_deleted(project, key):
    editor(project, key).join(5)
    (*_, entry) = csv.DictReader(audit_csv(project).splitlines(keepends=True))
    said = entry["what"], entry["before"], entry["after"]
    assert said == ("Join two rows", "Red cell\nwidth | 13.1 | %", "Red cell width | 13.1 | %")
    project.delete_documents([key.document])
    assert "Join two rows" in audit_csv(project)
    assert not [path for path in project.folder.rglob("*") if path.is_file() and b"Red cell" in path.read_bytes()]


def test_a_doubt_in_a_row_with_trusted_cells_is_a_question_of_its_own(project):
    def doubted(value):
        return replace(value, status=Status.REVIEW, reason="faint") if value.text in ("4.2", "mmol/L") else value

    key = add_panel(project, change=doubted)
    assert titles(project, key)[:3] == ["Sodium: unit", "Potassium: result", "Potassium: unit"]


def test_the_table_of_all_records_has_one_column_for_a_table_and_sorts_by_its_rows(project, key):
    short = add_panel(project, PANEL[: PANEL.index("-Chloride")], "short.png")
    listed = record_table(project, RecordFilter(), "results[]")
    assert listed.fields == ["results[]"]
    assert [project.listings.line(record).key for record in listed.records] == [short, key]


def test_a_flag_that_is_printed_among_the_results_has_no_edge():
    cells = [{"test": place(line, 0, 6), "result": place(line, 10, 14)} for line in range(4)]
    cells[1] |= {"result": place(1, 10, 12), "flag": place(1, 13, 14)}
    run = run_round(cells, cells, 0)
    assert (run.columns, run.edges) == (("test", "result"), (8 * CHARACTER,))
