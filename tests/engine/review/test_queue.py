from reports import TEMPLATE, confusions, decide, extract, fill, report, value
from scanward.correction.confusions import Confusions
from scanward.project import Project
from scanward.project.records.lessons import Teaching
from scanward.project.records.questions import Question
from scanward.workflows.learners import Learners
from scanward.workflows.model_list import list_models
from scanward.workflows.models import forget_lessons
from scanward.workflows.review.lessons import models as value_models


def test_the_most_frequent_error_comes_first_and_is_finished_first(project):
    fill(project, report(pulse="170"), report(interval="l52"), report(interval="15o"), report(interval="1o2"))
    queue, asked, order = project.questions, None, []
    while asked := queue.next(asked):
        order.append(asked.seen)
        decide(project, asked.key, asked.place, asked.proposal)
    assert order == ["15o", "1o2", "l52", "170"]


def test_a_kind_that_has_been_taught_makes_way_for_one_that_has_not(project):
    fill(project, *(report(interval=f"> 1{n}1") for n in range(3)), report(interval="14S"))
    queue = project.questions
    first = queue.next()
    assert first.seen == "> 101"
    decide(project, first.key, "interval", "101")
    extract(project)
    assert queue.next().seen == "14S"
    taught = [value(project, key, "interval") for key in project.pages.keys(only_read=True)[1:3]]
    assert [(each.text, each.status) for each in taught] == [("111", "review"), ("121", "review")]


def test_dropping_one_minus_sign_does_not_propose_dropping_others(project):
    taught, other = fill(project, report(interval="-12", confidence=0.98), report(interval="-34", confidence=0.98))
    decide(project, taught, "interval", "12")
    extract(project)
    assert value(project, other, "interval").text == "-34"


def test_a_comma_taught_in_text_leaves_decimal_points_alone(project):
    template = TEMPLATE.replace("int(40, 160) pulse", "text pulse").replace("int interval", "float interval")
    taught, other = fill(project, report(pulse="ab.cd"), report(interval="1.57", confidence=0.5), template=template)
    decide(project, taught, "pulse", "ab,cd")
    extract(project)
    assert value(project, other, "interval").text == "1.57"


def test_words_come_after_values_and_the_postponed_come_last(project):
    (key,) = fill(project, report(pulse="170"))
    queue = project.questions
    queue.put("word", key, [Question("word", key, str(n), "word", "thc", "the", "", None, "c → e") for n in range(3)])
    first = queue.next()
    assert (first.seen, queue.count(key.document)) == ("170", 4)
    queue.postpone(first)
    assert len(queue.like(queue.next(first))) == 3
    queue.put("word", key, [])
    assert queue.next() == first


def test_a_lesson_can_be_exported_and_forgotten(project, tmp_path):
    *taught, like = fill(project, report(interval="1S2"), report(interval="2S2"), report(interval="14S"))
    decide(project, taught[0], "interval", "152")
    decide(project, taught[1], "interval", "252")
    model = next(each for each in list_models(project, Learners.of(project)) if each.name == "Corrections: report")
    model.export(tmp_path / model.export_name)
    assert Confusions.from_json((tmp_path / model.export_name).read_text()).decisions("S", "5") == 2
    shared = model.report().lessons[0]
    assert shared.text == "S → 5 accepted: all 2 times"
    forget_lessons(project, [shared])
    model.retrain()
    extract(project)
    assert model.report().lessons == ()
    assert [(found.text, found.status) for key in (*taught, like) if (found := value(project, key, "interval"))] == [
        ("152", "corrected"),
        ("252", "corrected"),
        ("14S", "review"),
    ]
    project.decisions.undo()
    extract(project)
    assert value(project, like, "interval").text == "145"


def test_forgetting_a_lesson_never_brings_back_the_wrong_value_or_an_earlier_decision(project):
    (key,) = fill(project, report(pulse="73"))
    assert value(project, key, "pulse").status == "ok"
    decide(project, key, "pulse", "76")
    decide(project, key, "pulse", "78")
    model = next(each for each in list_models(project, Learners.of(project)) if each.name == "Corrections: report")
    forget_lessons(project, model.report().lessons)
    project.close()
    with Project.open(project.folder) as again:
        extract(again)
        assert (value(again, key, "pulse").text, value(again, key, "pulse").status) == ("78", "corrected")
        assert not any(confusions(again).decisions("3", digit) for digit in "68")


def test_the_learning_curve_counts_only_what_other_decisions_foresee():
    shared = [Teaching("t", f"{n}S", f"{n}5", True) for n in range(10, 18)]
    unique = [Teaching("t", "1#", "14", True), Teaching("t", "1&", "18", True)]
    points = value_models.learning_curve(shared + unique).points
    assert (points[0], points[-1]) == ((0, 0), (8, 0.8))
