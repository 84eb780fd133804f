import csv
import os
import random
import signal
import sys
import time
from itertools import count

import pytest

from projects import start_child
from reports import all_values, extract
from scanward.project import Project
from scanward.workflows.columns import learning as column_learning
from scanward.workflows.columns import pages as columns
from scanward.workflows.export import projects as export
from scanward.workflows.pipeline import reading
from scanward.workflows.projects import importing
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.value_answers import question_at
from scanward.workflows.review.verdicts import Answer, Verdict

KILLS, LATEST_KILL_SECONDS = 100, 0.06
TEMPLATE = 'source struct ecg { "Heart rate"; int(60, 100) hr; "bpm"; };'


def add_and_read(project, place, name, confirm):
    path = place / f"{name}.txt"
    path.write_text(f"Report {name}\nHeart rate 153 bpm\n")
    confirm(importing.add_file(project, path).document.id)
    for key in project.pages.waiting():
        reading.read_now(project, key)
    extract(project)


def decide(project, place, name, confirm):
    line = random.Random(name).choice(project.listings.lines())
    key, page = line.key, project.records.get(line.id)
    question, text = question_at(project, key, page.standings[0].anchor.place), str(random.randint(60, 100))
    record_answers(project, [Answer(question, Verdict.ACCEPT, text)])
    confirm(project.decisions.history("value", key)[-1].id)


def train(project, place, name, confirm):
    key = project.pages.keys()[0]
    page = columns.page_columns(project, key)
    confirm(columns.label_page(project, key, page, page.splits, "Finish page", finish=True).applied[0].id)
    column_learning.retrain(project)


def write_out(project, place, name, confirm):
    export.export_project(project, "csv", place / "values.csv")
    project.backups.make()


def work_until_killed(folder, activity, round_number, pipe):
    os.write(pipe, b"started\n")
    with Project.open(folder) as project:
        for number in count():
            activity(
                project, folder.parent, f"{round_number}-{number}", lambda line: os.write(pipe, f"{line}\n".encode())
            )


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_a_hundred_kills_lose_nothing_that_was_confirmed(project, tmp_path):
    activities, moments, confirmed = (add_and_read, decide, train, write_out), random.Random(7), []
    project.templates.save("ecg", TEMPLATE)
    for activity in activities:
        activity(project, tmp_path, "first", confirmed.append)
    project.close()

    for number in range(KILLS):
        ours, theirs = os.pipe()
        child = start_child(lambda n=number, pipe=theirs: work_until_killed(project.folder, activities[n % 4], n, pipe))
        os.close(theirs)
        with os.fdopen(ours) as lines:
            lines.readline()
            # Every fifth round may die while it opens. The others first show that they work, however slow the machine.
            if number % 5 and activities[number % 4] is not write_out:
                confirmed.append(lines.readline().strip())
            time.sleep(moments.uniform(0, LATEST_KILL_SECONDS))
            os.kill(child, signal.SIGKILL)
            confirmed += lines.read().split()
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
        with (tmp_path / "values.csv").open(newline="") as file:
            assert all(None not in row.values() for row in csv.DictReader(file))

    with Project.open(project.folder) as reopened:
        decisions = reopened.decisions.active("value") + reopened.decisions.active(columns.KIND)
        documents = reopened.documents.all()
        assert len(confirmed) > KILLS / 2
        assert set(confirmed) <= {each.id for each in decisions + documents}
        assert reopened.database.value("PRAGMA integrity_check") == "ok"
        assert all(reopened.documents.original(each.id).read_text().endswith("bpm\n") for each in documents)
        add_and_read(reopened, tmp_path, "last", confirmed.append)
        assert len(all_values(reopened)) == len(documents) + 1
        assert columns.current_model(reopened)
