import threading

import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QLabel, QLineEdit

from drawing import typeset
from pdfs import pdf, text
from projects import add_page
from scanward.errors import FileError
from scanward.project import Project
from scanward.workflows.projects.lifecycle import demo_folder
from scanward_gui import app, theme
from windows import Driver

PASSWORD = "sesame"


@pytest.fixture
def keys(ui, project):
    added = [
        add_page(project, f"{name}.png", typeset(f"Report {word}"))
        for name, word in zip("abc", ("sinus", "flutter", "sinus"), strict=True)
    ]
    ui.open(project)
    return added


def test_a_folder_dropped_on_the_empty_window_becomes_a_project(ui, tmp_path, data_folder):
    scans = tmp_path / "Ward 4"
    scans.mkdir()
    for name, content in {
        "a.txt": b"one\fthe second",
        "b.txt": b"three",
        "cut.png": b"\x89PNG\r\n\x1a\n",
        "truth.csv": b"a,b",
    }.items():
        (scans / name).write_bytes(content)
    ui.drop([scans])
    ui.settle()
    assert ui.window.windowTitle() == "Ward 4 – Scanward"
    assert str(data_folder / "projects" / "Ward 4") in ui.window.workspace.toast.label.text()
    seen = [ui.context.page.text]
    for _ in range(3):
        ui.press("PgDown")
        seen.append(ui.context.page.text)
    assert seen == ["one", "the second", "three", "three"]
    QTest.mouseClick(ui.window.status.entries["problems"], Qt.MouseButton.LeftButton)
    table = ui.dialog().table
    assert (table.rowCount(), table.item(0, 0).text(), "damaged" in table.item(0, 1).text()) == (1, "cut.png", True)


def test_files_that_could_not_be_added_stay_listed_until_mended_or_forgotten(ui, project, tmp_path):
    paths = [tmp_path / "cut.png", tmp_path / "lost é.png"]
    for path in paths:
        path.write_bytes(b"\x89PNG\r\n\x1a\n")
    ui.open(project)
    ui.drop(paths)
    ui.settle()
    ui.window.close_project()
    ui.open(Project.open(project.folder))
    assert ui.window.status.entries["problems"].text() == "2 problems"
    Image.new("L", (64, 64), "white").save(paths[0])
    ui.window.menus.problems.trigger()
    ui.answer("Try again")
    ui.settle()
    table = ui.dialog().table
    assert (table.rowCount(), table.item(0, 0).text(), len(ui.context.documents.all)) == (1, "lost é.png", 1)
    ui.answer("Forget these files")
    assert (table.rowCount(), ui.context.project.refused.all()) == (0, [])


def test_new_badges_are_painted_on_every_row(ui, keys):
    asked = set()
    ui.context.add_badges(lambda document: asked.add(document) or [])
    ui.wait_until(lambda: asked == {key.document for key in keys}, seconds=20)


@pytest.mark.parametrize("name", ["note.txt", "note.xml"])
def test_a_page_without_a_picture_works_in_every_mode(ui, project, tmp_path, name):
    words = (("Pulse", 100, 100), ("168", 230, 70), ("bpm", 330, 70))
    strings = "".join(f'<String CONTENT="{w}" HPOS="{x}" VPOS="100" WIDTH="{n}" HEIGHT="30"/>' for w, x, n in words)
    alto = f'<alto><Layout><Page WIDTH="800" HEIGHT="400"><TextBlock><TextLine>{strings}</TextLine></TextBlock></Page>'
    (tmp_path / name).write_text("Pulse 168 bpm" if name == "note.txt" else f"{alto}</Layout></alto>")
    ui.open(project)
    ui.drop([tmp_path / name])
    ui.settle()
    first, number, last = (word.box for word in ui.context.page.words)
    ui.double_click(number.cx, number.cy)
    ui.type("163")
    ui.press("Return", "Ctrl+2")
    ui.drag(first.x0 - 2, first.y0 - 2, last.x1 + 2, last.y1 + 2)
    ui.settle()
    next(box for box in ui.window.findChildren(QCheckBox) if box.text().replace("&", "") == "Always review").click()
    ui.settle()
    ui.mode("Review")
    ui.settle()
    assert ui.window.workspace.mode.card.entry.text() == "163"
    ui.press("Return")
    for title, key in (("Columns", "Return"), ("Structure", "1")):
        ui.mode(title)
        ui.settle()
        before = project.decisions.last_number()
        ui.click(first.cx, first.cy)
        ui.press(key)
        ui.settle()
        assert project.decisions.last_number() > before, title
    assert ui.context.image is None
    assert [decision.after for decision in project.decisions.in_force("value")] == ["163"]


def test_scans_dropped_on_the_demo_get_a_project_of_their_own(ui, tmp_path):
    ui.open(Project.create(demo_folder()))
    (tmp_path / "Mrs Zyxwvutsky.txt").write_text("one")
    ui.drop([tmp_path / "Mrs Zyxwvutsky.txt"])
    ui.settle()
    assert (ui.context.project.name, ui.context.page.text) == ("Scans", "one")


def test_reading_can_be_cancelled_and_resumed(ui, project, tmp_path):
    (tmp_path / "long.txt").write_text("\f".join(f"page {number}" for number in range(40)))
    ui.open(project)
    # Holds the reading back, so that there is something to cancel on any machine.
    go_on = threading.Event()
    project.subscribe(lambda event: type(event).__name__ == "PageChanged" and go_on.wait(60))
    ui.drop([tmp_path / "long.txt"])
    progress = ui.window.status.progress[0]
    ui.wait_until(lambda: progress.label.text().startswith("Reading") and progress.label.text().endswith("of 40"))
    QTest.mouseClick(progress.cancel, Qt.MouseButton.LeftButton)
    go_on.set()
    ui.settle()
    assert project.pages.count("waiting") > 30
    QTest.mouseClick(ui.window.status.entries["paused"], Qt.MouseButton.LeftButton)
    ui.settle()
    assert (project.pages.count("read"), ui.window.status.entries["paused"].isVisible()) == (40, False)


def test_search_narrows_the_list_and_the_turning_of_pages(ui, keys):
    ui.press("Ctrl+F")
    ui.type("SINU")
    ui.wait_until(lambda: ui.context.documents.query == "SINU")
    assert [document.name for document in ui.context.documents.shown] == ["a.png", "c.png"]
    ui.press("PgDown")
    assert ui.context.key == keys[2]
    ui.press("Esc")
    ui.wait_until(lambda: len(ui.context.documents.shown) == 3)


def test_a_document_is_deleted_only_after_a_question(ui, project, keys):
    view = ui.window.workspace.documents.view
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(view.model().index(1)).center())
    assert ui.context.key == keys[1]
    for answer, left in (("Cancel", 3), ("Delete", 2)):
        ui.window.menus.delete.trigger()
        ui.answer(answer)
        ui.settle()
        assert len(project.documents.all()) == view.model().rowCount() == left
    assert ui.context.key == keys[2]
    assert not any(b"flutter" in path.read_bytes() for path in project.folder.rglob("*") if path.is_file())


def test_it_reopens_where_the_user_left_off(ui, keys):
    title = list(ui.window.menus.modes)[-1]
    ui.press("PgDown", f"Ctrl+{len(ui.window.menus.modes)}")
    ui.window.menus.reviewer.trigger()
    ui.dialog().findChild(QLineEdit).setText("Night shift")
    ui.answer("OK")
    ui.window.close()
    again = Driver()
    again.settle()
    state = again.context.key, again.window.workspace.mode_name, again.context.project.reviewer
    again.close()
    assert state == (keys[1], title, "Night shift")


def test_closing_leaves_no_widget_for_the_garbage_collector(ui, keys):
    before = set(QApplication.topLevelWidgets())
    for title in ui.window.menus.modes:
        ui.mode(title)
    ui.window.close_project()
    ui.pump()
    assert set(QApplication.topLevelWidgets()) <= before


def test_a_project_in_use_is_offered_read_only(ui, project):
    add_page(project, "a.png", typeset("HR 72"))
    ui.drop([project.folder])
    ui.answer("Open read-only")
    ui.settle()
    assert (ui.window.status.saved.text(), ui.context.page.text) == ("Read-only", "HR 72")
    for title in ui.window.menus.modes:
        ui.mode(title)
        ui.settle()
    assert ui.messages == []


def test_a_damaged_project_is_offered_its_backup(ui, project):
    key = add_page(project, "a.png", typeset("HR 72"))
    project.backups.make()
    project.close()
    (project.folder / "project.sqlite").write_bytes(b"")
    ui.drop([project.folder])
    ui.answer("Restore")
    ui.settle()
    assert ui.context.key == key
    add_page(ui.context.project, "later.png", typeset("HR 80"))
    ui.window.menus.restore.trigger()
    ui.answer("Restore")
    ui.settle()
    assert ui.context.project.pages.keys() == [key]


def test_a_protected_pdf_asks_for_its_password_which_is_never_stored(ui, project, tmp_path):
    path = tmp_path / "a.pdf"
    path.write_bytes(pdf(text("Heart rate 72"), password=PASSWORD))
    ui.open(project)
    ui.drop([path])
    for password in ("wrong", PASSWORD):
        ui.dialog().findChild(QLineEdit).setText(password)
        ui.answer("OK")
    ui.settle()
    assert ui.context.image is not None
    ui.window.close_project()
    assert not any(PASSWORD.encode() in file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())
    ui.open(Project.open(project.folder))
    assert ui.context.image is None
    QTest.mouseClick(ui.window.workspace.notice_button, Qt.MouseButton.LeftButton)
    ui.dialog().findChild(QLineEdit).setText(PASSWORD)
    ui.answer("OK")
    ui.settle()
    assert ui.context.image is not None


def test_jobs_answer_on_the_interface_thread_and_the_latest_wins(ui, keys):
    results, jobs = [], ui.context.jobs
    for number in (1, 2):
        jobs.run(lambda n=number: n, lambda n: results.append((n, threading.current_thread())), key="same")
    jobs.run_with_progress("Working", lambda job: Project.open(ui.context.project.folder / "none"))
    ui.settle()
    assert results == [(2, threading.main_thread())]
    assert ui.messages == ["There is no such project. Check the name of the folder."]


def test_an_unexpected_error_is_told_without_its_text(ui, keys, capsys):
    app.show_exception(ui.window, ValueError, ValueError("Mrs Zyxwvutsky"), None)
    assert "Zyx" not in capsys.readouterr().err + ui.window.workspace.toast.label.text()
    app.show_exception(ui.window, FileError, FileError("<b>a</b>.png", "is gone"), None)
    assert ui.window.workspace.toast.label.textFormat() == Qt.TextFormat.PlainText
    assert ui.messages == ["<b>a</b>.png: is gone"]


def test_every_mode_fits_a_small_screen_and_lists_its_keys(ui, keys):
    for title in ui.window.menus.modes:
        mode = ui.mode(title)
        ui.settle()
        assert (ui.window.width(), ui.window.height()) == (1366, 768)
        assert ui.context.canvas.width() > max(mode.panel.width(), 600)
        menus = [*ui.window.menuBar().findChildren(type(mode.menu)), mode.menu]
        shortcuts = [key.toString() for menu in menus for action in menu.actions() for key in action.shortcuts()]
        assert len(shortcuts) == len(set(shortcuts)), title
    ui.mode("Read")
    ui.press("F1")
    assert {"Join words", "Next page", "Hold B"} <= {label.text() for label in ui.dialog().findChildren(QLabel)}


def test_dark_recolours_text_and_icons(ui, keys):
    def lightness():
        picture = theme.icon("mdi6.square").pixmap(16, 16).toImage()
        return ui.window.status.saved.palette().windowText().color().lightness(), picture.pixelColor(8, 8).lightness()

    light = lightness()
    ui.window.set_appearance("dark")
    ui.pump()
    dark = lightness()
    ui.window.set_appearance("system")
    assert all(after > before + 40 for before, after in zip(light, dark, strict=True))


def test_the_systems_dark_setting_is_followed_unless_overridden(ui, monkeypatch):
    hints, dark = QGuiApplication.styleHints(), []
    for appearance, system in (("system", "Dark"), ("light", "Dark"), ("system", "Light")):
        ui.window.preferences.set("appearance", appearance)
        monkeypatch.setattr(hints, "colorScheme", lambda system=system: Qt.ColorScheme[system])
        hints.colorSchemeChanged.emit(Qt.ColorScheme[system])
        dark.append(theme.is_dark())
    assert dark == [True, False, False]


def test_a_missing_library_is_named_with_its_install_command(monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(app, "_loads", lambda library: "cursor" not in library)
    with pytest.raises(SystemExit, match="sudo apt install libxcb-cursor0 "):
        app.main([])
