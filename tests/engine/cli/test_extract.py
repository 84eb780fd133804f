import csv
import io

import pytest

from drawing import drawn
from faulty_readers import read_by_name
from scanward.odl.parser import parse
from scanward.workflows.pipeline import page_work
from scanward.workflows.pipeline.file_records import extract_files
from scanward.workflows.pipeline.file_run import ReadOptions, run_files
from scanward.workflows.pipeline.workers import call_here

TEMPLATE = 'source struct vitals { "Ward round"; { "Pulse"; int(60, 100) pulse; }; { "Weight"; float weight; }; };'


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def template(tmp_path):
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates/vitals.odl").write_text(TEMPLATE)
    return tmp_path / "templates/vitals.odl"


def test_a_bad_file_is_named_and_the_others_are_still_done(scanward, template, tmp_path):
    drawn("Ward round\nPulse     53\nWeight    71,5").save(tmp_path / "é scan.png")
    (tmp_path / "letter.txt").write_text("Dear colleague, thank you.")
    (tmp_path / "torn.png").write_bytes((tmp_path / "é scan.png").read_bytes()[:60])
    outcome = scanward(
        "extract", template.parent, *(tmp_path / name for name in ("torn.png", "é scan.png", "letter.txt"))
    )
    assert outcome.code == 1
    assert "torn.png" in outcome.err
    assert outcome.out.startswith("file,page,template,field,value,text,status,confidence,reason")
    assert [(row["field"], row["value"], row["text"], row["status"]) for row in rows(outcome.out)] == [
        ("pulse", "53", "53", "review"),
        ("weight", "71.5", "71,5", "ok"),
        ("", "", "", "review"),
    ]


def test_check_gives_line_and_column(scanward, template):
    assert scanward("template", "check", template).code == 0
    template.write_text("source struct a {\n  innt pulse;\n};")
    outcome = scanward("template", "check", template)
    assert outcome.code == 1
    assert "line 2, column 3" in outcome.err


def test_a_learned_template_extracts_other_pages(scanward, tmp_path):
    for number in range(4):
        (tmp_path / f"{number}.txt").write_text(f"Ward round\nPulse     {61 + number} bpm\nBed {number + 1}\n")
    (tmp_path / "typed.csv").write_text("file,field,value\n0.txt,pulse,61\n1.txt,pulse,62\n2.txt,pulse,63\n")
    examples, learned = [tmp_path / f"{number}.txt" for number in range(3)], tmp_path / "round.odl"
    assert scanward("template", "learn", *examples, "--values", tmp_path / "typed.csv", "--out", learned).code == 0
    (row,) = rows(scanward("extract", learned, tmp_path / "3.txt").out)
    assert (row["template"], row["value"], row["status"]) == ("round", "64", "ok")


def test_doctor_says_how_to_install_what_is_missing(scanward, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PROGRAMFILES", "")
    outcome = scanward("doctor")
    assert outcome.code == 0
    assert "install with:" in outcome.out.partition("Tesseract")[2]


@pytest.mark.parametrize(("blank_lines", "everything"), [(0, False), (1, True)])
def test_only_the_zones_are_read_unless_the_page_lies_otherwise(tmp_path, monkeypatch, blank_lines, everything):
    image = drawn("B2\n" + "\n" * blank_lines + "Heart rate 72\n\n\nEnd" + "\n " * (1 - blank_lines))
    image.save(tmp_path / "scan.png")
    zoned = parse(
        f"page {image.width} x {image.height}; source struct t {{"
        '{ "Heart rate" at <42, 88, 160, 108>; int rate; } in <30, 80, 260, 116>; };'
    )
    matched, match_page = [], page_work.match_page
    monkeypatch.setattr(page_work, "match_page", lambda *given: matched.append(given[1]) or match_page(*given))
    (result,) = extract_files([zoned], [tmp_path / "scan.png"], ReadOptions(), call_here)
    assert [value.text for value in result.record.values] == ["72"]
    assert ["End" in page.text for page in matched] == [False, True][: 1 + everything]


def test_a_reader_that_crashes_costs_one_page(tmp_path):
    paths = [tmp_path / f"{name}.txt" for name in ("before", "crash", "after")]
    for path in paths:
        path.write_text(path.stem)
    before, crashed, after = run_files(paths, ReadOptions(), work=read_by_name)
    assert (before.result.page.text, after.result.page.text) == ("before", "after")
    assert str(crashed).startswith(f"{paths[1]}: page 1: the reader crashed")


def test_out_never_replaces_an_input(scanward, template, tmp_path):
    (page := tmp_path / "a.txt").write_text("Ward round")
    outcome = scanward("extract", template, page, f"--out={page}")
    assert (outcome.code, page.read_text()) == (1, "Ward round")
    assert "is an input" in outcome.err


def test_an_earlier_result_stays_when_no_page_can_be_read(scanward, template, tmp_path):
    (out := tmp_path / "values.csv").write_text("earlier")
    outcome = scanward("extract", template, tmp_path / "mistyped.png", "--out", out)
    assert (outcome.code, out.read_text()) == (1, "earlier")
    assert "mistyped.png" in outcome.err
    assert "left as it was" in outcome.err
