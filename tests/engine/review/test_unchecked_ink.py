"""A check that cannot run is a doubt, and is made as soon as it can be."""

from dataclasses import replace

import pytest
from PIL import Image, ImageDraw

from drawing import drawn, pixels
from extracting import extract as extract_page
from pdfs import pdf, picture
from reports import extract, value
from scanward import ocr
from scanward.errors import ReaderError
from scanward.ocr.ppocr.page_reader import PPOcr
from scanward.odl.parser import parse
from scanward.project import PageKey, Project
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects import importing

TEMPLATE = 'source struct t { "Heart rate"; int rate; "Interval"; int interval; "Axis"; int axis optional; };'
FIELDS = ("rate", "interval", "axis")


def states(project, key):
    return [(found.status, found.reason) for found in (value(project, key, field) for field in FIELDS)]


@pytest.fixture
def key(project, tmp_path):
    """A protected scan that has been read and not yet extracted. A blot hides a digit, and the reader is sure."""
    image = Image.new("RGB", (800, 600), "white")
    image.paste(drawn("Heart rate   72\nInterval   156\nAxis"))
    (tmp_path / "a.pdf").write_bytes(pdf(picture(), image=image, password="sesame"))
    page = ocr.read_page(pixels(image), ocr.get_reader("ppocr", "en"))
    box = next(word.box for word in page.words if word.text == "156")
    ImageDraw.Draw(image).ellipse((box.cx - 9, box.y0 - 2, box.cx + 9, box.y1 + 2), "black")
    (tmp_path / "a.pdf").write_bytes(pdf(picture(), image=image, password="sesame"))
    key = PageKey(importing.add_file(project, tmp_path / "a.pdf", "sesame").document.id, 0)
    read_now(project, key)
    page = project.pages.page(key)
    words = (
        replace(word, text="16" if box.contains(word.box.cx, word.box.cy) else word.text, confidence=1.0, glyphs=())
        for word in page.words
    )
    project.pages.store_reading(key, replace(page, words=tuple(words)))
    project.templates.save("t", TEMPLATE)
    return key


CHECKED = [("ok", ""), ("review", "a blot may hide a part of it"), ("ok", "")]


def test_a_locked_scan_gives_no_trusted_value_until_it_is_unlocked(project, key):
    project.passwords.clear()
    extract(project)
    assert states(project, key) == [("review", "its ink could not be checked, because the scan needs its password")] * 3
    importing.unlock(project, key.document, "sesame")
    assert extract(project) == [key]
    assert states(project, key) == CHECKED


def test_the_command_checks_the_ink_once_it_is_given_the_password(project, key, scanward, tmp_path):
    project.close()
    (tmp_path / "key").write_text("sesame")
    assert "Values to review: 3" in scanward("project", "run", project.folder).err
    assert "Values to review: 1" in scanward("project", "run", project.folder, "--password-file", tmp_path / "key").err
    with Project.open(project.folder) as locked_again:
        assert (extract(locked_again), states(locked_again, key)) == ([], CHECKED)


def test_a_missing_scan_gives_no_trusted_value_until_it_is_added_again(project, key, tmp_path):
    project.documents.original(key.document).unlink()
    extract(project)
    assert all(status == "review" and "missing" in reason for status, reason in states(project, key))
    importing.add_file(project, tmp_path / "a.pdf", "sesame")
    extract(project)
    assert states(project, key) == CHECKED


def test_an_ocr_file_whose_image_has_gone_is_told_from_one_that_never_had_any(project, tmp_path):
    image = drawn("Axis")
    word = "<span class='ocrx_word' title='bbox 40 44 92 68'>Axis</span>"
    page = f"<div class='ocr_page' title='bbox 0 0 {image.width * 4} {image.height}'>{word}</div>"
    for name in ("paired", "alone"):
        (tmp_path / f"{name}.hocr").write_text(f"<html><body>{page}</body></html>")
    Image.new("L", (image.width * 4, image.height), "white").save(tmp_path / "paired.png")
    keys = [PageKey(importing.add_file(project, path).document.id, 0) for path in sorted(tmp_path.glob("*.hocr"))]
    for key in keys:
        read_now(project, key)
    project.documents.original(keys[1].document).with_suffix(".png").unlink()
    project.templates.save("t", 'source struct t { "Axis"; int axis optional; };')
    extract(project)
    assert [value(project, key, "axis").status for key in keys] == ["ok", "review"]
    importing.add_file(project, tmp_path / "paired.hocr")
    extract(project)
    assert value(project, keys[1], "axis").status == "ok"


def test_a_second_reading_that_fails_is_a_doubt(monkeypatch):
    def crash(*_):
        raise ReaderError("crashed")

    image = pixels(drawn("Heart rate   72\nInterval   156"))
    page = ocr.read_page(image, ocr.get_reader("ppocr", "en"))
    page = replace(page, words=tuple(replace(word, confidence=0.994, glyphs=()) for word in page.words))
    monkeypatch.setattr(PPOcr, "read_lines", crash)
    rate, *_ = extract_page([parse(TEMPLATE)], page, ocr.Rereader(lambda: image, readers=["ppocr"])).values
    assert (rate.status, "the reader failed" in rate.reason) == ("review", True)
