import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from PIL import Image

from drawing import typeset
from faulty_readers import read_by_name
from projects import add_page, in_child
from scanward.errors import FileError, ProjectError
from scanward.project import Change, Project, migrations
from scanward.project.storage import backups, folder, schema
from scanward.project.storage.database import DamagedError
from scanward.project.storage.locking import InUseError
from scanward.workflows import words
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.pipeline.scheduling import Pace
from scanward.workflows.projects import importing

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork, links or resource limits")


@pytest.fixture
def key(project):
    key = add_page(project, "a.png", typeset("HR 15o"))
    decide(project, key, "150")
    return key


def decide(project, key, after, place="hr"):
    project.decisions.record("Accept", [Change("value", key, place, "15o", after)])


def decided(path):
    with Project.open(path) as project:
        return [decision.after for decision in project.decisions.in_force("value")]


def tamper(project, sql):
    project.close()
    with closing(sqlite3.connect(project.folder / "project.sqlite")) as connection:
        connection.executescript(sql)


def add_texts(project, place, *names):
    for name in names:
        (place / f"{name}.txt").write_text(name)
        importing.add_file(project, place / f"{name}.txt")


def test_a_folder_adds_each_scan_once_and_a_bad_file_stops_nothing(project, tmp_path):
    for name, shade in (("a.png", 0), ("copy of a.png", 0), ("z.png", 255)):
        Image.new("L", (40, 40), shade).save(tmp_path / name)
    (tmp_path / "cut.png").write_bytes((tmp_path / "a.png").read_bytes()[:20])
    (tmp_path / "truth.csv").write_text("file,value\n")
    (tmp_path / "SOURCE.md").write_text("# Origin\n")
    # The folder holds the project as well, whose own copies must not come in again.
    for _ in range(2):
        results = [importing.try_to_add(project, path) for path in importing.files_to_add(project, [tmp_path])]
        assert [result.path.name for result in results if isinstance(result, FileError)] == ["cut.png"]
        assert len(results) == 4
        assert [document.name for document in project.documents.all()] == ["a.png", "z.png"]


def test_a_reader_that_crashes_hangs_or_raises_costs_its_page_only(project, tmp_path, monkeypatch):
    scratch = tmp_path / "temp"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    workers.stop_idle()
    add_texts(project, tmp_path, "crash", "raise", "good")
    assert len(list(Pipeline(project, work=read_by_name).read_waiting(Pace(1)))) == 3
    add_texts(project, tmp_path, "hang")
    list(Pipeline(project, work=read_by_name, seconds=0.5).read_waiting(Pace(1)))
    crashed, raised, hung = (info.error for info in project.pages.failed())
    assert "crashed" in crashed
    assert "no answer" in hung
    assert "ValueError" in raised
    assert "patient" not in raised
    assert [text for _, text in project.pages.texts()] == ["good"]
    assert not list(scratch.iterdir())


def test_a_worker_lets_go_of_a_document_that_is_deleted(project, tmp_path):
    add_texts(project, tmp_path, "hang")
    (key,) = project.pages.keys()
    looks = iter(range(1000))

    def delete_it_once_it_is_being_read():
        assert next(looks) < 100, "the worker was never stopped"
        if project.pages.exists(key) and next(looks) > 4:
            project.delete_documents([key.document])

    assert list(Pipeline(project, work=read_by_name).read_waiting(Pace(meanwhile=delete_it_once_it_is_being_read))) == [
        key
    ]


def test_a_batch_reads_the_wanted_page_first_and_resumes(project, tmp_path):
    add_texts(project, tmp_path, "one", "two", "three")
    one, two, three = project.pages.keys()
    with closing(Pipeline(project, work=read_by_name).read_waiting(Pace(1, first=lambda: [three]))) as batch:
        assert next(batch) == three
    project.close()
    with Project.open(project.folder) as again:
        assert list(Pipeline(again, work=read_by_name).read_waiting(Pace(1))) == [one, two]


def test_a_full_store_refuses_the_decision_and_keeps_the_others(project, key):
    project.database.execute(f"PRAGMA max_page_count = {project.database.value('PRAGMA page_count')}")
    with pytest.raises(ProjectError, match="disk is full"):
        decide(project, key, "9" * 100_000, "qrs")
    project.database.execute("PRAGMA max_page_count = 100000")
    decide(project, key, "82", "qrs")
    project.close()
    assert decided(project.folder) == ["150", "82"]


@posix
def test_a_full_disk_leaves_no_half_copy_and_no_half_backup(project, key, tmp_path):
    import resource

    project.close()
    (tmp_path / "long.txt").write_text("word " * 100_000)

    def run_out_of_space():
        with Project.open(project.folder) as opened:
            resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
            with pytest.raises(ProjectError, match="full"):
                importing.add_file(opened, tmp_path / "long.txt")
            with pytest.raises(ProjectError, match="full"):
                opened.backups.make()
            with pytest.raises(ProjectError, match="full"):
                decide(opened, key, "9" * 100_000, "qrs")

    assert in_child(run_out_of_space) == 0
    assert [path.name for path in (project.folder / "originals").iterdir()] == [key.document]
    assert not list((project.folder / "backups").iterdir())
    assert decided(project.folder) == ["150"]


@posix
def test_a_read_only_folder_opens_for_reading_and_says_so(project, key):
    project.close()

    def as_someone_who_may_only_read():
        if os.getuid() == 0:  # Whom permissions don't bind.
            os.setuid(65534)
        with Project.open(copy) as opened:
            assert opened.read_only
            assert opened.documents.search("15o") == [key]
            with pytest.raises(ProjectError, match="read-only"):
                decide(opened, key, "151")
        with pytest.raises(ProjectError, match="cannot be made here"):
            Project.create(copy / "another")

    with tempfile.TemporaryDirectory() as place:
        copy = shutil.copytree(project.folder, Path(place, "copy"))
        for path in (Path(place), copy, *copy.rglob("*")):
            path.chmod(0o555)
        assert in_child(as_someone_who_may_only_read) == 0


def test_a_project_that_is_open_twice_has_one_writer(project, key):
    with pytest.raises(InUseError, match="another window"):
        Project.open(project.folder)
    with Project.open(project.folder, read_only=True) as second:
        decide(project, key, "151")
        assert second.decisions.current("value", key, "hr").after == "151"
    project.close()
    assert decided(project.folder) == ["151"]


def test_a_moved_project_is_whole(project, key, tmp_path):
    project.close()
    moved = project.folder.rename(tmp_path / "Dossier été #1 100%")
    assert decided(moved) == ["150"]
    with Project.open(moved) as opened:
        assert opened.documents.original(key.document).is_file()


@posix
@pytest.mark.parametrize(("system", "journal"), [("ext4", "wal"), ("cifs", "delete"), ("nfs4", "delete")])
def test_a_shared_drive_gets_no_write_ahead_log(tmp_path, monkeypatch, system, journal):
    monkeypatch.setattr(folder, "mounts", lambda: [("/", "ext4"), (str(tmp_path.resolve()), system)])
    with Project.create(tmp_path / "shared") as project:
        decide(project, add_page(project, "a.png", typeset("HR 15o")), "150")
        project.backups.make()
        assert project.database.value("PRAGMA journal_mode") == journal
    assert decided(project.folder) == ["150"]


@pytest.mark.parametrize(
    "damage",
    [
        Path.unlink,
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(b"junk" * 999),
        lambda path: os.truncate(path, 9000),
    ],
    ids=["missing", "empty", "overwritten", "cut short"],
)
def test_a_damaged_project_never_opens_as_empty_and_can_be_restored(project, key, damage):
    assert project.backups.make_if_due()
    project.close()
    damage(project.folder / "project.sqlite")
    with pytest.raises(DamagedError, match="damaged"):
        Project.open(project.folder)
    with pytest.raises(ProjectError, match="already"):
        Project.create(project.folder)
    backups.restore(project.folder)
    assert decided(project.folder) == ["150"]


def test_hidden_damage_is_told_and_never_replaces_a_backup(project, key):
    sound = project.backups.make()
    page, size = project.database.rows(
        "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = 'readings'"
    )[0]
    project.close()
    with (project.folder / "project.sqlite").open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    with Project.open(project.folder) as opened:
        for use in (lambda: opened.pages.page(key), opened.backups.make):
            with pytest.raises(DamagedError):
                use()
    assert backups.backups_in(project.folder) == [sound]


def test_backups_are_made_only_after_work_and_old_ones_go(project, key, monkeypatch):
    monkeypatch.setattr(backups, "SECONDS_BETWEEN", 0)
    for number in range(backups.KEPT + 2):
        decide(project, key, str(number))
        assert project.backups.make_if_due()
        assert not project.backups.make_if_due()
    assert len(backups.backups_in(project.folder)) == backups.KEPT


def test_a_newer_project_is_refused_untouched(project, key):
    tamper(project, "PRAGMA user_version = 3")
    before = (project.folder / "project.sqlite").read_bytes()
    with pytest.raises(ProjectError, match="newer Scanward"):
        Project.open(project.folder)
    assert (project.folder / "project.sqlite").read_bytes() == before


def test_a_migration_backs_up_first_and_is_all_or_nothing(project, key, monkeypatch):
    project.close()
    monkeypatch.setattr(schema, "FORMAT_VERSION", 4)
    monkeypatch.setitem(migrations.MIGRATIONS, 2, lambda database: database.execute("CREATE TABLE added (a)"))
    monkeypatch.setitem(migrations.MIGRATIONS, 3, lambda database: database.execute("not SQL"))
    with pytest.raises(ProjectError):
        Project.open(project.folder)
    monkeypatch.setitem(migrations.MIGRATIONS, 3, lambda database: database.execute("INSERT INTO added VALUES (7)"))
    with Project.open(project.folder) as opened:
        assert opened.database.rows("SELECT a, user_version FROM added, pragma_user_version") == [(7, 4)]
    with closing(sqlite3.connect(backups.backups_in(project.folder)[0])) as backup:
        assert backup.execute("PRAGMA user_version").fetchone() == (2,)


@posix
@pytest.mark.parametrize(
    "link", ["templates", "originals", "backups", "models/columns", "project.lock", "project.sqlite-wal"]
)
def test_a_foreign_project_with_a_link_out_of_its_folder_is_refused(project, tmp_path, link):
    project.close()
    folder.remove(project.folder / link)
    (project.folder / link).symlink_to(tmp_path / "outside")
    with pytest.raises(ProjectError, match="leads out of the project"):
        Project.open(project.folder)
    assert not (tmp_path / "outside").exists()


def test_names_in_a_foreign_project_stay_inside_it(project, key, tmp_path):
    (tmp_path / "precious").write_text("mine")
    tamper(
        project,
        """INSERT INTO templates VALUES ('../../escaped', '1', 'text');
        INSERT INTO template_files VALUES ('../../precious', '1');
        INSERT INTO settings VALUES ('being_erased', '["../../precious", ".."]');
        UPDATE documents SET name = '../../../precious'""",
    )
    with Project.open(project.folder) as opened:
        assert opened.folder in opened.documents.original(key.document).resolve().parents
        assert opened.folder in opened.model_path("../../x").resolve().parents
    assert sorted(path.name for path in tmp_path.iterdir()) == ["precious", "project"]
    assert decided(project.folder) == ["150"]


def test_a_foreign_project_runs_no_sql_of_its_own(project):
    tamper(project, "CREATE TRIGGER own AFTER INSERT ON decisions BEGIN DELETE FROM decisions; END")
    with pytest.raises(ProjectError, match="triggers"):
        Project.open(project.folder)


def with_secrets(project):
    page = typeset("Mrs Zyxwvutsky HR 15o")
    key = add_page(project, "zyxwvutsky.png", page)
    project.backups.make()
    words.replace_words(project, key, page.words[1:2], "Zyxwvutski")
    project.decisions.record("Accept", [Change("value", key, "name", "", "", data={"seen": "Zyxwvutsky"})])
    project.decisions.undo()
    project.derived(key, "crops")["1"] = project.derived(None, "lexicon")["1"] = "Zyxwvutsky"
    project.model_path("corrector/words.json").write_text("Zyxwvutsky")
    project.model_path("list.txt", from_documents=False).write_text("mine")
    project.backups.make()
    return key


def traces(place):
    paths = list(place.rglob("*"))
    return [path.name for path in paths if "xwvuts" in path.name or (path.is_file() and b"xwvuts" in path.read_bytes())]


def test_deleting_a_document_leaves_only_the_fact(project, key):
    secret = with_secrets(project)
    assert len(traces(project.folder)) > 3
    project.delete_documents([secret.document])
    assert traces(project.folder) == []
    assert project.model_path("list.txt", from_documents=False).exists()
    assert [
        (entry.action, entry.reviewer, entry.erased, entry.after) for entry in project.decisions.history(key=secret)
    ] == [(action, project.reviewer, True, None) for action in ("do", "do", "undo")]
    assert project.decisions.undo().keys == (key,)
    project.close()
    backups.restore(project.folder)
    assert decided(project.folder) == ["150"]


@posix
def test_a_deletion_that_is_cut_short_is_finished_on_opening(project, key):
    secret = with_secrets(project)
    project.close()

    def die_after_the_commit():
        opened = Project.open(project.folder)
        opened.subscribe(lambda event: os._exit(0))
        opened.delete_documents([secret.document])

    assert in_child(die_after_the_commit) == 0
    assert traces(project.folder)
    assert decided(project.folder) == ["150"]
    assert traces(project.folder) == []
