import csv
import io
import json
import shutil
import sys
import tempfile

import pytest

from drawing import drawn
from scanward.cli.commands import project as command
from scanward.cli.estimate import time_left
from scanward.project import Project

TEMPLATE = 'source struct ecg { "Heart rate"; int(60, 100) hr; "bpm"; };'


@pytest.fixture
def folder(scanward, tmp_path):
    (tmp_path / "ecg.odl").write_text(TEMPLATE)
    assert scanward("project", "create", tmp_path / "project").code == 0
    assert scanward("project", "add", tmp_path / "project", tmp_path / "ecg.odl").code == 0
    return tmp_path / "project"


def exported(scanward, folder):
    rows = csv.DictReader(io.StringIO(scanward("project", "export", folder).out))
    return {row["file"]: (row["value"], row["status"]) for row in rows}


def test_from_scans_to_a_table_with_no_text_in_messages_or_the_temp_folder(scanward, folder, tmp_path, monkeypatch):
    scans, scratch = tmp_path / "scans", tmp_path / "temp"
    for place in (scans, scratch):
        place.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    drawn("Mrs Zyxwvutsky\nHeart rate 53 bpm").save(scans / "slow.png")
    (scans / "normal.txt").write_text("Heart rate 72 bpm")
    (scans / "cut.png").write_bytes((scans / "slow.png").read_bytes()[:20])

    added = scanward("project", "add", folder, scans)
    assert (added.code, "cut.png" in added.err) == (1, True)
    assert json.loads(scanward("project", "status", folder, "--json").out)["waiting"] == 2
    ran = scanward("project", "run", folder, "--workers", 1)
    assert (ran.code, "Reading 1 of 2, about" in ran.err) == (0, True)
    assert exported(scanward, folder) == {"normal.txt": ("72", "ok"), "slow.png": ("53", "review")}
    assert "Reading" not in scanward("project", "run", folder).err
    assert "Zyx" not in added.err + ran.err
    assert not list(scratch.iterdir())
    assert list((folder / "backups").iterdir())

    with Project.open(folder):
        assert "to review    1" in scanward("project", "status", folder).out
        assert scanward("project", "export", folder, "--to", "xlsx", "--out", tmp_path / "a.xlsx").code == 0
        assert "another window" in scanward("project", "run", folder).err


@pytest.fixture
def watch(scanward, folder, tmp_path, monkeypatch):
    """Watches while a scanner writes these texts to one file, a text for each look. None leaves the file as it is."""
    (tmp_path / "inbox").mkdir()

    def run(*texts):
        scanner = iter([*texts, None, None])

        def pause(_seconds):
            if (text := next(scanner, False)) is False:
                raise KeyboardInterrupt
            if text is not None:
                (tmp_path / "inbox" / "scan.txt").write_text(text)

        monkeypatch.setattr(command, "sleep", pause)
        watched = scanward("project", "run", folder, "--watch", tmp_path / "inbox")
        assert watched.code == 0
        rows = csv.DictReader(io.StringIO(scanward("project", "export", folder).out))
        return [row["text"] for row in rows], watched.err

    return run


def test_a_watched_file_is_taken_once_it_stops_growing(watch):
    texts, said = watch("Heart", "Heart rate 7", "Heart rate 72 bpm")
    assert (texts, said.count("Documents added: 1")) == (["72"], 1)


def test_a_file_whose_writer_paused_ends_as_one_record(watch):
    texts, said = watch("", None, None, "Heart rate 7", None, None, "Heart rate 72 bpm")
    assert texts == ["72"]
    assert "scan.txt has grown" in said


def test_a_file_may_grow_while_nobody_watches(watch):
    watch("Heart rate 7")
    assert watch("Heart rate 72 bpm")[0] == ["72"]


def test_a_scanner_that_uses_a_name_again_loses_nothing(watch):
    paused = ("Heart rate 72 bpm", "Heart rate 7", "Heart rate 78 bpm", "Heart rate 100 bpm")
    assert watch(*(step for text in paused for step in (text, None, None)))[0] == ["72", "78", "100"]


def test_a_change_of_template_is_told_by_run_status_and_export(scanward, folder, tmp_path):
    (tmp_path / "a.txt").write_text("Resting study\nHeart rate 72 bpm")
    (tmp_path / "study.odl").write_text(TEMPLATE.replace("ecg {", 'study { "Resting study";'))
    for name in ("a.txt", "study.odl"):
        scanward("project", "add", folder, tmp_path / name)
        ran = scanward("project", "run", folder)
    assert "The template of 1 page has changed" in ran.err
    assert "a.txt: page 1: template ecg is now study" in scanward("project", "status", folder).out
    assert "has changed" in scanward("project", "export", folder).err
    assert "has changed" in scanward("project", "export", folder, "--out", tmp_path / "a.csv").err


def test_an_export_names_what_redcap_needs_and_spares_its_password_file(scanward, folder, tmp_path):
    assert "blank values" in scanward("project", "export", folder, "--to", "redcap", "--out", tmp_path / "r.csv").err
    (key := tmp_path / "key.csv").write_text("sesame")
    assert scanward("project", "export", folder, "--password-file", key, "--out", key).code == 1
    assert key.read_text() == "sesame"


def test_a_copy_merges_back(scanward, folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (tmp_path / "a.txt").write_text("Heart rate 72 bpm")
    scanward("project", "add", copy, tmp_path / "a.txt")
    assert "New documents: 1" in scanward("project", "merge", folder, copy).out


def test_wrong_usage_and_a_damaged_project_are_told(scanward, folder, tmp_path):
    assert scanward("project", "export", folder, "--to", "nothing").code == 2
    assert "no such project" in scanward("project", "run", tmp_path / "missing").err
    (folder / "project.sqlite").write_bytes(b"")
    assert "damaged" in scanward("project", "status", folder).err
    assert scanward("project", "restore", folder).code == 0
    assert "templates    ecg" in scanward("project", "status", folder).out


def test_the_estimate_is_in_units_that_suit_it():
    assert [time_left(10, total, 20) for total in (30, 610, 20_000)] == ["40 s", "20 min", "11 h 6 min"]


def test_restoring_a_folder_that_is_no_project_says_so(scanward, tmp_path):
    assert "not a Scanward project" in scanward("project", "restore", tmp_path).err


def test_a_workbook_is_not_printed_to_a_terminal(scanward, folder, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    refused = scanward("project", "export", folder, "--to", "xlsx")
    assert (refused.code, refused.out) == (2, "")


@pytest.mark.parametrize("group", ["", "project", "project names", "template", "correct", "columns", "blocks", "prose"])
def test_no_command_is_described_by_half_a_sentence(scanward, group):
    commands = scanward(*group.split(), "--help").out.partition("Commands:")[2]
    assert commands
    assert "..." not in commands
