import json

import pytest

from scanward.extraction.built_in import built_in_file
from scanward.odl.parser import parse

BUILT_IN = parse(built_in_file("lab-results").read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_built_in_template_is_copied_by_its_name(scanward, tmp_path):
    assert scanward("template", "print", "lab-results", "--out", "mine.odl").code == 0
    assert parse((tmp_path / "mine.odl").read_text(encoding="utf-8")) == BUILT_IN


def test_a_file_of_that_name_comes_first(scanward, tmp_path):
    (tmp_path / "lab-results").write_text('source struct mine { "Pulse"; int pulse; };')
    assert "mine is valid" in scanward("template", "check", "lab-results").out


def test_a_folder_of_reports_may_have_that_name(scanward, tmp_path):
    (tmp_path / "lab-results").mkdir()
    (tmp_path / "lab-results/a.txt").write_text("Sodium   141")
    assert "lab-results is valid" in scanward("template", "check", "lab-results").out
    scanward("project", "create", "p")
    assert "Documents added: 1" in scanward("project", "add", "p", "lab-results").err


def test_a_project_takes_it_by_its_name(scanward):
    scanward("project", "create", "p")
    assert scanward("project", "add", "p", "lab-results").code == 0
    assert json.loads(scanward("project", "status", "p", "--json").out)["templates"] == ["lab-results"]
