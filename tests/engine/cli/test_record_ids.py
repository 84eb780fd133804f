import csv
import json
import os
import shutil
from pathlib import Path

import pytest

from scanward.workflows.pipeline import file_run

pytestmark = pytest.mark.usefixtures("clinic")


@pytest.fixture(params=["redcap", "fhir"])
def ids(request, scanward):
    """Runs a command that exports values, and gives its IDs."""

    def run(*command):
        outcome = scanward(*command, "--to", request.param, "--out", "result")
        run.err = outcome.err
        text = Path("result").read_text(encoding="utf-8")
        if request.param == "fhir":
            return [entry["resource"]["id"] for entry in json.loads(text).get("entry", [])]
        return [row["record_id"] for row in csv.DictReader(text.splitlines())]

    return run


def test_a_name_that_is_used_again_gets_new_ids(ids):
    first = ids("extract", "templates", "in/a.txt")
    shutil.copy("in/b.txt", "in/a.txt")
    assert ids("extract", "templates", "in/a.txt") == ids("extract", "templates", "in/b.txt") != first


def test_the_ids_are_those_of_a_project_with_companions_counted(ids, scanward):
    for name in ("a", "b"):
        Path(f"in/{name}.ann").touch()
    Path("in/c.txt").write_text("Ward round\nPulse 70\fWard round\nPulse 71\n")
    for command in (["create", "study"], ["add", "study", "in", "templates/vitals.odl"], ["run", "study"]):
        assert scanward("project", *command).code == 0
    found = ids("extract", "templates", "in")
    assert found == ids("project", "export", "study")
    assert len(set(found)) == 4


def test_two_copies_of_a_file_are_one_record(ids, scanward):
    alone = ids("extract", "templates", "in")
    shutil.copy("in/a.txt", "in/copy.txt")
    assert ids("extract", "templates", "in") == alone
    assert "copy.txt: is a copy of" in ids.err
    assert "copy.txt" in scanward("extract", "templates", "in").out


def while_reading(monkeypatch, change):
    real = file_run._attempt

    def attempt(file, job, run):
        return real(file, job, lambda job: (run(job), change())[0])

    monkeypatch.setattr(file_run, "_attempt", attempt)


def test_a_file_that_changes_while_it_is_read_is_reported(ids, monkeypatch):
    other = ids("extract", "templates", "in/b.txt")
    while_reading(monkeypatch, lambda: Path("in/a.txt").write_text("Ward round\nPulse 99"))
    assert ids("extract", "templates", "in") == other
    assert "a.txt: changed while it was being read" in ids.err


def test_a_file_replaced_before_its_turn_does_not_get_the_old_ids(ids, monkeypatch):
    Path("in/a.txt").write_text("Ward round\nPulse 70\fWard round\nPulse 71\n")
    real = file_run._snapshot
    monkeypatch.setattr(file_run, "_snapshot", lambda *given: (real(*given), shutil.copy("in/b.txt", "in/a.txt"))[0])
    assert ids("extract", "templates", "in/a.txt") == []
    assert "changed while it was being read" in ids.err


def test_a_file_that_is_only_touched_is_still_read(ids, monkeypatch):
    before = ids("extract", "templates", "in/a.txt")
    while_reading(monkeypatch, lambda: os.utime("in/a.txt", (0, 0)))
    assert ids("extract", "templates", "in/a.txt") == before


def test_redcap_users_are_told_to_let_blanks_overwrite(scanward):
    assert "Overwrite data with blank" in scanward("extract", "templates", "in", "--to", "redcap", "--out", "r").err
    assert "Overwrite" not in scanward("extract", "templates", "in").err


def test_both_commands_write_repeating_instruments_on_request(scanward):
    Path("beats.odl").write_text('source struct ecg { { "Rate"; int rate; }[] beats; }')
    Path("beats.txt").write_text("Rate 72\nRate 80\n")
    for command in (["create", "study"], ["add", "study", "beats.txt", "beats.odl"], ["run", "study"]):
        assert scanward("project", *command).code == 0
    for command in (["extract", "beats.odl", "beats.txt"], ["project", "export", "study"]):
        outcome = scanward(*command, "--to", "redcap", "--repeating-instruments", "--out", "out.csv")
        lines = csv.DictReader(Path("out.csv").read_text("utf-8").splitlines())
        assert [line["ecg_beats_rate"] for line in lines] == ["", "72", "80"]
        assert "Repeating instruments" in outcome.err
        assert scanward(*command, "--repeating-instruments").code == 2
