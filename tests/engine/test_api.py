import re
from pathlib import Path

import pytest

from drawing import drawn
from scanward import api

MANUAL = (Path(__file__).parents[2] / "docs/reference/python-api.md").read_text(encoding="utf-8")


def test_the_manual_s_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    drawn("Heart rate 72 bpm").save("scan.pdf", resolution=150)
    Path("ecg.odl").write_text('source struct ecg { "Heart rate"; int rate unit "bpm"; };')
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    assert capsys.readouterr().out == "Heart rate 72 bpm\nrate 72 bpm\n"


def test_the_manual_names_all_that_is_public():
    assert [name for name in api.__all__ if f"`{name}" not in MANUAL] == []


def test_a_missing_file_is_an_error_that_names_it(tmp_path):
    with pytest.raises(api.FileError, match=r"gone\.png"):
        list(api.read(tmp_path / "gone.png"))
