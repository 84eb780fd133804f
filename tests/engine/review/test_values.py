from dataclasses import replace

import pytest

from drawing import typeset
from projects import add_page
from reports import (
    TEMPLATE,
    confusions,
    count_to_review,
    decide,
    extract,
    fill,
    page_values,
    question,
    report,
    save,
    value,
    wordy,
)
from scanward.errors import ScanwardError
from scanward.project import Project
from scanward.workflows.review.answers import objection_to
from scanward.workflows.review.verdicts import Verdict
from scanward.workflows.words import replace_words


def state(project, key, field):
    found = value(project, key, field)
    return found.text, found.value, found.status


def model(project):
    return confusions(project).to_json()


def test_each_verdict_gives_its_status(project):
    keys = fill(project, report(interval="15o"), report(pulse="170"), report(interval="1o2"))
    assert count_to_review(project) == 3
    decide(project, keys[0], "interval", "150")
    decide(project, keys[1], "pulse", "170")
    decide(project, keys[2], "interval", verdict=Verdict.UNREADABLE)
    assert state(project, keys[0], "pulse") == ("72", "72", "ok")
    assert state(project, keys[0], "interval") == ("150", "150", "corrected")
    assert state(project, keys[1], "pulse") == ("170", "170", "confirmed")
    assert state(project, keys[2], "interval") == ("", "", "unreadable")
    assert count_to_review(project) == 0


def test_a_correction_is_type_checked(project):
    (key,) = fill(project, report(pulse="7o"))
    asked = question(project, key, "pulse")
    assert objection_to(project, asked, "70") is None
    assert "outside 40-160" in objection_to(project, asked, "700").reason
    assert not objection_to(project, asked, "700").final
    assert not objection_to(project, asked, "---").final
    with pytest.raises(ScanwardError, match="not a whole number"):
        decide(project, key, "pulse", "seventy")
    assert value(project, key, "pulse").status == "review"


def test_a_lesson_gives_like_errors_a_proposal_and_undo_takes_it_back(project):
    first, like, other = fill(project, report(interval="1S2"), report(interval="14S"), report())
    untaught = model(project)
    assert value(project, like, "interval").text == "14S"
    assert decide(project, first, "interval", "152") == "“S” reads as “5”"
    assert set(project.proposals.due()) == {first, like}
    extract(project)
    assert state(project, like, "interval") == ("145", "145", "review")
    project.decisions.undo()
    assert model(project) == untaught
    assert other not in extract(project)
    assert value(project, like, "interval").text == "14S"


def test_second_thoughts_replace_the_lesson(project):
    (key,) = fill(project, report(interval="1S2"))
    decide(project, key, "interval", "152")
    decide(project, key, "interval", "182")
    taught = confusions(project)
    assert (taught.decisions("S", "5"), taught.decisions("S", "8")) == (0, 1)


def test_a_rejection_stays_on_its_own_value_and_counts_against_the_proposal(project):
    first, twin = fill(project, report(interval="15o"), report(interval="15o"))
    decide(project, first, "interval", verdict=Verdict.REJECT)
    assert state(project, first, "interval") == ("15o", "", "review")
    assert "150" not in value(project, first, "interval").candidates
    assert confusions(project).rejections("o", "0") == 1
    assert project.records.on_page(twin)[0].standings[1].anchor.decision is None


def test_everything_is_there_after_reopening(project):
    first, like = fill(project, report(interval="1S2"), report(interval="14S"))
    decide(project, first, "interval", "152")
    taught = model(project)
    project.close()
    with Project.open(project.folder) as again:
        assert model(again) == taught
        assert state(again, first, "interval") == ("152", "152", "corrected")
        assert like in extract(again)
        assert value(again, like, "interval").text == "145"
    with Project.open(project.folder, read_only=True) as viewed:
        assert extract(viewed) == []
        assert count_to_review(viewed) == 1


def test_a_decision_outlives_reading_again(project):
    (key,) = fill(project, report(interval="15o"))
    decide(project, key, "interval", "150")
    project.pages.store_reading(key, wordy(report(interval="156", left=3, top=2)))
    assert extract(project) == [key]
    assert state(project, key, "interval") == ("150", "150", "corrected")


def test_a_decision_follows_a_renamed_field_and_template(project):
    (key,) = fill(project, report(interval="1S2"))
    decide(project, key, "interval", "152")
    save(project, TEMPLATE.replace("int interval", "int pr").replace("struct report", "struct ecg"))
    assert state(project, key, "pr") == ("152", "152", "corrected")
    assert confusions(project, "ecg").decisions("S", "5") == 1


def test_swapped_names_never_carry_a_decision_to_other_ink(project):
    (key,) = fill(project, report(pulse="7S"))
    decide(project, key, "pulse", "75")
    save(
        project, TEMPLATE.replace("pulse;", "other;").replace("int interval", "int pulse").replace("other", "interval")
    )
    assert state(project, key, "pulse") == ("150", "150", "review")
    assert value(project, key, "pulse").candidates == ("75",)
    decide(project, key, "pulse", "150")
    assert state(project, key, "pulse") == ("150", "150", "confirmed")


def test_a_changed_type_reopens_a_decision_that_no_longer_fits(project):
    (key,) = fill(project, report(interval="15"), template=TEMPLATE.replace("int interval", "float interval"))
    decide(project, key, "interval", "1.5")
    save(project, TEMPLATE)
    assert state(project, key, "interval") == ("1.5", "", "review")


LIST = 'source struct report { "Resting report"; { "Dose"; int amount; }[] doses in <0, 28, 400, 200>; };'


def doses(*rows):
    return wordy(typeset("\n".join(["Resting report", *(f"Dose {row}" if row else "" for row in rows)])))


def amounts(project, key):
    return [(each.text, each.status) for each in page_values(project, key).values]


def test_a_decision_stays_with_its_row_when_the_list_shifts(project):
    (key,) = fill(project, doses("", "2S5", "30"), template=LIST)
    decide(project, key, "doses[1].amount", "225")
    project.pages.store_reading(key, doses("10", "2S5", "30"))
    extract(project)
    assert amounts(project, key) == [("10", "ok"), ("225", "corrected"), ("30", "ok")]
    decide(project, key, "doses[1].amount", "18")
    assert amounts(project, key) == [("18", "corrected"), ("225", "corrected"), ("30", "ok")]


def test_a_decided_row_that_a_reader_misses_is_kept(project):
    (key,) = fill(project, doses("10", "11", "2S5"), template=LIST)
    decide(project, key, "doses[3].amount", "225")
    project.pages.store_reading(key, doses("10", "11"))
    extract(project)
    assert amounts(project, key) == [("10", "ok"), ("11", "ok"), ("225", "corrected")]


def test_computed_fields_and_rules_follow_corrections(project):
    template = TEMPLATE.replace("\n};", "let total = pulse + interval; check pulse < interval; };")
    (key,) = fill(project, report(interval="15"), template=template)
    assert value(project, key, "pulse").reason.startswith("breaks the rule")
    assert count_to_review(project) == 2
    asked = question(project, key, "interval")
    assert "breaks the rule" in objection_to(project, asked, "16").reason
    decide(project, key, "interval", "150")
    assert state(project, key, "total") == ("222", "222", "ok")
    assert state(project, key, "pulse") == ("72", "72", "ok")


def test_only_an_edited_page_is_extracted_again(project):
    edited, _ = fill(project, report(), report())
    replace_words(project, edited, [word for word in project.pages.page(edited).words if word.text == "72"], "77")
    assert extract(project) == [edited]
    assert value(project, edited, "pulse").text == "77"


def test_a_page_without_template_says_why(project):
    (key,) = fill(project, typeset("Dear colleague"))
    project.templates.save("draft", "source struct {")
    extract(project)
    assert page_values(project, key).template == ""
    assert "matches no template" in page_values(project, key).reason
    assert "draft has a mistake" in page_values(project, key).reason


def test_values_are_found_even_when_the_scan_has_gone_missing(project):
    key = add_page(project, "report.png", replace(report(confidence=0.6), reader="ppocr"))
    project.documents.original(key.document).unlink()
    save(project, TEMPLATE)
    assert state(project, key, "pulse") == ("72", "72", "review")


def test_deleting_a_document_removes_its_questions_and_lessons(project):
    key, _ = fill(project, report(pulse="170", interval="1S2"), report())
    decide(project, key, "interval", "152")
    project.delete_documents([key.document])
    assert project.questions.count() == 0
    assert confusions(project).decisions("S", "5") == 0
    assert page_values(project, key) is None


def edit_word(project, key, seen, text):
    replace_words(project, key, [word for word in project.pages.page(key).words if word.text == seen], text)
    extract(project)


def test_a_word_that_is_edited_after_its_value_was_confirmed_is_asked_about(project):
    (key,) = fill(project, report(pulse="35"))
    decide(project, key, "pulse", "35")
    edit_word(project, key, "35", "85")
    pulse = value(project, key, "pulse")
    assert (pulse.text, pulse.status, pulse.candidates[0]) == ("85", "review", "35")
    project.decisions.undo()
    extract(project)
    assert value(project, key, "pulse").status == "confirmed"
    project.decisions.redo()
    extract(project)
    decide(project, key, "pulse", "35")
    assert (value(project, key, "pulse").text, value(project, key, "pulse").status) == ("35", "corrected")


def test_a_word_edit_that_agrees_with_the_decision_asks_nothing(project):
    (key,) = fill(project, report(pulse="35"))
    decide(project, key, "pulse", "85")
    edit_word(project, key, "35", "85")
    assert value(project, key, "pulse").status == "corrected"
