"""Files that were added while their writer had paused."""

import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawing import drawn
from pdfs import pdf, text
from reports import decide, extract, value
from scanward.errors import FileError
from scanward.project import PageKey, Project
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects import importing
from scanward.workflows.projects.inbox import Inbox
from scanward.workflows.review.audit import audit_csv
from scanward.workflows.review.merging import merge_copy
from scanward.workflows.words import replace_words

TEMPLATE = 'source struct report { "Pulse"; int pulse; "QT/QTc"; int qt; "/"; int qtc; };'
PAGE = "Pulse 7o\nQT/QTc 373/461\n"


@pytest.fixture
def scan(project, tmp_path):
    """Writes a file and adds it; gives its first page."""
    project.templates.save("report", TEMPLATE)

    def write(content, name="scan.txt"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        key = PageKey(importing.add_file(project, path).document.id, 0)
        for waiting in project.pages.waiting():
            read_now(project, waiting)
        extract(project)
        return key

    return write


def documents(project):
    found = [document.id for document in project.documents.all()]
    assert sorted(found) == sorted(path.name for path in (project.folder / "originals").iterdir())
    return found


def state(project, key, field):
    return value(project, key, field).text, value(project, key, field).status


def test_the_whole_keeps_the_decisions_that_it_bears_out_and_asks_about_the_others(project, scan):
    part = scan(f"{PAGE}\f{PAGE[:-3]}")
    cut = PageKey(part.document, 1)
    for key, field, said in ((part, "pulse", "70"), (cut, "pulse", "70"), (cut, "qtc", "4")):
        decide(project, key, field, said)
    backup = project.backups.make()
    project.reviewer = "the watcher"
    whole = scan(f"{PAGE}\f{PAGE}")
    mended = PageKey(whole.document, 1)
    assert documents(project) == [whole.document]
    assert state(project, whole, "pulse") == state(project, mended, "pulse") == ("70", "corrected")
    assert state(project, mended, "qtc") == ("461", "review")
    assert {each.reviewer for each in project.decisions.in_force("value")} == {"first"}
    assert "scan.txt (half written)" in audit_csv(project)
    assert backup.exists()


def test_a_word_edit_on_the_cut_page_cannot_cut_the_number_again(project, scan):
    part = scan(PAGE[:-2])
    replace_words(project, part, project.pages.page(part).words[-1:], "373/4")
    assert state(project, scan(PAGE), "qtc") == ("461", "ok")


def test_deleting_the_whole_erases_what_was_decided_on_the_part(project, scan):
    decide(project, scan(PAGE[:-3]), "pulse", "70")
    project.delete_documents([scan(PAGE).document])
    assert [entry.erased for entry in project.decisions.history("value")] == [True, True]
    assert not [name for name in project.settings if name.startswith("origin")]


def test_a_writer_that_adds_a_page_may_rewrite_the_file(project, scan):
    scan(pdf(text("Pulse 70")), "a.pdf")
    whole = scan(pdf(text("Pulse 70"), text("Pulse 80")), "a.pdf")
    other = scan(pdf(text("Pulse 70"), text("Pulse 81"), text("Pulse 90")), "a.pdf")
    assert documents(project) == [whole.document, other.document]


def test_a_tiff_that_gains_a_page_is_one_document(project, tmp_path):
    first, second = drawn("Pulse 70"), drawn("Pulse 80")
    for more in ([], [second]):
        first.save(tmp_path / "a.tif", save_all=True, append_images=more)
        added = importing.add_file(project, tmp_path / "a.tif")
    assert (added.completes, documents(project)) == (True, [added.document.id])


def test_a_file_that_had_its_full_size_from_the_start_is_completed(project, tmp_path):
    drawn("Pulse 70").save(path := tmp_path / "a.bmp")
    whole = path.read_bytes()
    for content in (whole[: len(whole) // 2].ljust(len(whole), b"\0"), whole):
        path.write_bytes(content)
        added = importing.add_file(project, path)
    assert documents(project) == [added.document.id]


def test_a_file_that_is_sent_again_slowly_leaves_no_part(project, scan):
    whole = scan(PAGE)
    scan(PAGE[:-3])
    scan(PAGE)
    assert documents(project) == [whole.document]


def test_a_part_stays_while_it_is_also_the_whole_of_another_file(project, scan):
    short = scan("Pulse 7", "ward 1/scan.txt")
    scan("Pulse 7", "ward 2/scan.txt")
    longer = scan("Pulse 72", "ward 2/scan.txt")
    assert documents(project) == [short.document, longer.document]


def test_a_pdf_form_that_is_filled_in_anew_and_saved_by_adding_to_it_is_another_patient(project, scan):
    first = pdf(text("Pulse 70"))
    drawing, start = text("Pulse 88").encode(), int(first.split()[-2])
    update = b"3 0 obj\n<< /Length %d >>\nstream\n%s\nendstream\nendobj\n" % (len(drawing), drawing)
    table = b"xref\n3 1\n%010d 00000 n \ntrailer\n<< /Size 5 /Root 1 0 R /Prev %d >>\n" % (len(first), start)
    second = first + update + table + b"startxref\n%d\n%%%%EOF\n" % (len(first) + len(update))
    keys = [scan(content, "form.pdf") for content in (first, second)]
    assert [project.pages.text(key) for key in keys] == ["Pulse 70", "Pulse 88"]


def test_a_decision_on_a_cut_page_is_not_laid_over_other_print_of_the_same_size(project, scan):
    decide(project, scan("Pulse 72\nQT/QTc 373/4"), "pulse", "78")
    whole = scan("Pulse 72\nQT/QTc 373/461")
    replace_words(project, whole, project.pages.page(whole).words[1:2], "91")
    extract(project)
    assert state(project, whole, "pulse") == ("91", "review")


def test_annotations_that_grow_beside_another_text_are_another_document(project, scan, tmp_path):
    (tmp_path / "s.txt").write_text("Ann Lee")
    first = scan("", "s.ann")
    (tmp_path / "s.txt").write_text("Bob Roy")
    second = scan("T1\tName 0 3\tBob\n", "s.ann")
    assert documents(project) == [first.document, second.document]


def test_a_tiff_that_paused_inside_its_first_page_is_completed(project, tmp_path):
    path, first = tmp_path / "a.tif", drawn("Pulse 70")
    first.save(path)
    path.write_bytes(path.read_bytes()[:5000])
    importing.add_file(project, path)
    first.save(path, save_all=True, append_images=[drawn("Pulse 80")])
    added = importing.add_file(project, path)
    assert documents(project) == [added.document.id]


def test_a_watched_ocr_file_follows_its_growing_image_and_is_never_paired_with_the_next(project, tmp_path):
    image, other, inbox = drawn("Pulse 70"), drawn("Pulse 88"), tmp_path / "inbox"
    inbox.mkdir()
    watcher = Inbox(inbox)

    def take():
        watcher.ready()
        ready = watcher.ready()
        for path in ready:
            importing.add_file(project, path)
        watcher.mark_taken(ready)
        return len(ready)

    word = "<span class='ocrx_word' title='bbox 40 40 100 70'>Pulse</span>"
    page = f"<div class='ocr_page' title='bbox 0 0 {image.width} {image.height}'>{word}</div>"
    (inbox / "a.hocr").write_text(f"<html><body>{page}</body></html>")
    image.save(inbox / "a.jpg.part", "JPEG")
    whole = (inbox / "a.jpg.part").read_bytes()
    assert take() == 1
    for content in (whole[: len(whole) // 2], whole):
        (inbox / "a.jpg").write_bytes(content)
        assert take() == 1
    other.save(inbox / "a.jpg")
    assert take() == 0
    (document,) = documents(project)
    assert project.documents.original(document).with_suffix(".jpg").read_bytes() == whole


@pytest.mark.parametrize("grown_in", ["project", "copy", "both"])
def test_a_second_reviewer_loses_nothing_to_a_file_that_grows_meanwhile(project, scan, tmp_path, grown_in):
    part = scan(f"{PAGE}\f{PAGE[:-3]}")
    decide(project, part, "qt", "378")
    shutil.copytree(project.folder, tmp_path / "copy", ignore=shutil.ignore_patterns("project.*"))
    shutil.copy(project.backups.make(), tmp_path / "copy" / "project.sqlite")
    decide(project, part, "qtc", "467")
    with Project.open(tmp_path / "copy") as copy:
        decide(copy, part, "pulse", "78")
        for end in (-2, None):
            (tmp_path / "scan.txt").write_text(f"{PAGE}\f{PAGE[:end]}")
            for each in {"project": [project], "copy": [copy], "both": [project, copy]}[grown_in]:
                whole = PageKey(importing.add_file(each, tmp_path / "scan.txt").document.id, 0)
    assert merge_copy(project, tmp_path / "copy").disagreed == 0
    extract(project)
    assert documents(project) == [whole.document]
    assert [value(project, whole, field).text for field in ("pulse", "qt", "qtc")] == ["78", "378", "467"]
    assert merge_copy(project, tmp_path / "copy").decisions == 0


def test_an_empty_file_is_no_document(project, scan):
    with pytest.raises(FileError, match="is empty"):
        scan("")
    assert documents(project) == []


def test_a_file_that_grows_while_it_is_copied_is_not_kept_under_the_wrong_id(project, tmp_path, monkeypatch):
    (path := tmp_path / "a.txt").write_text("Pulse 7")
    real_copy = shutil.copyfileobj
    monkeypatch.setattr(shutil, "copyfileobj", lambda *files: path.write_text("Pulse 72") and real_copy(*files))
    assert "changed while" in importing.try_to_add(project, path).cause
    assert documents(project) == []


@given(st.lists(st.sets(st.integers(1, 24), max_size=3), min_size=1, max_size=3))
def test_wherever_a_scanner_pauses_each_report_is_kept_once_and_whole(tmp_path_factory, pauses):
    place = tmp_path_factory.mktemp("watch")
    reports = [f"Pulse {60 + number}\nQT/QTc 373/461\n\n" for number in range(len(pauses))]
    with Project.create(place / "project") as project:
        for report, cuts in zip(reports, pauses, strict=True):
            for end in (*sorted(cuts), None):
                (place / "scan.txt").write_text(report[:end])
                importing.add_file(project, place / "scan.txt")
        assert [project.documents.original(each).read_text() for each in documents(project)] == reports
