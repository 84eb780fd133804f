"""Signatures: what voids them, how they are merged, and what exports say of them."""

import csv
import json

import pytest
from openpyxl import load_workbook

from batches import add, first, second
from reports import TEMPLATE, decide, extract, fill, report, save, value, wordy
from scanward.errors import ScanwardError
from scanward.project import Project
from scanward.project.types import FIRST_REVIEWERS
from scanward.workflows.export.projects import export_project
from scanward.workflows.review.merging import copy_for_review, merge_copy
from scanward.workflows.review.records import arranging, signing
from scanward.workflows.review.spot_check import draw_sample
from scanward.workflows.review.verdicts import Verdict


def record(project, key):
    return project.records.on_page(key)[0]


def sign(project, key):
    signing.sign_off(project, record(project, key))


def state(project, key):
    return project.states.of(record(project, key).id)


def changes(project, key):
    return project.states.sign_off(record(project, key).id).changes


def test_a_record_is_signed_only_as_it_was_shown_and_with_no_question_left(project):
    doubtful, plain = fill(project, report(interval="15o"), report())
    assert [state(project, key) for key in (doubtful, plain)] == ["to ask", "no questions"]
    with pytest.raises(ScanwardError, match="Answer its question first"):
        sign(project, doubtful)
    shown = record(project, plain)
    decide(project, plain, "pulse", "73")
    with pytest.raises(ScanwardError, match="has changed since it was shown"):
        signing.sign_off(project, shown)
    sign(project, plain)
    assert (state(project, plain), signing.next_to_sign(project, shown.id)) == ("signed", record(project, doubtful).id)
    project.records.rebuild()
    assert state(project, plain) == "signed"
    project.decisions.undo()
    assert state(project, plain) == "no questions"
    project.decisions.redo()
    signing.take_back(project, record(project, plain))
    assert state(project, plain) == "no questions"


def read_again(project, key):
    project.pages.store_reading(key, wordy(report(pulse="78")))
    extract(project)


def edited(old, new):
    return lambda project, _key: save(project, TEMPLATE.replace(old, new))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda project, key: decide(project, key, "pulse", "73"), "pulse was “72”, and is now “73”"),
        (lambda project, key: decide(project, key, "pulse", "", Verdict.UNREADABLE), "pulse is now marked unreadable"),
        (read_again, "pulse was “72”, and is now “78”"),
        (edited("40, 160", "80, 160"), "pulse is now in doubt"),
        (edited('{ "Interval"; int interval; "ms"; };', ""), "interval is gone"),
    ],
)
def test_any_change_voids_the_signature_and_is_named(project, change, said):
    (key,) = fill(project, report())
    sign(project, key)
    change(project, key)
    assert (state(project, key), changes(project, key)) == ("changed since signed", (said,))


def test_what_leaves_the_values_alone_leaves_the_signature(project):
    (key,) = fill(project, report())
    sign(project, key)
    draw_sample(project, 2)
    decide(project, key, "pulse", "72")
    save(project, TEMPLATE.replace("40, 160", "30, 160"))
    assert state(project, key) == "signed"
    decide(project, key, "pulse", "73")
    project.decisions.undo()
    assert state(project, key) == "signed"


def test_other_pages_void_a_signature_and_a_deleted_page_leaves_no_value_in_it(project):
    (one,), (two,) = add(project, first(101), name="a.txt"), add(project, second(101, 17), name="b.txt")
    arranging.join_records(project, record(project, one), record(project, two).sections)
    sign(project, one)
    arranging.split_record(project, record(project, one), 1)
    assert changes(project, one) == changes(project, two) == ("its pages are not those that were signed",)
    project.decisions.undo()
    assert state(project, two) == "signed"
    project.delete_documents([two.document])
    assert state(project, one) == "changed since signed"
    assert "septum" not in str([entry.data for entry in project.decisions.history("signature")])


def test_a_blind_copy_brings_its_signatures_back_and_agrees_by_typed_value(project, tmp_path):
    template = TEMPLATE.replace("int interval", "float interval")
    same, respelt, other, _ = keys = fill(project, *(report(interval="o.5o") for _ in range(4)), template=template)
    project.reviewer = "Ann"
    for key in keys[:3]:
        decide(project, key, "interval", "0.50")
        sign(project, key)
    copy_for_review(project, tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy:
        copy.reviewer = "Bob"
        extract(copy)
        assert (copy.states.count(), copy.settings[FIRST_REVIEWERS]) == ({"to ask": 4}, ["Ann"])
        for key, text in zip(keys, ("0.50", ".5", "0.58", "0.50"), strict=True):
            decide(copy, key, "interval", text)
            sign(copy, key)
    merged = merge_copy(project, tmp_path / "copy")
    assert (merged.agreed, merged.disagreed, merged.signed, merged.signed_otherwise) == (2, 1, 4, 2)
    assert [state(project, key) for key in keys] == ["signed", "signed", "changed since signed", "signed"]
    assert project.states.sign_off(record(project, same).id).reviewers == ["Ann", "Bob"]
    assert project.states.sign_off(record(project, respelt).id).reviewers == ["Ann"]
    assert "reviewers disagree" in value(project, other, "interval").reason


def test_exports_say_who_decided_and_signed_and_what_the_spot_check_found(project, tmp_path):
    project.reviewer = "Ann"
    signed, void = fill(project, report(interval="15o"), report())
    decide(project, signed, "interval", "150")
    draw_sample(project, 3)
    for key, field, text in ((signed, "pulse", "72"), (void, "pulse", "72"), (void, "interval", "150")):
        decide(project, key, field, text)
    sign(project, signed)
    sign(project, void)
    decide(project, void, "pulse", "73")
    (trusted, _) = fill(project, report(), report())
    sign(project, trusted)
    for name in ("json", "xlsx", "redcap"):
        summary = export_project(project, name, tmp_path / f"out.{name}").summary
    assert "Signed off: 2 of 4 records. Changed since they were signed: 1 record." in summary
    states = ["signed", "changed since signed", "signed", "no questions"]

    exported = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert [each["state"] for each in exported["pages"]] == states
    assert [(each["by"], each["holds"]) for page in exported["pages"][:2] for each in page["signatures"]] == [
        ("Ann", True),
        ("Ann", False),
    ]
    pulse, interval = exported["pages"][0]["values"]
    assert (interval["seen"], interval["decided_by"], pulse["spot_check"]) == ("15o", "Ann", "right")
    assert (exported["spot_check"]["wrong"], exported["spot_check"]["error_rate"]) == (1, 0.33333)

    workbook = load_workbook(tmp_path / "out.xlsx")
    records, values = ([*workbook[name].values] for name in ("report", "Values"))
    assert [row[-4:-2] for row in records[1:]] == list(zip(states, ("Ann", None, "Ann", None), strict=True))
    assert "pulse was “72”, and is now “73”" in records[2][-1]
    assert values[2][-5:] == ("15o", "Ann", interval["decided_at"], None, "signed")
    assert "1 wrong in a random 3" in str([*workbook["Summary"].values])

    lines = csv.DictReader((tmp_path / "out.redcap").read_text(encoding="utf-8").splitlines())
    assert [line["report_complete"] for line in lines] == ["2", "1", "2", "1"]
