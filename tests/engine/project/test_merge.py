import shutil

import pytest

from drawing import typeset
from projects import add_page
from scanward.project import Change, Project
from scanward.project.log.merge import merge
from scanward.workflows import words


@pytest.fixture
def pair(project, tmp_path):
    key = add_page(project, "a.png", typeset("HR 15o"))
    decide(project, key, pr="160")
    project.close()
    with Project.open(shutil.copytree(project.folder, tmp_path / "copy")) as copy, Project.open(project.folder) as ours:
        copy.reviewer = "second"
        yield ours, copy, key


def decide(project, key, **texts):
    project.decisions.record("Accept", [Change("value", key, place, "", text) for place, text in texts.items()])


def test_merging_reports_both_sides_and_keeps_ours_in_force(pair):
    ours, copy, key = pair
    decide(ours, key, hr="150", qrs="82")
    decide(copy, key, hr="156", qrs="82", qt="400", pr="161")
    merged = merge(ours, copy)
    assert [(one.place, other.reviewer) for one, other in merged.agreed] == [("qrs", "second")]
    assert [(one.after, other.after) for one, other in merged.disagreed] == [("150", "156"), ("160", "161")]
    in_force = {decision.place: decision.after for decision in ours.decisions.in_force("value")}
    assert in_force == {"hr": "150", "qrs": "82", "qt": "400", "pr": "161"}
    assert ours.decisions.current("value", key, "hr").after == "150"
    again = merge(ours, copy)
    assert (again.documents, again.decisions, again.disagreed) == (0, 0, [])


def test_documents_words_and_templates_come_along_but_not_what_was_undone(pair):
    ours, copy, key = pair
    page = typeset("QRS 8z")
    new = add_page(copy, "b.png", page)
    words.replace_words(copy, new, page.words[1:], "82")
    copy.templates.save("ecg", "text")
    decide(copy, key, hr="999")
    copy.decisions.undo()
    assert merge(ours, copy).documents == 1
    assert (ours.pages.text(new), ours.templates.all()) == ("QRS 82", {"ecg": "text"})
    assert ours.documents.original(new.document).is_file()
    assert ours.decisions.current("value", key, "hr") is None


def test_a_deleted_document_does_not_come_back(pair):
    ours, copy, key = pair
    decide(copy, key, hr="150")
    ours.delete_documents([key.document])
    merged = merge(ours, copy)
    assert (merged.documents, merged.decisions, ours.documents.all()) == (0, 0, [])


def test_a_partly_read_page_still_waits_to_be_read_whole(pair):
    ours, copy, _ = pair
    new = add_page(copy, "b.png", typeset("QRS 82"))
    copy.pages.store_reading(new, typeset("82"), partial=True)
    merge(ours, copy)
    assert ours.pages.partly_read() == [new]


def test_a_decision_that_lost_in_one_merge_does_not_win_in_the_next(pair, tmp_path):
    ours, copy, key = pair
    decide(ours, key, hr="150")
    decide(copy, key, hr="156")
    merge(ours, copy)
    with Project.create(tmp_path / "archive") as archive:
        merge(archive, ours)
        assert archive.decisions.current("value", key, "hr").after == "150"
