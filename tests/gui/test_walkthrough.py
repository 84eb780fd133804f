"""From a folder of scans to a checked table, as a new user would: real reader, real store, real mouse and keys."""

import csv
import shutil

from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from reports import all_values, confusions
from scanward.project import Project
from scanward.workflows.demo.pages import FOLDER, demo_truth

SCANS = "ecg-1.jpg", "ecg-4.jpg", "ecg-8.jpg"
MEASUREMENTS, DATE = (445, 72, 800, 240), (28, 141, 260, 176)


def table(project):
    """By file and field."""
    return {
        (project.documents.get(key.document).name, value.field): value
        for key, found in all_values(project)
        for value in found.values
    }


def export(ui, form, path):
    ui.press("Ctrl+E")
    dialog = ui.dialog()
    dialog.formats.choose(form)
    dialog.place.selectAll()
    QTest.keyClicks(dialog.place, str(path))
    QTest.mouseClick(dialog.export_button, Qt.MouseButton.LeftButton)
    ui.settle()
    ui.answer("Close")
    ui.focus()


def test_from_a_folder_of_scans_to_a_checked_table(ui, tmp_path):
    scans, truth = tmp_path / "scans", demo_truth()
    scans.mkdir()
    for name in SCANS:
        shutil.copy(FOLDER / "pages" / name, scans)

    # 1. Dropped pages appear at once, and are read in the background.
    ui.drop([scans])
    ui.wait_until(lambda: ui.window.workspace and len(ui.context.documents.shown) == len(SCANS))
    project = ui.context.project
    assert any(document.unread for document in project.documents.all())
    ui.settle()
    assert not any(document.unread or document.failed for document in project.documents.all())

    # 2. A word is corrected in place.
    word = next(word for word in ui.context.page.words if word.text == "Unconfirmed")
    ui.double_click(word.box.cx, word.box.cy)
    ui.type("Confirmed")
    ui.press("Return")
    assert "Confirmed report" in ui.context.page.text

    # 3. Two rough boxes become named, typed fields on every page.
    ui.press("Ctrl+2")
    for box in (MEASUREMENTS, DATE):
        ui.drag(*box)
        ui.settle()
    values = table(project)
    for name in SCANS:
        expected = [truth[name]["values"][field] for field in ("heart_rate", "pr", "qrs", "qt", "qtc", "axis", "date")]
        assert [value.text for (file, _), value in values.items() if file == name] == expected
    assert (values["ecg-1.jpg", "heart_rate"].kind, values["ecg-1.jpg", "heart_rate"].unit) == ("int", "bpm")

    # 4. Review by keyboard: each decision teaches the model, and similar errors have the proposal.
    # Questions about words, asked before there was a template, go once extraction has paused.
    doubted = [value.status for value in values.values()].count("review")
    ui.wait_until(lambda: project.questions.count() == doubted, seconds=30)
    ui.press("Ctrl+3")
    ui.settle()
    review, (template,) = ui.window.workspace.mode, project.templates.names()
    for _ in values:
        if review.question.seen != "1C2":
            ui.press("Ctrl+Right")
    ui.settle()
    assert review.card.entry.text() == "102"
    assert review.card.crop.crop.image is not None
    ui.press("Return")
    assert confusions(project, template).decisions("C", "0") == 1
    assert "“C” reads as “0”" in review.lesson.label.text()
    ui.settle()
    like = table(project)["ecg-8.jpg", "date"]
    assert (like.seen, like.text, like.status) == ("27/11/2C24", "27/11/2024", "review")
    for _ in range([value.status for value in table(project).values()].count("review")):
        decided = review.question
        ui.press("Return")
        ui.settle()
    checked = {name: (value.text, value.status) for name, value in table(project).items()}
    assert checked["ecg-4.jpg", "qrs_duration"] == ("102", "corrected")
    assert checked["ecg-8.jpg", "date"] == ("27/11/2024", "corrected")
    # The sample has each value read from its own crop, where the reader may take a chipped zero for what it is.
    worn = table(project)["ecg-8.jpg", "qrs_duration"]
    assert (worn.seen, worn.text, worn.status) in {("1C8", "108", "corrected"), ("108", "108", "confirmed")}
    assert "review" not in {status for _, status in checked.values()}

    # 5. Export gives both tables.
    export(ui, "csv", tmp_path / "values.csv")
    rows = csv.DictReader((tmp_path / "values.csv").read_text(encoding="utf-8").splitlines())
    assert {(row["file"], row["field"]): (row["text"], row["status"]) for row in rows} == checked
    export(ui, "xlsx", tmp_path / "values.xlsx")
    sheet = load_workbook(tmp_path / "values.xlsx").worksheets[0]
    assert {58, 172, 102, 428} <= set(next(row for row in sheet.values if "ecg-4.jpg" in row))

    # The folder as a killed process would leave it: copied while open, with nothing saved or closed.
    killed = tmp_path / "killed"
    shutil.copytree(project.folder, killed, ignore=shutil.ignore_patterns("*.lock", "*-shm", ".*"))
    ui.window.close_project()
    ui.open(Project.open(killed))
    project = ui.context.project
    assert {name: (value.text, value.status) for name, value in table(project).items()} == checked
    assert "Confirmed report" in project.pages.text(project.pages.keys()[0])
    ui.press("Ctrl+3", "Ctrl+Z")
    ui.settle()
    assert ui.window.workspace.mode.question.identity == decided.identity
    assert [value.status for value in table(project).values()].count("review") == 1
