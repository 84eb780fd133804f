"""Pages that are lost, swapped, doubled or someone else's, and slips that lack a line."""

import random
from itertools import product

import pytest

from batches import LETTER, SLIP_TEMPLATE, TEMPLATE, add, first, overflow, second, slips, write
from reports import decide, extract
from scanward import api
from scanward.project import PageKey
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file
from scanward.workflows.review.answer_files import answer_from_file, question_id
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.verdicts import Answer, Verdict

ONE, TWO, MORE = first(101), second(101), overflow(101, "Aspirin 75")


def records(project):
    return [project.records.get(line.id) for line in project.listings.lines() if line.template]


def pages(project):
    return [[key.page + 1 for key in record.sections] for record in records(project)]


def titles(project):
    return [question.title for question in project.questions.in_order()]


def extracted(folder, template, *texts):
    (folder / "form.odl").write_text(template)
    found = api.extract_records(folder / "form.odl", write(folder / "direct.txt", *texts))
    return [record for record in found if record.template]


def numbered(page, foot):
    return f"{page}\n\n{foot}\n"


@pytest.mark.parametrize(
    ("batch", "wanted", "doubles"),
    [
        ((TWO, ONE), [[2, 1]], 0),
        ((MORE, TWO, ONE), [[3, 2, 1]], 0),
        ((TWO, ONE, second(202), first(202)), [[2, 1], [4, 3]], 0),
        ((ONE, TWO, second(101, 14), first(101, 80)), [[1, 2], [4, 3]], 0),
        ((ONE, TWO, first(101, 80), second(101, 14)), [[1, 2], [3, 4]], 0),
        ((ONE, TWO, ONE, second(101, 14)), [[1, 2], [3, 4]], 0),
        ((ONE, TWO, TWO), [[1, 2, 3]], 1),
        ((ONE, ONE, TWO), [[1, 2, 3]], 1),
        ((ONE, TWO, ONE), [[1, 3, 2]], 1),
        ((ONE, TWO, ONE, TWO), [[1, 3, 2, 4]], 2),
    ],
)
def test_swapped_pages_are_put_in_order_and_doubles_are_asked_about(project, batch, wanted, doubles):
    add(project, *batch)
    assert (pages(project), titles(project)) == (wanted, ["A page comes twice"] * doubles)


def test_a_page_of_another_subject_or_visit_is_not_taken_for_a_swapped_one(project):
    add(project, second(202), ONE, TWO, second(303), first(303), second(303, 14))
    assert pages(project) == [[1], [2, 3], [4], [5, 6]]


@pytest.mark.parametrize("seed", range(6))
def test_a_project_gives_what_extract_gives_in_whatever_order_pages_are_read(project, tmp_path, seed):
    chance = random.Random(seed)
    kinds = [ONE, ONE, TWO, TWO, MORE, first(101, 80), second(101, 14), first(202), second(202)]
    batch = chance.choices([*kinds, numbered(TWO, "Page 2 of 3"), numbered(LETTER, "Page 3 of 3")], k=14)
    project.templates.save("clinic", TEMPLATE)
    document = add_file(project, write(tmp_path / "batch.txt", *batch)).document.id
    for index in chance.sample(range(len(batch)), len(batch)):
        read_now(project, PageKey(document, index))
    direct = extracted(tmp_path, TEMPLATE, *batch)
    assert pages(project) == [list(record.pages) for record in direct]
    assert [line.reason for line in project.listings.lines() if line.template] == [each.reason for each in direct]
    asked = [each.identity for each in project.questions.in_order()]
    project.records.rebuild()
    assert [each.identity for each in project.questions.in_order()] == asked


@pytest.mark.parametrize(
    ("feet", "missing"),
    [
        (("", "Page 2 of 3"), "page 3 of the form is"),
        (("Page 1 of 3", ""), "page 3 of the form is"),
        (("Page 1", "Page 2", "Page 4"), "page 3 of the form is"),
        (("Page 5 of 13", "Page 6 of 13"), "pages 7 to 13 of the form are"),
        (("", "Page 2 of 9", "Page 4 of 9", "Page 6 of 9"), "pages 3, 5 and 7 to 9 of the form are"),
    ],
)
def test_lost_pages_are_one_question_and_one_empty_row(project, feet, missing):
    add(project, *map(numbered, (ONE, TWO, MORE, overflow(101, "Digoxin 2")), feet))
    assert [each.reason for each in project.questions.in_order()] == [f"{missing} missing"]
    assert [each.field.partition(".")[2] for each in records(project)[0].values if not each.text] == ["drug", "dose"]


@pytest.mark.parametrize(("foot", "asked"), [("Page 3 of 3", []), ("", ["A page is missing"])])
def test_a_numbered_page_of_remarks_is_not_missing(project, foot, asked):
    add(project, ONE, numbered(TWO, "Page 2 of 3"), numbered(LETTER, foot))
    assert titles(project) == asked


@pytest.mark.parametrize("verdict", [Verdict.ACCEPT, Verdict.UNREADABLE])
@pytest.mark.parametrize("emptied", [[1], [1, 0]])
def test_to_say_that_another_patients_page_shows_no_subject_does_not_make_it_trusted(project, verdict, emptied):
    keys = add(project, ONE, second(202, 14))
    for index in emptied:
        decide(project, keys[index], "patient", "", verdict)
    assert {each.status for each in records(project)[0].values if each.page == 2} == {"review"}
    assert "septum" in titles(project)


def test_a_row_of_answers_without_a_text_column_is_not_taken(project, tmp_path):
    add(project, ONE)
    name, path = question_id(project.questions.next()), tmp_path / "answers.csv"
    path.write_text(f"id,text\n{name}\n{name},\n")
    assert [(each.saved, bool(each.fault)) for each in answer_from_file(project, path)] == [
        (False, True),
        (True, False),
    ]


@pytest.mark.parametrize(("lacking", "line", "gap"), list(product(range(2), range(4), ("\n", "\n\n\n"))))
def test_a_slip_that_lacks_a_line_is_still_a_record_of_its_own(tmp_path, lacking, line, gap):
    readings = [(101, 88), (202, 95)]
    texts = [slips(reading).splitlines() for reading in readings]
    del texts[lacking][line]
    found = extracted(tmp_path, SLIP_TEMPLATE, gap.join(map("\n".join, texts)))
    wanted = [["", str(patient), str(glucose), "7"] for patient, glucose in readings]
    wanted[lacking][line] = ""
    assert [[value.text for value in record.values] for record in found] == [texts[1:] for texts in wanted]


def test_the_first_of_three_slips_may_lack_its_title(tmp_path):
    found = extracted(tmp_path, SLIP_TEMPLATE, slips((101, 88), (202, 95), (303, 70)).partition("\n")[2])
    assert [(each.subject.text, each.values[1].text) for each in found] == [("101", "88"), ("202", "95"), ("303", "70")]


@pytest.mark.parametrize(
    "page",
    [
        slips((101, 88)) + "\n\nPatient 202\nGlucose 95\n",
        "Glucose meter reading\nPatient 101\n\nGlucose meter reading\nGlucose 95\nOperator 7\n",
        "Glucose meter reading\nPatient 101\nGlucose\nOperator 7\n\nGlucose 95\nOperator 8\n",
    ],
)
def test_a_page_that_cannot_be_parted_is_one_question_and_trusts_nothing(project, page):
    add(project, page, template=SLIP_TEMPLATE)
    assert titles(project) == ["Is this only one “slip” form?"]
    record_answers(project, [Answer(project.questions.next(), Verdict.ACCEPT, "")])
    extract(project)
    assert sorted(titles(project)) == ["glucose", "operator", "patient"]


def test_a_foot_that_repeats_the_head_is_no_second_form(project):
    add(project, slips((101, 88)) + "\n\nGlucose meter reading     Patient 101\n", template=SLIP_TEMPLATE)
    assert (len(records(project)), titles(project)) == (1, [])
