"""Records in a project: how pages come together, and what a person can say about that."""

import csv
import io
import random
from dataclasses import replace

import pytest

from batches import BLANK, LETTER, SLIP_TEMPLATE, TEMPLATE, add, first, overflow, second, slips, write
from reports import decide, extract
from scanward import api
from scanward.errors import ScanwardError
from scanward.extraction.records.grouping import SectionKey
from scanward.formats.exports.status_counts import count_statuses
from scanward.project import PageKey, Project
from scanward.project.records import tables
from scanward.workflows.export.project_rows import count_values, value_rows
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.merging import copy_for_review, merge_copy
from scanward.workflows.review.records import arranging, record_names
from scanward.workflows.review.value_answers import question_at
from scanward.workflows.review.verdicts import Answer, Verdict

MIXED = (
    *(first(101), BLANK, second(101), overflow(101, "Apixaban 10"), BLANK),
    *(first(202), first(303), second(999, 14), LETTER, first(404), second(404)),
)


def pages(project):
    """Each record's pages, counted from 1."""
    lines = (line for line in project.listings.lines() if line.template)
    return [[key.page + 1 for key in project.records.sections_of(line.id)] for line in lines]


def record(project, key):
    return project.records.on_page(key)[0]


def said(project, key):
    return {value.field: (value.text, value.status) for value in record(project, key).values}


def asked(project):
    return [(question.key.index + 1, question.field or question.title) for question in project.questions.in_order()]


def accept(project, text=""):
    record_answers(project, [Answer(project.questions.next(), Verdict.ACCEPT, text)])
    extract(project)


def test_a_batch_is_split_at_each_first_page_and_a_list_goes_on(project):
    keys = add(project, *MIXED)
    assert pages(project) == [[1, 3, 4], [6], [7, 8], [10, 11]]
    assert [(each.field, each.text, each.page, each.status) for each in record(project, keys[0]).values] == [
        ("patient", "101", 1, "ok"),
        ("seen", "14/11/2024", 1, "ok"),
        ("weight", "70", 1, "ok"),
        ("septum", "11", 3, "ok"),
        ("drugs[1].drug", "Ramipril", 3, "ok"),
        ("drugs[1].dose", "5", 3, "ok"),
        ("drugs[2].drug", "Apixaban", 4, "ok"),
        ("drugs[2].dose", "10", 4, "ok"),
        ("total", "81", 1, "ok"),
    ]
    assert asked(project) == [(8, "patient"), (6, "A page is missing")]
    assert [row.page for row in value_rows(project) if row.value is None] == [9]
    assert count_values(project) == count_statuses(value_rows(project))


def test_the_command_the_project_and_the_api_agree(project, scanward, tmp_path, monkeypatch):
    add(project, *MIXED)
    project.close()
    (tmp_path / "clinic.odl").write_text(TEMPLATE)
    monkeypatch.chdir(project.folder.parent)
    batch = "batch.txt"
    direct = scanward("extract", tmp_path / "clinic.odl", batch).out
    assert direct == scanward("project", "export", project.folder).out
    found = list(api.extract_records(tmp_path / "clinic.odl", batch))
    assert [each.id for each in found] == list(
        dict.fromkeys(row["record"] for row in csv.DictReader(io.StringIO(direct)))
    )
    assert (found[0].pages, found[0].subject.value, found[0].date.value) == ((1, 3, 4), "101", "2024-11-14")
    assert found[1].reason == "page 2 of the form is missing"
    by_page = list(api.extract(tmp_path / "clinic.odl", batch))
    assert [bool(each.template) for each in by_page] == [page not in (BLANK, LETTER) for page in MIXED]
    assert [value.text for value in by_page[3].values] == ["Apixaban", "10"]


def test_a_missing_page_is_one_question_and_its_values_are_never_trusted(project):
    (key,) = add(project, first(101))
    assert said(project, key)["septum"] == ("", "review")
    assert question_at(project, key, "septum@missing") == project.questions.next()
    with pytest.raises(ScanwardError, match="only answer is an empty one"):
        accept(project, "12")
    accept(project)
    assert (asked(project), said(project, key)["septum"]) == ([], ("", "unreadable"))
    assert {row.reason for row in value_rows(project)} == {"page 2 of the form is missing"}
    assert said(project, key)["total"] == ("", "unreadable")
    project.decisions.undo()
    assert asked(project) == [(1, "A page is missing")]


def test_a_page_is_not_missing_while_it_waits_to_be_read(project, tmp_path):
    project.templates.save("clinic", TEMPLATE)
    document = add_file(project, write(tmp_path / "batch.txt", first(101), second(101))).document.id
    read_now(project, PageKey(document, 0))
    assert asked(project) == []
    project.documents.original(document).unlink()
    read_now(project, PageKey(document, 1))
    assert asked(project) == [(1, "A page is missing")]


def test_a_page_of_another_patient_lends_nothing_and_leaves_once_that_is_confirmed(project):
    keys = add(project, first(101), second(999, 14), overflow(101, "Apixaban 10"))
    assert (asked(project), said(project, keys[0])["septum"]) == ([(2, "patient")], ("", "review"))
    assert "“999”" in project.questions.next().reason
    accept(project, "999")
    assert pages(project) == [[1, 3], [2]]
    assert (said(project, keys[0])["septum"], said(project, keys[1])["septum"]) == (("", "review"), ("14", "ok"))


def test_a_misread_subject_is_put_right_by_one_answer_on_either_page(project):
    keys = add(project, first(101), second(107))
    assert said(project, keys[0])["patient"] == ("101", "review")
    accept(project, "101")
    assert (asked(project), said(project, keys[0])["septum"]) == ([], ("11", "ok"))
    project.decisions.undo()
    accept(project, "107")
    assert asked(project) == [(1, "patient")]
    accept(project, "107")
    assert (asked(project), pages(project), said(project, keys[0])["patient"]) == ([], [[1, 2]], ("107", "corrected"))


def test_a_page_whose_subject_cannot_be_read_is_not_trusted(project):
    keys = add(project, first(101), second(""))
    assert (asked(project), said(project, keys[0])["septum"]) == ([(2, "patient")], ("11", "review"))
    accept(project, "101")
    assert said(project, keys[0])["septum"] == ("11", "ok")


def test_a_page_that_was_scanned_twice_is_a_question(project):
    again = overflow(101, "Apixaban 10")
    keys = add(project, first(101), second(101), again, again)
    assert asked(project) == [(4, "A page comes twice")]
    arranging.mark_not_a_form(project, keys[3:])
    assert (asked(project), pages(project), project.listings.count_unmatched()) == ([], [[1, 2, 3]], 0)


def test_splitting_joining_and_reordering_are_undone_and_outlive_extraction(project):
    keys = add(project, first(101), second(101), overflow(101, "Apixaban 10"), overflow(101, "Digoxin 2"))
    name = record(project, keys[0]).id
    decide(project, keys[3], "drugs[3].dose", "3")
    arranging.move_page(project, record(project, keys[0]), 3, 2)
    arranging.split_record(project, record(project, keys[0]), 3)
    project.templates.save("clinic", TEMPLATE.replace("int weight", "int(30, 200) weight"))
    assert len(extract(project)) == 4
    assert (pages(project), record(project, keys[0]).id) == ([[1, 2, 4], [3]], name)
    assert said(project, keys[0])["drugs[2].dose"] == ("3", "corrected")
    arranging.join_records(project, record(project, keys[0]), record(project, keys[2]).sections)
    assert (pages(project), asked(project)) == ([[1, 2, 4, 3]], [])
    for _ in range(4):
        project.decisions.undo()
    extract(project)
    assert (pages(project), said(project, keys[0])["drugs[3].dose"]) == ([[1, 2, 3, 4]], ("3", "corrected"))


def test_a_page_from_another_file_completes_a_record_until_that_file_is_deleted(project):
    (own,) = add(project, first(101), name="a.txt")
    add(project, second(555), name="b.txt")
    (late,) = add(project, second(101, 13), name="c.txt")
    likeliest = record_names.loose_pages(project, record(project, own), "")[0]
    assert (likeliest.name, likeliest.subject) == ("c.txt", "101")
    arranging.join_records(project, record(project, own), [likeliest.section])
    assert [
        (row.file, row.value.text) for row in value_rows(project, [own.document]) if row.value.field == "septum"
    ] == [("c.txt", "13")]
    project.delete_documents([late.document])
    assert said(project, own)["septum"] == ("", "review")


def test_joining_never_makes_another_patients_page_trusted(project):
    keys = add(project, first(101), second(999))
    accept(project, "999")
    accept(project, "101")
    arranging.join_records(project, record(project, keys[0]), [SectionKey(*keys[1])])
    assert (pages(project), said(project, keys[0])["septum"]) == ([[1, 2]], ("", "review"))
    assert "split the record" in project.questions.next().reason


def test_a_page_that_fits_no_template_is_given_the_records_when_it_is_joined(project):
    keys = add(project, first(101), LETTER)
    arranging.join_records(
        project, record(project, keys[0]), record_names.neighbour(project, record(project, keys[0]), 1)
    )
    extract(project)
    assert (pages(project), said(project, keys[0])["septum"][1]) == ([[1, 2]], "review")


def test_a_page_that_barely_fits_is_one_question_until_its_form_is_confirmed(project):
    labels = ["Albumin", "Bilirubin", "Chloride", "Ferritin", "Glucose", "Lactate", "Platelets", "Troponin", "Urate"]
    fields = "".join(f'{{ "{label}"; int {label.lower()}; }};' for label in labels)
    template = f'source struct panel {{ "Chemistry panel"; {fields} }};'
    (key,) = add(project, "Chemistry panel\n" + "\n".join(labels[1:5]) + "\nAlbumin 41\n", template=template)
    assert asked(project) == [(1, "Is this a “panel” form?")]
    assert {status for _, status in said(project, key).values()} == {"review"}
    accept(project)
    assert (len(asked(project)), said(project, key)["albumin"]) == (8, ("41", "ok"))
    project.decisions.undo()
    extract(project)
    assert len(asked(project)) == 1


def test_a_second_reviewers_arrangement_is_merged(project, tmp_path):
    keys = add(project, first(101), second(101), overflow(101, "Apixaban 10"))
    copy_for_review(project, tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy:
        extract(copy)
        arranging.take_out(copy, record(copy, keys[0]), 2)
    merge_copy(project, tmp_path / "copy")
    assert pages(project) == [[1, 2], [3]]


def test_two_forms_on_a_page_are_two_records_with_decisions_of_their_own(project):
    (key,) = add(project, slips((101, "9o"), (202, "9o")), template=SLIP_TEMPLATE)
    decide(project, key, "glucose", "95", form=1)
    extract(project)
    upper, lower = project.records.on_page(key)
    assert [(each.values[0].text, each.values[1].status) for each in (upper, lower)] == [
        ("101", "review"),
        ("202", "corrected"),
    ]
    assert lower.id == f"{upper.id}-2"


def test_a_decision_never_moves_to_the_other_form_of_its_page(project):
    (key,) = add(project, slips((101, 88), (202, 90)), template=SLIP_TEMPLATE)
    decide(project, key, "glucose", "86")
    page = project.pages.page(key)
    lower = tuple(
        word for word in page.words if word.box.y0 > project.proposals.get(key).extraction.sections[1].area.y0
    )
    project.pages.store_reading(key, replace(page, words=lower))
    extract(project)
    assert said(project, key)["glucose"] == ("90", "ok")


@pytest.mark.parametrize("seed", range(8))
def test_the_rows_always_equal_what_the_log_and_the_proposals_give(project, seed):
    chance = random.Random(seed)
    kinds = (first, second, second, lambda patient: overflow(patient, "Digoxin 2"), lambda _: BLANK, lambda _: LETTER)
    drawn = [[chance.choice(kinds)(chance.choice((101, 101, 202))) for _ in range(6)] for _ in range(2)]
    keys = [key for at, each in enumerate(drawn) for key in add(project, first(at), *each, name=f"{at}.txt")]
    for _ in range(25):
        _act(project, chance, keys)
        if chance.random() < 0.3:
            extract(project)
        kept = _rows(project)
        project.records.rebuild()
        assert {name: rows ^ kept[name] for name, rows in _rows(project).items() if rows != kept[name]} == {}
        assert project.questions.count() == len(kept["questions"])
        sections = [key for line in project.listings.lines() for key in project.records.sections_of(line.id)]
        assert len(sections) == len(set(sections)) == project.database.value("SELECT count(*) FROM sections")


def _act(project, chance, keys):
    key, other = chance.sample(keys, 2)
    found, question = next(iter(project.records.on_page(key)), None), project.questions.next()
    acts = [project.decisions.undo, project.decisions.redo, lambda: arranging.mark_not_a_form(project, [key])]
    if question:
        text = chance.choice(("101", "202")) if question.field == "patient" else ""
        acts += [lambda: record_answers(project, [Answer(question, Verdict.ACCEPT, text)])] * 2
    if found and SectionKey(*other) not in found.sections:
        acts.append(lambda: arranging.join_records(project, found, [SectionKey(*other)]))
    if found and len(found.sections) > 1:
        acts += [lambda: arranging.split_record(project, found, 1), lambda: arranging.move_page(project, found, 1, 0)]
    chance.choice(acts)()


def _rows(project):
    """Postponing and the weight of what has been taught follow other paths, and are left out."""
    rows = {
        name: set(project.database.rows(f"SELECT * FROM {name}")) for name in tables.NAMES if "question" not in name
    }
    return rows | {"questions": {(each.identity, each.reason, each.record) for each in project.questions.in_order()}}
