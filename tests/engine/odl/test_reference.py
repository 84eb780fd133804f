"""The examples in the manual are true."""

import re
from pathlib import Path

import pytest

from drawing import typeset
from scanward.errors import OdlError
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.records.files import records_of
from scanward.odl.parser import parse
from scanward.odl.printer import print_template

REFERENCE = (Path(__file__).parents[3] / "docs/reference/odl.md").read_text("utf-8")


def examples():
    found = []
    for kind, text in re.findall(r"^```([^\n]+)\n(.*?)^```", REFERENCE, re.M | re.S):
        if kind == "odl":
            found.append({"odl": text})
        elif kind.startswith("text "):
            found[-1][kind.removeprefix("text ")] = text
    return found


def test_the_reference_has_examples_of_every_kind():
    assert {kind for example in examples() for kind in example} == {"odl", "page", "result", "error"}


@pytest.mark.parametrize("example", examples())
def test_example(example):
    if "error" in example:
        with pytest.raises(OdlError) as caught:
            parse(example["odl"])
        assert str(caught.value) == example["error"].strip()
        return
    template = parse(example["odl"])
    assert parse(print_template(template)) == template
    if "page" in example:
        pages = [sections_of(match_page([template], typeset(text))) for text in example["page"].split("----")]
        (record,) = records_of([template], pages)
        values = record.values
        got = [f"{value.field} {value.value} {value.status}".split() for value in values]
        assert sorted(got) == sorted(line.split() for line in example["result"].splitlines())
