"""`project questions` and `project answer`."""

import csv
import io
import os
import random
import signal
import sys
import time

import pytest

import batches
from projects import start_child
from reports import TEMPLATE, fill, report, save
from scanward.cli import main
from scanward.project import Project

KILLS, LATEST_KILL_SECONDS = 100, 0.02


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


def listed(scanward, project, command="questions"):
    return list(csv.DictReader(io.StringIO(scanward("project", command, project.folder).out)))


def answers(project, *rows):
    path = project.folder.with_name("answers.csv")
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("id", "text"), *rows])
    return path


def test_questions_come_in_the_queues_order_and_answers_teach(project, scanward):
    fill(project, report(pulse="170"), report(interval="1S2"), report(interval="14S"))
    asked = listed(scanward, project)  # While the project is open elsewhere.
    assert list(asked[0])[:6] == ["id", "file", "page", "field", "text", "reason"]
    assert [(row["file"], row["text"]) for row in asked] == [
        ("report-2.png", "1S2"),
        ("report-3.png", "14S"),
        ("report-1.png", "170"),
    ]
    project.close()
    path = answers(project, (asked[0]["id"], "152"), (asked[2]["id"], ""))
    done = scanward("project", "answer", project.folder, path, "--reviewer", "second")
    assert (done.code, done.out) == (0, f"{asked[0]['id']} saved\n{asked[2]['id']} saved\n")
    assert [(row["id"], row["text"]) for row in listed(scanward, project)] == [(asked[1]["id"], "145")]
    values = {(row["file"], row["field"]): (row["text"], row["status"]) for row in listed(scanward, project, "export")}
    assert values["report-1.png", "pulse"] == ("", "corrected")
    again = scanward("project", "answer", project.folder, path)
    assert (again.code, again.out.count("settled already")) == (0, 2)
    with Project.open(project.folder) as opened:
        assert [each.reviewer for each in opened.decisions.active("value")] == ["second"] * 2


def test_a_bad_row_is_reported_and_the_others_are_done(project, scanward):
    fill(project, report(pulse="170"), report(pulse="171"))
    project.close()
    one, two = (row["id"] for row in listed(scanward, project))
    path = answers(project, (one, "seventy"), ("q7", "70"), ("", "70"), (one[:-1] + "x", "70"), (two, "71"))
    done = scanward("project", "answer", project.folder, path)
    assert (done.code, done.out, done.err.count("answers.csv: ")) == (1, f"{two} saved\n", 4)
    assert f"{one}: “seventy” is not a whole number" in done.err


def test_a_question_that_an_earlier_row_settled_is_no_error_and_its_answer_counts(project, scanward):
    fill(project, report(interval="15"), template=TEMPLATE.replace("\n};", "check pulse < interval; };"))
    project.close()
    asked = {row["field"]: row["id"] for row in listed(scanward, project)}
    path = answers(project, (asked["interval"], "150"), (asked["pulse"], "77"))
    assert scanward("project", "answer", project.folder, path).code == 0
    assert [row["text"] for row in listed(scanward, project, "export")] == ["77", "150"]


def test_an_answer_never_lands_on_other_ink_after_an_edit_of_the_template(project, scanward):
    fill(project, report(pulse="170"))
    (asked,) = listed(scanward, project)
    save(project, TEMPLATE.replace("pulse;", "x;").replace("int interval", "int pulse").replace(" x;", " interval;"))
    project.close()
    done = scanward("project", "answer", project.folder, answers(project, (asked["id"], "70")))
    assert (done.code, "has moved or gone" in done.err) == (1, True)


def test_a_missing_page_is_accepted_by_an_empty_answer(project, scanward):
    batches.add(project, batches.first(101))
    project.close()
    (asked,) = listed(scanward, project)
    assert (asked["field"], asked["reason"]) == ("", "page 2 of the form is missing")
    for _ in range(2):
        assert scanward("project", "answer", project.folder, answers(project, (asked["id"], ""))).code == 0
    assert listed(scanward, project) == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_a_hundred_kills_lose_no_acknowledged_decision(project, scanward):
    fill(project, *(report(pulse=str(170 + number)) for number in range(30)))
    project.close()
    asked, moments, acknowledged = listed(scanward, project), random.Random(7), set()
    for number in range(KILLS):
        text, (ours, theirs) = str(40 + number), os.pipe()
        path = answers(project, *((row["id"], text) for row in moments.sample(asked, len(asked))))

        def answer(pipe=theirs, path=path):
            sys.stdout = os.fdopen(pipe, "w")
            main(["project", "answer", str(project.folder), str(path)])

        child = start_child(answer)
        os.close(theirs)
        with os.fdopen(ours) as lines:
            # Every fifth round may die while it opens. The others first show that they work, however slow the machine.
            said = lines.readline() if number % 5 else ""
            time.sleep(moments.uniform(0, LATEST_KILL_SECONDS))
            os.kill(child, signal.SIGKILL)
            acknowledged |= {(line.split()[0], text) for line in (said + lines.read()).splitlines()}
        os.waitpid(child, 0)
    with Project.open(project.folder) as opened:
        ids = {row["file"]: row["id"] for row in asked}
        decisions = opened.decisions.active("value")
        stored = {(ids[opened.documents.get(each.key.document).name], each.after) for each in decisions}
        assert len(acknowledged) >= KILLS * 4 / 5
        assert acknowledged <= stored
        assert opened.database.value("PRAGMA integrity_check") == "ok"
        latest = {each.key: each.after for each in decisions}
        assert latest == {
            key: opened.listings.values(opened.records.on_page(key)[0].id)[0].value.text for key in latest
        }
