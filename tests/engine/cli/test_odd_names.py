"""Files from old shares have Latin-1 names, and a name may hold control characters."""

import csv
import io
import json
import os
import sys
from pathlib import Path

import pytest
from lxml import etree
from openpyxl import load_workbook

from pdfs import pdf, text
from scanward.cli import main
from scanward.cli.commands.extract import ValueFormat
from scanward.cli.commands.read import ReadFormat
from scanward.formats.text import NOT_IN_XML

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")

NAMES = {b"M\xfcller": "Müller", b"M\xe4ller": "Mäller", b"a\x01\x1b\x9a\n\xef\xbf\xbf": "a%01%1B%9A\n%FFFF"}
TABLE = "Test      Result   Unit\nSodium    140      mmol\nUrea      5        mmol\nIron      20       umol\n"
COMMANDS = [
    *(f"extract templates odd --to {form}" for form in ValueFormat if not form.startswith("results")),
    *(f"extract lab-results odd --to {form}" for form in ValueFormat if form.startswith("results")),
    *(f"read odd --to {form}" for form in ReadFormat),
    *(f"layout odd --to {form}" for form in ("json", "text", "xlsx")),
    *(f"prose apply odd --to {form}" for form in ("json", "xml")),
    *(f"columns apply odd --to {form}" for form in ("tabs", "text", "left", "right", "brat", "conll")),
    "columns convert odd --to conll",
    "columns evaluate odd",
    "blocks apply odd --model blocks --explain",
    "correct apply odd --model corrector --changes changes.csv",
    "correct grade odd",
    "evaluate templates odd in --truth truth.csv",
]
NEED_A_PLACE = ("redcap", "page", "brat")


@pytest.fixture
def run(clinic, capsysbinary):
    Path("odd").mkdir()
    for number, name in enumerate(map(os.fsdecode, NAMES)):
        Path("odd", f"{name}.txt").write_text(f"Ward round\n\nPulse     7{number}\n\n{TABLE}\nThe biopsv showed\n")
    Path("odd", os.fsdecode(b"\xe9\x02.pdf")).write_bytes(pdf(text("Ward round")))

    def run(command):
        with pytest.raises(SystemExit) as stop:
            main(command.split())
        out, err = capsysbinary.readouterr()
        assert not stop.value.code, err
        return out

    return run


def check_well_formed(data):
    if data.startswith(b"PK"):
        assert load_workbook(io.BytesIO(data)).sheetnames
    elif data.startswith(b"<?xml"):
        assert len(etree.fromstring(data))
    elif data.startswith(b"{"):
        documents = data.splitlines() if data.startswith(b'{"file"') else [data]
        assert all(map(json.loads, documents))
    elif not data.startswith(b"%PDF"):
        assert not NOT_IN_XML.search(data.decode().replace("\f", ""))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_format_is_written_to_a_file_and_to_standard_output(run, command):
    run(f"{command} --out result")
    results = [path.read_bytes() for path in (Path("result"), *Path("result").glob("*")) if path.is_file()]
    if not command.endswith(NEED_A_PLACE):
        results.append(run(command))
    assert any(results)
    for data in results:
        check_well_formed(data)


@pytest.mark.parametrize("command", ["extract templates odd", "correct grade odd", "blocks apply odd --model blocks"])
def test_names_that_differ_in_an_accent_stay_apart(run, command):
    files = {row["file"] for row in csv.DictReader(io.StringIO(run(command).decode(), newline=""))}
    assert files >= {f"odd/{name}.txt" for name in NAMES.values()}


@pytest.mark.parametrize(
    "command",
    ["extract templates odd --to fhir", "read odd --to json", "layout odd", "prose apply odd --to xml"],
)
def test_other_formats_spell_a_name_alike(run, command):
    assert "Müller.txt" in run(command).decode()


def test_a_table_finds_a_file_by_that_spelling(run):
    Path("truth.csv").write_text("file,field,value\nMüller.txt,pulse,70\nMäller.txt,pulse,71\n", encoding="utf-8")
    assert b"2 (100.0%)" in run("evaluate templates odd --truth truth.csv")
    assert b"pulse" in run("template learn odd --values truth.csv")
    Path("labels.csv").write_text("file,block,label\nMüller.txt,b1,title\n", encoding="utf-8")
    assert run("blocks evaluate odd --labels labels.csv --model blocks").startswith(b"1 block of 1 document")
