import csv
import io

import pytest

from reports import TEMPLATE, count_to_review, decide, extract, fill, question, report, save, value
from scanward.formats.exports.provenance import SpotCheck
from scanward.project import Project
from scanward.workflows.review.audit import audit_csv, history
from scanward.workflows.review.merging import copy_for_review, merge_copy
from scanward.workflows.review.spot_check import draw_sample, spot_check_result


def trail(project):
    return [row for row in csv.DictReader(io.StringIO(audit_csv(project))) if row["kind"] == "value"]


def test_the_trail_says_who_changed_what_under_which_template(project):
    (key,) = fill(project, report(interval="15o"))
    decide(project, key, "interval", "150")
    project.decisions.undo()
    done, undone = trail(project)
    facts = [done[name] for name in ("reviewer", "what", "file", "place", "before", "after", "template_version")]
    assert facts == [
        "first",
        "corrected",
        "report-1.png",
        "interval",
        "15o",
        "150",
        project.templates.version("report"),
    ]
    assert (undone["action"], undone["after"], undone["refers_to"]) == ("undo", "15o", done["id"])
    lines = [line.partition("  ")[2] for line in history(project, question(project, key, "interval"))]
    assert lines == ["first undid: corrected “15o” → “150”", "first corrected “15o” → “150”"]


def test_the_trail_runs_no_formula_and_keeps_no_deleted_text(project):
    (key,) = fill(project, report(), template=TEMPLATE.replace("int interval", "text interval"))
    decide(project, key, "interval", "=1+1")
    decide(project, key, "interval", "-11")
    assert [row["after"] for row in trail(project)] == ["'=1+1", "-11"]
    project.delete_documents([key.document])
    assert [(row["reviewer"], row["file"], row["after"]) for row in trail(project)] == [("first", "(deleted)", "")] * 2


def test_a_spot_check_queues_trusted_values_and_counts_the_wrong(project):
    fill(project, report(), report(), report(), report(pulse="170"))
    assert draw_sample(project, 5, seed=1) == 5
    queue, sampled = project.questions, []
    assert queue.count() == 6
    while asked := queue.next():
        if "spot check" in asked.reason:
            sampled.append(value(project, asked.key, asked.place).status)
        wrong = "spot check" in asked.reason and len(sampled) == 1
        decide(project, asked.key, asked.place, "99" if wrong else asked.proposal)
    assert sampled == ["ok"] * 5
    assert spot_check_result(project) == SpotCheck(trusted=7, drawn=5, checked=5, wrong=1)
    assert "20.0%" in spot_check_result(project).summary


@pytest.mark.parametrize(("wrong", "interval"), [(0, (0, 0.0362)), (5, (0.0164, 0.1128)), (100, (0.9638, 1))])
def test_the_interval_is_clopper_and_pearsons(wrong, interval):
    assert SpotCheck(1000, 100, 100, wrong).interval == pytest.approx(interval, abs=1e-4)


@pytest.mark.parametrize("field", ["interval", "renamed"])
def test_merging_reports_agreement_and_queues_the_rest(project, tmp_path, field):
    same, differs, theirs = fill(project, report(interval="15o"), report(interval="1S2"), report(interval="1o2"))
    decide(project, same, "interval", "150")
    decide(project, differs, "interval", "152")
    copy_for_review(project, tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy:
        copy.reviewer = "second"
        save(copy, TEMPLATE.replace("int interval", f"int {field}"))
        assert count_to_review(copy) == 3
        for key, text in ((same, "150"), (differs, "182"), (theirs, "102")):
            decide(copy, key, field, text)
    merged = merge_copy(project, tmp_path / "copy")
    extract(project)
    assert "agree on 1 of 2 values (50%)" in merged.summary
    assert value(project, theirs, field).status == value(project, same, field).status == "corrected"
    disputed = project.questions.next()
    assert (disputed.key, disputed.proposal, disputed.candidates) == (differs, "152", ("182",))
    assert "second read “182”" in disputed.reason
    decide(project, differs, field, "182")
    assert merge_copy(project, tmp_path / "copy").summary == "The copy holds nothing new."
    assert (value(project, differs, field).text, count_to_review(project)) == ("182", 0)
