from dataclasses import replace
from decimal import Decimal

import pytest

from scanward.errors import ScanwardError
from scanward.odl.editing import edits
from scanward.odl.editing.item_settings import settings_at, with_settings
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.resolve import field_paths, fields
from scanward.odl.tree import Length, Zone

TEXT = """
source struct ecg {
    # The pulse.
    { "HR" at <10, 10, 30, 20>; ":"; int(30, 250) hr unit "bpm"; "bpm"; } in <0, 0, 200, 30>;
    { "QT/QTc"; int qt; "/"; int qtc; "ms"; } in <0, 30, 200, 60>;
    date taken in <300, 0, 400, 30>;  # Top right.
    let spread = qtc - qt;
    check spread >= 0;
};
"""
SHARED = """
struct pair { int high; "/"; int low; check high > low; };
struct single { "Pulse"; int pulse; };
source struct visit { pair left; pair right; single; };
"""


def address(template, path):
    return next(each.address for each in fields(template) if each.path == path)


def edited(text, path, **changes):
    template = parse(text)
    place = address(template, path)
    return print_template(with_settings(template, place, replace(settings_at(template, place), **changes)))


def test_settings_gather_the_label_and_the_text_after():
    template = parse(TEXT)
    settings = settings_at(template, address(template, "hr"))
    assert (settings.kind, settings.label, settings.after, settings.high) == ("int", ("HR",), ("bpm",), 250)


@pytest.mark.parametrize("text", [TEXT, SHARED])
def test_unchanged_settings_change_nothing(text):
    for path in field_paths(parse(text)):
        if not path.startswith(("left", "right")):
            assert edited(text, path) == print_template(parse(text))


@pytest.mark.parametrize(
    ("path", "changes", "expected"),
    [
        ("qt", {"name": "QT interval"}, "let spread = qtc - `QT interval`;"),
        ("hr", {"kind": "float", "precision": 1, "low": Decimal("0.5")}, "float(_, 1, 0.5, 250) hr"),
        ("hr", {"kind": "text"}, 'text hr unit "bpm"'),
        ("hr", {"kind": "choice", "choices": ("low", "high")}, '{ "low" | "high" } hr'),
        ("hr", {"label": ("HR.",)}, '{ "HR." at <10, 10, 30, 20>; ":"; int'),
        ("hr", {"label": ("Pulse",)}, '{ "Pulse"; ":"; int'),
        ("hr", {"label": ("HR", "Pulse")}, '{ { "HR" at <10, 10, 30, 20> | "Pulse" }; ":"; int'),
        ("hr", {"label": (), "after": ()}, '{ int(30, 250) hr unit "bpm"; } in'),
        ("hr", {"below_label": True, "repeated": True}, '":"; vskip(\\n); int(30, 250)[] hr'),
        ("taken", {"label": ("Date",)}, '# Top right.\n    { "Date"; date taken; } in <300, 0, 400, 30>;'),
        ("taken", {"order": "dmy", "optional": True, "always_review": True}, 'date("dmy") taken optional review'),
        ("spread", {"formula": "(qtc-qt)/2"}, "let spread = (qtc - qt) / 2;"),
    ],
)
def test_settings_reach_the_text_and_comments_stay(path, changes, expected):
    text = edited(TEXT, path, **changes)
    assert expected in text
    assert "# The pulse." in text
    assert "# Top right." in text


@pytest.mark.parametrize(
    "changes",
    [
        {"name": ""},
        {"name": "a.b"},
        {"name": "qtc"},
        {"kind": "text"},
        {"kind": "choice"},
        {"repeated": True},
        {"low": Decimal(9), "high": Decimal(1)},
    ],
)
def test_settings_that_would_break_the_template_are_refused(changes):
    with pytest.raises(ScanwardError):
        edited(TEXT, "qt", **changes)


def test_a_shared_definition_changes_for_one_use_only():
    text = edited(SHARED, "right.low", name="diastolic")
    assert field_paths(parse(text)) == ("left.high", "left.low", "right.high", "right.diastolic", "pulse")
    assert "check high > diastolic" in text
    assert 'struct single {\n    "Rate";' in edited(SHARED, "pulse", label=("Rate",))


def test_removing_a_lone_field_takes_its_labels():
    template = parse(TEXT)
    text = print_template(edits.removed(template, address(template, "hr")))
    assert "HR" not in text
    assert "check spread" in text


def test_removing_one_of_two_keeps_its_place_and_drops_its_formulas():
    template = parse(TEXT)
    text = print_template(edits.removed(template, address(template, "qt")))
    assert '"QT/QTc"; int; "/"; int qtc;' in text
    assert "spread" not in text


def test_added_items_precede_formulas_and_do_not_capture_them():
    template = parse("source struct t { { int a; } x; check a > 0; };")
    item = replace(parse("{ int a }").root.shape.items[0], position=(1, 1))
    assert print_template(edits.added(template, [item])).endswith("    int a;\n    check x.a > 0;\n};\n")


def test_a_zone_keeps_its_landmarks_only_while_it_covers_them():
    def moved(*sides):
        return print_template(edits.with_zone(parse(TEXT), (0,), Zone(*map(Length, sides))))

    assert '"HR" at <10' in moved(5, 5, 300, 40)
    assert '"HR"; ":"' in moved(0, 100, 200, 130)
    assert "in <0, 100, 200, 130>" in moved(0, 100, 200, 130)
